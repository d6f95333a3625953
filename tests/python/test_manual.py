"""The manual's Python runs as it stands, but for the sizes of its searches."""

import re
import shutil
from functools import partial
from pathlib import Path

import etr
import pytest
from ase.calculators.lj import LennardJones
from conftest import ROOT, SAMPLES


def run_page(page, *swaps, **names):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    code = re.sub(r"seconds=\d+", "runs=40", "\n".join(blocks))
    for old, new in swaps:
        code = code.replace(old, new)
    exec(code, names)
    return names


def test_the_page():
    names = run_page("docs/python.md")
    assert names["best"].x == pytest.approx([0.6, 0.8], abs=1e-4)
    assert names["optimizer"].result.value == pytest.approx(-2)
    assert names["answer"].x == pytest.approx([1, 1])
    assert names["atoms"].pbc.all()


@pytest.mark.filterwarnings("ignore:the low-energy list")
def test_the_polymorph_screen(monkeypatch):
    """A small molecule stands in for the drug, and a cheap calculator for the learned one."""
    forms = etr.predict("OC=O", flexible=True, runs=40)
    forms[0].write("form_I.cif")
    forms[4].write("form_II.cif")
    monkeypatch.setattr(etr, "learned_potential", partial(LennardJones, sigma=0.8, rc=4))
    names = run_page("docs/polymorphs.md", ("CC(=O)Nc1ccc(O)cc1", "OC=O"))
    assert names["rows"][0]["former_rank"] == names["ranking"].best.former_rank
    assert len(etr.load("ranked.json")) == 30
    assert all(f">form_{k}, rank " in Path("landscape.svg").read_text() for k in ("I", "II"))


def test_the_powder_example():
    best = run_page("docs/powder.md")["solved"].best
    assert best.trusted
    assert best.rmsd15 < 0.05


@pytest.mark.filterwarnings("ignore:this conformation is chiral")
def test_the_readme():
    shutil.copy(SAMPLES / "chloromethanol.xyz", "molecule.xyz")
    names = run_page("README.md", f=lambda x: (x[0] - 1) ** 2 + abs(x[1] - 90))
    assert names["best"].x == pytest.approx([1, 90], abs=1e-3)
    assert names["density"] == pytest.approx(0.906163678644)
    assert names["crystal"].energy < 0
