//! The points that take part in a fit, in some order.

use std::ops::Range;
use std::sync::Arc;

use crate::{Aperture, Place, Statistics};

/// Where the values of a frame lie. A frame is the data: a value for every pixel or point.
#[derive(Clone, Debug)]
pub(crate) enum Layout {
    Grid { rows: usize, columns: usize },
    Scattered(Arc<[[f64; 2]]>),
}

impl Layout {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Grid { rows, columns } => rows * columns,
            Self::Scattered(points) => points.len(),
        }
    }

    #[inline]
    pub(crate) fn position(&self, index: u32) -> [f64; 2] {
        match self {
            &Self::Grid { columns, .. } => {
                [f64::from(index % columns as u32), f64::from(index / columns as u32)]
            }
            Self::Scattered(points) => points[index as usize],
        }
    }

    pub(crate) fn place(&self, index: usize) -> Place {
        match self {
            Self::Grid { columns, .. } => Place::Pixel { row: index / columns, column: index % columns },
            Self::Scattered(_) => Place::Point { index },
        }
    }
}

/// Indices into a frame. Coordinates are worked out a tile at a time, which keeps a point at four bytes.
#[derive(Clone, Debug)]
pub(crate) struct Samples {
    pub(crate) layout: Layout,
    pub(crate) aperture: Aperture,
    pub(crate) indices: Arc<Vec<u32>>,
    /// A frame of weights, the largest in use being 1.
    pub(crate) weights: Option<Arc<[f64]>>,
}

impl Samples {
    pub(crate) fn len(&self) -> usize {
        self.indices.len()
    }

    /// How many have a positive weight.
    pub(crate) fn effective_len(&self) -> usize {
        let positive =
            |weights: &Arc<[f64]>| self.indices.iter().filter(|&&i| weights[i as usize] > 0.0).count();
        self.weights.as_ref().map_or(self.len(), positive)
    }

    pub(crate) fn with_indices(&self, indices: Vec<u32>) -> Self {
        Self { indices: Arc::new(indices), ..self.clone() }
    }

    #[inline]
    pub(crate) fn weight(&self, index: u32) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[index as usize])
    }

    /// Weighted statistics of a frame.
    pub(crate) fn statistics(&self, frame: &[f64]) -> Statistics {
        let pairs = self.indices.iter().map(|&index| (frame[index as usize], self.weight(index)));
        Statistics::weighted(pairs.filter(|&(_, weight)| weight > 0.0))
    }

    /// A value of weight 0 has no say in the scale of the data, so it may have overflowed.
    #[inline]
    pub(crate) fn weighted(&self, index: u32, value: f64) -> f64 {
        let weight = self.weight(index);
        if weight > 0.0 { value * weight } else { 0.0 }
    }

    /// Multiplies the values of some samples by their weights.
    pub(crate) fn weigh<'a>(&self, indices: &[u32], values: impl IntoIterator<Item = &'a mut f64>) {
        if self.weights.is_some() {
            values.into_iter().zip(indices).for_each(|(value, &index)| *value = self.weighted(index, *value));
        }
    }

    /// Writes the coordinates on the unit disk.
    pub(crate) fn coordinates(&self, range: Range<usize>, x: &mut [f64], y: &mut [f64]) {
        let (x, y) = (&mut x[..range.len()], &mut y[..range.len()]);
        for ((&index, x), y) in self.indices[range].iter().zip(&mut *x).zip(&mut *y) {
            [*x, *y] = self.layout.position(index);
        }
        self.aperture.move_to_disk(x, y);
    }
}

/// `range` in pieces of at most `length`.
pub(crate) fn pieces(range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(length.max(1)).map(move |start| start..range.end.min(start + length.max(1)))
}
