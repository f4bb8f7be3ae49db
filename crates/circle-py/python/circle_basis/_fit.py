"""The steps that all fits share, and the fits of one map or one set of points."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Mode, integer, mode, number, pair
from ._arrays import Floats, Reals, Shape, common_shape, flat, real
from ._outcomes import Aperture, ConditionWarning, Fit

if TYPE_CHECKING:
    from ._basis import Basis

Terms: TypeAlias = str | Iterable[str | Mode]


class Settings(NamedTuple):
    """The checked options of a fit. The compiled module reads them by name."""

    center: tuple[float, float] | None
    radius: float | None
    obscuration: float
    remove: list[Mode]
    memory_limit: int | None


def check_settings(
    center: ArrayLike | None,
    radius: float | None,
    obscuration: float,
    remove: Terms,
    memory_limit: int | None,
) -> Settings:
    if memory_limit is not None:
        memory_limit = integer("memory_limit", memory_limit, most=2**64 - 1)
    return Settings(
        None if center is None else check_center(center),
        None if radius is None else number("radius", radius),
        number("obscuration", obscuration),
        _removed_modes(remove),
        memory_limit,
    )


def check_center(center: ArrayLike) -> tuple[float, float]:
    x, y = pair("center", center, "(x, y)")
    return number("center", x), number("center", y)


def _removed_modes(remove: Terms) -> list[Mode]:
    if not isinstance(remove, Iterable):
        raise TypeError(f"remove must hold names or (n, m) pairs, not {type(remove).__name__}")
    modes: set[Mode] = set()
    for term in [remove] if isinstance(remove, str) else remove:
        if isinstance(term, str):
            for name in filter(str.strip, term.split(",")):
                modes.update(_native.named_modes(name))
        else:
            modes.add(mode(*pair("an item of remove that is no name", term, "(n, m)")))
    return sorted(modes)


def check_map(name: str, value: ArrayLike, shape: Shape | None = None) -> Reals:
    """A 2-D array within the limits on size, and of `shape` if that is given."""
    array = real(name, value)
    if shape is not None and array.shape != shape:
        raise ValueError(f"the shape of {name} is {array.shape}, but the map's is {shape}")
    if array.ndim != 2:
        raise ValueError(f"{name} must have 2 dimensions, not the shape {array.shape}")
    _native.check_map_shape(*array.shape)
    return array


def valid_pixels(mask: Reals) -> NDArray[np.bool_]:
    """A new flat array that is true where the mask is not 0, NaN or masked."""
    if type(mask) is np.ndarray and mask.dtype == np.bool_:
        return mask.flatten()
    return np.abs(flat(mask)) > 0


def flat_weights(weights: ArrayLike | None, shape: Shape) -> Floats | None:
    return None if weights is None else flat(check_map("weights", weights, shape))


def make_fit(basis: Basis, fields: dict[str, Any], shape: Shape) -> Fit:
    fields["aperture"] = Aperture(*fields["aperture"])
    fields["removed"] = dict(fields["removed"])
    fields["residual"] = fields["residual"].reshape(shape)
    return Fit(basis=basis, **fields)


def warn_if_ill_conditioned(condition: float) -> None:
    """For a public method to call directly: the warning points at that method's caller."""
    if condition >= _native.ILL_CONDITIONED:
        message = (
            f"the condition number is {condition:.3g}, so noise can swamp the coefficients; "
            "lower max_n, or choose an aperture that the data fill"
        )
        warnings.warn(message, ConditionWarning, stacklevel=3)


def fit_map(
    basis: Basis,
    values: ArrayLike,
    mask: ArrayLike | None,
    weights: ArrayLike | None,
    settings: Settings,
) -> Fit:
    array = real("values", values)
    if array.ndim > 2:
        raise ValueError(
            f"values must have 2 dimensions, not the shape {array.shape}; "
            "fit a stack with basis.fitter(mask).fit(stack)"
        )
    shape = check_map("values", array).shape
    frame = flat(array)
    # One pass where ~isnan would take two.
    valid = np.equal(frame, frame)
    if mask is not None:
        valid &= valid_pixels(check_map("mask", mask, shape))
    fitter = _native.Fitter.on_grid(
        basis._native, shape, valid.view(np.uint8), flat_weights(weights, shape), settings
    )
    return make_fit(basis, fitter.fit(frame), shape)


def fit_points(
    basis: Basis, columns: dict[str, ArrayLike], weights: ArrayLike | None, settings: Settings
) -> Fit:
    """`columns` holds x, y and the values."""
    arrays = {name: real(name, column) for name, column in columns.items()}
    if weights is not None:
        arrays["weights"] = real("weights", weights)
    shape = common_shape(**arrays)
    _native.check_point_count(math.prod(shape))
    x, y, values, *rest = (flat(array, shape) for array in arrays.values())
    unplaced = np.isnan(x) | np.isnan(y)
    if unplaced.any():
        x, y = np.where(unplaced, 0.0, x), np.where(unplaced, 0.0, y)
        values = np.where(unplaced, np.nan, values)
    fitter = _native.Fitter.on_points(basis._native, (x, y, values), rest[0] if rest else None, settings)
    return make_fit(basis, fitter.fit(values), shape)
