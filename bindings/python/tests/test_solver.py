"""The solver's options, results, errors and repr."""

import threading
from math import pi

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ekl


def test_keywords_become_attributes(lattice):
    options = {
        "electric_field": (1, 2, 3),
        "body_force": (4, 5, 6),
        "time_step": 1e-14,
        "threads": 1,
        "seed": 2**64 - 1,
        "instruction_set": "baseline",
        "partial_volumes": False,
        "force_multigrid": True,
        "transport_lag": 0.5,
        "precision": "single",
        "lubrication": False,
        "hamaker": 1e-20,
        "flux": "central",
    }
    solver = ekl.Solver(lattice, "link-flux", **options)
    for name, value in options.items():
        assert_array_equal(getattr(solver, name), value)
    assert (solver.method, solver.lattice) == ("link-flux", lattice)
    solver.time_step = None
    assert solver.time_step == ekl.Solver(lattice, **{**options, "time_step": None}).time_step


def test_the_alternating_field_is_set_and_removed(lattice):
    solver = ekl.Solver(lattice, alternating_field=((1, 2, 3), 1e6))
    amplitude, frequency, phase = solver.alternating_field
    assert (list(amplitude), frequency, phase) == ([1, 2, 3], 1e6, 0)
    solver.alternating_field = None
    assert not solver.alternating_field.amplitude.any()
    with pytest.raises(TypeError, match="amplitude, frequency"):
        solver.alternating_field = 1e5


@pytest.mark.parametrize(
    "bad",
    [{"seed": -1}, {"seed": 2**64}, {"electric_field": 1e5}, {"partial_volumes": "no"}],
    ids=str,
)
def test_a_bad_option_is_named(lattice, bad):
    with pytest.raises(ekl.ArgumentError, match=next(iter(bad))):
        ekl.Solver(lattice, **bad)


def test_failures_have_their_own_exceptions(solver):
    with pytest.raises(ekl.UnstableError):
        solver.time_step = 1.0
    with pytest.raises(ekl.ConvergenceError):
        solver.run_to_steady_state(tolerance=1e-10, max_iterations=3)
    with pytest.raises(MemoryError):
        ekl.Solver(ekl.Lattice((100_000,) * 3, 1e-9))
    solver.lattice.particles[0].charge = 1e-18
    with pytest.raises(ekl.SetupError, match="neutralize"):
        solver.step()
    assert "neutralize" in repr(solver)


def test_a_body_force_gives_momentum(lattice):
    force = np.array([1e9, 2e9, -3e9])
    solver = ekl.Solver(lattice, body_force=force)
    solver.step(10)
    before = solver.total_momentum, solver.mean_fluid_velocity
    solver.run(duration=20 * solver.time_step)
    impulse = force * 20 * solver.time_step
    assert solver.step_count == 30
    assert_allclose(solver.time, 30 * solver.time_step)
    assert_allclose(solver.total_momentum - before[0], impulse * lattice.fluid_volume, rtol=1e-6)
    assert_allclose(solver.mean_fluid_velocity - before[1], impulse / lattice.density, rtol=1e-6)


def test_a_shear_wave_decays_at_the_viscous_rate():
    lattice = ekl.Lattice((3, 64, 2), 1e-9)
    solver, wavenumber = ekl.Solver(lattice), 2 * pi / 64e-9
    rate = lattice.viscosity / lattice.density * wavenumber**2
    solver.time_step = 1e-3 / rate
    wave = np.zeros((3, 64, 2, 3), order="F")
    wave[..., 2] = np.sin(wavenumber * (np.arange(64) + 0.5) * 1e-9)[:, None]
    solver.set_field("velocity", wave)
    solver.run(1 / rate)
    assert_allclose(solver.field("velocity"), wave / np.e, atol=2e-3)


def test_every_field_has_its_shape(solver):
    for name in "pressure", "potential", "charge_density", "solid_fraction":
        assert solver.field(name).shape == (12, 10, 8)
    for name in "velocity", "electric_field":
        assert solver.field(name).shape == (12, 10, 8, 3)
        assert not solver.field(name).flags.writeable
    assert_allclose(solver.field("charge_density").sum() * 1e-27, -2 * ekl.ELEMENTARY_CHARGE)


def test_single_steps_equal_one_call(solver):
    twin = ekl.Lattice(solver.lattice.shape, solver.lattice.spacing)
    sphere = solver.lattice.particles[0]
    twin.add_particles(sphere.position, sphere.radius, charge=sphere.charge)
    for name, ion in solver.lattice.species.items():
        twin.add_species(name, ion.valence, ion.diffusivity, ion.concentration)
    other = ekl.Solver(twin, electric_field=solver.electric_field, threads=1)
    other.step(20)
    for _ in range(20):
        solver.step(1)
    assert sphere.velocity[0, 0] > 0
    assert_array_equal(other.field("velocity"), solver.field("velocity"))
    assert set(solver.timings) == {"fluid", "ions", "potential", "particles"}
    assert solver.timings["fluid"] > 0


def test_the_repr_shows_what_to_check_first(lattice):
    lattice.add_species("K+", +1, 2e-9, 1.0)
    lattice.add_species("Cl-", -1, 2e-9, 1.0)
    text = " ".join(repr(ekl.Solver(lattice, time_step=1e-13)).split())
    assert "Debye length 9.622 nm = 9.62 cells" in text
    assert "Bjerrum length 713.6 pm" in text
    assert "time step 100 fs" in text
    assert "Schmidt number 448" in text
    assert all(word in text for word in ("12 × 10 × 8", "Reynolds", "Péclet", "memory"))


def test_a_hosts_fftw_lock_is_used(lattice):
    class Counting:
        lock, taken = threading.RLock(), 0
        release = lock.release

        def acquire(self):
            self.taken += self.lock.acquire()

    lock = Counting()
    lattice.add_species("K+", +1, 2e-9, 1.0)
    lattice.add_species("Cl-", -1, 2e-9, 1.0)
    ekl.set_fftw_lock(lock)
    try:
        ekl.Solver(lattice).step()
    finally:
        ekl.set_fftw_lock(None)
    assert lock.taken > 0
