import csv
import json
import os

import numpy as np
import pytest
from astropy.io import fits
from support import assert_close, assert_same_map, noise

import circle_basis as cb


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_maps_and_cubes(tmp_path):
    cube = noise(3, 4, 5)
    cube[1, 2, 3] = -999
    fits.writeto("cube.fits", cube, fits.Header({"BUNIT": "nm"}))
    whole = cb.read_map(tmp_path / "cube.fits")
    assert_close(whole.values, cube, 0)
    assert repr(whole) == "<MapFile: FITS, shape=(3, 4, 5), unit='nm'>"
    plane = cb.read_map(b"cube.fits", key=0, plane=1, invalid=-999).values
    assert_same_map(plane, np.where(cube[1] == -999, np.nan, cube[1]), 0)
    assert plane.flags.writeable


def test_points():
    table = noise(3, 3)
    np.savetxt("points.txt", table)
    with pytest.raises(ValueError, match='give layout="matrix" or layout="points"'):
        cb.read_map("points.txt")
    file = cb.read_map("points.txt", layout="points")
    assert_close([file.x, file.y, file.values], table.T, 0)


def test_messages_advise_keywords():
    np.savez("two.npz", a=np.arange(1, 17), b=np.pad(np.ones((2, 2)), 1))
    with pytest.raises(ValueError, match="choose one with key="):
        cb.read_map("two.npz")
    with pytest.raises(ValueError, match=r"shape=\(rows, columns\), such as \(4, 4\)"):
        cb.read_map("two.npz", key="a")
    flat = cb.read_map("two.npz", key="a", shape=(2, 8))
    assert_close(flat.values, np.arange(1, 17).reshape(2, 8), 0)
    with pytest.warns(cb.FileWarning, match=r"two\.npz: .* give invalid=0") as caught:
        cb.read_map("two.npz", key="b")
    assert caught[0].filename == __file__


@pytest.mark.parametrize("read", [cb.read_map, cb.read_coefficients])
def test_errors_in_reading(read, tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        read("absent")
    assert caught.value.filename == "absent"
    with pytest.raises(OSError):
        read(tmp_path)
    np.save("cut.npy", noise(8, 8))
    os.truncate("cut.npy", 200)
    with pytest.raises(ValueError, match=r"cut\.npy"):
        read("cut.npy")
    with pytest.raises(ValueError):
        read("nul\0")
    with pytest.raises(TypeError):
        read(3)


def test_a_fit_is_written_as_the_command_writes_it(tmp_path):
    basis = cb.Basis(2, norm="peak")
    fit = basis.fit(noise(12, 12), (5, 6), 5.5, 0.25, remove="piston")
    cb.write_coefficients("fit.json", fit, unit="nm")
    terms = zip(basis.modes, fit.coefficients, strict=True)
    assert json.loads((tmp_path / "fit.json").read_text()) == {
        "format": "circle-basis/coefficients",
        "version": 1,
        "basis": "minimax",
        "norm": "peak",
        "unit": "nm",
        "aperture": {"center": [5, 6], "radius": 5.5, "obscuration": 0.25},
        "points": fit.points,
        "residual_rms": fit.residual_rms,
        "condition": fit.condition,
        "removed": [{"n": 0, "m": 0, "value": fit.removed[0, 0]}],
        "coefficients": [{"n": n, "m": m, "value": value} for (n, m), value in terms],
    }
    [saved] = cb.read_coefficients("fit.json")
    for name in ["basis", "removed", "aperture", "points", "residual_rms", "condition"]:
        assert getattr(saved, name) == getattr(fit, name)


def test_modes_that_a_file_leaves_out_are_zero(tmp_path):
    head = {"format": "circle-basis/coefficients", "version": 1, "basis": "zernike", "norm": "l2"}
    terms = [{"n": 2, "m": 0, "value": 4.5}, {"n": 1, "m": -1, "value": -1}]
    (tmp_path / "few.json").write_text(json.dumps({**head, "coefficients": terms}))
    [saved] = cb.read_coefficients("few.json")
    assert saved.basis == cb.Basis(2, "zernike", "l2")
    assert_close(saved.coefficients, [0, -1, 0, 0, 4.5, 0], 0)
    assert (saved.unit, saved.aperture, saved.removed) == (None, None, {})


@pytest.mark.parametrize("name", ["stack.json", "stack.CSV"])
def test_a_stack_becomes_planes(name):
    fit = cb.Basis(2).fitter(np.ones((9, 9)), remove="tilt").fit(noise(2, 2, 9, 9))
    cb.write_coefficients(name, fit, unit="µm")
    cb.write_coefficients(name, cb.read_coefficients(name), unit="ignored")
    saved = cb.read_coefficients(name)
    assert [(each.plane, each.unit) for each in saved] == [(plane, "µm") for plane in range(4)]
    assert_close([each.coefficients for each in saved], fit.coefficients.reshape(4, 6), 0)
    assert_close([each.removed[1, 1] for each in saved], fit.removed[1, 1].ravel(), 0)


def test_the_extension_chooses_csv(tmp_path):
    cb.write_coefficients("set.csv", cb.CoefficientSet(cb.Basis(1), [1, 2, 3]))
    rows = csv.DictReader((tmp_path / "set.csv").read_text().splitlines())
    assert [float(row["value"]) for row in rows] == [1, 2, 3]


def test_errors_in_writing_leave_no_file(tmp_path):
    basis = cb.Basis(0)
    with pytest.raises(FileNotFoundError):
        cb.write_coefficients("absent/set.json", cb.CoefficientSet(basis, [1]))
    for sets in [
        [],
        cb.CoefficientSet(basis, [np.nan]),
        cb.CoefficientSet(basis, [[1]]),
        cb.CoefficientSet(basis, [1], condition=np.inf),
        cb.CoefficientSet(basis, [1], plane=-1),
        cb.CoefficientSet(basis, [1], removed={(1, 0): 1}),
        cb.CoefficientSet(basis, [1], aperture=cb.Aperture((0, 0), -1)),
    ]:
        with pytest.raises(ValueError):
            cb.write_coefficients("set.json", sets)
    with pytest.raises(TypeError, match="Fit or a CoefficientSet"):
        cb.write_coefficients("set.json", np.ones(1))
    assert not list(tmp_path.iterdir())
