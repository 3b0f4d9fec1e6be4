"""Runs each of examples/*.py with --quick in an empty folder, and stops at the first failure.

They share one interpreter, because importing matplotlib takes as long as many of them run.
"""

import os
import runpy
import sys
import tempfile
import time
from pathlib import Path

import matplotlib.pyplot as plt

ROOT = Path(__file__).resolve().parents[3]

for example in sorted(ROOT.glob("examples/*.py")):
    print(f"== {example.relative_to(ROOT)}", flush=True)
    start = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        sys.argv = [str(example), "--quick"]
        runpy.run_path(str(example), run_name="__main__")
        os.chdir(ROOT)
    plt.close("all")
    print(f"({time.process_time() - start:.1f} s of CPU time)")
