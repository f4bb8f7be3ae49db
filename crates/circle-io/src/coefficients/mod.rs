//! Coefficient files: the result of a fit, for one map or for each plane of a cube.

mod csv;
mod json;
mod parts;
mod unit;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use circle_basis::{Coefficients, Kind};
use circle_fit::{Aperture, Fit};

use crate::document::{Document, Stamp};
use crate::error::{Error, ErrorKind};

const STAMP: Stamp = Stamp { format: "circle-basis/coefficients", version: 1 };

/// One set of coefficients, with what is known of the fit that gave it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CoefficientFile {
    /// The coefficients, with their basis and norm.
    pub coefficients: Coefficients,
    /// The Zernike terms that were subtracted before the fit, in the norm of `coefficients`.
    pub removed: Option<Coefficients>,
    /// The unit of the values, as a label. An empty one reads back as `None`.
    pub unit: Option<String>,
    /// The circle that became the unit disk.
    pub aperture: Option<Aperture>,
    /// The number of values that the fit used.
    pub points: Option<usize>,
    /// The RMS of the residual.
    pub residual_rms: Option<f64>,
    /// The condition number of the fit.
    pub condition: Option<f64>,
    /// The plane of a cube, from 0.
    pub plane: Option<usize>,
}

impl CoefficientFile {
    /// Coefficients of which nothing else is known.
    pub fn new(coefficients: Coefficients) -> Self {
        Self {
            coefficients,
            removed: None,
            unit: None,
            aperture: None,
            points: None,
            residual_rms: None,
            condition: None,
            plane: None,
        }
    }

    /// The result of a fit to values in `unit`.
    pub fn from_fit(fit: &Fit, unit: Option<&str>) -> Self {
        Self {
            coefficients: fit.coefficients.clone(),
            removed: fit.removed.clone(),
            unit: unit.map(str::to_owned),
            aperture: Some(fit.aperture),
            points: Some(fit.points),
            residual_rms: Some(fit.residual_rms),
            condition: Some(fit.condition),
            plane: None,
        }
    }
}

/// The formats of a coefficient file. Both hold all of a [`CoefficientFile`] exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CoefficientFormat {
    /// One object, or an array of them if there are several sets or a set has a plane.
    Json,
    /// A header, then one row for each mode of each set.
    Csv,
}

/// Writes sets of coefficients. [`write_file`](crate::write_file) supplies an `out` for a path.
///
/// # Errors
///
/// Those of `out`. [`io::ErrorKind::InvalidInput`], before anything is written, for what would not read back:
/// no set, a plane twice, a figure that is not finite, or removed terms that are not Zernike in the set's norm.
pub fn write_coefficients(
    out: &mut dyn Write,
    sets: &[CoefficientFile],
    format: CoefficientFormat,
) -> io::Result<()> {
    check_writable(sets).map_err(|cause| io::Error::new(io::ErrorKind::InvalidInput, cause))?;
    match format {
        CoefficientFormat::Json => json::write(out, sets),
        CoefficientFormat::Csv => csv::write(out, sets),
    }
}

/// Reads the sets of a file or pipe, at least one, in the file's order. The content tells the format.
///
/// # Errors
///
/// If the file is foreign, damaged, ambiguous or of a later version, or has an impossible mode, a value that
/// is not finite, or a mode, plane or key twice.
pub fn read_coefficients(path: impl AsRef<Path>) -> Result<Vec<CoefficientFile>, Error> {
    let path = path.as_ref();
    let sets =
        Document::open(path, "coefficient files are JSON or CSV").and_then(|document| match document {
            Document::Json(source) => json::read(&source),
            Document::Text(text) => csv::read(&text),
        });
    sets.map_err(|fault| fault.in_file(path))
}

fn check_writable(sets: &[CoefficientFile]) -> Result<(), ErrorKind> {
    if sets.is_empty() {
        return Err(ErrorKind::NoData { expected: "coefficients" });
    }
    let mut planes = BTreeSet::new();
    for set in sets {
        if let Some(plane) = set.plane.filter(|&plane| !planes.insert(plane)) {
            return Err(ErrorKind::RepeatedPlane { plane });
        }
        for (name, figure) in [("residual_rms", set.residual_rms), ("condition", set.condition)] {
            if let Some(figure) = figure.filter(|figure| !figure.is_finite()) {
                return Err(ErrorKind::bad_field(name, figure, "finite"));
            }
        }
        if let Some(removed) = &set.removed
            && (removed.kind(), removed.norm()) != (Kind::Zernike, set.coefficients.norm())
        {
            let found = format!("{} in the {} norm", removed.kind(), removed.norm());
            return Err(ErrorKind::bad_field("removed", found, "zernike in the norm of the coefficients"));
        }
    }
    Ok(())
}
