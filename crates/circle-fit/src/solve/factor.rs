//! A lower triangle L with L Lᵀ = Aᵀ W A.

use circle_basis::Monitor;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use rayon::prelude::*;

use super::lanczos::largest_eigenvalue;
use crate::Error;

/// Columns that Cholesky's method takes at a time. Between panels it uses all threads and can be interrupted.
const PANEL: usize = 192;

pub(super) struct Factor {
    size: usize,
    /// Column after column, with zeros above the diagonal.
    entries: Vec<f64>,
    /// The 2-norm condition number of √W A; infinite if that is singular.
    pub(super) condition: f64,
}

impl Factor {
    /// Factorises a symmetric matrix in place, or returns `None` unless it is positive definite.
    pub(super) fn cholesky(
        mut entries: Vec<f64>,
        size: usize,
        monitor: &Monitor,
    ) -> Result<Option<Self>, Error> {
        let tracker = monitor.start("factorising", size as u64);
        for start in (0..size).step_by(PANEL) {
            let width = PANEL.min(size - start);
            let (panel, rest) = entries[start * size..].split_at_mut(width * size);
            let (mut above, panel) =
                MatMut::from_column_major_slice_mut(panel, size, width).split_at_row_mut(start);
            let (mut corner, mut below) = panel.split_at_row_mut(width);
            let Ok(factors) = corner.llt(Side::Lower) else { return Ok(None) };
            above.fill(0.0);
            corner.copy_from(factors.L());
            factors.L().solve_lower_triangular_in_place(below.as_mut().transpose_mut());
            let below = below.as_ref();
            rest.par_chunks_mut(PANEL * size).enumerate().with_max_len(1).for_each(|(index, columns)| {
                let (first, count) = (index * PANEL, columns.len() / size);
                let target = MatMut::from_column_major_slice_mut(columns, size, count)
                    .get_mut(start + width + first.., ..);
                matmul(
                    target,
                    Accum::Add,
                    below.get(first.., ..),
                    below.subrows(first, count).transpose(),
                    -1.0,
                    Par::Seq,
                );
            });
            tracker.advance(width as u64)?;
        }
        Self::new(entries, size, monitor).map(Some)
    }

    /// From the R of a QR factorisation.
    pub(super) fn from_upper(upper: &Mat<f64>, monitor: &Monitor) -> Result<Self, Error> {
        Self::new(upper.row_iter().flat_map(|row| row.iter().copied()).collect(), upper.ncols(), monitor)
    }

    fn new(entries: Vec<f64>, size: usize, monitor: &Monitor) -> Result<Self, Error> {
        let factor = Self { size, entries, condition: f64::INFINITY };
        let (lower, tracker) = (factor.lower(), monitor.start("conditioning", 0));
        let (largest, inverse_smallest) = rayon::join(
            || largest_eigenvalue(size, &tracker, |v| lower * (lower.transpose() * v)),
            || largest_eigenvalue(size, &tracker, |v| factor.solve(v.as_mat().to_owned()).col(0).to_owned()),
        );
        let condition = (largest? * inverse_smallest?).sqrt();
        Ok(Self { condition: if condition.is_nan() { f64::INFINITY } else { condition.max(1.0) }, ..factor })
    }

    fn lower(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.entries, self.size, self.size)
    }

    /// (L Lᵀ)⁻¹ B.
    pub(super) fn solve(&self, mut sides: Mat<f64>) -> Mat<f64> {
        self.lower().solve_lower_triangular_in_place(sides.as_mut());
        self.lower().transpose().solve_upper_triangular_in_place(sides.as_mut());
        sides
    }
}
