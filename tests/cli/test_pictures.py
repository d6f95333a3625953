"""SVG, OBJ and the HTML report."""

import html
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import gemmi
import pytest
import trimesh
from conftest import MOLECULE, SAMPLES, load, run

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = "<img src=x onerror=\"alert('x')\">&amp;<!-- ;data_x,=1"


def test_the_svg_has_a_colour_for_each_operation_and_outlines_the_cell():
    run("triangle-30-60-90", "--group", "p6mm", "-o", "a.svg")
    root = ElementTree.parse("a.svg").getroot()
    layers = [g for g in root.iter(f"{SVG}g") if g.get("color")]
    assert len({g.get("color") for g in layers}) == 12
    assert min(len(g) for g in layers) > 4
    assert root.find(f".//{SVG}polygon") is not None


def test_the_obj_block_is_closed_and_faces_outwards():
    run("tetrahedron", "--group", "P21/c", "--runs", 2, "--cells", 3, "-o", "a.obj")
    mesh = trimesh.load("a.obj", force="mesh", process=False)
    assert mesh.is_watertight
    assert mesh.volume == pytest.approx(27 * 4 * 2**0.5 / 12)


def test_a_hostile_name_stays_text():
    shutil.copy(MOLECULE, f"{HOSTILE}.xyz")
    outputs = [word for kind in ("svg", "json", "cif", "html") for word in ("-o", f"a.{kind}")]
    run(f"{HOSTILE}.xyz", "--group", "p2", "--runs", 1, *outputs)
    assert ElementTree.parse("a.svg").find(f"{SVG}title").text == HOSTILE
    assert load("a.json")["shapes"][0]["name"] == HOSTILE
    assert len(gemmi.cif.read("a.cif")) == 1
    assert "<img" not in Path("a.html").read_text()


needs_browser = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")


def after_browsing(name, probe, embed=str):
    page = Path(name).read_text()
    assert not re.search(r"https?:|src=|href=", page)
    Path("probe.html").write_text(embed(page + probe))
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    command = ["chromium", *flags, "--user-data-dir=profile", "--dump-dom", "probe.html"]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


# Chooses the last row, drags the view, and notes what the canvas showed.
PROBE = """<script>
const shown = () => canvas.toDataURL(), states = [shown()];
rows[rows.length - 1].click();
states.push(shown());
canvas.dispatchEvent(new PointerEvent("pointerdown", {clientX: 0}));
dispatchEvent(new PointerEvent("pointermove", {clientX: 60}));
states.push(shown());
document.title = `views ${new Set(states).size} detailed ${states.every(s => s.length > 20000)}`;
</script>"""


@needs_browser
@pytest.mark.parametrize(
    ("shape", "views"),
    [
        ([SAMPLES / "kite.csv"], 2),
        (["octahedron"], 3),
        ([MOLECULE], 3),
        ([MOLECULE, "cube"], 3),
        (["hexagon", "disc"], 2),
    ],
)
def test_the_report_works_in_a_browser(shape, views):
    run(*shape, "--group", "1,2,4", "--runs", 3, "-o", "a.html")
    dom = after_browsing("a.html", PROBE)
    assert f"<title>views {views} detailed true</title>" in dom
    assert ">Rank 3: " in dom
    assert dom.count('<rect class="mark"') == 3
    assert "NaN" not in dom.split("<script>")[0]


# Clicks the point of the third lowest crystal. The lowest is drawn last.
CLICK = """<script>
const before = canvas.toDataURL();
[...document.querySelectorAll("#landscape .mark")].at(-3).dispatchEvent(new MouseEvent("click"));
const redrawn = before !== canvas.toDataURL();
document.title = `redrawn ${redrawn} bonds ${canvas.dataset.hydrogenBonds > 8}`;
</script>"""


@needs_browser
def test_a_click_on_the_landscape_draws_that_crystal_with_its_hydrogen_bonds():
    urea = SAMPLES / "urea.cif"
    run(urea, "--relax", "--group", "P21", "--runs", 300, "--compare", urea, "-o", "a.html")
    dom = after_browsing("a.html", CLICK).split("<script>")[0]
    assert "<title>redrawn true bonds true</title>" in dom
    assert re.search(r'id="caption">Rank 3: ', dom)
    assert 'id="match"' in dom
    assert "NaN" not in dom


@needs_browser
def test_the_report_draws_in_a_frame_as_in_a_notebook():
    def framed(page):
        return f'<iframe width="1000" height="720" srcdoc="{html.escape(page)}"></iframe>'

    run("octahedron", "--group", "1,2,4", "--runs", 3, "-o", "report.html")
    probe = PROBE + "<script>parent.document.title = document.title;</script>"
    assert "<title>views 3 detailed true</title>" in after_browsing("report.html", probe, framed)
