"""From settling speeds at several concentrations to the range of the repulsion, and the charge."""

import math

import ekl
from ekl import analysis, theory

radius = 100e-9  # m
salt = theory.Electrolyte.salt(0.01)  # 0.01 mmol/l, in water at 25 °C
debye_length = theory.debye_length(salt)

# Made-up readings of a centrifuge: speeds over that at infinite dilution. Put your own here.
fraction = [0.002, 0.003, 0.004, 0.005, 0.006, 0.007, 0.008]
speed = [0.905, 0.871, 0.833, 0.802, 0.766, 0.738, 0.703]
error = 0.003

slope = analysis.fit_slope(fraction, speed, error).slope
omega = analysis.fit_power_law(fraction, speed, error).omega
print(f"K = {slope.value:.1f} +- {slope.error:.1f}, omega = {omega.value:.2f} +- {omega.error:.2f}")

fit = analysis.chi_from_speeds(fraction, speed, error)
print(f"the master curves fit with a misfit of {fit.misfit:.1f}; near 1 is good")
for name, chi in (("at least", fit.low), ("best", fit.chi), ("at most", fit.high)):
    if math.isinf(chi):  # an ordered suspension settles alike, whatever its charge
        continue
    xi = chi / analysis.relative_range(1.0, fraction)
    zeta = analysis.zeta_from_range(xi, radius=radius, debye_length=debye_length)
    charge = theory.sphere_charge(salt, radius=radius, zeta=zeta, model="debye-huckel")
    print(
        f"{name:>8}: chi = {chi:.3f}, |zeta| = {1e3 * zeta:.1f} mV, "
        f"effective charge = {charge / ekl.ELEMENTARY_CHARGE:.0f} e"
    )
print("that is the error of the data alone; doc/analysis.md has that of the master curves")
