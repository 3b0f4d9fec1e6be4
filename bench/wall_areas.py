"""How closely walls carry their true area, as shapes and as voxels, and what adding one costs."""

import functools
import operator
import time
from collections.abc import Callable

import numpy as np

import ekl

Case = tuple[tuple[int, int, int], str, ekl.Shape, float]  # cells, closed axes, solid, true area
rng = np.random.default_rng(0)


def sphere(radius: int) -> Case:
    side = 2 * radius + 4
    return (side, side, side), "", ekl.Sphere(rng.random(3), radius), 4 * np.pi * radius**2


def capillary(radius: int) -> Case:
    side = 2 * radius + 4
    return (side, side, 1), "", ~ekl.Cylinder(rng.random(3), "z", radius), 2 * np.pi * radius


def tilted_cylinder(radius: int) -> Case:
    axis = np.array([*rng.uniform(-1, 1, 2), 1])
    side = 4 * radius + 20
    solid = ekl.Cylinder(np.array([side / 2, side / 2, 7.5]) + rng.random(3), axis, radius)
    return (side, side, 16), "z", solid, 2 * np.pi * radius * 16 * float(np.linalg.norm(axis))


def tilted_plane(side: int) -> Case:
    normal = np.array([*rng.uniform(-1, 1, 2), 1])
    solid = ekl.Plane(np.array([side / 2, side / 2, side + 2]) + rng.random(3), normal)
    return (side, side, 2 * side + 6), "xyz", solid, side**2 * float(np.linalg.norm(normal))


def errors(case: Case) -> tuple[float, float]:
    cells, closed, solid, area = case
    lattices = [ekl.Lattice(cells, 1.0) for _ in range(2)]
    for lattice in lattices:
        for name in lattice.faces:
            lattice.set_face(name, "no-slip" if name[0] in closed else "periodic")
    wall = lattices[0].add_wall(solid)
    return wall.area / area - 1, lattices[1].add_wall(wall.mask).area / area - 1


def report(make: Callable[[int], Case], size: int) -> None:
    percent = 100 * np.array([errors(make(size)) for _ in range(40)])
    columns = (f"{kind.mean():+6.2f} {abs(kind).max():6.2f}" for kind in percent.T)
    print(f"{make.__name__:16}{size:3}", *columns, sep="    ")


def time_pack(side: int, count: int) -> None:
    spheres = (ekl.Sphere(side * rng.random(3), 4) for _ in range(count))
    solid = functools.reduce(operator.or_, spheres)
    for kind in ("shape", "voxels"):
        start = time.perf_counter()
        wall = ekl.Lattice((side, side, side), 1.0).add_wall(solid)
        print(f"{count} spheres in {side}³ as {kind}: {time.perf_counter() - start:.2f} s")
        solid = wall.mask


if __name__ == "__main__":
    print("error of the area (%), mean and worst of 40 placements: shape, then voxels")
    for curved in (sphere, capillary, tilted_cylinder):
        for size in (4, 8, 16):
            report(curved, size)
    report(tilted_plane, 32)
    time_pack(64, 500)
    time_pack(128, 4000)
