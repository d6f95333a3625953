"""The manual's code is that of the examples, which are compiled and run."""

import re

from conftest import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def squeezed(code):
    return " ".join(code.split())


def test_each_snippet_is_part_of_an_example():
    examples = [squeezed(path.read_text()) for path in (ROOT / "examples").glob("*.cpp")]
    snippets = [
        s for page in PAGES for s in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.S)
    ]
    assert snippets
    assert [s for s in snippets if not any(squeezed(s) in code for code in examples)] == []


def test_links_and_headers_exist():
    for page in PAGES:
        text = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
        for link in re.findall(r"\]\((?!http|#)([^)#]+)", text):
            assert (page.parent / link).exists(), link
        for header in re.findall(r"`((?:\w+/)+\w+\.hpp)`", text):
            assert any((ROOT / top / header).exists() for top in ("include/etr", "include", "."))


def test_every_option_is_in_the_manual():
    manual = (ROOT / "docs" / "command-line.md").read_text()
    assert [o for o in re.findall(r"--[a-z-]+", run("--help").stdout) if o not in manual] == []
