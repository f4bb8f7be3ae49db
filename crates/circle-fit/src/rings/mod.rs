//! The design matrix without its entries.
//!
//! The disk is cut into rings so thin that, on each, every radial function and every product of two is a
//! Chebyshev series of 16 terms to rounding. A sum over the points of a ring then needs only the moments
//!
//! M[k, j] = Σ v T_k(r) cos jφ, and the same with sin jφ,
//!
//! which cost 16 (2n + 1) operations a point and no sine. They turn into weights on 16 nodes of the ring, and
//! the radial functions are evaluated at those nodes alone. With v the weighted data this gives Aᵀ W b. With
//! v the weights, and j up to 2n, it gives Aᵀ W A, in O(n) operations a point instead of O(n⁴). Run
//! backward, it gives A x. None of this needs a grid, a symmetry or a full aperture.

mod gram;
mod tile;

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use circle_basis::{Basis, Derivative, Mode, Monitor};
use faer::{Col, ColRef, Mat, MatRef};
use rayon::prelude::*;
pub(crate) use tile::{Harmonics, TILE, Tile};

use crate::Error;
use crate::samples::{Samples, pieces};

/// Chebyshev terms on a ring.
const TERMS: usize = 16;

/// The modes of one signed m.
struct Block {
    m: i32,
    /// Their places in the basis.
    slots: Vec<usize>,
    /// The modes' radial factors at every node, a column each.
    radial: Arc<Vec<f64>>,
}

/// Samples sorted into rings, and a basis at the nodes of those rings.
pub(crate) struct Rings {
    pub(crate) samples: Samples,
    /// Where each ring starts among the samples, and where the last one ends.
    starts: Vec<usize>,
    blocks: Vec<Block>,
    scales: Vec<f64>,
    /// Takes values at the nodes of a ring to Chebyshev coefficients.
    transform: Mat<f64>,
    pub(crate) harmonics: Harmonics,
}

impl Rings {
    /// The nodes of all rings for this order. With fewer points than that, direct evaluation is cheaper.
    pub(crate) fn node_count(max_n: u32) -> usize {
        TERMS * (2 * max_n as usize + 8)
    }

