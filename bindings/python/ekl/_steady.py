"""What the steady solver returns."""

from dataclasses import dataclass
from typing import NamedTuple

from ._convert import Array


class Convergence(NamedTuple):
    """A search's iterations, the steps of the fluid in them, and its estimated relative error."""

    iterations: int
    fluid_steps: int
    residual: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Transport:
    """The linear response of a sample, over the whole cross-section and length of the box.

    With the fall of pressure G (Pa/m) and of potential E (V/m), the flow is
    `hydraulic * G + electro_osmotic * E` (m/s), and the current `streaming * G + conductivity * E`
    (A/m²). Onsager's relation has the two couplings equal; each is found by itself.
    """

    matrix: Array  # takes (G, E) to the flow and the current
    viscosity: float

    @property
    def hydraulic(self) -> float:
        """In m²/(Pa s)."""
        return float(self.matrix[0, 0])

    @property
    def electro_osmotic(self) -> float:
        """In m²/(V s)."""
        return float(self.matrix[0, 1])

    @property
    def streaming(self) -> float:
        """In A/(Pa m), which is the same unit."""
        return float(self.matrix[1, 0])

    @property
    def conductivity(self) -> float:
        """In S/m, at no fall of pressure."""
        return float(self.matrix[1, 1])

    @property
    def permeability(self) -> float:
        """Darcy's (m²), at no voltage."""
        return self.hydraulic * self.viscosity
