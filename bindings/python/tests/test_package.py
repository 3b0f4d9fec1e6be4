"""Importing the package, and its manual."""

import re
from pathlib import Path

import ekl

ROOT = Path(__file__).parents[3]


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


def test_the_manuals_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "doc").glob("*.md")]:
        for target in re.findall(r"\]\(([^):#]+)[)#]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_the_analysis_page_runs(run_python):
    script = script_of("doc/analysis.md")
    assert float(run_python(f"{script}\nprint(fit.misfit)")) < 2