    pub(crate) fn new(basis: &Basis, samples: &Samples, monitor: &Monitor) -> Result<Self, Error> {
        let count = Self::node_count(basis.max_n()) / TERMS;
        let angle = |node: usize| PI * (node as f64 + 0.5) / TERMS as f64;
        let radii: Vec<f64> = (0..count * TERMS)
            .map(|node| {
                let (middle, half_width) = span(node / TERMS, count);
                middle + half_width * angle(node % TERMS).cos()
            })
            .collect();
        let transform = Mat::from_fn(TERMS, TERMS, |k, node| {
            (k as f64 * angle(node)).cos() * if k == 0 { 1.0 } else { 2.0 } / TERMS as f64
        });
        let blocks = blocks(basis, &radii, monitor)?;
        let harmonics =
            Harmonics(blocks.iter().map(|block| block.m.unsigned_abs() as usize).max().unwrap_or(0));
        let (samples, starts) = sort_into_rings(samples, count);
        Ok(Self { samples, starts, blocks, scales: basis.scales().to_vec(), transform, harmonics })
    }

    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    fn radial<'a>(&self, block: &'a Block) -> MatRef<'a, f64> {
        MatRef::from_column_major_slice(&block.radial, self.count() * TERMS, block.slots.len())
    }

    /// Splits a buffer with `width` values for each sample by ring.
    pub(crate) fn split<'a>(&self, mut buffer: &'a mut [f64], width: usize) -> Vec<&'a mut [f64]> {
        let lengths = self.starts.windows(2).map(|pair| width * (pair[1] - pair[0]));
        lengths.map(|length| buffer.split_off_mut(..length).unwrap_or_default()).collect()
    }

    /// Shows `visit` each tile of a ring, with its range among the samples.
    pub(crate) fn each_tile(
        &self,
        ring: usize,
        tile: &mut Tile,
        mut visit: impl FnMut(&mut Tile, Range<usize>),
    ) {
        for range in pieces(self.starts[ring]..self.starts[ring + 1], TILE) {
            tile.load(&self.samples, range.clone(), span(ring, self.count()));
            visit(tile, range);
        }
    }

    /// For each node, the factor of every harmonic in the sum of the modes with these coefficients.
    pub(crate) fn profiles(&self, coefficients: &[f64]) -> Mat<f64> {
        let mut profiles = Mat::zeros(self.count() * TERMS, self.harmonics.len());
        for block in &self.blocks {
            let weights: Col<f64> =
                block.slots.iter().map(|&slot| coefficients[slot] * self.scales[slot]).collect();
            profiles.col_mut(self.harmonics.column(block.m)).copy_from(self.radial(block) * weights);
        }
        profiles
    }

    /// The Chebyshev series of `profiles` on one ring, a column for each harmonic.
    pub(crate) fn series(&self, profiles: &Mat<f64>, ring: usize) -> Mat<f64> {
        &self.transform * profiles.subrows(ring * TERMS, TERMS)
    }

    /// Joins the moments of all rings into weights on the nodes, a column for each harmonic.
    fn node_weights(&self, moments: Vec<Mat<f64>>, harmonics: Harmonics) -> Mat<f64> {
        let mut weights = Mat::zeros(self.count() * TERMS, harmonics.len());
        for (ring, moments) in moments.iter().enumerate() {
            weights.subrows_mut(ring * TERMS, TERMS).copy_from(self.transform.transpose() * moments);
        }
        weights
    }

    /// Shows `visit` the errors e = `scale` · `frame` − A x of each tile, and returns what it makes of each
    /// ring. `residual` takes e in the order of the samples.
    fn each_error<R: Send>(
        &self,
        (frame, scale): (&[f64], f64),
        x: Option<ColRef<'_, f64>>,
        residual: &mut [f64],
        monitor: &Monitor,
        start: impl Fn() -> R + Sync,
        visit: impl Fn(&mut Tile, &[u32], &mut [f64; TILE], &mut R) + Sync,
    ) -> Result<Vec<R>, Error> {
        let profiles = x.map(|x| self.profiles(&x.iter().copied().collect::<Vec<_>>()));
        let tracker = monitor.start("fitting", self.samples.len() as u64);
        let of_ring = |tile: &mut Tile, (ring, mut residual): (usize, &mut [f64])| {
            let series = profiles.as_ref().map(|profiles| self.series(profiles, ring));
            let (mut result, points) = (start(), residual.len());
            self.each_tile(ring, tile, |tile, range| {
                let (indices, mut values) = (&self.samples.indices[range], [0.0; TILE]);
                if let Some(series) = &series {
                    tile.sum(series, 0..self.harmonics.len(), &mut values);
                }
                let errors = residual.split_off_mut(..indices.len()).unwrap_or_default();
                for ((&index, value), error) in indices.iter().zip(&mut values).zip(errors) {
                    *value = frame[index as usize] * scale - *value;
                    *error = *value;
                }
                visit(tile, indices, &mut values, &mut result);
            });
            tracker.advance(points as u64).map(|()| result)
        };
        let rings = self.split(residual, 1).into_par_iter().enumerate();
        Ok(rings.map_init(|| Tile::new(self.harmonics), of_ring).collect::<Result<_, _>>()?)
    }

    /// Writes e = `scale` · `frame` − A x in the order of the samples.
    pub(crate) fn residual(
        &self,
        data: (&[f64], f64),
        x: ColRef<'_, f64>,
        residual: &mut [f64],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        self.each_error(data, Some(x), residual, monitor, || (), |_, _, _, ()| {}).map(drop)
    }

    /// Writes the same e, and returns Aᵀ W e.
    pub(crate) fn defect(
        &self,
        data: (&[f64], f64),
        x: Option<ColRef<'_, f64>>,
        residual: &mut [f64],
        monitor: &Monitor,
    ) -> Result<Col<f64>, Error> {
        let zeros = || Mat::zeros(TERMS, self.harmonics.len());
        let moments =
            self.each_error(data, x, residual, monitor, zeros, |tile, indices, errors, moments| {
                self.samples.weigh(indices, errors.iter_mut());
                tile.add_moments(errors, moments);
            })?;
        let weights = self.node_weights(moments, self.harmonics);
        let mut projection = Col::zeros(self.scales.len());
        for block in &self.blocks {
            let sums = self.radial(block).transpose() * weights.col(self.harmonics.column(block.m));
            block
                .slots
                .iter()
                .zip(sums.iter())
                .for_each(|(&slot, sum)| projection[slot] = sum * self.scales[slot]);
        }
        Ok(projection)
    }
}

