//! A set of modes, evaluated together.

use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::fmt;
use std::sync::Arc;

use circle_fresnel::vector::InstructionSet;
use rayon::prelude::*;

use crate::error::check_length;
use crate::evaluate::{Chain, OnDisk, Polar, Radials, Rows, Sum, allocate, check_radii, in_tiles};
use crate::mode::sort_distinct;
use crate::{Derivative, Error, Kind, Mode, Monitor, Norm};

/// Points from which a row of results fills a good part of a cache.
const LONG_ROW: usize = 1 << 14;

/// Modes of one [`Kind`] in one [`Norm`]. Cloning is cheap.
///
/// Results hold a row for each mode and a column for each point, row after row. A point outside the unit disk
/// gives NaN. Long slices are split across the threads of the current rayon pool.
#[derive(Clone)]
pub struct Basis {
    kind: Kind,
    norm: Norm,
    modes: Arc<[Mode]>,
    radial_modes: Arc<[Mode]>,
    chains: Arc<[Chain]>,
    scales: Arc<[f64]>,
}

impl Basis {
    /// Every mode with n ≤ `max_n`, in ANSI/OSA order and the `rms` norm.
    ///
    /// Minimax modes above n = 29 are solved on first use, and then cached for the process.
    pub fn new(kind: Kind, max_n: u32) -> Result<Self, Error> {
        Self::from_modes(kind, &Mode::up_to(max_n)?, &Monitor::default())
    }

    /// These modes in this order, in the `rms` norm. Only their chains are solved.
    pub fn from_modes(kind: Kind, modes: &[Mode], monitor: &Monitor) -> Result<Self, Error> {
        sort_distinct(&mut modes.to_vec(), |&mode| mode)?;
        let mut radial_modes: Vec<Mode> = modes.iter().map(|mode| mode.radial()).collect();
        radial_modes.sort();
        radial_modes.dedup();
        let chains = Chain::for_modes(kind, modes, &radial_modes, monitor)?.into();
        let (norm, radial_modes) = (Norm::Rms, radial_modes.into());
        Ok(Self { kind, norm, modes: modes.into(), radial_modes, chains, scales: Arc::default() }
            .with_norm(norm))
    }

    /// The same modes in another norm.
    #[must_use]
    pub fn with_norm(&self, norm: Norm) -> Self {
        let mut scales = vec![0.0; self.modes.len()];
        for chain in self.chains.iter() {
            let rms = if chain.m == 0 { FRAC_1_SQRT_2 } else { 1.0 };
            for member in &chain.members {
                let scale = match norm {
                    Norm::Rms => rms,
                    Norm::L2 => rms / PI.sqrt(),
                    Norm::Peak => chain.peak(member.mode).recip(),
                };
                member.slots.into_iter().flatten().for_each(|slot| scales[slot] = scale);
            }
        }
        Self { norm, scales: scales.into(), ..self.clone() }
    }

    /// The kind of radial functions.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The norm.
    pub fn norm(&self) -> Norm {
        self.norm
    }

    /// The highest order.
    pub fn max_n(&self) -> u32 {
        self.radial_modes.last().map_or(0, |mode| mode.n())
    }

    /// The modes, in the order of the rows of a result.
    pub fn modes(&self) -> &[Mode] {
        &self.modes
    }

    /// The distinct (n, |m|) in ANSI/OSA order: the rows of [`radial`](Self::radial).
    pub fn radial_modes(&self) -> &[Mode] {
        &self.radial_modes
    }

