"""From anything array-like to the flat float64 arrays that the compiled module takes.

Checking (`real`) and converting (`flat`) are separate steps. Callers allocate their result between
the two, so that a huge broadcast view fails before it is copied.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.ma import MaskedArray, getmask, nomask
from numpy.typing import ArrayLike, NDArray

from ._arguments import number

Floats: TypeAlias = NDArray[np.float64]
Reals: TypeAlias = NDArray[Any]
Shape: TypeAlias = tuple[int, ...]


def real(name: str, value: ArrayLike) -> Reals:
    """A plain or masked array of real numbers, without a copy if `value` is one."""
    try:
        array = value if type(value) is np.ndarray else _with_mask(value)
    except ValueError as error:
        raise ValueError(f"{name} is not an array: {error}") from None
    if array.dtype.kind in "fiub":
        return array
    if array.dtype.kind == "O":
        items = (np.nan if item is np.ma.masked else item for item in array.flat)
        numbers = (number(f"an item of {name}", item) for item in items)
        return np.fromiter(numbers, np.float64, array.size).reshape(array.shape)
    raise TypeError(f"{name} must hold real numbers, not {array.dtype}")


def _with_mask(value: Any) -> Reals:
    # `np.asarray` would drop the masks of a list of masked frames.
    if isinstance(value, list | tuple) and _holds_masked(value):
        frames: Reals = np.ma.stack([_with_mask(item) for item in value])
        return frames
    # `getmask` also finds the mask of an Astropy array.
    array, mask = np.asarray(value), getmask(value)
    if isinstance(mask, np.ndarray) and mask.shape == array.shape:
        return MaskedArray(array, mask)
    return array


def _holds_masked(items: list[Any] | tuple[Any, ...]) -> bool:
    kinds = set(map(type, items))
    has_arrays = any(issubclass(kind, np.ndarray) for kind in kinds)
    if has_arrays and any(getmask(item) is not nomask for item in items):
        return True
    is_nested = list in kinds or tuple in kinds
    return is_nested and any(_holds_masked(i) for i in items if isinstance(i, list | tuple))


def is_ready(array: Reals) -> bool:
    """Whether `flat` gives a view."""
    if type(array) is not np.ndarray or array.dtype != np.float64:
        return False
    return array.flags.c_contiguous and array.flags.aligned


def flat(array: Reals, shape: Shape | None = None) -> Floats:
    """The values in C order, broadcast to `shape`, with NaN where they are masked."""
    shape = array.shape if shape is None else shape
    if array.shape == shape and is_ready(array):
        return array.reshape(-1)
    values = allocate(shape)
    np.copyto(values, np.asarray(array))
    if isinstance(array, MaskedArray):
        np.copyto(values, np.nan, where=getmask(array))
    return values.reshape(-1)


def common_shape(**arrays: Reals) -> Shape:
    shapes = {array.shape for array in arrays.values()}
    if len(shapes) == 1:
        return shapes.pop()
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError as error:
        found = " and ".join(f"{name} {array.shape}" for name, array in arrays.items())
        reason = ": the result is too large" if "too large" in str(error) else ""
        raise ValueError(f"cannot broadcast the shapes of {found}{reason}") from None


def allocate(shape: Shape) -> Floats:
    """Untouched memory, so that the workers fault its pages in, huge ones where NumPy can."""
    try:
        return np.empty(shape)
    except ValueError as error:
        raise MemoryError(f"cannot allocate an array of shape {shape}: {error}") from None
