"""Wrote the files beside it, with NumPy and astropy. Run it in this folder to write them again."""

import numpy as np
from astropy.io import fits

grid = np.arange(1, 7).reshape(2, 3)
cube = np.arange(1, 25).reshape(4, 2, 3)
marked = np.where(grid == 2, -9999.9, grid)

types = {
    f"{kind}_{name}": (grid if kind[0] == "u" else -grid).astype(order + kind)
    for kind in "u1 u2 u4 u8 i1 i2 i4 i8 f2 f4 f8".split()
    for name, order in [("little", "<"), ("big", ">")]
}
np.savez_compressed(
    "arrays.npz",
    **types,
    bool=grid % 2 == 1,
    longdouble=grid.astype(np.longdouble) / 3,
    fortran=np.asfortranarray(grid),
    cube=cube,
    fortran_cube=np.asfortranarray(cube),
    padded=grid.reshape(1, 2, 3, 1),
    stack_of_one=grid.reshape(1, 2, 3),
    marked_f2=marked.astype("f2"),
    marked_f4=marked.astype("f4"),
    infinite=np.where(grid == 2, np.inf, np.where(grid == 6, -np.inf, grid)),
    all_nan=grid * np.nan,
    complex=grid * 1j,
    words=grid.astype(str),
    dates=grid.astype("M8[s]"),
    structured=np.zeros((2, 3), [("a", "f8"), ("b", "i4")]),
    four_axes=np.ones((2, 2, 2, 2)),
    nothing=np.ones((0, 3)),
)
np.savez("flat.npz", peak=6.0, opd=grid.ravel().astype(float), note="text")
np.save("grid.npy", grid.astype(float))


def image(name, data, **cards):
    hdu = fits.ImageHDU(data, name=name)
    hdu.header.update(cards)
    return hdu


scaled = image("scaled", np.where(grid == 2, -32768, grid).astype("i2"), BUNIT="nm")
scaled.header.update(BSCALE=0.1, BZERO=10.0, BLANK=-32768)
table = fits.BinTableHDU.from_columns([fits.Column("a", "D", array=[1.0, 2.0])])
hdus = [fits.PrimaryHDU(), table, scaled]
hdus += [image(kind, grid.astype(kind)) for kind in "u1 i1 u2 i2 u4 i4 u8 i8 f4 f8".split()]
hdus += [image("cube", cube.astype("f4")), image("padded", grid.reshape(1, 1, 2, 3).astype("f4"))]
hdus += [fits.CompImageHDU(grid.astype("i4"), name="tiles")]
fits.HDUList(hdus).writeto("images.fits", overwrite=True)
fits.HDUList([fits.PrimaryHDU(), scaled]).writeto("scaled.fits", overwrite=True)
