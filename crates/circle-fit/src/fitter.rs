//! Fits of any number of frames on one footprint.

use circle_basis::{Basis, Coefficients, Kind, Mode, Monitor, Norm};
use faer::Mat;
use rayon::prelude::*;

use crate::error::{allocate, check_length};
use crate::solve::{LeastSquares, Removed};
use crate::{Error, Fit, FitOptions, Footprint, Map, StackFit};

/// Frames solved together. This bounds the memory for sums, and is enough to amortise evaluating the modes.
const STACK_BLOCK: usize = 1024;

/// Fits one map.
pub fn fit(basis: &Basis, map: &Map, options: &FitOptions<'_>) -> Result<Fit, Error> {
    Fitter::new(basis, Footprint::of_map(map, options)?, options)?.fit(map.values(), &options.monitor)
}

/// A basis and a factorisation of its least-squares problem.
struct Stage {
    basis: Basis,
    problem: LeastSquares,
    /// Takes coefficients from the `rms` norm to that of the basis.
    conversion: Vec<f64>,
}

impl Stage {
    fn new(
        basis: &Basis,
        footprint: &Footprint,
        memory_limit: u64,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let problem = LeastSquares::new(basis, &footprint.samples, memory_limit, monitor)?;
        let rms = basis.with_norm(Norm::Rms);
        let conversion = rms.scales().iter().zip(basis.scales()).map(|(rms, own)| rms / own).collect();
        Ok(Self { basis: basis.clone(), problem, conversion })
    }

    /// The columns of `x` end to end, in the norm of the basis.
    fn converted<'a>(&'a self, x: &'a Mat<f64>) -> impl Iterator<Item = f64> + 'a {
        x.col_iter().flat_map(|x| x.iter().zip(&self.conversion).map(|(value, factor)| value * factor))
    }

    fn solve(
        &self,
        frame: &[f64],
        magnitude: f64,
        monitor: &Monitor,
    ) -> Result<(Coefficients, Vec<f64>), Error> {
        let (mut values, residual) = self.problem.solve(frame, magnitude, monitor)?;
        values.iter_mut().zip(&self.conversion).for_each(|(value, factor)| *value *= factor);
        Ok((Coefficients::of(&self.basis, &values).map_err(|_| Error::Overflow)?, residual))
    }
}

/// One factorisation for any number of frames.
///
/// A frame has a value for every pixel or point that the [`Footprint`] was made from, in the same order.
/// Values outside the footprint are ignored. A frame with NaN inside it is fitted without those values, in
/// the same aperture, at the cost of a factorisation of its own.
pub struct Fitter {
    footprint: Footprint,
    removal: Option<Stage>,
    main: Stage,
    memory_limit: u64,
}

impl Fitter {
    /// Factorises. Of the options this uses `remove`, `memory_limit` and `monitor`; the footprint has had the rest.
    pub fn new(basis: &Basis, footprint: Footprint, options: &FitOptions<'_>) -> Result<Self, Error> {
        let mut remove = options.remove.clone();
        remove.sort();
        remove.dedup();
        let removal =
            (!remove.is_empty()).then(|| Basis::from_modes(Kind::Zernike, &remove, &options.monitor));
        let removal = removal.transpose()?.map(|removal| removal.with_norm(basis.norm()));
        Self::with_bases(basis, removal.as_ref(), footprint, options.memory_limit, &options.monitor)
    }

    fn with_bases(
        basis: &Basis,
        removal: Option<&Basis>,
        footprint: Footprint,
        memory_limit: u64,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let stage = |basis| Stage::new(basis, &footprint, memory_limit, monitor);
        let (main, removal) = (stage(basis)?, removal.map(stage).transpose().map_err(Error::without_advice)?);
        Ok(Self { footprint, removal, main, memory_limit })
    }

    /// The basis.
    pub fn basis(&self) -> &Basis {
        &self.main.basis
    }

    /// The footprint.
    pub fn footprint(&self) -> &Footprint {
        &self.footprint
    }

    /// The condition number, as in [`Fit::condition`].
    pub fn condition(&self) -> f64 {
        self.main.problem.condition()
    }

