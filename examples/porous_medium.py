"""Permeability, conductivity and electro-osmosis of a voxel image that NumPy has saved.

Without --image it makes up a sample first, and saves it beside the picture.
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--image", type=Path, help="a .npy file of labels, one for each voxel")
parser.add_argument("--axes", default="zyx", help="the order of its axes; a stack of slices is zyx")
parser.add_argument("--solid", type=int, nargs="+", default=[255], help="the labels of the solid")
parser.add_argument("--voxel", type=float, default=2e-9, help="the side of a voxel (m)")
parser.add_argument("--quick", action="store_true", help="make up a smaller sample")
parser.add_argument("--output", type=Path, default="porous_medium.png", help="the picture's file")
options = parser.parse_args()
if sorted(options.axes) != ["x", "y", "z"]:
    parser.error(f"--axes is {options.axes!r}; give x, y and z in the order of the image's axes")


def make_up_sample(path: Path, x: int, y: int, z: int) -> None:
    """Smoothed noise, with the highest 40 % as the solid."""
    shape = [{"x": x, "y": y, "z": z}[axis] for axis in options.axes]
    waves = np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij")
    noise = np.fft.fftn(np.random.default_rng(1).normal(size=shape))
    smooth = np.fft.ifftn(noise * np.exp(-x * y * np.sum(np.square(waves), axis=0) / 10)).real
    np.save(path, np.where(smooth > np.quantile(smooth, 0.6), options.solid[0], 0))


if options.image is None:
    options.image = options.output.with_suffix(".npy")
    make_up_sample(options.image, *((12, 8, 6) if options.quick else (32, 24, 12)))
solid = np.isin(np.load(options.image), options.solid)

# The sample lies in a sleeve, with some free fluid before each of two reservoirs along x.
solid = np.pad(solid, [(4, 4) if axis == "x" else (0, 0) for axis in options.axes])
shape = [solid.shape[options.axes.index(axis)] for axis in "xyz"]
voltage = 0.01

lattice = ekl.Lattice(shape, options.voxel)
cation = lattice.add_species("Na+", +1, 1.33e-9, 0.8)
lattice.add_species("Cl-", -1, 2.03e-9, 0.8)
lattice.set_face("x-", flow="open", ions="reservoir", potential=0.0)
lattice.set_face("x+", flow="open", ions="reservoir", potential=0.0)
for side in ("y-", "y+", "z-", "z+"):
    lattice.set_face(side, flow="free-slip")
grains = lattice.add_wall(solid, axes=options.axes, surface_charge=-0.5e-3)
lattice.neutralize(cation)

solver = ekl.Solver(lattice, "link-flux")
sample = solver.find_transport_matrix("x", progress=not options.quick)
print(f"{shape[0]} x {shape[1]} x {shape[2]} cells, {grains.area:.3g} m² of grain surface")
print(f"permeability: {sample.permeability:.3g} m²")
print(f"conductivity: {sample.conductivity:.3g} S/m")
print(f"electro-osmotic flow: {sample.electro_osmotic:.3g} m²/(V s)")
print(f"streaming current: {sample.streaming:.3g} A/(Pa m), which should be the same")

lattice.faces["x-"].potential = voltage
solver.run_to_steady_state()

figure, (left, right) = plt.subplots(1, 2, figsize=(12, 3.9), layout="constrained")
ekl.plot.slice(solver, "velocity", component="x", normal="z", ax=left)
ekl.plot.slice(solver, "potential", normal="z", streamlines=False, ax=right)
left.set_title("Flow in the middle slice")
right.set_title(f"Potential, with {1e3 * voltage:g} mV applied")
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
