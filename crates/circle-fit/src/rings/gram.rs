//! Aᵀ W A from the moments of the weights.
//!
//! A product of two harmonics is half a sum of two others, of orders |m| ± |m′|.

use circle_basis::Monitor;
use faer::{Mat, MatRef};
use rayon::prelude::*;

use super::{Block, Harmonics, Rings, TERMS, Tile};
use crate::Error;
use crate::error::allocate;

const BLOCKS_AT_ONCE: usize = 8;

impl Rings {
    /// The whole symmetric matrix.
    pub(crate) fn gram(&self, monitor: &Monitor) -> Result<Vec<f64>, Error> {
        let (size, doubled) = (self.scales.len(), Harmonics(2 * self.harmonics.0));
        let weights = self.weight_moments(doubled, monitor)?;
        let mut gram = allocate(size, size)?;
        let mut columns: Vec<&mut [f64]> = gram.chunks_mut(size).collect();
        let mut take =
            |block: &Block| block.slots.iter().map(|&slot| std::mem::take(&mut columns[slot])).collect();
        let columns: Vec<Vec<&mut [f64]>> = self.blocks.iter().map(&mut take).collect();

        let tracker = monitor.start("assembling", self.blocks.len() as u64);
        columns.into_par_iter().enumerate().with_max_len(1).try_for_each(|(index, mut columns)| {
            let (block, mut scaled) = (&self.blocks[index], Vec::new());
            // The others have the higher |m|. Several go into one product, which is more efficient.
            for others in self.blocks[index..].chunks(BLOCKS_AT_ONCE) {
                scaled.clear();
                for other in others {
                    let density = product_weights(&weights, doubled, block.m, other.m);
                    for radial in other.radial.chunks(density.len()) {
                        scaled.extend(radial.iter().zip(&density).map(|(value, weight)| value * weight));
                    }
                }
                let scaled =
                    MatRef::from_column_major_slice(&scaled, weights.nrows(), scaled.len() / weights.nrows());
                let products = self.radial(block).transpose() * scaled;
                for (i, &row) in others.iter().flat_map(|other| &other.slots).enumerate() {
                    for (k, (column, &slot)) in columns.iter_mut().zip(&block.slots).enumerate() {
                        column[row] = products[(k, i)] * self.scales[row] * self.scales[slot];
                    }
                }
                tracker.advance(0)?;
            }
            tracker.advance(1)
        })?;
        for (index, block) in self.blocks.iter().enumerate() {
            for &row in self.blocks[index + 1..].iter().flat_map(|other| &other.slots) {
                block.slots.iter().for_each(|&slot| gram[row * size + slot] = gram[slot * size + row]);
            }
        }
        Ok(gram)
    }

    fn weight_moments(&self, harmonics: Harmonics, monitor: &Monitor) -> Result<Mat<f64>, Error> {
        let tracker = monitor.start("measuring", self.samples.len() as u64);
        let ring_moments = |tile: &mut Tile, ring: usize| {
            let mut moments = Mat::zeros(TERMS, harmonics.len());
            self.each_tile(ring, tile, |tile, pixels| {
                tile.add_moments(pixels.iter().map(|&pixel| self.weighted(pixel, 1.0)), &mut moments);
            });
            tracker.advance(self.ring(ring).len() as u64).map(|()| moments)
        };
        let moments =
            (0..self.count()).into_par_iter().map_init(|| Tile::new(harmonics, self.is_folded), ring_moments);
        Ok(self.node_weights(moments.collect::<Result<_, _>>()?, harmonics))
    }
}

/// The node weights for the product of the harmonics of two signed orders, with |`low`| ≤ |`high`|.
fn product_weights(weights: &Mat<f64>, harmonics: Harmonics, low: i32, high: i32) -> Vec<f64> {
    let (sum, difference) = (high.abs() + low.abs(), high.abs() - low.abs());
    let [(sum, sum_factor), (difference, difference_factor)] = match (low < 0, high < 0) {
        (false, false) => [(sum, 0.5), (difference, 0.5)],
        (true, true) => [(sum, -0.5), (difference, 0.5)],
        _ if difference == 0 => [(-sum, 0.5), (0, 0.0)],
        (false, true) => [(-sum, 0.5), (-difference, 0.5)],
        (true, false) => [(-sum, 0.5), (-difference, -0.5)],
    };
    let [sum, difference] = [sum, difference].map(|j| weights.col_as_slice(harmonics.column(j)));
    sum.iter()
        .zip(difference)
        .map(|(sum, difference)| sum_factor * sum + difference_factor * difference)
        .collect()
}
