//! One map of a sum of modes.

use circle_basis::{Basis, Coefficients, Monitor};
use rayon::prelude::*;

use super::quadrant::{Quadrant, coordinate};
use crate::error::{allocate, check_length};
use crate::rings::{Rings, TILE, Tile};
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
    let size = quadrant.size;
    let rings = Rings::new(basis, &quadrant.samples(), monitor)?;
    let (profiles, tracker) =
        (rings.profiles(coefficients), monitor.start("rendering", rings.count() as u64));
    let mut images = allocate(4, quadrant.len())?;
    let render_ring = |tile: &mut Tile, (ring, images): (usize, &mut [f64])| {
        let (series, mut images) = (rings.series(&profiles, ring), images.as_chunks_mut().0.iter_mut());
        rings.each_tile(ring, tile, |tile, range| {
            let mut parts = [[0.0; TILE]; 4];
            rings
                .harmonics
                .groups()
                .into_iter()
                .zip(&mut parts)
                .for_each(|(group, part)| tile.sum(&series, group, part));
            for (i, image) in (0..range.len()).zip(&mut images) {
                let [even, odd_in_x, odd_in_y, odd_in_both] = [0, 1, 2, 3].map(|group| parts[group][i]);
                let (right, left) = (even + odd_in_x, even - odd_in_x);
                let (right_tilt, left_tilt) = (odd_in_y + odd_in_both, odd_in_y - odd_in_both);
                *image = [right + right_tilt, left + left_tilt, right - right_tilt, left - left_tilt];
            }
        });
        tracker.advance(1)
    };
    let (rendered, ()) = rayon::join(
        || {
            rings
                .split(&mut images, 4)
                .into_par_iter()
                .enumerate()
                .try_for_each_init(|| Tile::new(rings.harmonics), render_ring)
        },
        || out.fill(outside),
    );
    rendered?;
    for (&index, images) in rings.samples.indices.iter().zip(images.as_chunks::<4>().0) {
        let (index, column) = (index as usize, index % size as u32);
        let mirrored = index + size - 1 - 2 * column as usize;
        let targets = [index, mirrored, out.len() - 1 - mirrored, out.len() - 1 - index];
        targets.into_iter().zip(images).for_each(|(target, &value)| out[target] = value);
    }
    Ok(())
}
