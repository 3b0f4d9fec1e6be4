"""How fast charged silica settles against its concentration, with much salt and with little."""

import argparse

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="denser, smaller boxes and fewer steps")
parser.add_argument("--output", default="settling_study.png", help="the figure")
options = parser.parse_args()

RADIUS, ZETA = 100e-9, 0.05  # m, V
if options.quick:
    fractions, salts, size = [0.03, 0.05], [0.01], {"particles": 500, "configurations": 2}
else:
    fractions, salts = [0.004, 0.008, 0.012, 0.016], [0.1, 0.01, 0.001]
    size = {"particles": 1000, "configurations": 6}

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.9), layout="constrained")
for salt in salts:  # mol/m³, which is mmol/l
    window = 100 if options.quick else 1000
    study = ekl.settling_study(RADIUS, ZETA, salt, fractions, window=window, **size)
    slope = study.linear.slope
    label = f"λ_D = {study.debye_length * 1e9:.0f} nm, χ = {study.chi.mean():.2f}"
    print(f"{label}: K = {slope.value:.1f} +- {slope.error:.2g}")

    dots = left.errorbar(100 * study.fraction, study.speed, study.error, fmt="o", label=label)
    line = study.linear.intercept.value - slope.value * study.fraction
    left.plot(100 * study.fraction, line, color=dots[0].get_color())
    right.plot(study.distance[1] / RADIUS, study.radial_distribution[1])

phi = np.linspace(0, max(fractions), 200)
left.plot(100 * phi, 1 - 6.55 * phi, "k--", label="hard spheres (Batchelor)")
left.plot(100 * phi, 1 - 1.79 * np.cbrt(phi) + phi, "k:", label="a crystal")
left.set(xlabel="φ (%)", ylabel="v / v₀")
left.legend()
right.set(xlabel="r / R", ylabel=f"g(r) at φ = {100 * fractions[1]:g} %")
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
