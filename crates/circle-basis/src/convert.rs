//! Projection from one basis onto another.
//!
//! Both have the same azimuthal factors, so each m is projected by itself with a Gauss rule in r². What the
//! truncation loses is integrated directly: a difference of two norms would keep only half the digits.

use circle_fresnel::{F64, Rule, Scalar};
use rayon::prelude::*;

use crate::synthesis::{Nodes, node_count};
use crate::{Basis, Coefficients, Derivative, Error, Kind, Mode, Monitor, Norm};

/// The outcome of [`Coefficients::convert`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conversion {
    /// Every mode up to the order asked for, in the norm of the original.
    pub coefficients: Coefficients,
    /// The RMS over the disk of the original, piston included.
    pub rms: f64,
    /// The RMS of the original less the result.
    pub lost_rms: f64,
}

impl Coefficients {
    /// The closest function, in the mean square over the disk, among the modes of `kind` with n ≤ `max_n`.
    pub fn convert(&self, kind: Kind, max_n: u32, monitor: &Monitor) -> Result<Conversion, Error> {
        let modes = Mode::up_to(max_n)?;
        self.basis(monitor)?;
        let source = self.to_norm(Norm::Rms)?;
        let rms = root_sum_square(source.values());
        if kind == self.kind() {
            let coefficients =
                Self::new(kind, self.norm(), modes.into_iter().map(|mode| (mode, self.get(mode))))?;
            let dropped = &source.values()[source.modes().partition_point(|mode| mode.n() <= max_n)..];
            return Ok(Conversion { coefficients, rms, lost_rms: root_sum_square(dropped) });
        }

        // Solves all chains at once, under the monitor; the bases of single chains below are then cached.
        Basis::from_modes(kind, &modes, monitor)?;
        let highest = max_n.max(self.max_n());
        let nodes = Nodes::in_square(&Rule::gauss_legendre(F64, node_count(highest, f64::MANTISSA_DIGITS))?);
        let project = |m: i32| {
            let targets: Vec<Mode> = modes.iter().copied().filter(|mode| mode.m() == m).collect();
            project_chain(&source, m, kind, targets, &nodes)
        };
        let chains = (-(highest as i32)..=highest as i32).into_par_iter().map(project);
        let (terms, losses): (Vec<_>, Vec<_>) = chains.collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
        let coefficients = Self::new(kind, Norm::Rms, terms.into_iter().flatten())?.to_norm(self.norm())?;
        Ok(Conversion { coefficients, rms, lost_rms: root_sum_square(&losses) })
    }
}

/// The terms of one signed m, and the RMS that they miss.
fn project_chain(
    source: &Coefficients,
    m: i32,
    kind: Kind,
    targets: Vec<Mode>,
    nodes: &Nodes<f64>,
) -> Result<(Vec<(Mode, f64)>, f64), Error> {
    // Rows that are orthonormal as plain vectors.
    let sample = |kind, modes: &[Mode]| -> Result<Vec<f64>, Error> {
        if modes.is_empty() {
            return Ok(Vec::new());
        }
        let values =
            Basis::from_modes(kind, modes, &Monitor::default())?.radial(&nodes.r, Derivative::Value)?;
        Ok(values
            .into_iter()
            .zip(nodes.weights.iter().cycle())
            .map(|(value, weight)| value * weight.sqrt())
            .collect())
    };
    let add = |sum: &mut [f64], factor: f64, row: &[f64]| {
        sum.iter_mut().zip(row).for_each(|(sum, q)| *sum += factor * q)
    };

    let (modes, values): (Vec<_>, Vec<_>) = source.terms().filter(|(mode, _)| mode.m() == m).unzip();
    let mut remainder = vec![0.0; nodes.r.len()];
    for (row, value) in sample(source.kind(), &modes)?.chunks(nodes.r.len()).zip(values) {
        add(&mut remainder, value, row);
    }
    let mut terms = Vec::new();
    for (row, mode) in sample(kind, &targets)?.chunks(nodes.r.len()).zip(targets) {
        let value = row.iter().zip(&remainder).fold(0.0, |sum, (a, b)| sum + a * b);
        add(&mut remainder, -value, row);
        terms.push((mode, value));
    }
    Ok((terms, root_sum_square(&remainder)))
}

/// Scaled, so that no square overflows or underflows.
fn root_sum_square(values: &[f64]) -> f64 {
    let scale = f64::max_norm(values).max(f64::MIN_POSITIVE);
    scale * values.iter().fold(0.0, |sum, value| sum + (value / scale).powi(2)).sqrt()
}
