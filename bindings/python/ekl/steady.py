"""What the steady solver returns."""

from typing import NamedTuple

import numpy as np

from ._convert import Array, read_only


class Convergence(NamedTuple):
    """A search's iterations, the steps of the fluid in them, and its estimated relative error."""

    iterations: int
    fluid_steps: int
    residual: float


class Transport(NamedTuple):
    """The linear response of a sample, over the whole cross-section and length of the box.

    With the fall of pressure G (Pa/m) and of potential E (V/m), the flow is
    `hydraulic * G + electro_osmotic * E` (m/s), and the current `streaming * G + conductivity * E`
    (A/m²). Onsager's relation has the two couplings equal; each is found by itself.
    """

    hydraulic: float
    electro_osmotic: float
    streaming: float
    conductivity: float
    viscosity: float

    @property
    def permeability(self) -> float:
        """Darcy's (m²), at no voltage."""
        return self.hydraulic * self.viscosity

    @property
    def matrix(self) -> Array:
        """Takes (G, E) to the flow and the current."""
        return read_only(np.reshape(self[:4], (2, 2)))
