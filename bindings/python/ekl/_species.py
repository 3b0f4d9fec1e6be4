"""One solute."""

from ctypes import c_char_p, c_int

from numpy.typing import ArrayLike

from ._convert import Array, as_array, as_number, pointer
from ._handle import Part
from ._library import c


class Species(Part):
    """One solute, charged or neutral, from `Lattice.add_species`."""

    __slots__ = ()

    @property
    def name(self) -> str:
        """Its key in `Lattice.species`."""
        return str(self._get(c.ekl_species_get_name, ctype=c_char_p), "utf-8")

    @property
    def valence(self) -> int:
        """The charge of one ion, in elementary charges."""
        return int(self._get(c.ekl_species_get_valence, ctype=c_int))

    @property
    def diffusivity(self) -> float:
        """In m²/s."""
        return float(self._get(c.ekl_species_get_diffusivity))

    @diffusivity.setter
    def diffusivity(self, value: float) -> None:
        self._call(c.ekl_species_set_diffusivity, as_number("diffusivity", value))

    @property
    def concentration(self) -> Array:
        """In mol per m³ of fluid (= mmol/l), for each cell; zero in a cell with no fluid.

        Assign an array of the lattice's shape, or a number, which sets `bulk_concentration` too.
        """
        return self._get_array(c.ekl_species_get_concentration, shape=self._lattice.shape)

    @concentration.setter
    def concentration(self, value: ArrayLike) -> None:
        array = as_array("concentration", value, (), self._lattice.shape)
        if array.ndim:
            self._call(c.ekl_species_set_concentration, pointer(array), array.size)
        else:
            self._call(c.ekl_species_fill_concentration, float(array))

    @property
    def local_concentration(self) -> Array:
        """`concentration` in this rank's `Lattice.block`. All ranks read or assign it together."""
        getter = c.ekl_species_get_local_concentration
        return self._get_array(getter, shape=self._lattice.local_shape)

    @local_concentration.setter
    def local_concentration(self, value: ArrayLike) -> None:
        array = as_array("local_concentration", value, self._lattice.local_shape)
        self._call(c.ekl_species_set_local_concentration, pointer(array), array.size)

    @property
    def bulk_concentration(self) -> float:
        """What a reservoir holds (mol/m³), unless it was given a concentration of its own."""
        return float(self._get(c.ekl_species_get_bulk_concentration))

    @bulk_concentration.setter
    def bulk_concentration(self, value: float) -> None:
        self._call(c.ekl_species_set_bulk_concentration, as_number("bulk_concentration", value))

    @property
    def amount(self) -> float:
        """The amount in the fluid (mol)."""
        return float(self._get(c.ekl_species_get_amount))

    def _describe(self) -> str:
        return (
            f"{self.name!r}, valence {self.valence:+d}, diffusivity {self.diffusivity:g} m²/s, "
            f"bulk {self.bulk_concentration:g} mol/m³"
        )
