"""Bad arguments raise the usual exceptions, with the cause in the message."""

import numpy as np
import pytest

import circle_basis as cb

BASIS = cb.Basis(2)
MAP = np.ones((8, 8))
SIX = np.ones(6)


def huge(*shape):
    return np.broadcast_to(np.float32(0.5), shape)


BAD_VALUES = {
    "max_n must be at least 0": lambda: cb.Basis(-1),
    "limit of 200": lambda: cb.Basis(201),
    "max_n is too large": lambda: cb.table(10**30),
    "minimax or zernike": lambda: cb.Basis(kind="fourier"),
    "rms, l2 or peak": lambda: cb.Basis(norm="max"),
    "n - m is odd": lambda: cb.radial(3, 0, 0.5),
    "exceeds n": lambda: cb.nm_to_noll(1, -3),
    "start at 1": lambda: cb.fringe_to_nm(0),
    "above the limit": lambda: cb.fringe_to_nm(2**31 - 1),
    "radius 1.5 is not in": lambda: cb.radial(2, 0, [0.5, 1.5]),
    "radius NaN is not in": lambda: BASIS.radial(np.nan),
    "0, 1 or 2": lambda: BASIS.radial(0.5, 3),
    "r is not an array": lambda: BASIS.radial([[0.1], [0.1, 0.2]]),
    "too large for a float": lambda: BASIS.radial(10**400),
    r"x \(2,\) and y \(3,\)": lambda: BASIS.evaluate([0, 0], [0, 0, 0]),
    "size must be at least 1": lambda: BASIS.grid(0),
    "must end with 6": lambda: BASIS.render([1, 2], 8),
    r"mode \(0, 0\) is not finite": lambda: BASIS.render(SIX * np.nan, 8),
    "angle is not finite": lambda: BASIS.rotate(SIX, np.inf),
    "'x' or 'y'": lambda: BASIS.mirror(SIX, "z"),
    "2 dimensions": lambda: BASIS.fit(SIX),
    "basis.fitter": lambda: BASIS.fit([MAP]),
    "is empty": lambda: BASIS.fit(MAP[:0]),
    "no value is valid": lambda: BASIS.fit(MAP * np.nan),
    "is infinite": lambda: BASIS.fit(MAP * np.inf),
    "fewer than the 6 modes": lambda: BASIS.fit(MAP[:2, :2]),
    "deficient rank": lambda: BASIS.fit_points(np.arange(20), 0, 1),
    "center must be a pair": lambda: BASIS.fit(MAP, (1, 2, 3)),
    "radius must be positive": lambda: BASIS.fit(MAP, radius=-1),
    "obscuration": lambda: BASIS.fit(MAP, obscuration=1),
    "in the aperture": lambda: BASIS.fit(MAP, (100, 100), 3),
    "not negative": lambda: BASIS.fit(MAP, weights=-MAP),
    "weight at row 0, column 0 is infinite": lambda: BASIS.fit(MAP, weights=MAP * np.inf),
    "shape of weights": lambda: BASIS.fit(MAP, weights=MAP.reshape(4, 16)),
    "shape of mask": lambda: BASIS.fit(MAP, mask=MAP[1:]),
    "unknown term": lambda: BASIS.fit(MAP, remove="piston,wobble"),
    "must end with the mask's": lambda: BASIS.fitter(MAP).fit(np.ones((2, 4, 16))),
    "pixels exceeds the limit": lambda: BASIS.fit(huge(10**6, 10**6)),
    "points exceed the limit": lambda: BASIS.fit_points(huge(10**6, 1), huge(10**6), 1),
    "count must be at least 1": lambda: cb.set_threads(0),
    "layout must be": lambda: cb.read_map("unread", layout="rows"),
}

BAD_TYPES = {
    "max_n must be an integer, not float": lambda: cb.Basis(2.0),
    "max_n must be an integer, not bool": lambda: cb.Basis(True),
    "kind must be a string": lambda: cb.radial(0, 0, 0, kind=[]),
    "r must hold real numbers, not complex128": lambda: cb.radial(0, 0, 0.5 + 0j),
    "y must hold real numbers": lambda: BASIS.evaluate(0, "0.5"),
    "item of x must be a real number, not NoneType": lambda: BASIS.evaluate([0, None], 0),
    "item of r must be a real number, not complex": lambda: BASIS.radial(np.array([1j], object)),
    "coefficients must hold real": lambda: BASIS.render(SIX * 1j, 8),
    "values must hold real": lambda: BASIS.fit(MAP * 1j),
    "weights must hold real": lambda: BASIS.fit(MAP, weights=MAP * 1j),
    "mask must hold real": lambda: BASIS.fitter(MAP * 1j),
    "radius must be a real number": lambda: BASIS.fit(MAP, radius=np.complex128(3)),
    "outside must be a real number": lambda: BASIS.grid(4, None),
    "center must be a pair": lambda: BASIS.fit(MAP, 3),
    "remove must hold names": lambda: BASIS.fit(MAP, remove=4),
    r"must be a pair \(n, m\)": lambda: BASIS.fit(MAP, remove=(2, 0)),
    "to must be a Basis": lambda: BASIS.convert(SIX, "zernike"),
    "Basis.fitter": cb.Fitter,
}

TOO_LARGE = {
    "grid": lambda: BASIS.grid(10**8),
    "render": lambda: BASIS.render(SIX, 10**30),
    "radial": lambda: BASIS.radial(huge(10**16)),
    "evaluate": lambda: BASIS.evaluate(huge(10**8, 1), huge(10**8)),
    "gradient": lambda: BASIS.gradient(huge(10**9, 1), huge(10**9)),
    "stack": lambda: BASIS.fitter(MAP).fit(huge(10**16, 8, 8)),
    "memory_limit": lambda: BASIS.fit(MAP, memory_limit=100),
}


@pytest.mark.parametrize("message", BAD_VALUES)
def test_value_errors(message):
    with pytest.raises(ValueError, match=message):
        BAD_VALUES[message]()


@pytest.mark.parametrize("message", BAD_TYPES)
def test_type_errors(message):
    with pytest.raises(TypeError, match=message):
        BAD_TYPES[message]()


@pytest.mark.parametrize("name", TOO_LARGE)
def test_memory_errors(name):
    with pytest.raises(MemoryError):
        TOO_LARGE[name]()
