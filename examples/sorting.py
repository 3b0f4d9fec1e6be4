"""Sorting two kinds of particle by their zeta potential, in free-flow electrophoresis.

A pressure gradient carries them along a slit, and a field acts across the stream. Electro-osmosis
at the walls sweeps the weakly charged kind one way, and the other kind swims against it.
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="two particles and a shorter run")
parser.add_argument("--output", default="sorting.png", help="where the picture goes")
options = parser.parse_args()

nm = 1e-9
zetas = {"weak": -0.015, "strong": -0.06}  # V
pairs, duration = (1, 10e-6) if options.quick else (3, 250e-6)

# A dense fluid takes longer time steps, and this flow is still far too slow to have inertia.
lattice = ekl.Lattice((24 * pairs, 48, 20), 10 * nm, density=1e6)
lattice.add_species("K+", valence=+1, diffusivity=2e-9, concentration=0.05)
lattice.add_species("Cl-", valence=-1, diffusivity=2e-9, concentration=0.05)
for face in ("z-", "z+"):
    lattice.set_face(face, flow="no-slip", potential=-0.03)
kinds = {
    name: lattice.add_particles(
        [((60 + 120 * kind + 240 * i) * nm, 240 * nm, 100 * nm) for i in range(pairs)],
        radius=30 * nm,
        zeta=zeta,
    )
    for kind, (name, zeta) in enumerate(zetas.items())
}

solver = ekl.Solver(
    lattice,
    "poisson-boltzmann",
    electric_field=(0, 5e4, 0),
    body_force=(1.5e8, 0, 0),
    time_step=2e-7,
    layer_lag=0.1,
)
paths = {name: [spheres.position] for name, spheres in kinds.items()}
while solver.time < duration:
    solver.step(10)
    for name, spheres in kinds.items():
        paths[name].append(spheres.position)

figure, (left, right) = plt.subplots(1, 2, figsize=(12, 3.8), layout="constrained")
for number, (name, path) in enumerate(paths.items()):
    x, y, _ = np.moveaxis(path, -1, 0) / nm
    label = f"ζ = {1e3 * zetas[name]:g} mV"
    left.plot(x, y, color=f"C{number}")
    left.plot(x[-1], y[-1], "o", color=f"C{number}", label=label)
    print(f"{label}: {np.mean(y[-1] - y[0]):+.0f} nm along the field")
left.set(xlabel="x (nm)", ylabel="y (nm)", title="Paths; stream along x, field along y")
left.legend()
ekl.plot.slice(solver, "potential", streamlines=False, cmap="Blues_r", ax=right)
right.set_title("Double layers in the mid-plane, at the end")
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
