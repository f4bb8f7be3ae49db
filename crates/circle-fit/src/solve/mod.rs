//! Weighted least squares, min Σ w (b − A x)², without ever holding A.
//!
//! Given L with L Lᵀ = Aᵀ W A, the iteration x ← x + (L Lᵀ)⁻¹ Aᵀ W (b − A x) ends at the accuracy of a QR
//! solution. It contracts by κ² ε a step when L is the Cholesky factor of the computed Aᵀ W A, and by κ ε when
//! L comes from a QR factorisation. The first is far cheaper, so it serves until κ says otherwise.

mod direct;
mod factor;
mod lanczos;

use circle_basis::{Basis, Kind, Mode, Monitor, Norm};
pub(crate) use direct::Removed;
use direct::{Direct, MAX_QR_GROUPS};
use factor::Factor;
use faer::{Mat, MatRef};

use crate::Error;
use crate::error::allocate;
use crate::rings::Rings;
use crate::samples::Samples;

/// Up to this κ the normal equations lose about one digit, and need no refinement.
const BENIGN_CONDITION: f64 = 4.0;
/// Above this κ the normal equations give way to QR.
const CHOLESKY_CONDITION: f64 = 1e6;
/// Above this κ the columns are dependent to within the rounding errors of the modes.
const DEFICIENT_CONDITION: f64 = 1e12;

/// A relative correction this small is not worth another pass over the points.
const NEGLIGIBLE_CORRECTION: f64 = 1e-13;
const MAX_REFINEMENTS: usize = 12;

/// Solving a frame through the rings takes about as long as evaluating this many modes at its points.
const MODES_PER_FRAME: usize = 36;

/// Advice on an order stops here, where finding it still takes well under a second.
const HIGHEST_ADVICE: u32 = 48;

/// One factorised problem, ready for any data.
pub(crate) struct LeastSquares {
    /// In the `rms` norm.
    pub(crate) basis: Basis,
    samples: Samples,
    /// `None` on the plain path.
    rings: Option<Rings>,
    factor: Factor,
}

impl LeastSquares {
    pub(crate) fn new(
        basis: &Basis,
        samples: &Samples,
        memory_limit: u64,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let (basis, modes) = (basis.with_norm(Norm::Rms), basis.modes().len());
        let needed = check_size(samples, basis.kind(), basis.modes(), memory_limit, monitor)?;
        if samples.len() >= Rings::node_count(basis.max_n()) {
            let rings = Rings::new(&basis, samples, monitor)?;
            if let Some(factor) = trusted_cholesky(rings.gram(monitor)?, modes, monitor)? {
                return Ok(Self { basis, samples: samples.clone(), rings: Some(rings), factor });
            }
        }
        // Each group holds its stack of rows, the factorisation's copy of that, and two triangles.
        let per_group = 16 * (modes * (2 * modes + Direct::qr_block(modes).min(samples.len()))) as u64;
        match (memory_limit - needed) / per_group {
            0 => Err(Error::MemoryLimit { needed: needed + per_group, limit: memory_limit }),
            groups => Self::plain(basis, samples, groups.min(MAX_QR_GROUPS as u64) as usize, monitor),
        }
    }

    fn plain(basis: Basis, samples: &Samples, groups: usize, monitor: &Monitor) -> Result<Self, Error> {
        let factor =
            Factor::from_upper(&Direct { basis: &basis, samples, monitor }.triangle(groups)?, monitor)?;
        if factor.condition > DEFICIENT_CONDITION {
            let workable_order = workable_order(samples, basis.kind(), basis.max_n(), monitor)?;
            let (points, modes) = (samples.effective_len(), basis.modes().len());
            return Err(Error::RankDeficient { points, modes, workable_order });
        }
        Ok(Self { basis, samples: samples.clone(), rings: None, factor })
    }

    pub(crate) fn condition(&self) -> f64 {
        self.factor.condition
    }

    /// The coefficients of a frame whose samples are finite and at most `magnitude`, and a frame of residuals.
    pub(crate) fn solve(
        &self,
        frame: &[f64],
        magnitude: f64,
        monitor: &Monitor,
    ) -> Result<(Vec<f64>, Vec<f64>), Error> {
        // A power of two, so that scaling is exact and sums stay in range in any unit.
        let scale = 0.5f64.powi(magnitude.log2().clamp(-1000.0, 1000.0) as i32);
        let pixels = self.rings.as_ref().map_or(&self.samples.indices, |rings| &rings.pixels);
        let mut errors = allocate(1, pixels.len())?;
        let x = match &self.rings {
            Some(rings) => {
                let (data, refines) = ((frame, scale), self.condition() > BENIGN_CONDITION);
                let x = self.refine(refines, |x| {
                    Ok(rings.defect(data, x.map(|x| x.col(0)), &mut errors, monitor)?.as_mat().to_owned())
                })?;
                if !refines {
                    rings.residual(data, x.col(0), &mut errors, monitor)?;
                }
                x
            }
            None => {
                self.refine(true, |x| self.direct(monitor).defect(&[frame], scale, None, x, &mut errors))?
            }
        };
        let mut residual = allocate(1, frame.len())?;
        residual.fill(f64::NAN);
        for (index, error) in
            pixels.iter().map(|&index| index as usize).zip(errors).filter(|pair| pair.0 < frame.len())
        {
            // Beside a value of weight 0 that overflows when scaled, the fit is negligible.
            residual[index] = if error.is_infinite() { frame[index] } else { error / scale };
        }
        Ok((x.col(0).iter().map(|value| value / scale).collect(), residual))
    }

