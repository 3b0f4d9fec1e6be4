"""Importing the package, and its manual."""

import re
from pathlib import Path

import pytest

import ekl

ROOT = Path(__file__).parents[3]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("doc/*.md")])


def script_of(page):
    return "".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S))


def test_a_missing_library_is_explained(run_python, monkeypatch, tmp_path):
    monkeypatch.setenv("EKL_LIBRARY", str(tmp_path / "nowhere.so"))
    output = run_python("""
        try:
            import ekl
        except ImportError as error:
            print(error)
    """)
    assert "nowhere.so" in output
    assert "EKL_LIBRARY" in output


def test_the_package_is_marked_as_typed():
    assert Path(ekl.__file__).with_name("py.typed").exists()


def test_the_readmes_example_is_short_and_runs(run_python, tmp_path):
    example = script_of("README.md")
    assert len(example.splitlines()) <= 15
    assert "Debye length" in run_python(f"import os; os.chdir({str(tmp_path)!r})\n{example}")
    assert (tmp_path / "out" / "frame.vti").exists()


def test_the_tutorial_runs(run_python, tmp_path):
    script = script_of("doc/tutorial.md")
    assert "poisson-boltzmann" in run_python(f"import os; os.chdir({str(tmp_path)!r})\n{script}")
    assert (tmp_path / "cloud.png").exists()


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose_of(page)):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_files_that_the_manual_names_exist(page):
    for path in re.findall(r"`((?:bench|examples|scripts)/[a-z_/]+(?:\.\w+)?)[` ]", prose_of(page)):
        assert (ROOT / path).exists()


def test_the_analysis_page_runs(run_python):
    script = script_of("doc/analysis.md")
    assert float(run_python(f"{script}\nprint(fit.misfit)")) < 2
