"""Agreement with the libraries that users already have."""

import hcipy
import numpy as np
import pytest
from prysm import io, polynomials
from support import ansi_modes, assert_close, assert_same_map, disk_points

import circle_basis as cb

ZERNIKE = cb.Basis(22, "zernike")


@pytest.mark.parametrize("norm", ["rms", "peak"])
def test_zernike_modes_equal_prysms(norm):
    x, y = disk_points(3000)
    x, y = np.append(x, [0, 1, 0]), np.append(y, [0, 0, -1])
    r, angle = np.hypot(x, y), np.arctan2(y, x)
    modes = map(polynomials.ansi_j_to_nm, range(276))
    expected = [polynomials.zernike_nm(n, m, r, angle, norm == "rms") for n, m in modes]
    assert_close(cb.Basis(22, "zernike", norm).evaluate(x, y), expected, 1e-11)


@pytest.mark.filterwarnings("ignore::RuntimeWarning:hcipy")
@pytest.mark.parametrize("size", [64, 65])
def test_zernike_grids_equal_hcipys(size):
    grid = hcipy.make_pupil_grid(size)
    by_ansi = hcipy.make_zernike_basis(276, 1, grid, starting_mode=0, ansi=True)
    # HCIPy's recurrence divides by r, and gives NaN at the centre of an odd grid.
    off_centre = np.hypot(grid.x, grid.y) > 1e-9
    found = ZERNIKE.grid(size, outside=0).reshape(276, -1)
    assert_close(found[:, off_centre], by_ansi.transformation_matrix[off_centre].T, 1e-11)


def test_indices_equal_prysms():
    for index, mode in enumerate(ansi_modes(40)):
        assert cb.ansi_to_nm(index) == mode == polynomials.ansi_j_to_nm(index)
        assert cb.nm_to_ansi(*mode) == index
        assert cb.noll_to_nm(index + 1) == polynomials.noll_to_nm(index + 1)
        assert cb.fringe_to_nm(index + 1) == polynomials.fringe_to_nm(index + 1)
        assert cb.nm_to_fringe(*mode) == polynomials.nm_to_fringe(*mode)


def test_noll_indices_equal_hcipys():
    for index in range(1, 277):
        mode = hcipy.noll_to_zernike(index)
        assert (cb.noll_to_nm(index), cb.nm_to_noll(*mode)) == (mode, index)


@pytest.mark.parametrize("name", ["prysm_zygo.dat", "surfacetopography_metropro-1.dat"])
def test_a_zygo_map_is_prysms_upside_down(maps, name):
    file, expected = cb.read_map(maps / name), io.read_zygo_dat(maps / name)["phase"][::-1]
    assert_same_map(file.values, expected, 1e-15 * np.nanmax(np.abs(expected)))
    assert file.unit == "nm"
