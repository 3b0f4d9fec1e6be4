"""The text of a solver's repr: what to check before trusting a run."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._solver import Solver

_PREFIXES = dict(zip(range(-18, 15, 3), [*"afpnµm", "", *"kMGT"], strict=True))


def engineering(value: float) -> tuple[float, str]:
    """The power of 1000 in which to give a value, and its SI prefix."""
    power = 3 * math.floor(math.log10(abs(value)) / 3 + 1e-9) if 0 < abs(value) < math.inf else 0
    return (10.0**power, _PREFIXES[power]) if power in _PREFIXES else (1.0, "")


def quantity(value: float, unit: str) -> str:
    scale, prefix = engineering(value)
    return f"{value / scale:.4g} {prefix}{unit}"


def _layer_options(solver: "Solver") -> dict[str, str]:
    if solver.method not in ("debye-huckel", "poisson-boltzmann"):
        return {}
    return {"applied field": solver.applied_field, "layer lag": f"{solver.layer_lag:g} cells"}


def _ggem_options(solver: "Solver") -> dict[str, str]:
    if solver.method != "ggem":
        return {}
    return {"kernel": solver.kernel, "tolerance": f"{solver.tolerance:g}"}


def summarise(solver: "Solver") -> str:
    lattice, numbers = solver.lattice, solver.diagnostics

    def resolved(length: float) -> str:
        if math.isinf(length):
            return "infinite (no ions)"
        return f"{quantity(length, 'm')} = {length / lattice.spacing:.3g} cells"

    split = lattice.ranks > 1
    radii = [particles.radius.min() for particles in lattice.particles]
    rows = {
        "box": f"{' × '.join(map(str, lattice.shape))} cells of {quantity(lattice.spacing, 'm')}",
        "time": f"{quantity(solver.time, 's')} after {solver.step_count} steps",
        "time step": quantity(solver.time_step, "s"),
        "Debye length": resolved(numbers["debye_length"]),
        "Bjerrum length": resolved(numbers["bjerrum_length"]),
        **({"smallest radius": resolved(min(radii))} if radii else {}),
        **_layer_options(solver),
        **_ggem_options(solver),
        "Reynolds number": f"{numbers['reynolds_number']:.3g}",
        "Péclet number": f"{numbers['peclet_number']:.3g}",
        "Schmidt number": f"{numbers['schmidt_number']:.3g}",
        "Mach number": f"{numbers['mach_number']:.3g}",
        "memory": quantity(numbers["memory"], "B"),
        "threads": f"{solver.threads} ({solver.instruction_set})",
        **({"ranks": f"{lattice.ranks}, each with such memory and threads"} if split else {}),
    }
    return "".join(f"\n  {label:<17}{text}" for label, text in rows.items())
