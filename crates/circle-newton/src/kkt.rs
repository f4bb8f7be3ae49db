//! The linearised Lagrange conditions, by the null-space method:
//!
//! ```text
//! W s + Jᵀ μ = a        Jᵀ = [Y Z] [R; 0]
//! J s        = b        s = Y R⁻ᵀ b + Z p,   (Zᵀ W Z) p = Zᵀ (a − W Y R⁻ᵀ b)
//! ```

use faer::linalg::solvers::{Llt, Solve};
use faer::{Col, ColRef, Mat, MatRef, Side};

use crate::linear::{System, equilibrate, has_full_rank, rounded_transpose};
use crate::vector::dot;
use crate::{Real, Termination};

/// A Jacobian with orthonormal bases Y of its row space and Z of its null space.
pub(crate) struct Constraints<'a, T> {
    jacobian: &'a [T],
    row_scales: Vec<f64>,
    bases: Mat<f64>,
    triangle: Mat<f64>,
}

impl<'a, T: Real> Constraints<'a, T> {
    pub(crate) fn factorise(jacobian: &'a [T], unknowns: usize) -> Result<Self, Termination> {
        let mut transpose = rounded_transpose(jacobian, unknowns)?;
        let row_scales = equilibrate(transpose.as_mut())?;
        let factors = transpose.qr();
        if !has_full_rank(factors.thin_R(), unknowns) {
            return Err(Termination::Singular);
        }
        Ok(Self { jacobian, row_scales, bases: factors.compute_Q(), triangle: factors.thin_R().to_owned() })
    }

    fn row_space(&self) -> MatRef<'_, f64> {
        self.bases.as_ref().split_at_col(self.row_scales.len()).0
    }

    fn null_space(&self) -> MatRef<'_, f64> {
        self.bases.as_ref().split_at_col(self.row_scales.len()).1
    }

    /// The shortest s with J s = b.
    pub(crate) fn shortest(&self, b: &[f64]) -> Col<f64> {
        let mut scaled = Col::from_fn(b.len(), |i| b[i] / self.row_scales[i]);
        self.triangle.transpose().solve_lower_triangular_in_place(scaled.as_mat_mut());
        self.row_space() * scaled
    }

    /// The μ that brings Jᵀ μ closest to a.
    pub(crate) fn multipliers(&self, a: ColRef<'_, f64>) -> Col<f64> {
        let mut scaled = self.row_space().transpose() * a;
        self.triangle.solve_upper_triangular_in_place(scaled.as_mat_mut());
        Col::from_fn(scaled.nrows(), |i| scaled[i] / self.row_scales[i])
    }

    /// The part of a along the constraints.
    pub(crate) fn tangential(&self, a: ColRef<'_, f64>) -> Col<f64> {
        self.null_space() * (self.null_space().transpose() * a)
    }

    /// sum + Jᵀ μ, in the caller's type.
    pub(crate) fn add_transposed(&self, mut sum: Vec<T>, multipliers: &[T]) -> Vec<T> {
        for (row, multiplier) in self.jacobian.chunks(sum.len()).zip(multipliers) {
            sum = sum.into_iter().zip(row).map(|(sum, entry)| entry.clone() * multiplier + sum).collect();
        }
        sum
    }
}

/// The whole system, for unknowns (s, μ) and right-hand sides (a, b) laid end to end.
pub(crate) struct Lagrange<'a, T> {
    constraints: &'a Constraints<'a, T>,
    hessian: &'a [T],
    rounded_hessian: Mat<f64>,
    reduced_hessian: Llt<f64>,
}

impl<'a, T: Real> Lagrange<'a, T> {
    /// Returns `None` unless W is positive definite along the constraints.
    pub(crate) fn factorise(
        constraints: &'a Constraints<'a, T>,
        hessian: &'a [T],
    ) -> Result<Option<Self>, Termination> {
        let null_space = constraints.null_space();
        let rounded_hessian = rounded_transpose(hessian, null_space.nrows())?;
        let reduced = null_space.transpose() * (&rounded_hessian * null_space);
        let reduced_hessian = reduced.llt(Side::Lower).ok();
        Ok(reduced_hessian.map(|reduced_hessian| Self {
            constraints,
            hessian,
            rounded_hessian,
            reduced_hessian,
        }))
    }
}

impl<T: Real> System<T> for Lagrange<'_, T> {
    fn solve_roughly(&self, sides: &[f64]) -> Col<f64> {
        let (a, b) = sides.split_at(self.rounded_hessian.nrows());
        let (a, null_space) = (ColRef::from_slice(a), self.constraints.null_space());
        let normal = self.constraints.shortest(b);
        let mut reduced = null_space.transpose() * (a - &self.rounded_hessian * &normal);
        self.reduced_hessian.solve_in_place(reduced.as_mat_mut());
        let step = normal + null_space * reduced;
        let multipliers = self.constraints.multipliers((a - &self.rounded_hessian * &step).as_ref());
        step.iter().chain(multipliers.iter()).copied().collect()
    }

    fn apply(&self, unknowns: &[T]) -> Vec<T> {
        let (step, multipliers) = unknowns.split_at(self.rounded_hessian.nrows());
        let times_step = |row| dot(row, step);
        let curved = self.hessian.chunks(step.len()).map(times_step).collect();
        let mut image = self.constraints.add_transposed(curved, multipliers);
        image.extend(self.constraints.jacobian.chunks(step.len()).map(times_step));
        image
    }
}
