"""Coefficient files, as the `circle-basis` command reads and writes them."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from typing import Any

import numpy as np

from . import _native
from ._arguments import Mode, Path, integer, mode, number, pair, text
from ._arrays import Floats, flat, real
from ._basis import Basis
from ._fit import check_center
from ._outcomes import Aperture, Fit, StackFit


@dataclass(frozen=True, eq=False, repr=False)
class CoefficientSet:
    """One function on the disk, with whatever is known of the fit that gave it.

    `unit` is a label, and `plane` counts the planes of a cube from 0. The other fields are those
    of `Fit`.
    """

    basis: Basis
    coefficients: Floats
    _: KW_ONLY
    removed: Mapping[Mode, float] = field(default_factory=dict)
    unit: str | None = None
    aperture: Aperture | None = None
    points: int | None = None
    residual_rms: float | None = None
    condition: float | None = None
    plane: int | None = None

    def __repr__(self) -> str:
        return f"<CoefficientSet in {self.basis!r}: unit={self.unit!r}, plane={self.plane}>"


def read_coefficients(path: Path) -> list[CoefficientSet]:
    """The sets of a JSON or CSV coefficient file: one for a map, and one a plane for a cube.

    A mode that the file leaves out gets the coefficient 0. Errors are as for `read_map`.
    """
    sets, basis_of = [], cache(Basis)
    for fields in _native.read_coefficients(os.fsdecode(path)):
        fields["basis"] = basis_of(*fields["basis"])
        fields["removed"] = dict(fields["removed"])
        fields["aperture"] = fields["aperture"] and Aperture(*fields["aperture"])
        sets.append(CoefficientSet(**fields))
    return sets


def write_coefficients(
    path: Path,
    sets: Fit | StackFit | CoefficientSet | Iterable[Fit | CoefficientSet],
    *,
    unit: str | None = None,
) -> None:
    """Write CSV if the name ends in .csv, and else JSON. The file appears only once it is whole.

    The frames of a `StackFit` become planes, in C order. `unit` labels the sets that have none.
    """
    items: Iterable[object]
    if isinstance(sets, StackFit):
        items = _planes(sets)
    else:
        items = sets if isinstance(sets, Iterable) else [sets]
    _native.write_coefficients(os.fsdecode(path), [_fields(item, unit) for item in items])


def _planes(fit: StackFit) -> Iterator[CoefficientSet]:
    # A frame with NaN has its own points and condition, which a stack does not keep.
    for plane, index in enumerate(np.ndindex(fit.coefficients.shape[:-1])):
        yield CoefficientSet(
            fit.basis,
            fit.coefficients[index],
            removed={term: float(values[index]) for term, values in fit.removed.items()},
            aperture=fit.aperture,
            residual_rms=None if fit.residual_rms is None else float(fit.residual_rms[index]),
            plane=plane,
        )


def _fields(item: object, unit: str | None) -> dict[str, Any]:
    if not isinstance(item, Fit | CoefficientSet):
        raise TypeError(f"a set must be a Fit or a CoefficientSet, not {type(item).__name__}")
    if not isinstance(item.basis, Basis):
        raise TypeError(f"basis must be a Basis, not {type(item.basis).__name__}")
    coefficients = real("coefficients", item.coefficients)
    if coefficients.shape != (len(item.basis),):
        raise ValueError(f"the shape of coefficients is {coefficients.shape}, not {(len(item.basis),)}")

    def optional(name: str, check: Callable[[str, Any], object], default: object = None) -> object:
        value = getattr(item, name, None)
        value = default if value is None else value
        return None if value is None else check(name, value)

    return {
        "basis": item.basis._native,
        "coefficients": flat(coefficients),
        "removed": [
            (mode(*pair("a key of removed", term, "(n, m)")), number("a removed term", value))
            for term, value in dict(item.removed).items()
        ],
        "unit": optional("unit", text, unit),
        "aperture": optional("aperture", _circle),
        "points": optional("points", integer),
        "residual_rms": optional("residual_rms", number),
        "condition": optional("condition", number),
        "plane": optional("plane", integer),
    }


def _circle(name: str, aperture: object) -> tuple[tuple[float, float], float, float]:
    if not isinstance(aperture, Aperture):
        raise TypeError(f"{name} must be an Aperture, not {type(aperture).__name__}")
    radius, hole = number("radius", aperture.radius), number("obscuration", aperture.obscuration)
    return check_center(aperture.center), radius, hole
