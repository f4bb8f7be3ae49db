//! The three maps of a fit, with their figures.

use circle_basis::{Coefficients, Monitor};
use circle_fit::{Aperture, Fit, Statistics};

use super::view::View;
use crate::plot::{FitData, PlotError};

/// Samples at which the removed terms are evaluated at a time.
const BATCH: usize = 1 << 16;

impl<'a> FitData<'a> {
    pub(super) fn values(self) -> &'a [f64] {
        match self {
            Self::Map(map) => map.values(),
            Self::Points(points) => points.values(),
        }
    }

    fn coordinates(self, index: usize) -> [f64; 2] {
        match self {
            Self::Map(map) => [(index % map.columns()) as f64, (index / map.columns()) as f64],
            Self::Points(points) => [points.x()[index], points.y()[index]],
        }
    }
}

/// The figures are of all samples, not of the cells.
pub(super) struct Field {
    pub(super) cells: Vec<f64>,
    pub(super) rms_name: &'static str,
    pub(super) rms: f64,
    pub(super) peak_to_valley: f64,
}

impl Field {
    pub(super) fn extremes(&self) -> [f64; 2] {
        Statistics::of(&self.cells).map_or([0.0; 2], |cells| [cells.min, cells.max])
    }
}

pub(super) struct Fields {
    /// Less the removed terms, which would otherwise hide all else.
    pub(super) data: Field,
    pub(super) data_mean: f64,
    pub(super) fit: Field,
    pub(super) residual: Field,
}

impl Fields {
    pub(super) fn new(data: FitData<'_>, fit: &Fit, view: &View) -> Result<Self, PlotError> {
        let used = |(&value, residual): (&f64, &f64)| if residual.is_nan() { f64::NAN } else { value };
        let mut values: Vec<f64> = data.values().iter().zip(&fit.residual).map(used).collect();

        // A fit does not keep its weights, so figures taken here lack them.
        let [reported_name, measured_name] =
            if fit.is_weighted { ["weighted RMS", "plain RMS"] } else { ["RMS"; 2] };
        let reported = |values: &[f64], rms, peak_to_valley| Field {
            cells: view.cells(values),
            rms_name: reported_name,
            rms,
            peak_to_valley,
        };
        let measured = |values: &[f64]| {
            let (rms, range) =
                Statistics::of(values).map_or((0.0, 0.0), |all| (all.rms, all.peak_to_valley()));
            Field { rms_name: measured_name, ..reported(values, rms, range) }
        };

        let shown = match &fit.removed {
            Some(removed) => {
                subtract(removed, data, fit.aperture, &mut values)?;
                measured(&values)
            }
            None => reported(&values, fit.data_rms, fit.data_peak_to_valley),
        };
        let data_mean = Statistics::of(&shown.cells).map_or(0.0, |cells| cells.mean);
        values.iter_mut().zip(&fit.residual).for_each(|(value, residual)| *value -= residual);
        let residual = reported(&fit.residual, fit.residual_rms, fit.residual_peak_to_valley);
        Ok(Self { data: shown, data_mean, fit: measured(&values), residual })
    }
}

fn subtract(
    terms: &Coefficients,
    data: FitData<'_>,
    aperture: Aperture,
    values: &mut [f64],
) -> Result<(), PlotError> {
    let monitor = Monitor::default();
    let basis = terms.basis(&monitor)?;
    // A hair larger, so that rounding puts no sample of the rim outside the disk.
    let (center, radius) = (aperture.center(), aperture.radius() * (1.0 + 4.0 * f64::EPSILON));
    for (batch, values) in values.chunks_mut(BATCH).enumerate() {
        let points = (0..values.len()).map(|offset| data.coordinates(batch * BATCH + offset));
        let (x, y): (Vec<f64>, Vec<f64>) =
            points.map(|[x, y]| ((x - center[0]) / radius, (y - center[1]) / radius)).unzip();
        let mut sums = vec![0.0; values.len()];
        basis.sum_into(terms.values(), &x, &y, &mut sums, &monitor)?;
        values.iter_mut().zip(sums).for_each(|(value, sum)| *value -= sum);
    }
    Ok(())
}