    /// Whether [`solve_stack`](Self::solve_stack) is the quicker way. It evaluates every mode at every point,
    /// which takes many frames to repay.
    pub(crate) fn suits_stack(&self, frames: usize) -> bool {
        self.rings.is_none() || frames > self.basis.modes().len() / MODES_PER_FRAME
    }

    /// A column of coefficients for each frame. A frame with a sample that is not finite gets no finite column.
    pub(crate) fn solve_stack(
        &self,
        frames: &[&[f64]],
        removed: Option<Removed<'_>>,
        monitor: &Monitor,
    ) -> Result<Mat<f64>, Error> {
        self.refine(self.condition() > BENIGN_CONDITION, |x| {
            self.direct(monitor).defect(frames, 1.0, removed, x, &mut [])
        })
    }

    fn direct<'a>(&'a self, monitor: &'a Monitor) -> Direct<'a> {
        Direct { basis: &self.basis, samples: &self.samples, monitor }
    }

    /// Runs the iteration on `defect`, which gives Aᵀ W (B − A X). If it refines, its last call was at the X
    /// that is returned.
    fn refine(
        &self,
        refines: bool,
        mut defect: impl FnMut(Option<MatRef<'_, f64>>) -> Result<Mat<f64>, Error>,
    ) -> Result<Mat<f64>, Error> {
        let mut x = self.factor.solve(defect(None)?);
        let mut last_sizes = vec![f64::INFINITY; x.ncols()];
        for refinement in (1..=MAX_REFINEMENTS).filter(|_| refines) {
            let correction = self.factor.solve(defect(Some(x.as_ref()))?);
            let mut is_improving = false;
            for (column, last) in last_sizes.iter_mut().enumerate() {
                let size = correction.col(column).norm_max();
                // A correction that has stopped shrinking is rounding noise, and its column is done for good.
                let improves = size > NEGLIGIBLE_CORRECTION * x.col(column).norm_max() && size < *last / 2.0;
                (*last, is_improving) = (if improves { size } else { 0.0 }, is_improving || improves);
            }
            if !is_improving || refinement == MAX_REFINEMENTS {
                break;
            }
            x += correction;
        }
        Ok(x)
    }
}

fn trusted_cholesky(gram: Vec<f64>, size: usize, monitor: &Monitor) -> Result<Option<Factor>, Error> {
    Ok(Factor::cholesky(gram, size, monitor)?.filter(|factor| factor.condition <= CHOLESKY_CONDITION))
}

/// The bytes that a well-conditioned fit needs, unless it has too few points or needs too many.
pub(crate) fn check_size(
    samples: &Samples,
    kind: Kind,
    modes: &[Mode],
    limit: u64,
    monitor: &Monitor,
) -> Result<u64, Error> {
    let (points, max_n) = (samples.effective_len(), modes.iter().map(|mode| mode.n()).max().unwrap_or(0));
    if points < modes.len() {
        let workable_order = workable_order(samples, kind, max_n, monitor)?;
        return Err(Error::TooFewPoints { points, modes: modes.len(), workable_order });
    }
    // The factor and the nodes; two lists of indices and the errors; the residuals before and after removal.
    let per_mode = 8 * (modes.len() + Rings::node_count(max_n)) as u64;
    let needed = modes.len() as u64 * per_mode + 21 * samples.len() as u64 + 16 * samples.layout.len() as u64;
    if needed <= limit { Ok(needed) } else { Err(Error::MemoryLimit { needed, limit }) }
}

/// An order below `refused` at which these samples are tried and found to give a sound fit.
fn workable_order(
    samples: &Samples,
    kind: Kind,
    refused: u32,
    monitor: &Monitor,
) -> Result<Option<u32>, Error> {
    let (count, points) = (|n: u32| (n as usize + 1) * (n as usize + 2) / 2, samples.effective_len());
    let Some(highest) = (0..refused.min(HIGHEST_ADVICE + 1)).rfind(|&n| count(n) <= points) else {
        return Ok(None);
    };
    let basis = Basis::from_modes(kind, &Mode::up_to(highest)?, monitor)?;
    let gram = Rings::new(&basis, samples, monitor)?.gram(monitor)?;
    // Lower orders are leading blocks, whose condition can only be better. The piston alone always works.
    let (mut works, mut fails) = (0, highest + 1);
    while works + 1 < fails {
        let n = works.midpoint(fails);
        let block = gram.chunks(count(highest)).take(count(n)).flat_map(|column| &column[..count(n)]);
        if trusted_cholesky(block.copied().collect(), count(n), monitor)?.is_some() {
            works = n
        } else {
            fails = n
        }
    }
    Ok(Some(works))
}

#[cfg(test)]
mod tests;
