"""A Janus sphere that swims by self-electrophoresis, as a platinum and gold motor does.

Its front gives off protons, and its back takes them up. The field that drives them round acts on
the sphere's own double layer, so a negative sphere swims with its source ahead.
"""

import argparse

import matplotlib.pyplot as plt

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="a coarser grid")
parser.add_argument("--output", default="janus.png", help="where the picture goes")
options = parser.parse_args()
cells = 18 if options.quick else 36
side, radius, flux = 36e-9, 6e-9, 0.05  # m, m, mol/m²/s

lattice = ekl.Lattice((cells, cells, cells), side / cells)
proton = lattice.add_species("H+", valence=+1, diffusivity=9.3e-9, concentration=1.0)
lattice.add_species("Cl-", valence=-1, diffusivity=2e-9, concentration=1.0)
sphere = lattice.add_particles(
    [side / 2] * 3,
    radius,
    charge=-15 * ekl.ELEMENTARY_CHARGE,
    flux={proton: ekl.JanusFlux(cap=flux, rest=-flux)},
)
lattice.neutralize(proton)

solver = ekl.Solver(lattice, "link-flux")
solver.run_to_steady_state(progress=not options.quick)  # holds the sphere in place
print(f"speed against the fluid: {sphere.velocity[0, 0] - solver.mean_fluid_velocity[0]:.3g} m/s")

ax = ekl.plot.slice(solver, proton, relative_to=solver.mean_fluid_velocity, cmap="Blues")
ax.set_title("Protons and flow; the source faces +x")
plt.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
