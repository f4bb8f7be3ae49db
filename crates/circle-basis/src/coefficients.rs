//! A function on the disk, as a sum of modes.

use std::collections::BTreeMap;

use crate::evaluate::allocate;
use crate::mode::sort_distinct;
use crate::{Basis, Error, Kind, Mode, Monitor, Norm};

/// The coordinate whose sign a mirror changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flip {
    /// x → −x: left and right change places.
    X,
    /// y → −y: top and bottom change places.
    Y,
}

/// Finite coefficients of distinct modes, in ANSI/OSA order. A mode that is absent has the coefficient 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Coefficients {
    kind: Kind,
    norm: Norm,
    modes: Vec<Mode>,
    values: Vec<f64>,
}

impl Coefficients {
    /// Takes at least one term, in any order.
    pub fn new(kind: Kind, norm: Norm, terms: impl IntoIterator<Item = (Mode, f64)>) -> Result<Self, Error> {
        let mut terms: Vec<_> = terms.into_iter().collect();
        sort_distinct(&mut terms, |term| term.0)?;
        if let Some(&(mode, _)) = terms.iter().find(|(_, value)| !value.is_finite()) {
            return Err(Error::NonFiniteCoefficient(mode));
        }
        let (modes, values) = terms.into_iter().unzip();
        Ok(Self { kind, norm, modes, values })
    }

    /// Takes one value for each mode of a basis, in the order of that basis.
    pub fn of(basis: &Basis, values: &[f64]) -> Result<Self, Error> {
        crate::error::check_length("the list of coefficients", basis.modes().len(), values.len())?;
        Self::new(basis.kind(), basis.norm(), basis.modes().iter().copied().zip(values.iter().copied()))
    }

    /// The kind of basis.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The norm of the modes.
    pub fn norm(&self) -> Norm {
        self.norm
    }

    /// The modes.
    pub fn modes(&self) -> &[Mode] {
        &self.modes
    }

    /// The coefficient of each.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The modes with their coefficients.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Mode, f64)> {
        self.modes.iter().copied().zip(self.values.iter().copied())
    }

    /// The coefficient of a mode.
    pub fn get(&self, mode: Mode) -> f64 {
        self.modes.binary_search(&mode).map_or(0.0, |index| self.values[index])
    }

    /// The highest order present.
    pub fn max_n(&self) -> u32 {
        self.modes.last().map_or(0, |mode| mode.n())
    }

    /// The basis of exactly these modes.
    pub fn basis(&self, monitor: &Monitor) -> Result<Basis, Error> {
        Ok(Basis::from_modes(self.kind, &self.modes, monitor)?.with_norm(self.norm))
    }

    /// The function at the points (x, y), with NaN outside the disk.
    pub fn evaluate(&self, x: &[f64], y: &[f64]) -> Result<Vec<f64>, Error> {
        let (mut out, monitor) = (allocate(1, x.len())?, Monitor::default());
        self.basis(&monitor)?.sum_into(&self.values, x, y, &mut out, &monitor)?;
        Ok(out)
    }

    /// ∂/∂x and ∂/∂y of the function.
    pub fn gradient(&self, x: &[f64], y: &[f64]) -> Result<[Vec<f64>; 2], Error> {
        let (mut by_x, mut by_y, monitor) =
            (allocate(1, x.len())?, allocate(1, x.len())?, Monitor::default());
        self.basis(&monitor)?.sum_gradient_into(&self.values, x, y, [&mut by_x, &mut by_y], &monitor)?;
        Ok([by_x, by_y])
    }

    /// The same function, with the modes in another norm.
    pub fn to_norm(&self, norm: Norm) -> Result<Self, Error> {
        if norm == self.norm {
            return Ok(self.clone());
        }
        let old = self.basis(&Monitor::default())?;
        let new = old.with_norm(norm);
        let ratios = old.scales().iter().zip(new.scales()).map(|(old, new)| old / new);
        Self::new(
            self.kind,
            norm,
            self.terms().zip(ratios).map(|((mode, value), ratio)| (mode, value * ratio)),
        )
    }

    /// The function turned by `angle` radians, from +x toward +y. Every mode gains its partner (n, −m).
    pub fn rotated(&self, angle: f64) -> Result<Self, Error> {
        if !angle.is_finite() {
            return Err(Error::NonFiniteAngle);
        }
        // Reduced first, so that m times a large angle loses nothing.
        let angle = if angle.abs() > std::f64::consts::TAU { angle.sin().atan2(angle.cos()) } else { angle };
        let turned = |mode: Mode| {
            let (sin, cos) = (f64::from(mode.m()) * angle).sin_cos();
            (mode, self.get(mode) * cos - self.get(mode.partner()) * sin)
        };
        let terms: BTreeMap<_, _> =
            self.modes.iter().flat_map(|&mode| [mode, mode.partner()]).map(turned).collect();
        Self::new(self.kind, self.norm, terms)
    }

    /// The mirror image of the function.
    #[must_use]
    pub fn mirrored(&self, flip: Flip) -> Self {
        let changes_sign = |mode: Mode| (mode.m() < 0) != (flip == Flip::X && mode.m() % 2 != 0);
        let values =
            self.terms().map(|(mode, value)| if changes_sign(mode) { -value } else { value }).collect();
        Self { values, ..self.clone() }
    }
}
