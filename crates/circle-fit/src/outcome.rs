//! What a fit gives back.

use circle_basis::{Coefficients, Mode};

use crate::Aperture;

/// From this condition number on, noise in the data can swamp some combinations of coefficients.
pub const ILL_CONDITIONED: f64 = 1e3;

/// The outcome of a fit. RMS figures are weighted, and all figures are over the points used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The coefficients, in the kind and norm of the basis.
    pub coefficients: Coefficients,
    /// The Zernike terms that were subtracted first, in the same norm.
    pub removed: Option<Coefficients>,
    /// The aperture.
    pub aperture: Aperture,
    /// The values used.
    pub points: usize,
    /// The values left out because they are NaN or masked. Outside the aperture, the footprint decides that.
    pub invalid: usize,
    /// The valid values left out because they lie outside the aperture or have the weight zero.
    pub excluded: usize,
    /// Whether the points had weights.
    pub is_weighted: bool,
    /// The RMS of the data about their mean.
    pub data_rms: f64,
    /// The largest datum less the smallest.
    pub data_peak_to_valley: f64,
    /// √(Σ w e² / Σ w).
    pub residual_rms: f64,
    /// The largest residual less the smallest.
    pub residual_peak_to_valley: f64,
    /// The 2-norm condition number of the weighted design matrix in the `rms` norm, typically to three digits.
    pub condition: f64,
    /// The data less the removed terms and the fit, laid out as the data; NaN where invalid or outside.
    pub residual: Vec<f64>,
}

impl Fit {
    /// Whether the condition number reaches [`ILL_CONDITIONED`], and deserves a warning.
    pub fn is_ill_conditioned(&self) -> bool {
        self.condition >= ILL_CONDITIONED
    }
}

/// The outcome of [`Fitter::fit_stack`](crate::Fitter::fit_stack).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StackFit {
    /// A row for each frame, in the order of the basis.
    pub coefficients: Vec<f64>,
    /// The Zernike terms that were subtracted first, in ANSI/OSA order.
    pub removed_modes: Vec<Mode>,
    /// Their coefficients, a row for each frame.
    pub removed: Vec<f64>,
    /// The largest condition number: that of the fitter, unless a frame has gaps.
    pub condition: f64,
}
