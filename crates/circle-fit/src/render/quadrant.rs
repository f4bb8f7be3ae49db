//! Each mode is even or odd in x and in y, so only the quadrant x, y ≥ 0 of a grid is computed.

use std::sync::Arc;

use crate::Aperture;
use crate::samples::{Layout, Samples};

/// The coordinate of a pixel centre. None lies on the rim: the parities of the squares forbid it.
pub(super) fn coordinate(index: usize, size: usize) -> f64 {
    (2.0 * index as f64 + 1.0 - size as f64) / size as f64
}

/// The pixels of the disk with x, y ≥ 0.
pub(super) struct Quadrant {
    size: usize,
    /// The coordinates from the middle of the grid outward.
    pub(super) x: Vec<f64>,
    /// The pixels in each row, at least one.
    pub(super) widths: Vec<usize>,
}

impl Quadrant {
    pub(super) fn new(size: usize) -> Self {
        let x: Vec<f64> = (size / 2..size).map(|index| coordinate(index, size)).collect();
        let widths = x.iter().map(|y| x.partition_point(|x| x * x + y * y <= 1.0)).collect();
        Self { size, x, widths }
    }

    pub(super) fn len(&self) -> usize {
        self.widths.iter().sum()
    }

    /// A pixel and its mirror images in x, in y and in both. On an axis they coincide.
    pub(super) fn images(&self, index: u32) -> [u32; 4] {
        let size = self.size as u32;
        let (mirrored, last) = (index + size - 1 - 2 * (index % size), size * size - 1);
        [index, mirrored, last - mirrored, last - index]
    }

    pub(super) fn samples(&self) -> Samples {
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
