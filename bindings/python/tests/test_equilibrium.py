"""debye-huckel and poisson-boltzmann as a host meets them."""

import ase.io
import numpy as np
import pytest
from numpy.testing import assert_allclose

import ekl
from ekl import theory

NM = 1e-9
METHODS = ["debye-huckel", "poisson-boltzmann"]


def salt_box(shape=(16, 14, 12), concentration=4.0):
    lattice = ekl.Lattice(shape, NM)
    lattice.add_species("K+", +1, 2e-9, concentration)
    lattice.add_species("Cl-", -1, 2e-9, concentration)
    return lattice


def colloid():
    lattice = salt_box()
    lattice.add_particles(np.array([8.2, 7.1, 6.3]) * NM, 3 * NM, zeta=0.01, fixed=True)
    return lattice


def test_options_and_repr():
    solver = ekl.Solver(colloid(), "debye-huckel")
    assert (solver.applied_field, solver.layer_lag) == ("insulating", 0.02)
    solver.applied_field, solver.layer_lag = "uniform", 0.05
    assert all(words in repr(solver) for words in ("debye-huckel", "uniform", "0.05 cells"))
    with pytest.raises(ekl.ArgumentError, match="insulating"):
        solver.applied_field = "insulated"
    with pytest.raises(ekl.ArgumentError, match="layer_lag"):
        solver.layer_lag = -1
    with pytest.raises(ekl.UnsupportedError, match="link-flux"):
        ekl.Solver(colloid(), "poisson-boltzmann", flux="central")
    with pytest.raises(ekl.UnsupportedError, match="link-flux"):
        solver.current("x", at=0)


def test_the_linear_law_warns_beyond_its_range():
    solver = ekl.Solver(colloid(), "debye-huckel")
    solver.lattice.particles[0].zeta = 0.06
    with pytest.warns(ekl.EklWarning, match="use poisson-boltzmann"):
        solver.step()
    assert solver.lattice.species["K+"].concentration.min() == 0


def close_faces(solver):
    solver.lattice.set_face("z-", "no-slip", surface_charge=1e-3)
    solver.lattice.set_face("z+", "free-slip", potential=-0.01)


def add_a_reservoir(solver):
    solver.lattice.set_face("x-", "open", ions="reservoir", potential=0.02)
    solver.lattice.set_face("x+", "open", ions="reservoir")


def add_more_salt(solver):
    for species in solver.lattice.species.values():
        species.concentration = 5.0


def on_sphere(name, value):
    return lambda solver: setattr(solver.lattice.particles[0], name, value)


