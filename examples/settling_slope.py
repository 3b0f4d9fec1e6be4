"""The slope K of the settling speed against the range of repulsion: Fig. 4a of Jung et al.

Each speed is one solve of ggem with pair corrections. The master curves are empirical, and peak
higher than these results: doc/analysis.md compares them with theory.
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np

import ekl
from ekl import analysis

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="two salts, and few configurations")
parser.add_argument("--output", default="settling_slope.png", help="the figure")
options = parser.parse_args()

RADIUS, ZETA = 100e-9, 0.05  # m, V
FRACTIONS = [0.002, 0.008] if options.quick else [0.002, 0.004, 0.006, 0.008]
if options.quick:
    lengths, size = [30, 150], {"particles": 500, "configurations": 2, "window": 100}
else:
    lengths = [10, 30, 60, 100, 150, 200, 300]  # Debye's, in nm
    size = {"particles": 1000, "configurations": 8, "window": 500}

figure, axes = plt.subplots(figsize=(6, 4.2), layout="constrained")
chi, slope, error = np.empty((3, len(lengths)))
for i, length in enumerate(lengths):
    study = ekl.settling_study(
        RADIUS, ZETA, fractions=FRACTIONS, debye_length=length * 1e-9, method="ggem", **size
    )
    chi[i] = analysis.relative_range(study.xi, FRACTIONS)
    slope[i], error[i] = study.linear.slope
    print(f"λ_D = {length} nm: χ = {chi[i]:.2f}, K = {slope[i]:.1f} +- {error[i]:.1f}", flush=True)

curve = np.linspace(0, 1, 200)
xi = curve / analysis.relative_range(1, FRACTIONS)
axes.plot(curve, analysis.excluded_slope(xi), "k-", label="Eq. 21: excluded shells")
axes.plot(curve, analysis.master_slope(curve, FRACTIONS), "k--", label="Eq. 27")
axes.errorbar(chi, slope, error, fmt="o", label="ggem with pair corrections")
axes.set(xlabel="χ", ylabel="K, for φ from 0.2 to 0.8 %", xlim=(0, 1), ylim=(0, 50))
axes.legend()
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
