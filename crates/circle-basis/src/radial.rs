//! One radial function.

use crate::evaluate::{Minimax, Radials, check_radii};
use crate::{Basis, Derivative, Entry, Error, Kind, Mode, Monitor};

/// The radial function Q of a mode, with ∫₀¹ r Q² dr = 1 and Q(1) > 0. Radii must lie in [0, 1].
#[derive(Clone, Debug)]
pub struct Radial(Basis);

impl Radial {
    /// The function of `mode`, whose sign of m does not matter.
    pub fn new(kind: Kind, mode: Mode) -> Result<Self, Error> {
        Basis::from_modes(kind, &[mode.radial()], &Monitor::default()).map(Self)
    }

    /// The mode, with m ≥ 0.
    pub fn mode(&self) -> Mode {
        self.0.modes()[0]
    }

    /// The largest |Q|. A minimax function has this height at every extremum; Zernike's reaches it at the rim.
    pub fn peak(&self) -> f64 {
        self.0.chains()[0].peak(self.mode())
    }

    /// Q(r).
    pub fn value(&self, r: f64) -> Result<f64, Error> {
        self.derivative(r, Derivative::Value)
    }

    /// Q, Q′ or Q″ at one radius.
    pub fn derivative(&self, r: f64, derivative: Derivative) -> Result<f64, Error> {
        check_radii(&[r])?;
        let mut out = [0.0];
        Radials { chains: self.0.chains(), r: &[r], rows: &mut [&mut out] }.write_scalar(derivative);
        Ok(out[0])
    }

    /// Q, Q′ or Q″ at many radii, on vector instructions.
    pub fn evaluate(&self, r: &[f64], derivative: Derivative) -> Result<Vec<f64>, Error> {
        self.0.radial(r, derivative)
    }

    /// [`evaluate`](Self::evaluate), into a buffer of the caller's.
    pub fn evaluate_into(&self, r: &[f64], derivative: Derivative, out: &mut [f64]) -> Result<(), Error> {
        self.0.radial_into(r, derivative, out, &Monitor::default())
    }

    /// The coefficients of a minimax function.
    pub fn entry(&self) -> Option<&Entry> {
        self.minimax().map(|function| &function.entry)
    }

    /// θ(r) in radians, for a minimax function.
    pub fn phase(&self, r: f64) -> Result<f64, Error> {
        Ok(self.phases(r)?.1)
    }

    /// θ(r) / (θ(1) rᵐ), which is 1 at the rim, for a minimax function. For m = 0 it is 1 throughout.
    pub fn reduced_phase(&self, r: f64) -> Result<f64, Error> {
        Ok(self.phases(r)?.0)
    }

    fn phases(&self, r: f64) -> Result<(f64, f64), Error> {
        check_radii(&[r])?;
        Ok(self.minimax().ok_or(Error::NoPhase)?.phases(r))
    }

    fn minimax(&self) -> Option<&Minimax> {
        self.0.chains()[0].minimax(self.mode())
    }
}
