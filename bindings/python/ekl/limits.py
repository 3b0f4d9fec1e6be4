"""The largest system that the library takes: see doc/limits.md."""

__all__ = [
    "MAX_CELLS",
    "MAX_PARTICLES",
    "MAX_PARTICLE_SETS",
    "MAX_RANKS",
    "MAX_RANK_MESH",
    "MAX_RANK_PARTICLES",
    "MAX_RESOLVED_PARTICLES",
    "MAX_SIDE",
    "MAX_SPECIES",
    "MAX_SPRINGS",
    "MAX_THREADS",
    "MAX_WALLS",
]

# Of one lattice, over all its ranks.
MAX_SIDE = 2**20  # cells along an axis
MAX_CELLS = 2**50
MAX_PARTICLES = 2**40
MAX_SPRINGS = 2**40
MAX_PARTICLE_SETS = 2**20
MAX_WALLS = 2**20
MAX_SPECIES = 4096
MAX_RANKS = 2**22
MAX_THREADS = 1024  # of a solver, on each rank

MAX_RESOLVED_PARTICLES = 2_000_000_000

# Of one rank's share.
MAX_RANK_PARTICLES = 2**31 - 1  # in a run, ghosts and images count too
MAX_RANK_MESH = 2**31 - 1  # values of a transform that goes over several ranks
