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
//! backward, it gives A x. None of this needs a grid, a symmetry or a full aperture, though a grid that is
//! symmetric about the centre cuts the work to a quarter.

mod gram;
mod mirror;
mod products;
mod tile;

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use circle_basis::{Basis, Derivative, Mode, Monitor};
use faer::{Mat, MatRef};
use rayon::prelude::*;

use self::mirror::{ABSENT, Mirror};
use self::tile::{Harmonics, TILE, Tile};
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
    /// Ring after ring. If folded, only the first of each set of mirror images.
    pub(crate) samples: Samples,
    /// The index in a frame of every image of every sample. An index beyond the frame stands for no pixel.
    pub(crate) pixels: Arc<Vec<u32>>,
    is_folded: bool,
    /// Where each ring starts among the samples, and where the last one ends.
    starts: Vec<usize>,
    blocks: Vec<Block>,
    scales: Vec<f64>,
    /// Takes values at the nodes of a ring to Chebyshev coefficients.
    transform: Mat<f64>,
    harmonics: Harmonics,
}

impl Rings {
    /// The nodes of all rings for this order. With fewer points than that, direct evaluation is cheaper.
    pub(crate) fn node_count(max_n: u32) -> usize {
        TERMS * (2 * max_n as usize + 8)
    }

    /// Folded where that pays.
    pub(crate) fn new(basis: &Basis, samples: &Samples, monitor: &Monitor) -> Result<Self, Error> {
        let Some((mirror, firsts)) = Mirror::fold(samples) else {
            return Self::sorted(basis, samples, monitor);
        };
        Ok(Self::sorted(basis, &firsts, monitor)?.folded(|index| mirror.images(index)))
    }

    /// Each sample stands for the four pixels that `images` names, in the order of [`mirror`].
    pub(crate) fn folded(self, images: impl Fn(u32) -> [u32; 4] + Sync) -> Self {
        let pixels: Vec<_> =
            self.samples.indices.par_iter().with_min_len(1 << 12).map(|&index| images(index)).collect();
        Self { pixels: Arc::new(pixels.into_flattened()), is_folded: true, ..self }
    }

    /// Each sample stands for itself.
    pub(crate) fn sorted(basis: &Basis, samples: &Samples, monitor: &Monitor) -> Result<Self, Error> {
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
        let (pixels, scales) = (samples.indices.clone(), basis.scales().to_vec());
        Ok(Self { samples, pixels, is_folded: false, starts, blocks, scales, transform, harmonics })
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    fn radial<'a>(&self, block: &'a Block) -> MatRef<'a, f64> {
        MatRef::from_column_major_slice(&block.radial, self.count() * TERMS, block.slots.len())
    }

    /// The places in `pixels` of a range of samples.
    fn places(&self, samples: Range<usize>) -> Range<usize> {
        let images = if self.is_folded { 4 } else { 1 };
        images * samples.start..images * samples.end
    }

    fn ring(&self, ring: usize) -> Range<usize> {
        self.starts[ring]..self.starts[ring + 1]
    }

    /// Shows `visit` each tile of a ring, with its pixels.
    fn each_tile(&self, ring: usize, tile: &mut Tile, mut visit: impl FnMut(&mut Tile, &[u32])) {
        for range in pieces(self.ring(ring), TILE) {
            tile.load(&self.samples, range.clone(), span(ring, self.count()));
            visit(tile, &self.pixels[self.places(range)]);
        }
    }

    #[inline]
    fn weighted(&self, pixel: u32, value: f64) -> f64 {
        if pixel == ABSENT { 0.0 } else { self.samples.weighted(pixel, value) }
    }

    /// Joins the moments of all rings into weights on the nodes, a column for each harmonic.
    fn node_weights(&self, moments: Vec<Mat<f64>>, harmonics: Harmonics) -> Mat<f64> {
        let mut weights = Mat::zeros(self.count() * TERMS, harmonics.len());
        for (ring, moments) in moments.iter().enumerate() {
            weights.subrows_mut(ring * TERMS, TERMS).copy_from(self.transform.transpose() * moments);
        }
        weights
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
