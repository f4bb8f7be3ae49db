//! One map of a sum of modes.

use circle_basis::{Basis, Coefficients, Monitor};
use faer::ColRef;
use rayon::prelude::*;

use super::quadrant::{Quadrant, coordinate};
use crate::error::{allocate, check_length};
use crate::rings::Rings;
use crate::{Error, Map};

/// Up to this many modes, evaluating them is quicker than going through rings.
const FEW_MODES: usize = 10;

/// The sum of some modes on a `size` × `size` map, with NaN outside the disk.
pub fn render(coefficients: &Coefficients, size: usize, monitor: &Monitor) -> Result<Map, Error> {
    let mut values = allocate(1, Map::pixel_count(size, size)?)?;
    render_into(&coefficients.basis(monitor)?, coefficients.values(), size, f64::NAN, &mut values, monitor)?;
    Map::new(size, size, values).map_err(|_| Error::Overflow)
}

/// [`render`] for one coefficient per mode of a basis, into a buffer of the caller's, bottom row first.
pub fn render_into(
    basis: &Basis,
    coefficients: &[f64],
    size: usize,
    outside: f64,
    out: &mut [f64],
    monitor: &Monitor,
) -> Result<(), Error> {
    check_length("the output", Map::pixel_count(size, size)?, out.len())?;
    let (weights, quadrant) = (basis.scale_coefficients(coefficients)?, Quadrant::new(size));
    // The ring path forms sums that may overflow a little before the result does.
    let is_huge = weights.iter().any(|weight| weight.abs() > 1e290);
    if basis.modes().len() > FEW_MODES && quadrant.len() >= Rings::node_count(basis.max_n()) && !is_huge {
        return render_by_rings(basis, coefficients, &quadrant, outside, out, monitor);
    }
    let tracker = monitor.start("rendering", size as u64);
    let x: Vec<f64> = (0..size).map(|column| coordinate(column, size)).collect();
    out.par_chunks_mut(size).zip(&x).try_for_each(|(row, &y)| {
        let margin = x.iter().take_while(|&&x| x * x + y * y > 1.0).count();
        let inside = margin..size - margin;
        row.fill(outside);
        let row = &mut row[inside.clone()];
        basis.sum_into(coefficients, &x[inside], &vec![y; row.len()], row, &Monitor::default())?;
        if !row.iter().all(|value| value.is_finite()) {
            return Err(Error::Overflow);
        }
        Ok(tracker.advance(1)?)
    })
}

fn render_by_rings(
    basis: &Basis,
    coefficients: &[f64],
    quadrant: &Quadrant,
    outside: f64,
    out: &mut [f64],
    monitor: &Monitor,
) -> Result<(), Error> {
    let rings = Rings::sorted(basis, &quadrant.samples(), monitor)?.folded(|index| quadrant.images(index));
    let mut sums = allocate(1, rings.pixels.len())?;
    rayon::join(|| rings.sum(ColRef::from_slice(coefficients), &mut sums, monitor), || out.fill(outside)).0?;
    rings.pixels.iter().zip(sums).for_each(|(&pixel, sum)| out[pixel as usize] = sum);
    Ok(())
}