CHANGES = {
    "position": on_sphere("position", np.array([15.9, 0, 5]) * NM),
    "radius": on_sphere("radius", 2.2 * NM),
    "zeta": on_sphere("zeta", -0.015),
    "charge": on_sphere("charge", 2 * ekl.ELEMENTARY_CHARGE),
    "field": lambda solver: setattr(solver, "electric_field", (0, 2e6, 1e6)),
    "no field": lambda solver: setattr(solver, "electric_field", (0, 0, 0)),
    "kind of field": lambda solver: setattr(solver, "applied_field", "uniform"),
    "temperature": lambda solver: setattr(solver.lattice, "temperature", 330),
    "permittivity": lambda solver: setattr(solver.lattice, "relative_permittivity", 70),
    "salt": add_more_salt,
    "species": lambda solver: solver.lattice.add_species("sugar", 0, 1e-9, 3.0),
    "particle": lambda solver: solver.lattice.add_particles([NM] * 3, 2 * NM, zeta=-0.01),
    "wall": lambda solver: solver.lattice.add_wall(ekl.Sphere((0, 0, 0), 3 * NM), 1e-3),
    "faces": close_faces,
    "reservoir": add_a_reservoir,
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("change", CHANGES)
def test_a_change_gives_what_a_fresh_start_would(method, change):
    solvers = [ekl.Solver(colloid(), method, electric_field=(1e6, 0, 0)) for _ in range(2)]
    solvers[0].step(3)
    for solver in solvers:
        CHANGES[change](solver)
    for name in ("potential", "electric_field", "charge_density", "solid_fraction"):
        changed, fresh = (solver.field(name) for solver in solvers)
        assert_allclose(changed, fresh, atol=1e-4 * abs(fresh).max(), rtol=0)
    changed, fresh = (solver.lattice.particles[0] for solver in solvers)
    assert_allclose(changed.charge, fresh.charge, rtol=1e-4)


def test_the_forces_follow_a_new_time_step():
    speeds = []
    for first_step in (1e-12, 2e-12):
        lattice = colloid()
        lattice.particles[0].fixed = False
        solver = ekl.Solver(lattice, METHODS[0], electric_field=(1e6, 0, 0), time_step=first_step)
        solver.step(3)
        solver.time_step = 2e-12
        solver.run_to_steady_state(1e-5)
        speeds.append(lattice.particles[0].velocity[0, 0] - solver.mean_fluid_velocity[0])
    assert speeds[0] == pytest.approx(speeds[1], rel=1e-3)


def test_one_method_carries_on_from_another():
    lattice = colloid()
    sphere = lattice.particles[0]
    sphere.charge = 3 * ekl.ELEMENTARY_CHARGE
    field = ekl.Solver(lattice, "poisson-boltzmann").field("electric_field")
    cloud = lattice.species["Cl-"].concentration

    solver = ekl.Solver(lattice, "link-flux")
    solver.step(200)
    assert_allclose(lattice.species["Cl-"].concentration, cloud, rtol=1e-4)
    assert_allclose(solver.field("electric_field"), field, atol=1e-4 * abs(field).max())

    sphere.fixed = False
    for method in ("debye-huckel", "link-flux", "poisson-boltzmann", "link-flux"):
        start = sphere.position[0, 0]
        ekl.Solver(lattice, method, electric_field=(5e6, 0, 0)).step(30)
        assert sphere.position[0, 0] > start
        assert abs(lattice.net_charge) < 1e-9 * sphere.charge[0]


def test_a_trajectory_has_the_charge_of_a_zeta_potential(tmp_path):
    lattice = salt_box((40, 40, 40))
    lattice.add_particles([20 * NM] * 3, 4 * NM, zeta=0.02)
    ekl.Solver(lattice, "poisson-boltzmann").write_xyz(tmp_path / "frame.xyz")
    lone = theory.sphere_charge(theory.Electrolyte.from_lattice(lattice), radius=4 * NM, zeta=0.02)
    assert_allclose(ase.io.read(tmp_path / "frame.xyz").get_charges(), lone, rtol=0.02)


def exact_repulsion(radius, distance):
    """Between two spheres at unit potential, with lengths in Debye lengths and a permittivity of 1.

    Point sources on the axis are fitted to the surface potential, and then repel in pairs.
    """
    sources = 0.5 * radius * np.linspace(-1, 1, 9)
    angles = np.linspace(0, np.pi, 100)[:, None]

    def potential(at):
        r = np.hypot(radius * np.cos(angles) - at, radius * np.sin(angles))
        return np.exp(-r) / r

    fit = potential(sources) + potential(distance - sources)
    strengths = np.linalg.lstsq(fit, np.ones(100), rcond=None)[0]
    r = distance - sources - sources[:, None]
    return 4 * np.pi * strengths @ ((1 + r) * np.exp(-r) / r**2) @ strengths


@pytest.mark.parametrize("gap", [2, 6, 12])
def test_spheres_at_a_zeta_potential_repel_at_any_gap(gap):
    lattice = salt_box((64, 44, 44), concentration=2.5)
    first, direction = np.array([22.2, 19.1, 20.3]), np.array([0.96, 0.224, 0.168])
    positions = np.array([first, first + (10 + gap) * direction]) * NM
    spheres = lattice.add_particles(positions, 5 * NM, zeta=0.01, fixed=True)
    solver = ekl.Solver(lattice, "debye-huckel", applied_field="uniform")
    solver.step()
    cells = solver.diagnostics["debye_length"] / NM
    unit = lattice.relative_permittivity * ekl.VACUUM_PERMITTIVITY * 0.01**2
    exact = unit * exact_repulsion(5 / cells, (10 + gap) / cells)
    assert spheres.force[1] @ direction == pytest.approx(exact, rel=0.03, abs=0)


@pytest.mark.parametrize("given", [{"zeta": 0.01}, {"charge": ekl.ELEMENTARY_CHARGE}])
def test_a_bare_face_mirrors_the_applied_field_too(given):
    """In the first step the fluid is at rest, and the sphere reaches into the face's cells."""
    half, whole = salt_box((14, 14, 12)), salt_box((14, 14, 24))
    for face in ("z-", "z+"):
        half.set_face(face, "free-slip")
    positions = np.array([[7.2, 6.9, 3.7], [7.2, 6.9, -3.7]]) * NM
    forces = []
    for lattice, at in ((half, positions[:1]), (whole, positions)):
        spheres = lattice.add_particles(at, 3 * NM, fixed=True, **given)
        ekl.Solver(lattice, "debye-huckel", electric_field=(1e6, 5e5, 0)).step()
        forces.append(spheres.force[0])
    assert_allclose(*forces, rtol=1e-3)
