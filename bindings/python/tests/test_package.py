"""Importing the package, and its manual."""

import re
from pathlib import Path

import ekl

MANUAL = (Path(__file__).parents[3] / "doc" / "python.md").read_text("utf-8")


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


def test_the_manuals_first_example_runs(run_python, tmp_path):
    example = re.search(r"```python\n(.*?)```", MANUAL, re.S)[1]
    assert "Debye length" in run_python(f"import os; os.chdir({str(tmp_path)!r})\n{example}")
    assert (tmp_path / "cloud.png").exists()
