import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import zseq

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
OUTPUTS = {
    "symbolic": ["35*x^4/8 - 15*x^2/4 + 3/8", "2 -1 1 0 1 1 2 3 5 8 13 21", "(x + y + 1)/(x*y)"],
    "quickstart": [
        "-21 13 -8  5 -3  2 -1  1 0 1 1 2 3 5 8 13 21",
        "3 balls",
        "x[n] = 2*x[n-1]",
        "1 1 0 1 1 3 10 43",
        "-1/2",
        "= 560546875",
        "(n + 1)*a(n) = (4*n - 2)*a(n-1)",
        "Cassini: Verdict(True)",
    ],
    "solution_matrix": ["history: [-1, 50]", "C @ Sol is zero: True", "Sol @ C is zero: False", "2 balls in it: 2"],
    "twist": ["Sol[5, -2] = 21 = 21", "alone: -1 1"],
    "friezes": ["multiplied by -1", "SL(5)"],
    "equations": ["for n >= 1", "1 5 73 1445", "(n + 2)*a(n) = (2*n + 1)*a(n-1) + (3*n - 3)*a(n-2)"],
    "figures": ["23 figures", " 13   8   5   3   2   1   1   0   1  -1   2  -3"],
    "title_page": ["4 balls"],
    "parallel": ["mod 1000000007 = 209783453"],
}


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_example_scripts(script, tmp_path):
    command = [sys.executable, "-X", "utf8", script]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True).stdout
    for expected in OUTPUTS[script.stem]:
        assert expected in output
    for picture in tmp_path.glob("*.svg"):
        assert picture.read_text(encoding="utf-8") == (ROOT / "docs" / picture.name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_examples_and_links_in_the_docs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    assert "```python" not in text, "write examples as pycon, so that they run"
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    assert not runner.run(doctest.DocTestParser().get_doctest(session, {}, page.name, None, 0)).failed
    for picture in tmp_path.glob("*.svg"):
        assert picture.read_text(encoding="utf-8") == (page.parent / picture.name).read_text(encoding="utf-8")
    for link in re.findall(r"\]\(([\w./-]+\.\w+)\)", text):
        assert (page.parent / link).exists(), link


def test_the_spellings_in_the_syntax_page_are_read():
    text = (ROOT / "docs/equations.md").read_text(encoding="utf-8")
    accepted, refused = (
        re.search(f"## {title}\n(.*?)\n## ", text, re.DOTALL)[1] for title in ("Syntax", "Refused text")
    )
    for part, readable in ((accepted, True), (refused, False)):
        samples = [code for code in re.findall(r"`([^`\n]*)`", part) if " = " in code]
        assert len(samples) > 9
        for sample in samples:
            if readable:
                assert zseq.Equation(sample).order >= 0
            else:
                with pytest.raises(zseq.ParseError):
                    zseq.Equation(sample)


def test_the_reference_names_everything_public():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    for name in zseq.__all__:
        public = getattr(zseq, name)
        listed = isinstance(public, type) and not getattr(public, "_is_protocol", False)
        for word in (name, *(member for member in vars(public) if listed and not member.startswith("_"))):
            assert re.search(rf"\b{word}\b", text), f"{name}: {word}"


def test_the_reference_names_every_keyword():
    lines = (ROOT / "docs/api.md").read_text(encoding="utf-8").splitlines()
    calls = [(name, getattr(zseq, name)) for name in zseq.__all__]
    classes = [public for _, public in calls if isinstance(public, type)]
    calls += [(name, getattr(public, name)) for public in classes for name in vars(public) if name[0] != "_"]
    for name, call in calls:
        if inspect.isfunction(call) or (call in classes and not issubclass(call, zseq.ZseqError)):
            entry = " ".join(line for line in lines if re.search(rf"\b{name}\(", line))
            for keyword, parameter in inspect.signature(call).parameters.items():
                if parameter.default is not parameter.empty and keyword != "field":
                    assert re.search(rf"\b{keyword}\b", entry), f"{name}: {keyword}"


def test_the_readme_lists_every_page():
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| \[.*?\]\(docs/(.*?)\)", text, re.MULTILINE)) == {page.name for page in PAGES[1:]}
