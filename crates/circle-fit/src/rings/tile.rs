//! The Chebyshev polynomials and harmonics at a few points of one ring, kept in cache.

use std::ops::Range;

use circle_fresnel::vector::{InstructionSet, Kernel, Lanes};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};

use super::TERMS;
use super::mirror::mix;
use crate::samples::Samples;

/// Rows in a tile: a multiple of the widest vector.
pub(super) const TILE: usize = 96;

/// The functions cos jφ and sin jφ up to some j, in four groups by their symmetry: cosines of even j, cosines
/// of odd j, sines of odd j, sines of even j.
#[derive(Clone, Copy)]
pub(super) struct Harmonics(pub(super) usize);

impl Harmonics {
    pub(super) fn len(self) -> usize {
        2 * self.0 + 1
    }

    /// The columns of the groups.
    #[inline]
    fn groups(self) -> [Range<usize>; 4] {
        let edges = [0, self.0 / 2 + 1, self.0 + 1, self.0 + 1 + self.0.div_ceil(2), self.len()];
        [0, 1, 2, 3].map(|group| edges[group]..edges[group + 1])
    }

    /// The column of cos jφ for j ≥ 0, and of sin |j|φ for j < 0.
    #[inline]
    pub(super) fn column(self, j: i32) -> usize {
        let (order, odd) = (j.unsigned_abs() as usize, j % 2 != 0);
        let (group, first) = if j >= 0 { (usize::from(odd), 0) } else { (3 - usize::from(odd), 1) };
        self.groups()[group].start + (order - first) / 2
    }
}

pub(super) struct Tile {
    /// The columns of cos jφ and sin jφ for j from 1.
    columns: Vec<[usize; 2]>,
    /// The four groups of harmonics if each row stands for four mirror images; otherwise all as one.
    groups: Vec<Range<usize>>,
    /// For each group, a value in each row.
    parts: [[f64; TILE]; 4],
    /// The rows in use. Kernels run on to the end of a vector, and what they leave there is never read.
    rows: usize,
    x: [f64; TILE],
    y: [f64; TILE],
    chebyshev: Mat<f64>,
    harmonics: Mat<f64>,
    scratch: Mat<f64>,
}

impl Tile {
    pub(super) fn new(harmonics: Harmonics, is_folded: bool) -> Self {
        let all = 0..harmonics.len();
        Self {
            groups: if is_folded { harmonics.groups().into() } else { vec![all] },
            parts: [[0.0; TILE]; 4],
            columns: (1..=harmonics.0 as i32).map(|j| [harmonics.column(j), harmonics.column(-j)]).collect(),
            rows: 0,
            x: [0.0; TILE],
            y: [0.0; TILE],
            chebyshev: Mat::full(TILE, TERMS, 1.0),
            harmonics: Mat::full(TILE, harmonics.len(), 1.0),
            scratch: Mat::zeros(TILE, TERMS),
        }
    }

    /// Takes on some samples of the ring with this middle and half-width.
    pub(super) fn load(&mut self, samples: &Samples, range: Range<usize>, ring: (f64, f64)) {
        self.rows = range.len();
        samples.coordinates(range, &mut self.x, &mut self.y);
        InstructionSet::best().run(Tabulate { tile: self, ring });
    }

    /// Writes Σ `series[k, j]` T_k H_j at every image of every row.
    pub(super) fn sum(&mut self, series: &Mat<f64>, out: &mut [f64]) {
        InstructionSet::best().run(SumSeries { tile: self, series });
        if self.groups.len() == 1 {
            return out.copy_from_slice(&self.parts[0][..self.rows]);
        }
        for (row, images) in out.as_chunks_mut().0.iter_mut().enumerate() {
            *images = mix([0, 1, 2, 3].map(|group| self.parts[group][row]));
        }
    }

