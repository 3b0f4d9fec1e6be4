"""A voltage across a membrane threads a charged chain through a nanopore, with `ggem`.

The current is squeezed through the pore, so the field is strongest there: the beads in the pore
pull the others after them, and coil up where they come out.
"""

import argparse
import math

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="the first moments of a short chain")
parser.add_argument("--output", default="translocation.png", help="where the picture goes")
options = parser.parse_args()

nm = 1e-9
spacing, width, length = 1.5 * nm, 15 * nm, 54 * nm
below, above, pore_radius = 27 * nm, 33 * nm, 3.3 * nm
count, voltage, most_frames = (3, 1.2, 5) if options.quick else (10, 0.4, 1000)
radius, bond = 1.2 * nm, 2.4 * nm

lattice = ekl.Lattice([round(side / spacing) for side in (width, width, length)], spacing)
lattice.set_face("z-", flow="no-slip", ions="reservoir", potential=0.0)
lattice.set_face("z+", flow="no-slip", ions="reservoir", potential=voltage)
membrane = ekl.Box((-math.inf, -math.inf, below), (math.inf, math.inf, above))
pore = ekl.Cylinder((width / 2, width / 2, 0), axis="z", radius=pore_radius)
wall = lattice.add_wall(membrane & ~pore, surface_charge=-5e-3)

# A zigzag below the membrane, with its head at the mouth of the pore.
steps = np.arange(count)
start = np.full((count, 3), width / 2)
start[:, 0] += 0.6 * bond * (steps % 2)
start[:, 2] = below - 0.8 * bond * steps
stiffness = 10 * ekl.BOLTZMANN_CONSTANT * lattice.temperature / radius**2
chain = lattice.add_chains(start, radius, ekl.Harmonic(stiffness, bond), zeta=-0.05)
solver = ekl.Solver(
    lattice,
    "ggem",
    debye_length=1 * nm,
    tolerance=1e-2,
    contact_gap=0.3 * nm,
    time_step=1.5e-10,
    seed=1,
)

times, paths = [solver.time], [chain.position]
while paths[-1][:, 2].min() < above + radius and len(times) < most_frames:
    solver.step(4)
    times.append(solver.time)
    paths.append(chain.position)
nanoseconds, path = 1e9 * np.array(times), np.array(paths) / nm
passed = np.count_nonzero(path[-1, :, 2] > above / nm)
print(f"{passed} of {count} beads have passed after {nanoseconds[-1]:.0f} ns")

figure, (side, history) = plt.subplots(
    1, 2, figsize=(9, 5), sharey=True, width_ratios=(1, 2.2), layout="constrained"
)
middle = lattice.shape[1] // 2
in_wall = wall.mask[:, middle]
potential = np.ma.array(solver.field("potential")[:, middle], mask=in_wall)
side.set_facecolor("0.6")
image = side.imshow(
    potential.T, origin="lower", extent=(0, width / nm, 0, length / nm), cmap="Blues"
)
figure.colorbar(image, ax=side, label="potential (V)", location="left")
for frame, colour in ((0, "black"), (len(path) // 2, "tab:green"), (-1, "tab:orange")):
    beads = path[frame]
    side.plot(beads[:, 0], beads[:, 2], "o-", color=colour, label=f"{nanoseconds[frame]:.0f} ns")
side.set(xlabel="x (nm)", ylabel="z (nm)", xlim=(0, width / nm), ylim=(0, length / nm))
side.legend(loc="lower center", fontsize="small")

history.axhspan(below / nm, above / nm, color="0.85", label="membrane")
history.set_prop_cycle(color=plt.get_cmap("viridis")(np.linspace(0, 0.9, count)))
history.plot(nanoseconds, path[:, :, 2], linewidth=1)
history.set(xlabel="time (ns)", title=f"The height of each bead, at {voltage} V")
history.legend(loc="upper left")
figure.savefig(options.output, dpi=120)
print(f"wrote {options.output}")
