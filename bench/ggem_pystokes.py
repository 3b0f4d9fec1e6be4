"""ggem's RPY product beside that of pystokes, which must be installed: 10 % by volume, periodic."""

import statistics
import timeit

import numpy as np
from pystokes import periodic

import ekl

SIDE, CELLS, RADIUS, FRACTION = 8, 18, 1e-8, 0.1  # beads and cells along an edge; m


def main() -> None:
    rng, count = np.random.default_rng(0), SIDE**3
    box = (count * 4 / 3 * np.pi / FRACTION) ** (1 / 3)  # in radii
    sites = np.indices((SIDE,) * 3).reshape(3, count).T
    position = (sites + 0.5 + rng.uniform(-0.2, 0.2, sites.shape)) * box / SIDE
    forces = rng.normal(size=position.shape)

    lattice = ekl.Lattice((CELLS,) * 3, box * RADIUS / CELLS)
    lattice.add_particles(position * RADIUS, RADIUS)
    solver = ekl.Solver(lattice, "ggem", kernel="rpy", tolerance=1e-3)
    peer = periodic.Rbm(1, count, 1 / (6 * np.pi), box)

    def ours() -> np.ndarray:
        return solver.apply_mobility(forces * (6 * np.pi * lattice.viscosity * RADIUS))

    def theirs() -> np.ndarray:  # two shells of images, not its six, meet the tolerance
        velocities = np.zeros(3 * count)
        peer.mobilityTT(velocities, position.T.flatten(), forces.T.flatten(), 2, 6)
        return velocities.reshape(3, count).T

    difference = np.linalg.norm(ours() - theirs()) / np.linalg.norm(ours())
    turns = [(timeit.timeit(theirs, number=1), timeit.timeit(ours, number=50) / 50) for _ in "123"]
    slow, fast = (statistics.median(times) for times in zip(*turns, strict=True))
    print(f"{count} beads: pystokes {slow * 1e3:.0f} ms, ggem {fast * 1e3:.2f} ms")
    print(f"The ratio is {slow / fast:.0f}, and the velocities differ by {difference:.1e}.")


if __name__ == "__main__":
    main()
