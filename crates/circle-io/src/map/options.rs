//! What a caller can tell the readers that a file does not.

use crate::error::{ErrorKind, Fault};

/// Options of [`read_map`](crate::read_map). Start from the default and set the fields you need.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Rows and columns of a flat array. It is an error if the file has another shape of its own.
    pub shape: Option<(usize, usize)>,
    /// The array to read: its name in an `.npz` file, or its `EXTNAME` or HDU number in a FITS file.
    pub key: Option<String>,
    /// The one plane of a cube to read, from 0. A single map is plane 0.
    pub plane: Option<usize>,
    /// The value that marks invalid pixels, compared in the file's own precision. An infinity stands for
    /// both infinities.
    pub invalid: Option<f64>,
    /// How to take text, in place of what its header and width suggest.
    pub layout: Option<TextLayout>,
}

/// What the lines of a text file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextLayout {
    /// Each line is a row of pixels, row 0 first.
    Matrix,
    /// Each line is a point: x, y and the value.
    Points,
}

impl ReadOptions {
    /// Fails if a shape is given and is not the file's.
    pub(super) fn confirm_shape(&self, found: (usize, usize)) -> Result<(), Fault> {
        match self.shape {
            Some(given) if given != found => Err(ErrorKind::ShapeConflict { given, found }.into()),
            _ => Ok(()),
        }
    }

    /// The shape of a flat array of `count` values.
    pub(super) fn flat_shape(&self, count: usize) -> Result<(usize, usize), Fault> {
        match self.shape {
            Some(given) if given.0.checked_mul(given.1) == Some(count) => Ok(given),
            Some(given) => Err(ErrorKind::ShapeCount { given, count }.into()),
            None => Err(ErrorKind::ShapeNeeded { count }.into()),
        }
    }

    /// Fails if a plane is given that the file does not have.
    pub(super) fn confirm_plane(&self, planes: usize) -> Result<(), Fault> {
        match self.plane {
            Some(plane) if plane >= planes => Err(ErrorKind::NoSuchPlane { plane, planes }.into()),
            _ => Ok(()),
        }
    }
}
