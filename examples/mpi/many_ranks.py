"""Electro-osmosis past spheres in a slit, on any number of ranks, with output and a checkpoint.

usage: mpirun -n 4 python -m mpi4py many_ranks.py [--quick]
"""

import sys

import numpy as np
from mpi4py import MPI

import ekl

quick = "--quick" in sys.argv
cells, spacing = (24 if quick else 48), 2e-9

lattice = ekl.Lattice((2 * cells, cells, cells), spacing, comm=MPI.COMM_WORLD)
for face in ("z-", "z+"):
    lattice.set_face(face, flow="no-slip", surface_charge=-1e-3)
cation = lattice.add_species("K+", valence=+1, diffusivity=2e-9, concentration=1.0)
lattice.add_species("Cl-", valence=-1, diffusivity=2e-9, concentration=1.0)
centres = np.array([[0.5, 0.5, 0.4], [1.0, 0.0, 0.6]]) * cells * spacing
spheres = lattice.add_particles(centres, radius=4 * spacing, charge=-5 * ekl.ELEMENTARY_CHARGE)
lattice.neutralize(cation)

solver = ekl.Solver(lattice, "link-flux", electric_field=(1e6, 0, 0))
solver.step(20 if quick else 3000)

# Every rank makes these calls, and gets the whole answer.
flow, speeds = solver.mean_fluid_velocity[0], spheres.velocity[:, 0]
if lattice.rank == 0:
    print(f"The fluid moves at {flow:.4g} m/s, and the spheres at {speeds} m/s.")

# These are a rank's own part.
fastest = solver.field("velocity", local=True)[..., 0].max()
print(f"Rank {lattice.rank} owns spheres {spheres.local.ids}; its top speed is {fastest:.4g} m/s.")

solver.write_vtk("slit.pvti")
solver.save("slit.ekl")  # for any other number of ranks
