//! The plain path: the design matrix itself, a tile of points at a time.

use std::ops::Range;

use circle_basis::{Basis, Monitor};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use rayon::prelude::*;

use crate::Error;
use crate::samples::{Samples, pieces};

const TILE: usize = 256;

/// Frames gathered at a time, so that they stay in cache beside a tile.
const FRAME_BLOCK: usize = 128;

/// Sums are split this many ways on any number of threads, so that they round alike.
const GROUPS: usize = 8;

/// The most triangles that QR builds side by side.
pub(super) const MAX_QR_GROUPS: usize = 4;

pub(super) struct Direct<'a> {
    pub(super) basis: &'a Basis,
    pub(super) samples: &'a Samples,
    pub(super) monitor: &'a Monitor,
}

/// Terms of another basis that have been fitted already, with a column of coefficients for each frame.
#[derive(Clone, Copy)]
pub(crate) struct Removed<'a> {
    pub(crate) basis: &'a Basis,
    pub(crate) x: MatRef<'a, f64>,
}

impl Direct<'_> {
    fn modes(&self) -> usize {
        self.basis.modes().len()
    }

    /// Evaluates the rows of A for some samples into `buffer`.
    fn rows<'b>(&self, range: Range<usize>, buffer: &'b mut Vec<f64>) -> Result<MatRef<'b, f64>, Error> {
        let (mut x, mut y) = (vec![0.0; range.len()], vec![0.0; range.len()]);
        self.samples.coordinates(range, &mut x, &mut y);
        buffer.resize(x.len() * self.modes(), 0.0);
        self.basis.evaluate_into(&x, &y, buffer, &Monitor::default())?;
        Ok(MatRef::from_column_major_slice(buffer, x.len(), self.modes()))
    }

    fn groups(&self, count: usize) -> Vec<Range<usize>> {
        pieces(0..self.samples.len(), self.samples.len().div_ceil(count).next_multiple_of(TILE)).collect()
    }

    /// Aᵀ W E for E = `scale` · B − `removed` − A X, with a column of B from each frame. `residual` is empty,
    /// or takes the first column of E.
    pub(super) fn defect(
        &self,
        frames: &[&[f64]],
        scale: f64,
        removed: Option<Removed<'_>>,
        x: Option<MatRef<'_, f64>>,
        mut residual: &mut [f64],
    ) -> Result<Mat<f64>, Error> {
        let tracker = self.monitor.start("fitting", self.samples.len() as u64);
        let project = |(group, mut residual): (Range<usize>, &mut [f64])| {
            let mut sums = Mat::zeros(self.modes(), frames.len());
            let (mut buffer, mut errors) = (Vec::new(), Mat::zeros(TILE, FRAME_BLOCK.min(frames.len())));
            let mut removed_buffer = Vec::new();
            for tile in pieces(group, TILE) {
                let mut removed_term = None;
                if let Some(Removed { basis, x }) = removed {
                    removed_term =
                        Some((Direct { basis, ..*self }.rows(tile.clone(), &mut removed_buffer)?, x));
                }
                let (design, indices) = (self.rows(tile.clone(), &mut buffer)?, &self.samples.indices[tile]);
                for block in pieces(0..frames.len(), FRAME_BLOCK) {
                    for (column, frame) in frames[block.clone()].iter().enumerate() {
                        let values = errors.col_as_slice_mut(column).iter_mut().zip(indices);
                        values.for_each(|(value, &index)| *value = frame[index as usize] * scale);
                    }
                    let mut errors = errors.get_mut(..indices.len(), ..block.len());
                    for (design, x) in removed_term.into_iter().chain(x.map(|x| (design, x))) {
                        matmul(&mut errors, Accum::Add, design, x.get(.., block.clone()), -1.0, Par::Seq);
                    }
                    if let Some(out) = residual.split_off_mut(..indices.len()).filter(|_| block.start == 0) {
                        out.iter_mut().enumerate().for_each(|(i, out)| *out = errors[(i, 0)]);
                    }
                    errors
                        .as_mut()
                        .col_iter_mut()
                        .for_each(|column| self.samples.weigh(indices, column.iter_mut()));
                    matmul(sums.get_mut(.., block), Accum::Add, design.transpose(), &errors, 1.0, Par::Seq);
                }
                tracker.advance(indices.len() as u64)?;
            }
            Ok(sums)
        };
        let mut with_residual = |group: Range<usize>| {
            let part = residual.split_off_mut(..group.len()).unwrap_or_default();
            (group, part)
        };
        let groups: Vec<_> = self.groups(GROUPS).into_iter().map(&mut with_residual).collect();
        let sums: Vec<Mat<f64>> = groups.into_par_iter().map(project).collect::<Result<_, Error>>()?;
        Ok(sums.into_iter().fold(Mat::zeros(self.modes(), frames.len()), |mut total, sums| {
            total += sums;
            total
        }))
    }

    /// The rows that QR takes in at a time.
    pub(super) fn qr_block(modes: usize) -> usize {
        (2 * modes).max(1024)
    }

    /// R of √W A = Q R, by folding blocks of rows into the triangles of at most `groups` parts of the points.
    pub(super) fn triangle(&self, groups: usize) -> Result<Mat<f64>, Error> {
        let (modes, block) = (self.modes(), Self::qr_block(self.modes()));
        let tracker = self.monitor.start("factorising", self.samples.len() as u64);
        let fold_group = |group: Range<usize>| {
            let (mut triangle, mut buffer) = (Mat::zeros(0, modes), Vec::new());
            for rows in pieces(group, block) {
                let top = triangle.nrows();
                triangle.resize_with(top + rows.len(), modes, |_, _| 0.0);
                for tile in pieces(rows.clone(), TILE) {
                    let weights =
                        self.samples.indices[tile.clone()].iter().map(|&index| self.samples.weight(index));
                    let roots: faer::Col<f64> = weights.map(f64::sqrt).collect();
                    let mut target = triangle.subrows_mut(top + tile.start - rows.start, tile.len());
                    target.copy_from(roots.as_diagonal() * self.rows(tile, &mut buffer)?);
                }
                triangle = triangle.qr().thin_R().to_owned();
                tracker.advance(rows.len() as u64)?;
            }
            Ok(triangle)
        };
        let groups = self.groups(groups.min(self.samples.len().div_ceil(2 * block)));
        let triangles: Vec<Mat<f64>> =
            groups.into_par_iter().map(fold_group).collect::<Result<_, Error>>()?;
        let merge = |upper: Mat<f64>, lower: Mat<f64>| {
            tracker.advance(0)?;
            Ok(faer::concat![[upper], [lower]].qr().thin_R().to_owned())
        };
        let mut triangles = triangles.into_iter();
        let first = triangles.next().unwrap_or_else(|| Mat::zeros(modes, modes));
        triangles.try_fold(first, merge)
    }
}
