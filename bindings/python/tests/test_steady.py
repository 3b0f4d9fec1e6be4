import math

import numpy as np
import pytest

import ekl


def slit(**options):
    lattice = ekl.Lattice((1, 1, 16), 2e-9)
    cation = lattice.add_species("K+", +1, 2e-9, 0.5)
    lattice.add_species("Cl-", -1, 2e-9, 0.5)
    for face in ("z-", "z+"):
        lattice.set_face(face, flow="no-slip", surface_charge=-1e-3)
    lattice.neutralize(cation)
    return ekl.Solver(lattice, **options)


def test_a_search_reports_its_convergence():
    solver = slit(electric_field=(1e6, 0, 0))
    assert solver.convergence == (0, 0, math.inf)
    seen = []
    result = solver.run_to_steady_state(1e-6, progress=seen.append)
    assert result == solver.convergence
    assert 0 < result.iterations < result.fluid_steps
    assert result.residual <= 1e-6
    assert seen[-1] == 1
    assert solver.time == 0


def test_a_steady_state_is_saved_whole(tmp_path):
    solver = slit(electric_field=(1e6, 0, 0))
    solver.run_to_steady_state()
    solver.save(tmp_path / "steady.ekl")
    loaded = ekl.load(tmp_path / "steady.ekl")
    for each in (solver, loaded):
        each.step(3)
    np.testing.assert_array_equal(loaded.field("velocity"), solver.field("velocity"))


def test_the_matrix_foretells_the_flow_and_the_current():
    solver = slit(electric_field=(1e5, 0, 0), body_force=(1e10, 0, 0))
    sample = solver.find_transport_matrix("x")
    assert sample.permeability == pytest.approx(32e-9**2 / 12, rel=0.003, abs=0)
    solver.run_to_steady_state()
    fluxes = np.divide([solver.flow_rate("x"), solver.current("x")], 2e-9 * 32e-9)
    np.testing.assert_allclose(sample.matrix @ [1e10, 1e5], fluxes, rtol=1e-3)


def test_each_particle_has_its_own_mobility():
    lattice = ekl.Lattice((12, 12, 24), 1e-9)
    lattice.add_species("K+", +1, 2e-9, 5.0)
    lattice.add_species("Cl-", -1, 2e-9, 5.0)
    places = [[6e-9, 6e-9, 6e-9], [6e-9, 6e-9, 18e-9]]
    spheres = lattice.add_particles(places, 3e-9, zeta=[0.01, -0.01])
    solver = ekl.Solver(lattice, "debye-huckel")
    first, second = solver.find_mobility(spheres)
    assert first > 0
    assert second / first == pytest.approx(-1, rel=1e-3)
    with pytest.raises(ekl.ArgumentTypeError, match="add_particles"):
        solver.find_mobility(0)
    with pytest.raises(ekl.UnsupportedError, match="link-flux"):
        solver.find_transport_matrix("x")
