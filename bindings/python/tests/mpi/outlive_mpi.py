"""A program of its own, since it ends MPI: objects that outlive it are refused, and freed."""

import gc

import pytest
from mpi4py import MPI

import ekl

lattice = ekl.Lattice((8, 8, 8), 1e-9, comm=MPI.COMM_WORLD)
for name, valence in ("K+", 1), ("Cl-", -1):
    lattice.add_species(name, valence, 2e-9, 1.0)
dropped, kept = ekl.Solver(lattice), ekl.Solver(lattice)
for solver in dropped, kept:
    solver.step()
MPI.Finalize()

with pytest.raises(ekl.SetupError, match="finalised"):
    kept.step()
assert kept.step_count == 1
del dropped
gc.collect()