    /// Fits one frame.
    pub fn fit(&self, frame: &[f64], monitor: &Monitor) -> Result<Fit, Error> {
        let samples = &self.footprint.samples;
        check_length("the frame", samples.layout.len(), frame.len())?;
        match samples.indices.iter().map(|&index| index as usize).find(|&index| !frame[index].is_finite()) {
            Some(index) if frame[index].is_nan() => {
                let (footprint, removal) = (self.footprint.without_nan(frame)?, self.removal.as_ref());
                let removal = removal.map(|stage| &stage.basis);
                return Self::with_bases(self.basis(), removal, footprint, self.memory_limit, monitor)?
                    .fit(frame, monitor);
            }
            Some(index) => return Err(Error::InfiniteValue { place: samples.layout.place(index) }),
            None => {}
        }

        let before = samples.statistics(frame);
        let removal =
            self.removal.as_ref().map(|stage| stage.solve(frame, before.magnitude(), monitor)).transpose()?;
        let (removed, remainder) = removal.unzip();
        let (coefficients, residual) =
            self.main.solve(remainder.as_deref().unwrap_or(frame), before.magnitude(), monitor)?;
        let after = samples.statistics(&residual);
        if !(before.peak_to_valley() + after.peak_to_valley()).is_finite() {
            return Err(Error::Overflow);
        }
        let points = self.footprint.points();
        Ok(Fit {
            coefficients,
            removed,
            aperture: samples.aperture,
            points,
            invalid: frame.len() - self.footprint.valid,
            excluded: self.footprint.valid - points,
            is_weighted: samples.weights.is_some(),
            data_rms: before.rms,
            data_peak_to_valley: before.peak_to_valley(),
            residual_rms: after.rms.hypot(after.mean),
            residual_peak_to_valley: after.peak_to_valley(),
            condition: self.condition(),
            residual,
        })
    }

    /// Fits each of several frames, in parallel.
    pub fn fit_each(&self, frames: &[&[f64]], monitor: &Monitor) -> Result<Vec<Fit>, Error> {
        let tracker = monitor.start("fitting planes", frames.len() as u64);
        let inner = tracker.interruptions();
        let fit = |(index, frame): (usize, &&[f64])| {
            let fit = self.fit(frame, &inner).map_err(|error| error.in_plane(index))?;
            tracker.advance(1)?;
            Ok(fit)
        };
        frames.par_iter().enumerate().map(fit).collect()
    }

    /// Only the coefficients, of frames laid end to end. For many frames this is much faster than
    /// [`fit_each`](Self::fit_each).
    pub fn fit_stack(&self, stack: &[f64], monitor: &Monitor) -> Result<StackFit, Error> {
        let (length, modes) = (self.footprint.samples.layout.len(), self.basis().modes());
        check_length("the stack of frames", stack.len().next_multiple_of(length), stack.len())?;
        let frames: Vec<&[f64]> = stack.chunks(length).collect();
        let removed_modes = self.removal.as_ref().map_or(Vec::new(), |stage| stage.basis.modes().to_vec());
        let mut coefficients = allocate(frames.len(), modes.len())?;
        let mut removed = allocate(frames.len(), removed_modes.len())?;
        let is_together = self.main.problem.suits_stack(frames.len());
        if is_together {
            self.solve_together(&frames, &mut coefficients, &mut removed, monitor)?;
        }

        // The frames of a short stack are fitted singly, and so is any whose result is not finite.
        let inner = monitor.start("fitting planes", 0).interruptions();
        let rows = coefficients.par_chunks(modes.len()).enumerate();
        let is_solved = |row: &[f64]| is_together && row.iter().all(|value| value.is_finite());
        let singly = rows.filter(|(_, row)| !is_solved(row)).map(|(index, _)| {
            let fit = self.fit(frames[index], &inner).map_err(|error| error.in_plane(index))?;
            Ok((index, fit.coefficients, fit.removed, fit.condition))
        });
        let mut condition = self.condition();
        for (index, own, own_removed, own_condition) in singly.collect::<Result<Vec<_>, Error>>()? {
            let replace = |rows: &mut [f64], modes: &[Mode], set: &Coefficients| {
                rows[index * modes.len()..]
                    .iter_mut()
                    .zip(modes)
                    .for_each(|(value, &mode)| *value = set.get(mode));
            };
            replace(&mut coefficients, modes, &own);
            own_removed.iter().for_each(|set| replace(&mut removed, &removed_modes, set));
            condition = condition.max(own_condition);
        }
        Ok(StackFit { coefficients, removed_modes, removed, condition })
    }

    /// Writes a row of each output for each frame, evaluating the modes once for a whole block of frames.
    fn solve_together(
        &self,
        frames: &[&[f64]],
        coefficients: &mut [f64],
        removed: &mut [f64],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let (mut coefficients, mut removed) = (coefficients.iter_mut(), removed.iter_mut());
        for frames in frames.chunks(STACK_BLOCK) {
            let mut first = None;
            if let Some(stage) = &self.removal {
                let x = stage.problem.solve_stack(frames, None, monitor)?;
                stage.converted(&x).zip(&mut removed).for_each(|(value, out)| *out = value);
                first = Some((&stage.problem.basis, x));
            }
            let first = first.as_ref().map(|(basis, x)| Removed { basis, x: x.as_ref() });
            let x = self.main.problem.solve_stack(frames, first, monitor)?;
            self.main.converted(&x).zip(&mut coefficients).for_each(|(value, out)| *out = value);
        }
        Ok(())
    }
}

impl std::fmt::Debug for Fitter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Fitter");
        fields
            .field("basis", self.basis())
            .field("aperture", &self.footprint.aperture())
            .finish_non_exhaustive()
    }
}
