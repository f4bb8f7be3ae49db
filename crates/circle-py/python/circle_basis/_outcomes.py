"""What fits give back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ._arguments import Mode
from ._arrays import Floats

if TYPE_CHECKING:
    from ._basis import Basis


class ConditionWarning(UserWarning):
    """The condition number of a fit is 1000 or more, so noise can swamp its coefficients."""


@dataclass(frozen=True)
class Aperture:
    """The circle that becomes the unit disk: in pixels, or in the unit of scattered points.

    `center` is (x, y), which is (column, row). `obscuration` is the radius of a central hole as a
    fraction of `radius`.
    """

    center: tuple[float, float]
    radius: float
    obscuration: float = 0.0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit:
    """The fit of one map or one set of points. Figures are over the points used.

    Attributes:
        basis: The basis.
        coefficients: One for each of `basis.modes`.
        removed: The Zernike terms subtracted first, by (n, m), in the norm of the basis.
        residual: The data less the removed terms and the fit; NaN where invalid or outside.
        residual_rms: Its weighted root mean square.
        residual_peak_to_valley: Its largest value less its smallest.
        data_rms: The weighted RMS of the data about their mean.
        data_peak_to_valley: The largest datum less the smallest.
        condition: The 2-norm condition number of the weighted design matrix in the "rms" norm.
        aperture: The aperture.
        points: The number of values used.
    """

    basis: Basis
    coefficients: Floats
    removed: dict[Mode, float]
    residual: Floats
    residual_rms: float
    residual_peak_to_valley: float
    data_rms: float
    data_peak_to_valley: float
    condition: float
    aperture: Aperture
    points: int

    def __repr__(self) -> str:
        return (
            f"<Fit of {self.points} points in {self.basis!r}: "
            f"residual_rms={self.residual_rms:.4g}, condition={self.condition:.3g}>"
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StackFit:
    """The fits of a stack of frames. Arrays start with the leading axes of the stack.

    Attributes:
        basis: The basis.
        coefficients: The last axis follows `basis.modes`.
        condition: That of the fitter, or of the worst frame with NaN in the mask.
        aperture: The aperture.
        points: The number of pixels used of a frame without NaN.
        removed: The Zernike terms subtracted first, by (n, m).
        residual: The residual maps. None unless `residuals=True`.
        residual_rms: The weighted RMS of each. None unless `residuals=True`.
    """

    basis: Basis
    coefficients: Floats
    condition: float
    aperture: Aperture
    points: int
    removed: dict[Mode, Floats]
    residual: Floats | None
    residual_rms: Floats | None

    def __repr__(self) -> str:
        frames = " x ".join(map(str, self.coefficients.shape[:-1]))
        return f"<StackFit of {frames} frames in {self.basis!r}: condition={self.condition:.3g}>"
