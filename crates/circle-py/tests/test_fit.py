import json

import numpy as np
import pytest
from support import DATA, assert_close, assert_same_map, disk_points, noise, pixels, zernikes

import circle_basis as cb

BASIS = cb.Basis(5, "zernike")


def least_squares(values, x, y, max_n=5, weights=1.0, obscuration=0.0):
    """NumPy's coefficients, residual and condition number."""
    r = np.hypot(x, y)
    used = ~np.isnan(values) & (obscuration <= r) & (r <= 1)
    design = zernikes(max_n, x[used], y[used]).T
    roots = np.sqrt(np.broadcast_to(weights, values.shape)[used])
    solution, *_, singular = np.linalg.lstsq(design * roots[:, None], values[used] * roots, None)
    residual = np.full(values.shape, np.nan)
    residual[used] = values[used] - design @ solution
    return solution, residual, singular[0] / singular[-1]


def test_a_weighted_off_centre_annulus_with_holes():
    values, weights, mask = noise(40, 50), noise(50, 40).T ** 2, noise(1, 40, 50)[0] > -1
    values[20, 30:35] = np.nan
    fit = BASIS.fit(values, (26.3, 18.1), 17.7, 0.3, weights, mask=mask)
    x, y = pixels(values.shape, (26.3, 18.1), 17.7)
    solution, residual, condition = least_squares(
        np.where(mask, values, np.nan), x, y, weights=weights, obscuration=0.3
    )
    used = ~np.isnan(residual)
    assert_close(fit.coefficients, solution)
    assert_same_map(fit.residual, residual)
    assert_close(fit.condition / condition, 1, 0.01)
    mean_square = np.average(residual[used] ** 2, weights=weights[used])
    assert_close(fit.residual_rms, np.sqrt(mean_square))
    assert_close(fit.residual_peak_to_valley, np.ptp(residual[used]))
    assert_close(fit.data_rms, np.sqrt(np.cov(values[used], aweights=weights[used], ddof=0)))
    assert_close(fit.data_peak_to_valley, np.ptp(values[used]))
    assert (fit.points, fit.removed, fit.basis) == (used.sum(), {}, BASIS)
    assert fit.aperture == cb.Aperture((26.3, 18.1), 17.7, 0.3)


def test_the_default_aperture():
    assert BASIS.fit(noise(20, 30)).aperture == cb.Aperture((14.5, 9.5), 10)
    aperture = BASIS.fitter(np.hypot(*pixels((40, 50), (30, 15), 10)) <= 1).aperture
    assert_close([*aperture.center, aperture.radius], [30, 15, 10], 1e-9)


@pytest.mark.parametrize(
    "remove",
    [
        "piston, tilt",
        ("Piston", "tilt_x", "tilt y"),
        [(1, 1), "piston", [1, -1], "tilt"],
        np.array([[0, 0], [1, -1], [1, 1]]),
    ],
)
def test_removal(remove):
    values, (x, y) = noise(24, 24), pixels((24, 24))
    plane, rest, _ = least_squares(values, x, y, max_n=1)
    fit = BASIS.fit(values, remove=remove)
    assert list(fit.removed) == [(0, 0), (1, -1), (1, 1)]
    assert_close(list(fit.removed.values()), plane)
    assert_close(fit.coefficients, least_squares(rest, x, y)[0])


def test_scattered_points():
    (x, y), values, weights = disk_points(300, 1.1), noise(300), noise(1, 300)[0] ** 2
    values[3] = x[4] = np.nan
    solution, residual, _ = least_squares(values, x, y, weights=weights)
    fit = BASIS.fit_points(5 * x + 2, 5 * y - 1, values, (2, -1), 5, weights=weights)
    assert_close(fit.coefficients, solution)
    assert_same_map(fit.residual, residual)


@pytest.mark.parametrize("leading", [(5,), (2, 3)])
@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_stacks(leading, dtype, monkeypatch):
    monkeypatch.setattr("circle_basis._fitter._BLOCK_VALUES", 2 * 20 * 24)
    stack, mask = noise(*leading, 20, 24).astype(dtype), noise(20, 24) > -1
    stack.reshape(-1, 20, 24)[-1, 10, 8:14] = np.nan
    x, y = pixels((20, 24), (11, 10), 9.3)
    frames = np.where(mask, stack, np.nan).astype(float).reshape(-1, 20, 24)
    solutions, residuals, _ = zip(*(least_squares(frame, x, y) for frame in frames), strict=True)
    solutions, residuals = np.reshape(solutions, (*leading, 21)), np.reshape(residuals, stack.shape)

    fitter = BASIS.fitter(mask, (11, 10), 9.3)
    fast, full = fitter.fit(stack), fitter.fit(stack, residuals=True)
    assert_close(fast.coefficients, solutions)
    assert (fast.residual, fast.residual_rms, fast.removed) == (None, None, {})
    assert_close(full.coefficients, solutions)
    assert_same_map(full.residual, residuals)
    assert_close(full.residual_rms, np.sqrt(np.nanmean(residuals**2, axis=(-2, -1))))
    first = (0,) * len(leading)
    assert_same_map(fitter.fit(stack[first]).residual, residuals[first])
    assert fast.points == np.isfinite(residuals[first]).sum()

    stack.reshape(-1, 20, 24)[4, 8:12, 10] = np.inf
    for residuals in [False, True]:
        with pytest.raises(ValueError, match=r"plane 4: .* column 10 is infinite"):
            fitter.fit(stack, residuals=residuals)


def test_a_stack_keeps_what_was_removed():
    stack = np.array([2.0, -3.0])[:, None, None] * np.ones((16, 16))
    fit = BASIS.fitter(np.ones((16, 16)), remove="piston").fit(stack)
    assert_close(fit.removed[0, 0], [2, -3])
    assert_close(fit.coefficients, np.zeros((2, 21)))
    assert fit.residual is None


def test_an_ill_conditioned_fit_warns_its_caller():
    values, (x, y) = noise(20, 20), pixels((20, 20), radius=50)
    fitter = BASIS.fitter(np.ones((20, 20)), radius=50)
    calls = [
        lambda: BASIS.fit(values, radius=50),
        lambda: BASIS.fit_points(x, y, values, (0, 0), 1),
        lambda: fitter.fit(values),
        lambda: fitter.fit([values]),
    ]
    for call in calls:
        with pytest.warns(cb.ConditionWarning, match="condition number") as caught:
            fit = call()
        assert [warning.filename for warning in caught] == [__file__]
        assert_close(fit.condition / least_squares(values, x, y)[2], 1, 0.01)


@pytest.mark.parametrize("index", range(4))
def test_measured_maps_match_the_reference_fits(maps, index):
    case = json.loads((DATA / "fits.json").read_text())[index]
    words = case["options"].split()
    flags = dict(zip(words[::2], words[1::2], strict=True))
    reading = {name: int(flags[f"--{name}"]) for name in ["plane", "invalid"] if "--plane" in flags}
    values = cb.read_map(maps / case["map"], **reading).values
    center = [float(part) for part in flags["--center"].split(",")]
    basis = cb.Basis(int(flags["--max-n"]), flags["--basis"])
    fit = basis.fit(values, center, float(flags["--radius"]))
    assert fit.points == case["points"]
    assert_close(fit.coefficients[:15], case["first_15_coefficients"], 1e-6)
    assert_close(fit.residual_rms, case["residual_rms"], 1e-6)
    assert_close(fit.condition / case["condition"], 1, 0.01)