    /// For each mode, the s for which it is s Q(r) cos mφ or s Q(r) sin |m|φ.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    pub(crate) fn chains(&self) -> &[Chain] {
        &self.chains
    }

    /// The radial functions, or a derivative of them, at radii in [0, 1]. The norm does not affect them.
    pub fn radial(&self, r: &[f64], derivative: Derivative) -> Result<Vec<f64>, Error> {
        let mut out = allocate(self.radial_modes.len(), r.len())?;
        self.radial_into(r, derivative, &mut out, &Monitor::default())?;
        Ok(out)
    }

    /// [`radial`](Self::radial), into a buffer of the caller's.
    pub fn radial_into(
        &self,
        r: &[f64],
        derivative: Derivative,
        out: &mut [f64],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        check_radii(r)?;
        let rows = self.radial_modes.len();
        if self.kind == Kind::Minimax && rows > 1 && r.len() >= LONG_ROW {
            return self.radial_by_rows(r, derivative, out, monitor);
        }
        in_tiles([out], (rows, r.len()), rows, monitor, |tile, rows| {
            Radials { chains: &self.chains, r: &r[tile], rows }.write(InstructionSet::best(), derivative);
        })
    }

    /// Minimax functions share little work, so long rows are better finished one by one: each fresh page of
    /// the output is then written while it is still in cache.
    fn radial_by_rows(
        &self,
        r: &[f64],
        derivative: Derivative,
        out: &mut [f64],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        check_length("the output", r.len().saturating_mul(self.radial_modes.len()), out.len())?;
        let tracker = monitor.start("evaluating", out.len() as u64);
        out.par_chunks_mut(r.len()).zip(&self.radial_modes[..]).try_for_each(|(row, &mode)| {
            let chains = &Chain::for_modes(self.kind, &[mode], &[mode], monitor)?;
            row.par_chunks_mut(32 * LONG_ROW).zip(r.par_chunks(32 * LONG_ROW)).try_for_each(|(part, r)| {
                Radials { chains, r, rows: &mut [part] }.write(InstructionSet::best(), derivative);
                Ok(tracker.advance(r.len() as u64)?)
            })
        })
    }

    /// The modes at the points (x, y).
    pub fn evaluate(&self, x: &[f64], y: &[f64]) -> Result<Vec<f64>, Error> {
        let mut out = allocate(self.modes.len(), x.len())?;
        self.evaluate_into(x, y, &mut out, &Monitor::default())?;
        Ok(out)
    }

    /// [`evaluate`](Self::evaluate), into a buffer of the caller's.
    pub fn evaluate_into(
        &self,
        x: &[f64],
        y: &[f64],
        out: &mut [f64],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        self.on_disk(x, y, [out], self.modes.len(), monitor, |set, points, rows| {
            set.run(OnDisk::<_, 0> {
                chains: &self.chains,
                points,
                sink: Rows { scales: &self.scales, rows },
            });
        })
    }

    /// ∂/∂x and ∂/∂y of the modes.
    pub fn gradient(&self, x: &[f64], y: &[f64]) -> Result<[Vec<f64>; 2], Error> {
        let (mut by_x, mut by_y) =
            (allocate(self.modes.len(), x.len())?, allocate(self.modes.len(), x.len())?);
        self.gradient_into(x, y, [&mut by_x, &mut by_y], &Monitor::default())?;
        Ok([by_x, by_y])
    }

    /// [`gradient`](Self::gradient), into buffers of the caller's.
    pub fn gradient_into(
        &self,
        x: &[f64],
        y: &[f64],
        out: [&mut [f64]; 2],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        self.on_disk(x, y, out, self.modes.len(), monitor, |set, points, rows| {
            set.run(OnDisk::<_, 1> {
                chains: &self.chains,
                points,
                sink: Rows { scales: &self.scales, rows },
            });
        })
    }

    /// Writes Σ `coefficients[k]` · mode k at the points (x, y).
    pub fn sum_into(
        &self,
        coefficients: &[f64],
        x: &[f64],
        y: &[f64],
        out: &mut [f64],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        self.weighted_sum::<0, 1>(coefficients, x, y, [out], monitor)
    }

    /// Writes ∂/∂x and ∂/∂y of that sum.
    pub fn sum_gradient_into(
        &self,
        coefficients: &[f64],
        x: &[f64],
        y: &[f64],
        out: [&mut [f64]; 2],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        self.weighted_sum::<1, 2>(coefficients, x, y, out, monitor)
    }

    /// The weights of Q(r) cos mφ and Q(r) sin |m|φ in a sum of the modes: each coefficient times its
    /// [scale](Self::scales). Fails unless there is one finite coefficient for each mode.
    pub fn scale_coefficients(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        check_length("the list of coefficients", self.modes.len(), coefficients.len())?;
        match coefficients.iter().position(|value| !value.is_finite()) {
            Some(index) => Err(Error::NonFiniteCoefficient(self.modes[index])),
            None => {
                Ok(coefficients.iter().zip(self.scales.iter()).map(|(value, scale)| value * scale).collect())
            }
        }
    }

    fn weighted_sum<const ORDER: usize, const OUTPUTS: usize>(
        &self,
        coefficients: &[f64],
        x: &[f64],
        y: &[f64],
        out: [&mut [f64]; OUTPUTS],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let weights = &self.scale_coefficients(coefficients)?;
        self.on_disk(x, y, out, 1, monitor, |set, points, rows| {
            rows.iter_mut().for_each(|row| row.fill(0.0));
            set.run(OnDisk::<_, ORDER> { chains: &self.chains, points, sink: Sum { weights, rows } });
        })
    }

    fn on_disk<const OUTPUTS: usize>(
        &self,
        x: &[f64],
        y: &[f64],
        outputs: [&mut [f64]; OUTPUTS],
        rows: usize,
        monitor: &Monitor,
        work: impl Fn(InstructionSet, &Polar, &mut [&mut [f64]]) + Sync,
    ) -> Result<(), Error> {
        check_length("y", x.len(), y.len())?;
        let set = InstructionSet::best();
        in_tiles(outputs, (rows, x.len()), self.modes.len(), monitor, |tile, rows| {
            work(set, &Polar::new(set, &x[tile.clone()], &y[tile]), rows);
        })
    }
}

