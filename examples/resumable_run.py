"""A run that may be killed at any moment: start it again, and it goes on where it last saved.

Open out/colloid.pvd in ParaView, and out/colloid.xyz in ASE. Delete out/colloid.ekl to start anew.
"""

import sys
from pathlib import Path

import ekl

cells, frames, steps_a_frame = (16, 4, 5) if "--quick" in sys.argv else (32, 100, 200)
checkpoint = Path("out/colloid.ekl")


def start() -> ekl.Solver:
    lattice = ekl.Lattice((48, cells, cells), spacing=1e-9)
    lattice.add_species("K+", valence=+1, diffusivity=2e-9, concentration=1.0)
    anion = lattice.add_species("Cl-", valence=-1, diffusivity=2e-9, concentration=1.0)
    centre = (12e-9, cells * 0.5e-9, cells * 0.5e-9)
    lattice.add_particles(centre, radius=4e-9, charge=10 * ekl.ELEMENTARY_CHARGE)
    lattice.neutralize(anion)
    return ekl.Solver(lattice, "link-flux", electric_field=(5e6, 0, 0))


solver = ekl.load(checkpoint) if checkpoint.exists() else start()
fields = solver.open_series("out/colloid.pvd")  # drops the frames after the checkpoint
trajectory = solver.open_series("out/colloid.xyz")

while len(fields) < frames:
    solver.step(steps_a_frame)
    fields.write()
    trajectory.write()
    solver.save(checkpoint)  # last, so that it is never ahead of the frames
    x = solver.lattice.particles[0].position[0, 0]
    print(f"frame {len(fields)} of {frames}: t = {solver.time:.3g} s, x = {x:.4g} m")
