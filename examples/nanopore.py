"""The current-voltage curve of a nanopore, and the pulse of a particle that passes through it.

In so little salt the pulse has two signs: the particle lowers the current before the pore, and
its counter-ions raise it behind.
"""

import argparse
import math

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="a coarser grid and fewer voltages")
parser.add_argument("--output", default="nanopore.png", help="where the picture goes")
options = parser.parse_args()

nm = 1e-9
spacing = 2 * nm if options.quick else 4 / 3 * nm
width, length = 16 * nm, 40 * nm
below, above = 16 * nm, 24 * nm  # the sides of the membrane
voltages = np.linspace(-0.3, 0.3, 2 if options.quick else 5)
salt = 0.5 if options.quick else 1.5  # mol/m³; a coarse grid needs a long Debye length


def build(height: float | None = None) -> ekl.Solver:
    """A charged membrane between two reservoirs, with a particle held at this height, if any."""
    shape = [round(side / spacing) for side in (width, width, length)]
    lattice = ekl.Lattice(shape, spacing, density=20 * 997.04)  # dense, for longer time steps
    cation = lattice.add_species("K+", +1, 1.96e-9, salt)
    lattice.add_species("Cl-", -1, 2.03e-9, salt)
    lattice.set_face("z-", flow="open", ions="reservoir", potential=0.0)
    lattice.set_face("z+", flow="open", ions="reservoir", potential=0.0)

    membrane = ekl.Box((-math.inf, -math.inf, below), (math.inf, math.inf, above))
    pore = ekl.Cylinder((width / 2, width / 2, 0), axis="z", radius=5.2 * nm)
    lattice.add_wall(membrane & ~pore, surface_charge=-1e-3)
    if height is not None:
        charge = -12 * ekl.ELEMENTARY_CHARGE
        lattice.add_particles([width / 2, width / 2, height], 3.5 * nm, charge=charge, fixed=True)
    lattice.neutralize(cation)
    return ekl.Solver(lattice, "link-flux")


def current(solver: ekl.Solver) -> float:
    """In pA, from the upper reservoir into the box."""
    return -1e12 * solver.current("z", at=length)


def settle(solver: ekl.Solver, voltage: float) -> float:
    solver.lattice.faces["z+"].potential = voltage
    solver.run_to_steady_state(tolerance=1e-3)
    return current(solver)


figure, (curve, pulse, picture) = plt.subplots(1, 3, figsize=(13, 4.2), layout="constrained")

curves = {}
for label, height in (("empty pore", None), ("particle held in it", length / 2)):
    solver = build(height)
    curves[label] = [settle(solver, voltage) for voltage in voltages]
    curve.plot(1e3 * voltages, curves[label], "o-", label=label)
    print(f"{label}: {1e-3 * np.polyfit(voltages, curves[label], 1)[0]:.3g} nS")

solver = build(6 * nm)
particle = solver.lattice.particles[0]
settle(solver, voltages[-1])
particle.fixed = False
start, trace, drawn = solver.time, [], False
while particle.position[0, 2] < length - 6 * nm and solver.time < start + 1e-6:
    solver.step(10)
    trace.append((1e9 * (solver.time - start), current(solver), particle.position[0, 2] / nm))
    if not drawn and particle.position[0, 2] > length / 2:
        ekl.plot.slice(solver, "K+", normal="y", norm="log", cmap="Blues", ax=picture)
        drawn = True
times, currents, heights = np.transpose(trace)
print(f"the particle went from {heights[0]:.0f} to {heights[-1]:.0f} nm in {times[-1]:.0f} ns")

curve.set(xlabel="voltage (mV)", ylabel="current (pA)", title="Current-voltage curve")
curve.legend()
pulse.plot(times, currents, color="C1")
pulse.axhline(curves["empty pore"][-1], linestyle="--", label="empty pore")
pulse.axvspan(
    *np.interp([below / nm, above / nm], heights, times), color="0.9", label="centre in the pore"
)
pulse.set(xlabel="time (ns)", ylabel="current (pA)", title=f"Passage at {voltages[-1]:g} V")
pulse.legend()
picture.set_title("Counter-ions and flow, half-way")
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