impl fmt::Debug for Basis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Basis");
        fields.field("kind", &self.kind).field("norm", &self.norm).field("max_n", &self.max_n());
        fields.field("modes", &self.modes.len()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The second radial derivatives and both gradients, which between them use every kernel.
    fn results(basis: &Basis, set: InstructionSet, x: &[f64], y: &[f64]) -> Vec<f64> {
        let (radial, modes) = (basis.radial_modes.len(), basis.modes.len());
        let mut out = vec![0.0; (radial + 3 * modes) * x.len()];
        let mut rows: Vec<_> = out.chunks_mut(x.len()).collect();
        let (chains, scales, points) = (&basis.chains, &basis.scales, &Polar::new(set, x, y));
        Radials { chains, r: x, rows: &mut rows[..radial] }.write(set, Derivative::Second);
        set.run(OnDisk::<_, 0> { chains, points, sink: Rows { scales, rows: &mut rows[radial..] } });
        set.run(OnDisk::<_, 1> { chains, points, sink: Rows { scales, rows: &mut rows[radial + modes..] } });
        out
    }

    #[test]
    fn every_instruction_set_agrees_with_the_scalar_one() {
        let x: Vec<f64> = (0..77).map(|i| f64::from(i) / 80.0).collect();
        let y: Vec<f64> = x.iter().map(|x| 0.3 * f64::sin(40.0 * x)).collect();
        for kind in [Kind::Minimax, Kind::Zernike] {
            let (basis, sets) = (Basis::new(kind, 34).unwrap(), InstructionSet::available());
            let scalar = results(&basis, sets[0], &x, &y);
            for set in sets {
                for (found, expected) in results(&basis, set, &x, &y).chunks(77).zip(scalar.chunks(77)) {
                    let tolerance = 1e-13 * expected.iter().fold(1.0, |a: f64, b| a.max(b.abs()));
                    assert!(
                        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance),
                        "{}",
                        set.name()
                    );
                }
            }
        }
    }
}
