//! Pixels that are each other's mirror images in the axes of the aperture.
//!
//! The images (x, y), (−x, y), (x, −y) and (−x, −y) share their radius, and each harmonic has the same
//! magnitude at all four. So one row of a tile serves them all, whatever their values and weights.

use rayon::prelude::*;

use crate::samples::{Layout, Samples};

/// Stands for an image that is not a sample, or that repeats another on an axis. No frame has this index.
pub(super) const ABSENT: u32 = u32::MAX;

/// Takes the parts of a function that are even, odd in x, odd in y and odd in both to its values at the four
/// images. It is its own transpose.
#[inline]
pub(super) fn mix([a, b, c, d]: [f64; 4]) -> [f64; 4] {
    [(a + b) + (c + d), (a - b) + (c - d), (a + b) - (c + d), (a - b) - (c - d)]
}

pub(super) struct Mirror {
    rows: u32,
    columns: u32,
    /// Twice the centre, so that it is whole.
    double_center: [i64; 2],
    is_sample: Vec<bool>,
}

impl Mirror {
    /// The mirror of these samples and the first of each set of images, if that cuts them to a third or less.
    pub(super) fn fold(samples: &Samples) -> Option<(Self, Samples)> {
        let Layout::Grid { rows, columns } = samples.layout else { return None };
        let double_center = samples.aperture.center().map(|coordinate| 2.0 * coordinate);
        if !double_center.iter().all(|&coordinate| coordinate == f64::from(coordinate as i32)) {
            return None;
        }
        let mut is_sample = vec![false; rows * columns];
        samples.indices.iter().for_each(|&index| is_sample[index as usize] = true);
        let double_center = double_center.map(|coordinate| coordinate as i64);
        let mirror = Self { rows: rows as u32, columns: columns as u32, double_center, is_sample };
        let is_first = |&index: &u32| mirror.images(index).into_iter().all(|image| image >= index);
        let firsts: Vec<u32> =
            samples.indices.par_iter().with_min_len(1 << 13).copied().filter(is_first).collect();
        (3 * firsts.len() <= samples.len()).then(|| (mirror, samples.with_indices(firsts)))
    }

    /// The indices of the four images of a sample, itself first.
    #[inline]
    pub(super) fn images(&self, index: u32) -> [u32; 4] {
        let (x, y) = (index % self.columns, index / self.columns);
        let reflect = |at: u32, axis: usize, length: u32| {
            let image = u32::try_from(self.double_center[axis] - i64::from(at)).ok();
            image.filter(|&image| image < length && image != at)
        };
        let (other_x, other_y) = (reflect(x, 0, self.columns), reflect(y, 1, self.rows));
        let sample = |x: Option<u32>, y: Option<u32>| {
            let index = x.zip(y).map(|(x, y)| y * self.columns + x);
            index.filter(|&index| self.is_sample[index as usize]).unwrap_or(ABSENT)
        };
        [index, sample(other_x, Some(y)), sample(Some(x), other_y), sample(other_x, other_y)]
    }
}