    /// Adds Σ `values` T_k H_j to `moments[k, j]`, given a value for every image of every row.
    pub(super) fn add_moments(&mut self, mut values: impl Iterator<Item = f64>, moments: &mut Mat<f64>) {
        if self.groups.len() == 1 {
            self.parts[0].iter_mut().zip(values).for_each(|(part, value)| *part = value);
        } else {
            for row in 0..self.rows {
                let parts = mix([(); 4].map(|()| values.next().unwrap_or(0.0)));
                self.parts.iter_mut().zip(parts).for_each(|(part, value)| part[row] = value);
            }
        }
        for group in 0..self.groups.len() {
            InstructionSet::best().run(WeighTerms { tile: self, group });
            let columns = self.groups[group].clone();
            let (terms, harmonics) =
                (self.scratch.get(..self.rows, ..), self.harmonics.get(..self.rows, columns.clone()));
            matmul(moments.get_mut(.., columns), Accum::Add, terms.transpose(), harmonics, 1.0, Par::Seq);
        }
    }
}

struct Tabulate<'a> {
    tile: &'a mut Tile,
    ring: (f64, f64),
}

impl Kernel for Tabulate<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Self { tile, ring: (middle, half_width) } = self;
        for at in (0..tile.rows).step_by(V::LEN) {
            let (x, y) = (lanes.load(&tile.x[at..]), lanes.load(&tile.y[at..]));
            let r = x.fused(x, y * y).root();
            let t = (r - r.splat(middle)) * r.splat(half_width.recip());
            let (mut before, mut term) = (t.splat(1.0), t);
            for k in 1..TERMS {
                term.store(&mut tile.chebyshev.col_as_slice_mut(k)[at..]);
                (before, term) = (term, (t + t) * term - before);
            }
            // At the centre any direction will do: every radial function that depends on it vanishes.
            let inverse = r.if_at_most(r.splat(1e-150), r.splat(0.0), r.splat(1.0) / r);
            let (cos, sin) = (x * inverse, y * inverse);
            let (mut cos_j, mut sin_j) = (cos, sin);
            for &[cos_column, sin_column] in &tile.columns {
                cos_j.store(&mut tile.harmonics.col_as_slice_mut(cos_column)[at..]);
                sin_j.store(&mut tile.harmonics.col_as_slice_mut(sin_column)[at..]);
                (cos_j, sin_j) = (cos_j * cos - sin_j * sin, sin_j.fused(cos, cos_j * sin));
            }
        }
    }
}

struct SumSeries<'a> {
    tile: &'a mut Tile,
    series: &'a Mat<f64>,
}

impl Kernel for SumSeries<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Self { tile, series } = self;
        for at in (0..tile.rows).step_by(V::LEN) {
            let mut terms = [lanes; TERMS];
            for (k, term) in terms.iter_mut().enumerate() {
                *term = lanes.load(&tile.chebyshev.col_as_slice(k)[at..]);
            }
            for (columns, part) in tile.groups.iter().zip(&mut tile.parts) {
                let mut sum = lanes.splat(0.0);
                for column in columns.clone() {
                    // Even and odd terms apart, so that neither sum waits for the other.
                    let series = &series.col_as_slice(column)[..TERMS];
                    let (mut even, mut odd) = (lanes.splat(0.0), lanes.splat(0.0));
                    for k in (0..TERMS / 2).rev() {
                        even = terms[2 * k].fused(lanes.splat(series[2 * k]), even);
                        odd = terms[2 * k + 1].fused(lanes.splat(series[2 * k + 1]), odd);
                    }
                    let radial = even + odd;
                    sum = radial.fused(lanes.load(&tile.harmonics.col_as_slice(column)[at..]), sum);
                }
                sum.store(&mut part[at..]);
            }
        }
    }
}

struct WeighTerms<'a> {
    tile: &'a mut Tile,
    group: usize,
}

impl Kernel for WeighTerms<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        for at in (0..self.tile.rows).step_by(V::LEN) {
            let values = lanes.load(&self.tile.parts[self.group][at..]);
            for k in 0..TERMS {
                let term = lanes.load(&self.tile.chebyshev.col_as_slice(k)[at..]);
                (term * values).store(&mut self.tile.scratch.col_as_slice_mut(k)[at..]);
            }
        }
    }
}
