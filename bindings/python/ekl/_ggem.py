"""The part of Solver that only the ggem method has."""

from ctypes import c_int, c_int64
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._convert import Array, as_array, as_choice, as_flag, as_number, pointer, read_only, word
from ._declarations import ImposedPart, Kernel, SplitParameter
from ._handle import Owner, collective
from ._library import c

if TYPE_CHECKING:
    from ._lattice import Lattice


class GgemSolver(Owner):
    """An array over the beads has a row for each, set after set."""

    __slots__ = ()

    @property
    def lattice(self) -> "Lattice":
        """The system that this solver runs."""
        raise NotImplementedError

    def _bead_shape(self) -> tuple[int, int]:
        return sum(len(beads) for beads in self.lattice.particles), 3

    @property
    def kernel(self) -> str:
        """How a bead's force is spread: "soft", a modified Gaussian, or "rpy", over its surface."""
        return word(Kernel(self._get(c.ekl_solver_get_kernel, ctype=c_int)))

    @kernel.setter
    def kernel(self, value: str) -> None:
        self._call(c.ekl_solver_set_kernel, as_choice("kernel", value, Kernel))

    @property
    def tolerance(self) -> float:
        """The relative error allowed in the mobility and the electrostatics: 1e-10 to 0.1."""
        return float(self._get(c.ekl_solver_get_tolerance))

    @tolerance.setter
    def tolerance(self, value: float) -> None:
        self._call(c.ekl_solver_set_tolerance, as_number("tolerance", value))

    @property
    def brownian(self) -> bool:
        """Whether the beads have Brownian motion."""
        return bool(self._get(c.ekl_solver_get_brownian, ctype=c_int))

    @brownian.setter
    def brownian(self, value: bool) -> None:
        self._call(c.ekl_solver_set_brownian, as_flag("brownian", value))

    @property
    def pair_corrections(self) -> bool:
        """Whether each pair has the exact mobility of rigid spheres; for "rpy" without noise."""
        return bool(self._get(c.ekl_solver_get_pair_corrections, ctype=c_int))

    @pair_corrections.setter
    def pair_corrections(self, value: bool) -> None:
        self._call(c.ekl_solver_set_pair_corrections, as_flag("pair_corrections", value))

    def _impose(self, part: ImposedPart, values: Array) -> None:
        self._call(c.ekl_solver_set_imposed_flow, part, pointer(values), values.size)

    @property
    def imposed_velocity(self) -> Array:
        """Of a uniform flow (m/s)."""
        return self._get_array(c.ekl_solver_get_imposed_flow, ImposedPart.VELOCITY, shape=(3,))

    @imposed_velocity.setter
    def imposed_velocity(self, value: ArrayLike) -> None:
        self._impose(ImposedPart.VELOCITY, as_array("imposed_velocity", value, (3,)))

    @property
    def velocity_gradient(self) -> Array:
        """Entry [i, j] is du_i/dx_j (1/s). The beads must stay within half the box along j."""
        return self._get_array(c.ekl_solver_get_imposed_flow, ImposedPart.GRADIENT, shape=(3, 3))

    @velocity_gradient.setter
    def velocity_gradient(self, value: ArrayLike) -> None:
        self._impose(ImposedPart.GRADIENT, as_array("velocity_gradient", value, (3, 3)))

    @property
    def shear_waves(self) -> Array:
        """Entry [i, j] is the amplitude (m/s) of a flow along i that varies as sin(2π x_j/L_j)."""
        return self._get_array(c.ekl_solver_get_imposed_flow, ImposedPart.WAVES, shape=(3, 3))

    @shear_waves.setter
    def shear_waves(self, value: ArrayLike) -> None:
        self._impose(ImposedPart.WAVES, as_array("shear_waves", value, (3, 3)))

    @property
    def split(self) -> dict[str, float]:
        """What meets the tolerance: "alpha" (1/m), "cutoff" (m) and "support" (cells)."""
        return {word(p): self._get(c.ekl_solver_get_split, p) for p in SplitParameter}

    @property
    def wall_iterations(self) -> int:
        """How many the last flow took to vanish on the walls; 0 in a periodic box or a slit."""
        return int(self._get(c.ekl_solver_get_wall_iterations, ctype=c_int64))

    @collective
    def apply_mobility(self, forces: ArrayLike) -> Array:
        """The velocities (m/s) that these forces (N) alone would give the beads where they are.

        Give one force for all, or a row for each bead, set after set.
        """
        shape = self._bead_shape()
        values = np.array(
            np.broadcast_to(as_array("forces", forces, (3,), shape), shape), order="C"
        )
        address = pointer(values)
        self._call(c.ekl_solver_apply_mobility, address, address, values.size, changes=False)
        return read_only(values)

    @collective
    def settling_velocity(self, force: ArrayLike) -> Array:
        """The beads' mean velocity (m/s) against the mean flow, if each has this force (N)."""
        return self._get_vector(
            c.ekl_solver_get_settling_velocity, pointer(as_array("force", force, (3,)))
        )

    @property
    def electrostatic_forces(self) -> Array:
        """On each bead (N), set after set, with those of the ions and the applied field."""
        return self._get_array(c.ekl_solver_get_electrostatic_forces, shape=self._bead_shape())

    @property
    def electrostatic_energy(self) -> float:
        """Of the beads with each other and their images (J), without the applied field.

        With species it has the ions' free energy too.
        """
        return float(self._get(c.ekl_solver_get_electrostatic_energy))
