"""A field stretches a bead's ion cloud along it, and thins the cloud across it.

After Fig. 4 of Hernández-Ortiz and de Pablo, J. Chem. Phys. 143, 014108 (2015).
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="a coarse mesh, one salt, three fields")
parser.add_argument("--output", default="stretched_cloud.png", help="the figure")
options = parser.parse_args()
per_radius, debye_lengths = (1.5, [2]) if options.quick else (2.5, [1, 2, 4])

RADIUS = 2e-9  # m
SHOWN = (0, 2, 10)  # fields, in e / (4 pi eps a²)
FIELDS = SHOWN if options.quick else (0, 0.5, 1, 2, 3, 5, 7, 10, 15, 20)
LEVEL = 0.05  # of the highest excess of counter-ions: where the cloud is taken to end

shape = np.round(per_radius * np.array([48, 16, 16])).astype(int)
middle = shape // 2
x, y = ((np.arange(shape[axis]) - middle[axis]) / per_radius for axis in (0, 1))  # in radii


def extent(places: np.ndarray, profile: np.ndarray) -> float:
    """The length over which a profile with a single peak of 1 is above the level."""
    fine = np.linspace(places[0], places[-1], 5000)
    return np.ptp(fine[np.interp(fine, places, profile) > LEVEL])


figure, panels = plt.subplot_mosaic(
    [["sizes", str(field)] for field in SHOWN], figsize=(10, 4.4), layout="constrained"
)
for debye_length in debye_lengths:
    lattice = ekl.Lattice(tuple(shape), RADIUS / per_radius)
    permittivity = lattice.relative_permittivity * ekl.VACUUM_PERMITTIVITY
    volts = ekl.BOLTZMANN_CONSTANT * lattice.temperature / ekl.ELEMENTARY_CHARGE
    salt = permittivity * volts / (2 * ekl.FARADAY_CONSTANT * (debye_length * RADIUS) ** 2)
    cations = lattice.add_species("K+", +1, 2e-9, salt)
    lattice.add_species("Cl-", -1, 2e-9, salt)
    lattice.add_particles([(middle + 0.5) * lattice.spacing], RADIUS, charge=-ekl.ELEMENTARY_CHARGE)
    lattice.neutralize(cations)
    solver = ekl.Solver(lattice, "ggem")
    unit = ekl.ELEMENTARY_CHARGE / (4 * np.pi * permittivity * RADIUS**2)

    sizes = []
    for field in FIELDS:
        solver.electric_field = (field * unit, 0, 0)
        solver.run_to_steady_state()
        cloud = cations.concentration[:, :, middle[2]]
        cloud = (cloud - cloud[0, 0]) / (cloud.max() - cloud[0, 0])
        sizes.append((extent(x, cloud.max(axis=1)), extent(y, cloud.max(axis=0))))
        if debye_length == 2 and field in SHOWN:
            axes = panels[f"{field:g}"]
            axes.contourf(x, y, cloud.T, [LEVEL, 0.1, 0.2, 0.5, 1.01], cmap="Blues", vmin=-0.2)
            axes.add_patch(plt.Circle((0, 0), 1, fill=False))
            axes.set(aspect=1, xlim=(-8, 16), ylim=(-4, 4), ylabel="y / a")
            axes.text(15.5, 2.8, f"$λ_D$ = 2a, E = {field:g} $E_c$", ha="right")

    along, across = np.transpose(sizes)
    print(f"λ_D = {debye_length} a: length over width", np.round(along / across, 2))
    (line,) = panels["sizes"].plot(FIELDS, along, "o-", label=f"$λ_D$ = {debye_length}a")
    panels["sizes"].plot(FIELDS, across, "s--", color=line.get_color(), fillstyle="none")

panels[str(SHOWN[-1])].set(xlabel="x / a")
panels["sizes"].set(xlabel="$E / E_c$", ylabel="size / a: along the field (—), across it (- -)")
panels["sizes"].legend()
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
