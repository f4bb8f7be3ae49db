//! Evaluating a basis, and transforming its coefficients.

use circle_basis::{Coefficients, Flip, Mode};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::error::Result;
use crate::modes::{Pair, pairs};
use crate::threads::{in_pool, pointwise};

pub(crate) type Input<'py> = PyReadonlyArray1<'py, f64>;
pub(crate) type Output<'py> = PyReadwriteArray1<'py, f64>;

#[pyclass(frozen, module = "circle_basis._native")]
pub(crate) struct Basis(pub(crate) circle_basis::Basis);

#[pymethods]
impl Basis {
    #[new]
    fn new(py: Python<'_>, max_n: u32, kind: &str, norm: &str) -> Result<Self> {
        let (modes, kind, norm) = (Mode::up_to(max_n)?, kind.parse()?, norm.parse()?);
        in_pool(py, |monitor| {
            Ok(Self(circle_basis::Basis::from_modes(kind, &modes, monitor)?.with_norm(norm)))
        })
    }

    #[staticmethod]
    fn of_mode(py: Python<'_>, mode: Pair, kind: &str) -> Result<Self> {
        let (mode, kind) = (Mode::new(mode.0, mode.1)?, kind.parse()?);
        in_pool(py, |monitor| Ok(Self(circle_basis::Basis::from_modes(kind, &[mode], monitor)?)))
    }

    fn describe(&self) -> (u32, String, String) {
        (self.0.max_n(), self.0.kind().to_string(), self.0.norm().to_string())
    }

    fn modes(&self) -> Vec<Pair> {
        pairs(self.0.modes())
    }

    fn radial_modes(&self) -> Vec<Pair> {
        pairs(self.0.radial_modes())
    }

    fn radial(&self, py: Python<'_>, r: Input<'_>, derivative: u32, mut out: Output<'_>) -> Result<()> {
        let (r, derivative, out) = (r.as_slice()?, derivative.try_into()?, out.as_slice_mut()?);
        pointwise(py, self.work(r), |monitor| self.0.radial_into(r, derivative, out, monitor))
    }

    fn evaluate(&self, py: Python<'_>, x: Input<'_>, y: Input<'_>, mut out: Output<'_>) -> Result<()> {
        let (x, y, out) = (x.as_slice()?, y.as_slice()?, out.as_slice_mut()?);
        pointwise(py, self.work(x), |monitor| self.0.evaluate_into(x, y, out, monitor))
    }

    fn gradient(&self, py: Python<'_>, x: Input<'_>, y: Input<'_>, mut out: Output<'_>) -> Result<()> {
        let (x, y, out) = (x.as_slice()?, y.as_slice()?, halves(out.as_slice_mut()?));
        pointwise(py, self.work(x), |monitor| self.0.gradient_into(x, y, out, monitor))
    }

    fn sum(
        &self,
        py: Python<'_>,
        values: Input<'_>,
        x: Input<'_>,
        y: Input<'_>,
        mut out: Output<'_>,
    ) -> Result<()> {
        let (values, x, y, out) = (values.as_slice()?, x.as_slice()?, y.as_slice()?, out.as_slice_mut()?);
        pointwise(py, self.work(x), |monitor| self.0.sum_into(values, x, y, out, monitor))
    }

    fn sum_gradient(
        &self,
        py: Python<'_>,
        values: Input<'_>,
        x: Input<'_>,
        y: Input<'_>,
        mut by_x: Output<'_>,
        mut by_y: Output<'_>,
    ) -> Result<()> {
        let (values, x, y) = (values.as_slice()?, x.as_slice()?, y.as_slice()?);
        let out = [by_x.as_slice_mut()?, by_y.as_slice_mut()?];
        pointwise(py, self.work(x), |monitor| self.0.sum_gradient_into(values, x, y, out, monitor))
    }

    fn grid(&self, py: Python<'_>, size: usize, outside: f64, mut out: Output<'_>) -> Result<()> {
        let out = out.as_slice_mut()?;
        in_pool(py, |monitor| Ok(circle_fit::grid_into(&self.0, size, outside, out, monitor)?))
    }

    fn render(
        &self,
        py: Python<'_>,
        values: Input<'_>,
        size: usize,
        outside: f64,
        mut out: Output<'_>,
    ) -> Result<()> {
        let (values, out) = (values.as_slice()?, out.as_slice_mut()?);
        in_pool(py, |monitor| Ok(circle_fit::render_into(&self.0, values, size, outside, out, monitor)?))
    }

    fn rotate(&self, values: Input<'_>, angle: f64, mut out: Output<'_>) -> Result<()> {
        store(&self.coefficients(&values)?.rotated(angle)?, out.as_slice_mut()?);
        Ok(())
    }

    fn mirror(&self, values: Input<'_>, flips_x: bool, mut out: Output<'_>) -> Result<()> {
        let flip = if flips_x { Flip::X } else { Flip::Y };
        store(&self.coefficients(&values)?.mirrored(flip), out.as_slice_mut()?);
        Ok(())
    }

    /// Returns the RMS that the projection loses.
    fn convert(&self, py: Python<'_>, values: Input<'_>, target: &Self, mut out: Output<'_>) -> Result<f64> {
        let (source, target, out) = (self.coefficients(&values)?, &target.0, out.as_slice_mut()?);
        in_pool(py, |monitor| {
            let conversion = source.convert(target.kind(), target.max_n(), monitor)?;
            store(&conversion.coefficients.to_norm(target.norm())?, out);
            Ok(conversion.lost_rms)
        })
    }
}

impl Basis {
    pub(crate) fn coefficients(&self, values: &Input<'_>) -> Result<Coefficients> {
        Ok(Coefficients::of(&self.0, values.as_slice()?)?)
    }

    fn work(&self, points: &[f64]) -> (usize, usize) {
        (self.0.modes().len(), points.len())
    }
}

/// Writes coefficients of every mode up to some order, which are in the order of a whole basis.
fn store(coefficients: &Coefficients, out: &mut [f64]) {
    out.iter_mut().zip(coefficients.values()).for_each(|(out, value)| *out = *value);
}

fn halves(values: &mut [f64]) -> [&mut [f64]; 2] {
    values.split_at_mut(values.len() / 2).into()
}
