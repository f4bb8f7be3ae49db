//! A map of each mode.

use circle_basis::{Basis, Mode, Monitor};
use rayon::prelude::*;

use super::quadrant::Quadrant;
use crate::error::{allocate, check_length};
use crate::{Error, Map};

/// Every mode of a basis on a `size` × `size` grid: a plane for each mode, bottom row first.
pub fn grid(basis: &Basis, size: usize, outside: f64) -> Result<Vec<f64>, Error> {
    let mut out = allocate(basis.modes().len(), Map::pixel_count(size, size)?)?;
    grid_into(basis, size, outside, &mut out, &Monitor::default())?;
    Ok(out)
}

/// [`grid`], into a buffer of the caller's.
pub fn grid_into(
    basis: &Basis,
    size: usize,
    outside: f64,
    out: &mut [f64],
    monitor: &Monitor,
) -> Result<(), Error> {
    let pixels = Map::pixel_count(size, size)?;
    check_length("the output", pixels.saturating_mul(basis.modes().len()), out.len())?;
    let quadrant = Quadrant::new(size);
    // A task finishes the one or two planes of a radial function while their fresh pages are still in cache.
    let mut planes: Vec<(Mode, &mut [f64])> =
        basis.modes().iter().copied().zip(out.chunks_mut(pixels)).collect();
    planes.sort_by_key(|(mode, _)| mode.radial());
    let tracker = monitor.start("rendering", (basis.radial_modes().len() * quadrant.widths.len()) as u64);
    planes.par_chunk_by_mut(|a, b| a.0.radial() == b.0.radial()).try_for_each(|planes| {
        let modes: Vec<Mode> = planes.iter().map(|(mode, _)| *mode).collect();
        let pair = Basis::from_modes(basis.kind(), &modes, monitor)?.with_norm(basis.norm());
        let (mut y, mut values) = (vec![0.0; size], vec![0.0; 2 * size]);
        for (step, &width) in quadrant.widths.iter().enumerate() {
            y[..width].fill(quadrant.x[step]);
            let values = &mut values[..modes.len() * width];
            pair.evaluate_into(&quadrant.x[..width], &y[..width], values, &Monitor::default())?;
            for ((mode, plane), values) in planes.iter_mut().zip(values.chunks(width)) {
                let y_sign = if mode.m() < 0 { -1.0 } else { 1.0 };
                let x_sign = if mode.m() % 2 == 0 { y_sign } else { -y_sign };
                for (row, sign) in [(size - 1 - size / 2 - step, y_sign), (size / 2 + step, 1.0)] {
                    unfold(values, [sign * x_sign, sign], outside, &mut plane[row * size..][..size]);
                }
            }
            tracker.advance(1)?;
        }
        Ok(())
    })
}

/// Fills a row from its values at x ≥ 0, times one sign on the left and one on the right.
fn unfold(values: &[f64], [left_sign, right_sign]: [f64; 2], outside: f64, row: &mut [f64]) {
    let (size, end) = (row.len(), row.len() / 2 + values.len());
    row[..size - end].fill(outside);
    row[size - end..][..values.len()]
        .iter_mut()
        .zip(values.iter().rev())
        .for_each(|(out, value)| *out = value * left_sign);
    row[size / 2..end].iter_mut().zip(values).for_each(|(out, value)| *out = value * right_sign);
    row[end..].fill(outside);
}
