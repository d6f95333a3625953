"""The manual's Python runs as it stands, but for the sizes of its searches and cells."""

import re
import shutil

import pytest
from conftest import ROOT, SAMPLES


def run_page(page, **names):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    code = re.sub(r"seconds=\d+", "runs=40", "\n".join(blocks))
    exec(re.sub(r"width=\d+", "width=0", code), names)
    return names


def test_the_page():
    names = run_page("docs/python.md")
    assert names["best"].x == pytest.approx([0.6, 0.8], abs=1e-4)
    assert names["optimizer"].result.value == pytest.approx(-2)
    assert names["answer"].x == pytest.approx([1, 1])
    assert names["atoms"].pbc.all()
    assert sorted(own.former_rank for own in names["ranking"] if own.converged) == [1, 2, 3]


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
