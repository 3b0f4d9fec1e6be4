"""Beads in a slit: how the walls hinder them, and how pressure and a field carry them along."""

import argparse

import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="fewer steps")
steps = 20 if parser.parse_args().quick else 2000

RADIUS, WIDTH, SPACING = 2e-9, 32e-9, 2e-9  # m


def slit(side: int, surface_charge: float = 0.0) -> ekl.Lattice:
    lattice = ekl.Lattice((side, side, round(WIDTH / SPACING)), SPACING)
    for face in ("z-", "z+"):
        lattice.set_face(face, flow="no-slip", surface_charge=surface_charge)
    return lattice


lattice = slit(48)
bead = lattice.add_particles([[0, 0, WIDTH / 2]], RADIUS)
solver = ekl.Solver(lattice, "ggem", kernel="rpy")
drag = 6 * np.pi * lattice.viscosity * RADIUS
print("height/a   along   across   (with one wall alone)")
for height in (1, 1.5, 2, 4):
    bead.position = [[0, 0, height * RADIUS]]
    along, _, across = solver.apply_mobility((drag, 0, drag))[0]
    x = 1 / height
    theory = 1 - 9 * x / 16 + x**3 / 8 - x**5 / 16, 1 - 9 * x / 8 + x**3 / 2 - x**5 / 8
    print(f"{height:8.1f}   {along:.3f}   {across:.3f}    ({theory[0]:.3f}, {theory[1]:.3f})")

# Charged walls and their counter-ions. The field drives the fluid along x, and a pressure along y.
lattice = slit(8, surface_charge=-2e-3)
lattice.neutralize(lattice.add_species("K+", valence=1, diffusivity=2e-9, concentration=0.0))
solver = ekl.Solver(lattice, "ggem", electric_field=(1e6, 0, 0), body_force=(0, 1e11, 0), seed=1)
solver.run_to_steady_state()
osmotic, pressed, _ = 1e3 * solver.mean_fluid_velocity
print(f"mean flow: {osmotic:.2f} mm/s by electro-osmosis, {pressed:.2f} mm/s by pressure")

beads = lattice.add_particles([[0, 0, z] for z in np.linspace(0.1, 0.9, 5) * WIDTH], RADIUS)
solver.step(steps)
print(f"heights of five Brownian beads after {solver.time:.2g} s:")
print(np.round(beads.position[:, 2] / 1e-9, 1), "nm")
