//! Modes and sums of modes on a square grid, whose inscribed circle is the unit disk.
//!
//! Each mode is even or odd in x and in y, so only the quadrant x, y ≥ 0 is computed.

use std::sync::Arc;

use circle_basis::{Basis, Coefficients, Mode, Monitor};
use rayon::prelude::*;

use crate::error::{allocate, check_length};
use crate::rings::{Rings, TILE, Tile};
use crate::samples::{Layout, Samples};
use crate::{Aperture, Error, Map};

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
    let (weights, quadrant) = (basis.weights(coefficients)?, Quadrant::new(size));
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

/// The coordinate of a pixel centre. None lies on the rim: the parities of the squares forbid it.
fn coordinate(index: usize, size: usize) -> f64 {
    (2.0 * index as f64 + 1.0 - size as f64) / size as f64
}

/// The pixels of the disk with x, y ≥ 0.
struct Quadrant {
    size: usize,
    /// The coordinates from the middle of the grid outward.
    x: Vec<f64>,
    /// The pixels in each row, at least one.
    widths: Vec<usize>,
}

impl Quadrant {
    fn new(size: usize) -> Self {
        let x: Vec<f64> = (size / 2..size).map(|index| coordinate(index, size)).collect();
        let widths = x.iter().map(|y| x.partition_point(|x| x * x + y * y <= 1.0)).collect();
        Self { size, x, widths }
    }

    fn len(&self) -> usize {
        self.widths.iter().sum()
    }

    fn samples(&self) -> Samples {
        let (size, mut indices) = (self.size, Vec::with_capacity(self.len()));
        for (step, width) in self.widths.iter().enumerate() {
            let start = (size / 2 + step) * size + size / 2;
            indices.extend(start as u32..(start + width) as u32);
        }
        let (layout, aperture) =
            (Layout::Grid { rows: size, columns: size }, Aperture::inscribed(size, size));
        Samples { layout, aperture, indices: Arc::new(indices), weights: None }
    }
}
