"""Map files."""

import os
import re
import warnings
from dataclasses import dataclass

import numpy as np

from . import _native
from ._arguments import Path, choice, integer, number, pair
from ._arrays import Floats

# The library's messages advise the command's flags, which are keywords here.
_KEYWORDS = [
    (r"--shape ROWSxCOLS, such as (\d+)x(\d+)", r"shape=(rows, columns), such as (\1, \2)"),
    (r"--shape ROWSxCOLS", "shape=(rows, columns)"),
    (r"--shape (\d+)x(\d+)", r"shape=(\1, \2)"),
    (r"--layout (matrix|points)", r'layout="\1"'),
    (r"--invalid inf", "invalid=np.inf"),
    (r"--(invalid|plane) (?=[-\d])", r"\1="),
    (r"--key (?=`)", "key="),
    (r"--(shape|key|plane|invalid|layout)\b", r"\1="),
]


class FileWarning(UserWarning):
    """A file was read, but perhaps not in the way that its author meant."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MapFile:
    """What `read_map` found.

    Attributes:
        values: A map (rows, columns), a cube (planes, rows, columns), or a value for each scattered
            point. Row 0 is the bottom, and NaN is invalid.
        unit: The unit of the values, if the file or its format gives one.
        format: The name of the format, for people.
        x: The coordinates of scattered points, and None for a map or a cube.
        y: Likewise.
    """

    values: Floats
    unit: str | None
    format: str
    x: Floats | None = None
    y: Floats | None = None

    def __repr__(self) -> str:
        return f"<MapFile: {self.format}, shape={self.values.shape}, unit={self.unit!r}>"


def read_map(
    path: Path,
    *,
    shape: tuple[int, int] | None = None,
    key: str | int | None = None,
    plane: int | None = None,
    invalid: float | None = None,
    layout: str | None = None,
) -> MapFile:
    """Read a Zygo, Code V, FITS, npy, npz or text file. The content tells the format.

    Zygo and Code V maps are turned so that row 0 is the bottom, and given in nm.

    Args:
        path: The file.
        shape: The (rows, columns) of a flat array.
        key: The array to read: its name in an npz file, or its EXTNAME or HDU number in FITS.
        plane: The one plane of a cube to read, from 0.
        invalid: The value that marks invalid pixels.
        layout: Whether text is a "matrix" or x, y, z "points", where the file leaves that open.

    Raises:
        OSError: The system refused the file.
        ValueError: The file is malformed, or contradicts an argument.

    Any doubt about the reading gives a `FileWarning`.
    """
    name = os.fsdecode(path)
    if shape is not None:
        rows, columns = pair("shape", shape, "(rows, columns)")
        shape = integer("shape", rows), integer("shape", columns)
    options = (
        shape,
        key if key is None or isinstance(key, str) else str(integer("key", key)),
        None if plane is None else integer("plane", plane),
        None if invalid is None else number("invalid", invalid),
        None if layout is None else choice("layout", layout, "matrix", "points"),
    )
    try:
        fields = _native.read_map(name, *options)
    except ValueError as error:
        raise ValueError(_with_keywords(str(error))) from None
    for message in fields.pop("warnings"):
        warnings.warn(f"{name}: {_with_keywords(message)}", FileWarning, stacklevel=2)
    if "planes" in fields:
        planes = fields.pop("planes")
        cube = fields["values"] = np.empty((len(planes), *planes[0].shape))
        # Each plane is freed as it moves, so the cube is never held twice.
        for plane_in_cube in cube[::-1]:
            plane_in_cube[...] = planes.pop()
    return MapFile(**fields)


def _with_keywords(message: str) -> str:
    for flag, keyword in _KEYWORDS:
        message = re.sub(f"(?<= ){flag}", keyword, message)
    return message
