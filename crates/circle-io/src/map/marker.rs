//! The value that stands for an invalid pixel, and its removal.

use circle_fit::{Map, MapError};

use crate::error::{ErrorKind, Fault, Place};

/// The caller's invalid value, together with what it becomes in a file of lower precision.
#[derive(Clone, Copy)]
pub(super) struct Marker {
    given: f64,
    stored: f64,
}

impl Marker {
    /// `store` rounds a value as the file would. Without a value, nothing matches.
    pub(super) fn new(invalid: Option<f64>, store: impl FnOnce(f64) -> f64) -> Self {
        let given = invalid.unwrap_or(f64::NAN);
        let stored = if given.is_infinite() { -given } else { store(given) };
        // A value beyond the file's range must not take its zeros or infinities with it.
        let out_of_range = stored == 0.0 || stored.is_infinite() != given.is_infinite();
        Self { given, stored: if out_of_range { given } else { stored } }
    }

    pub(super) fn matches(self, value: f64) -> bool {
        value == self.given || value == self.stored
    }

    pub(super) fn apply(self, values: &mut [f64]) {
        if !self.given.is_nan() {
            values.iter_mut().filter(|value| self.matches(**value)).for_each(|value| *value = f64::NAN);
        }
    }

    /// Makes a map of `values`, with NaN for the marked ones. `plane` is for the message.
    pub(super) fn map(
        self,
        (rows, columns): (usize, usize),
        mut values: Vec<f64>,
        plane: Option<usize>,
    ) -> Result<Map, Fault> {
        self.apply(&mut values);
        Map::new(rows, columns, values).map_err(|error| match error {
            MapError::InfinitePixel { row, column } => {
                ErrorKind::Infinite.at(Place::Pixel { plane, row, column })
            }
            other => other.into(),
        })
    }
}
