"""The plain fluid beside the kernels that lbmpy generates, if that package is installed.

usage: fluid_lbmpy.py [CELLS_PER_AXIS]

lbmpy gets the same scheme (D3Q19, two relaxation times, incompressible, double precision), this
processor's own instructions and as many threads. It is timed without forces and halos, which ekl's
step includes, and the fastest of its streaming patterns counts.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import ekl

try:
    import cpuinfo  # noqa: F401  (without it, lbmpy finds no vector instructions)
    import lbmpy
    import pystencils
    from lbmpy.advanced_streaming import Timestep
except ImportError:
    print("Skipped. Install lbmpy 2 and py-cpuinfo to time it.")
    raise SystemExit from None

ROUNDS, PAIRS_OF_STEPS = 7, 2
TwoSteps = Callable[[], object]


def start_ekl(side: int) -> ekl.Solver:
    solver = ekl.Solver(ekl.Lattice((side,) * 3, 1e-6))
    velocity = np.zeros((side, side, side, 3))
    velocity[..., 0] = 1e-3 * np.sin(2 * np.pi * np.arange(side) / side)
    solver.set_field("velocity", velocity)
    return solver


def generate(pattern: str, timestep: Any, fields: list[Any], threads: int) -> Any:
    method = lbmpy.LBMConfig(
        stencil=lbmpy.LBStencil(lbmpy.Stencil.D3Q19),
        method=lbmpy.Method.TRT,
        relaxation_rate=1.2,
        compressible=False,
        streaming_pattern=pattern,
        timestep=timestep,
    )
    optimisation = lbmpy.LBMOptimisation(
        symbolic_field=fields[0], symbolic_temporary_field=fields[-1], cse_global=True
    )
    config = pystencils.CreateKernelConfig(target=pystencils.Target.CurrentCPU)
    config.cpu.openmp.enable = True
    config.cpu.openmp.num_threads = threads
    config.cpu.vectorize.enable = True
    config.cpu.vectorize.assume_inner_stride_one = True
    rule = lbmpy.create_lb_update_rule(lbm_config=method, lbm_optimisation=optimisation)
    return pystencils.create_kernel(rule, config).compile()


def start_lbmpy(side: int, pattern: str, threads: int) -> TwoSteps:
    names = ["f"] if pattern == "aa" else ["f", "g"]
    arrays = {name: np.full((19, *(side + 2,) * 3), 1e-6).T for name in names}
    fields = [
        pystencils.Field.create_from_numpy_array(name, array, index_dimensions=1)
        for name, array in arrays.items()
    ]
    if pattern == "aa":
        even, odd = (generate(pattern, t, fields, threads) for t in (Timestep.EVEN, Timestep.ODD))
        return lambda: (even(**arrays), odd(**arrays))
    kernel = generate(pattern, Timestep.BOTH, fields, threads)
    return lambda: (kernel(**arrays), kernel(f=arrays["g"], g=arrays["f"]))


def seconds_a_step(two_steps: TwoSteps) -> float:
    two_steps()
    start = time.perf_counter()
    for _ in range(PAIRS_OF_STEPS):
        two_steps()
    return (time.perf_counter() - start) / (2 * PAIRS_OF_STEPS)


def main() -> None:
    side = int(sys.argv[1]) if len(sys.argv) > 1 else 128
    solver = start_ekl(side)
    peers = {pattern: start_lbmpy(side, pattern, solver.threads) for pattern in ("aa", "pull")}
    ratios = []
    for pattern, peer in peers.items():
        rounds = [
            (seconds_a_step(peer), seconds_a_step(partial(solver.step, 2))) for _ in range(ROUNDS)
        ]
        theirs, ours = 1e-6 * side**3 / np.median(rounds, axis=0)
        print(f"  lbmpy, {pattern}: {theirs:.0f} MLUPS; ekl: {ours:.0f} MLUPS")
        ratios.append(statistics.median(first / second for first, second in rounds))
    print(f"The fluid at {side}^3 is {min(ratios):.2f} times as fast as lbmpy's best kernel.")


if __name__ == "__main__":
    main()
