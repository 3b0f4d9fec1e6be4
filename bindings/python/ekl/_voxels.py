"""Turns an image into the mask that C takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._convert import Shape, as_array
from ._errors import ArgumentError, ArgumentTypeError


def in_xyz_order(name: str, array: NDArray[Any], axes: str, shape: Shape) -> NDArray[Any]:
    """`axes` names the array's axes in order, such as "zyx"."""
    if not isinstance(axes, str) or sorted(axes) != ["x", "y", "z"]:
        raise ArgumentError(f"axes is {axes!r}; give x, y and z in the array's order, like 'zyx'")
    wanted = tuple(shape["xyz".index(axis)] for axis in axes)
    if array.shape != wanted:
        raise ArgumentError(
            f"{name} has shape {array.shape}; with axes={axes!r} this lattice needs {wanted}"
        )
    ordered: NDArray[Any] = array.transpose([axes.index(axis) for axis in "xyz"])
    return ordered


def as_mask(image: Any, solid: Any, axes: str, shape: Shape) -> NDArray[np.uint8]:
    if np.ma.is_masked(image):
        raise ArgumentError("the mask has masked entries; fill them in")
    try:
        voxels = np.asarray(image)
    except ValueError:
        raise ArgumentError("the mask is ragged; give rows of equal length") from None
    if voxels.dtype.kind not in "biuf":
        raise ArgumentTypeError(
            f"the wall is of type {type(image).__name__}; give a shape or an array of voxels"
        )
    voxels = in_xyz_order("the mask", voxels, axes, shape)
    if solid is not None:
        labels = list(solid) if isinstance(solid, set | frozenset) else solid
        voxels = np.isin(voxels, as_array("solid", labels))
    elif voxels.dtype.kind != "b":
        raise ArgumentTypeError(
            f"the mask holds {voxels.dtype} from {voxels.min()} to {voxels.max()}; "
            "give booleans, or name the solid labels, as in solid=1 or solid=[1, 2]"
        )
    return np.ascontiguousarray(voxels, np.uint8)
