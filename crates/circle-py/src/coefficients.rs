//! Coefficient files.

use std::path::PathBuf;

use circle_basis::{Coefficients, Kind, Mode, Norm};
use circle_fit::Aperture;
use circle_io::{CoefficientFile, CoefficientFormat};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::basis::{Basis, Input};
use crate::error::Result;
use crate::fitter::{Circle, circle, terms};
use crate::modes::Pair;
use crate::threads::abandonable;

/// The fields of the Python class `CoefficientSet`, checked and in plain types.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Fields<'py> {
    basis: Bound<'py, Basis>,
    coefficients: Input<'py>,
    removed: Vec<(Pair, f64)>,
    unit: Option<String>,
    aperture: Option<Circle>,
    points: Option<usize>,
    residual_rms: Option<f64>,
    condition: Option<f64>,
    plane: Option<usize>,
}

impl Fields<'_> {
    fn into_set(self) -> Result<CoefficientFile> {
        let mut set = CoefficientFile::new(self.basis.get().coefficients(&self.coefficients)?);
        set.removed = zernike_terms(&self.removed, set.coefficients.norm())?;
        let aperture = self.aperture.map(|(center, radius, hole)| Aperture::new(center.into(), radius, hole));
        (set.unit, set.aperture, set.points) = (self.unit, aperture.transpose()?, self.points);
        (set.residual_rms, set.condition, set.plane) = (self.residual_rms, self.condition, self.plane);
        Ok(set)
    }
}

fn zernike_terms(terms: &[(Pair, f64)], norm: Norm) -> Result<Option<Coefficients>> {
    let terms =
        terms.iter().map(|&((n, m), value)| Ok((Mode::new(n, m)?, value))).collect::<Result<Vec<_>>>()?;
    Ok((!terms.is_empty()).then(|| Coefficients::new(Kind::Zernike, norm, terms)).transpose()?)
}

#[pyfunction]
pub(crate) fn write_coefficients(py: Python<'_>, path: PathBuf, sets: Vec<Fields<'_>>) -> Result<()> {
    let sets = sets.into_iter().map(Fields::into_set).collect::<Result<Vec<_>>>()?;
    let is_csv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let format = if is_csv { CoefficientFormat::Csv } else { CoefficientFormat::Json };
    abandonable(py, move || {
        Ok(circle_io::write_file(path, |out| circle_io::write_coefficients(out, &sets, format))?)
    })
}

#[pyfunction]
pub(crate) fn read_coefficients(py: Python<'_>, path: PathBuf) -> Result<Vec<Bound<'_, PyDict>>> {
    let sets = abandonable(py, move || Ok(circle_io::read_coefficients(path)?))?;
    sets.into_iter().map(|set| to_dict(py, set)).collect()
}

/// `basis` holds the arguments of the least whole basis that has every mode of the set.
fn to_dict(py: Python<'_>, set: CoefficientFile) -> Result<Bound<'_, PyDict>> {
    let (fields, given) = (PyDict::new(py), &set.coefficients);
    let values = Mode::up_to(given.max_n())?.into_iter().map(|mode| given.get(mode));
    fields.set_item("basis", (given.max_n(), given.kind().to_string(), given.norm().to_string()))?;
    fields.set_item("coefficients", PyArray1::from_iter(py, values))?;
    fields.set_item("removed", terms(set.removed.as_ref()))?;
    fields.set_item("unit", set.unit)?;
    fields.set_item("aperture", set.aperture.map(circle))?;
    fields.set_item("points", set.points)?;
    fields.set_item("residual_rms", set.residual_rms)?;
    fields.set_item("condition", set.condition)?;
    fields.set_item("plane", set.plane)?;
    Ok(fields)
}