/// The middle and half-width of a ring. Rings are even in √(1 − r): Zernike's zeros crowd toward the rim.
fn span(ring: usize, count: usize) -> (f64, f64) {
    let [inner, outer] = [ring, ring + 1].map(|edge| 1.0 - (1.0 - edge as f64 / count as f64).powi(2));
    ((inner + outer) / 2.0, (outer - inner) / 2.0)
}

/// A counting sort, which keeps the order of the frame within each ring.
fn sort_into_rings(samples: &Samples, count: usize) -> (Samples, Vec<usize>) {
    let ring_of = |&index: &u32| {
        let r = samples.aperture.unit_radius(samples.layout.position(index));
        (((1.0 - (1.0 - r).sqrt()) * count as f64) as u16).min(count as u16 - 1)
    };
    let rings: Vec<u16> = samples.indices.par_iter().with_min_len(1 << 13).map(ring_of).collect();
    let mut starts = vec![0; count + 1];
    rings.iter().for_each(|&ring| starts[usize::from(ring) + 1] += 1);
    (0..count).for_each(|ring| starts[ring + 1] += starts[ring]);
    let (mut next, mut sorted) = (starts.clone(), vec![0; rings.len()]);
    for (&index, ring) in samples.indices.iter().zip(rings) {
        sorted[next[usize::from(ring)]] = index;
        next[usize::from(ring)] += 1;
    }
    (samples.with_indices(sorted), starts)
}

/// The blocks of a basis. Those of m and −m share their radial functions where they have the same ones.
fn blocks(basis: &Basis, radii: &[f64], monitor: &Monitor) -> Result<Vec<Block>, Error> {
    let modes = basis.modes();
    let mut slots: Vec<usize> = (0..modes.len()).collect();
    slots.sort_by_key(|&slot| (modes[slot].m().abs(), modes[slot].m(), modes[slot].n()));
    let tracker = monitor.start("preparing", modes.len() as u64);
    let pair = |slots: &[usize]| {
        let mut blocks = Vec::new();
        let mut last: (Vec<Mode>, Arc<Vec<f64>>) = Default::default();
        for slots in slots.chunk_by(|&a, &b| modes[a].m() == modes[b].m()) {
            let radial_modes: Vec<Mode> = slots.iter().map(|&slot| modes[slot].radial()).collect();
            if radial_modes != last.0 {
                let chain = Basis::from_modes(basis.kind(), &radial_modes, monitor)?;
                last = (radial_modes, Arc::new(chain.radial(radii, Derivative::Value)?));
            }
            blocks.push(Block { m: modes[slots[0]].m(), slots: slots.to_vec(), radial: last.1.clone() });
        }
        tracker.advance(slots.len() as u64)?;
        Ok(blocks)
    };
    let pairs = slots.par_chunk_by(|&a, &b| modes[a].m().abs() == modes[b].m().abs()).map(pair);
    Ok(pairs.collect::<Result<Vec<_>, Error>>()?.into_iter().flatten().collect())
}
