"""The diffusivity and the electrophoretic mobility of charged beads, against the Debye length.

After Fig. 6 of Hernández-Ortiz and de Pablo, J. Chem. Phys. 143, 014108 (2015).
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np

import ekl

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="two salts, and a few steps")
parser.add_argument("--output", default="beads_in_salt.png", help="the figure")
options = parser.parse_args()
lengths, steps, lag = ([1, 4], 40, 10) if options.quick else ([1, 2, 4], 1000, 200)
crowds = [(10, -2)] if options.quick else [(40, -1), (40, -2)]  # count and valence
drives = [(1, 0.1), (10, 100)] if options.quick else [(1, 0.1), (40, 0.1), (1, 100), (40, 100)]

RADIUS, SIDE, CELLS = 2.5e-9, 20, 24  # m, radii
WATER = ekl.Lattice((1, 1, 1), RADIUS)  # for the default solvent
KT = ekl.BOLTZMANN_CONSTANT * WATER.temperature
PERMITTIVITY = WATER.relative_permittivity * ekl.VACUUM_PERMITTIVITY
DRAG = 6 * np.pi * WATER.viscosity * RADIUS
FIELD_UNIT = ekl.ELEMENTARY_CHARGE / (4 * np.pi * PERMITTIVITY * RADIUS**2)
ION_DIFFUSIVITY = 2 * KT / DRAG  # slow ions; those of KCl would hardly hold a bead back


def system(
    count: int, valence: int = 0, debye_length: float = 0
) -> tuple[ekl.Solver, ekl.Particles]:
    """The Debye length is in radii, and counts the counter-ions."""
    lattice = ekl.Lattice((CELLS,) * 3, SIDE * RADIUS / CELLS)
    beads = lattice.add_random_particles(count, RADIUS, charge=valence * ekl.ELEMENTARY_CHARGE)
    if debye_length:
        ions = PERMITTIVITY * KT / (ekl.ELEMENTARY_CHARGE * debye_length * RADIUS) ** 2
        counter_ions = count * abs(valence) / (SIDE * RADIUS) ** 3
        salt = (ions - counter_ions) / (2 * ekl.AVOGADRO_CONSTANT)
        lattice.add_species("anion", -1, ION_DIFFUSIVITY, salt)
        lattice.neutralize(lattice.add_species("cation", +1, ION_DIFFUSIVITY, salt))
    step = 0.01 * RADIUS**2 * DRAG / KT  # one that is made in parts would draw other kicks
    solver = ekl.Solver(lattice, "ggem", tolerance=1e-3, time_step=step, contact_gap=RADIUS / 3)
    return solver, beads


def diffusivity(count: int, valence: int, debye_length: float) -> tuple[float, float]:
    """Over that of uncharged twins that get the same kicks, so that most of the noise cancels."""
    (solver, beads), (plain, twins) = system(count, valence, debye_length), system(count)
    moves = []
    for _ in range(lag + steps):
        twins.position = start = beads.position
        solver.step()
        plain.step()
        moves.append((beads.position - start, twins.position - start))
    paths = np.cumsum(moves[lag:], axis=0)  # the clouds have formed by then
    charged, neutral = np.mean((paths[lag:] - paths[:-lag]) ** 2, axis=(0, 3))
    ratio = charged.mean() / neutral.mean()
    return ratio, np.std(charged - ratio * neutral) / neutral.mean() / np.sqrt(count - 1)


def mobility(count: int, debye_length: float, field: float) -> float:
    """Over a bare bead's, in the steady state."""
    solver, beads = system(count, -1, debye_length)
    solver.electric_field = (field * FIELD_UNIT, 0, 0)
    return solver.find_mobility(beads, 1e-3).mean() * DRAG / -ekl.ELEMENTARY_CHARGE


def linear_mobility(debye_length: float) -> float:
    """For a weak charge in a weak field: a sum over the wave vectors of the box."""
    k = 2 * np.pi / SIDE * np.arange(-12, 13)
    k2 = np.add.outer(np.add.outer(k**2, k**2), k**2)
    k2 = k2[k2 > 0]
    force, charge = 9 * k2 / (4 * np.pi), np.exp(-k2 / 36)
    screening = charge / (1 + k2 * debye_length**2)
    return 4 * np.pi / SIDE**3 * np.sum((1 + force) * np.exp(-force) * (1 - screening) / k2)


figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.9), layout="constrained")
for count, valence in crowds:
    ratios, errors = np.transpose([diffusivity(count, valence, length) for length in lengths])
    print(f"{count} beads of {valence} e: diffusivity", ratios.round(3), "±", errors.round(3))
    left.errorbar(lengths, ratios, errors, marker="o", label=f"{count} beads of {valence} e")
for count, field in drives:
    values = [mobility(count, length, field) for length in lengths]
    print(f"{count} beads at {field} E_c: mobility", np.round(values, 3))
    right.plot(lengths, values, "o-" if count == 1 else "s:", label=f"N = {count}, {field} $E_c$")

dense = np.linspace(0.5, 4.2)
right.plot(dense, [linear_mobility(length) for length in dense], "k--", label="linear theory")
left.set(xlabel="$λ_D$ / a", ylabel="diffusivity over that without charge")
right.set(xlabel="$λ_D$ / a", ylabel="mobility over q / 6πηa", ylim=(0, 1))
left.legend()
right.legend()
figure.savefig(options.output, dpi=90)
print(f"wrote {options.output}")
