//! Which values take part in a fit, and the aperture that places them on the unit disk.

use std::sync::Arc;

use circle_basis::{Kind, Mode};
use rayon::prelude::*;

use crate::aperture::distance;
use crate::enclose::{enclosing_center, farthest};
use crate::error::check_length;
use crate::samples::{Layout, Samples};
use crate::{Aperture, Error, FitOptions, Layer, Map, Points, solve};

/// The valid pixels or points with obscuration ≤ r ≤ 1, their weights, and the aperture.
///
/// The default aperture of a map is its inscribed circle if no pixel is invalid, or if that circle holds
/// every valid pixel and their smallest enclosing circle is within a pixel of it in centre and in radius.
/// Otherwise, and for points, it is that enclosing circle. Given only a centre, the radius reaches the
/// farthest valid value, or the nearest edge of a map with no invalid pixel that holds the centre.
#[derive(Clone, Debug)]
pub struct Footprint {
    pub(crate) samples: Samples,
    /// The valid values, in the aperture or not.
    pub(crate) valid: usize,
}

impl Footprint {
    /// The footprint of one map.
    pub fn of_map(map: &Map, options: &FitOptions<'_>) -> Result<Self, Error> {
        Self::of_planes(std::slice::from_ref(map), options)
    }

    /// One footprint for maps of one shape: a pixel is valid if it is so in any of them.
    pub fn of_planes(planes: &[Map], options: &FitOptions<'_>) -> Result<Self, Error> {
        let first = planes.first().ok_or(Error::NothingValid)?;
        let shape = (first.rows(), first.columns());
        let mut valid = vec![false; first.values().len()];
        for plane in planes {
            let values = values_of(Layer::Plane, plane, shape)?;
            valid.iter_mut().zip(values).for_each(|(valid, value)| *valid |= !value.is_nan());
        }
        Self::of_mask(shape.0, shape.1, valid, options)
    }

    /// The footprint of maps whose valid pixels are those marked in `valid`, bottom row first.
    pub fn of_mask(
        rows: usize,
        columns: usize,
        mut valid: Vec<bool>,
        options: &FitOptions<'_>,
    ) -> Result<Self, Error> {
        check_length("the mask", Map::pixel_count(rows, columns)?, valid.len())?;
        if let Some(mask) = options.mask {
            let mask = values_of(Layer::Mask, mask, (rows, columns))?;
            valid.iter_mut().zip(mask).for_each(|(valid, value)| *valid &= value.abs() > 0.0);
        }
        let weights =
            options.weights.map(|weights| values_of(Layer::Weights, weights, (rows, columns))).transpose()?;
        Self::select(Layout::Grid { rows, columns }, valid, weights, options)
    }

    /// The footprint of scattered points, with perhaps a weight for each.
    pub fn of_points(
        points: &Points,
        weights: Option<&[f64]>,
        options: &FitOptions<'_>,
    ) -> Result<Self, Error> {
        if options.mask.is_some() || options.weights.is_some() {
            return Err(Error::GridOnPoints);
        }
        check_length("the list of weights", points.values().len(), weights.unwrap_or(points.values()).len())?;
        let layout = Layout::Scattered(points.x().iter().zip(points.y()).map(|(&x, &y)| [x, y]).collect());
        Self::select(layout, points.values().iter().map(|value| !value.is_nan()).collect(), weights, options)
    }

    fn select(
        layout: Layout,
        mut valid: Vec<bool>,
        weights: Option<&[f64]>,
        options: &FitOptions<'_>,
    ) -> Result<Self, Error> {
        for (index, &weight) in weights.unwrap_or_default().iter().enumerate() {
            if weight < 0.0 || weight.is_infinite() {
                return Err(Error::Weight { place: layout.place(index), weight });
            }
            valid[index] &= !weight.is_nan();
        }
        let count = valid.iter().filter(|&&valid| valid).count();
        if count == 0 {
            return Err(Error::NothingValid);
        }
        let (center, radius) = match (options.center, options.radius) {
            (Some(center), Some(radius)) => (center, radius),
            (center, radius) => {
                let default = default_circle(&layout, &valid, center);
                (default.0, radius.unwrap_or(default.1))
            }
        };
        let aperture = Aperture::new(center, radius, options.obscuration)?;
        let takes_part = |&index: &u32| valid[index as usize] && aperture.contains(layout.position(index));
        let indices: Vec<u32> =
            (0..valid.len() as u32).into_par_iter().with_min_len(1 << 14).filter(takes_part).collect();
        let weights = weights.map(|weights| {
            let largest =
                indices.iter().map(|&index| weights[index as usize]).fold(f64::MIN_POSITIVE, f64::max);
            weights.iter().map(|weight| weight / largest).collect()
        });
        Self::nonempty(Samples { layout, aperture, indices: Arc::new(indices), weights }, count)
    }

    fn nonempty(samples: Samples, valid: usize) -> Result<Self, Error> {
        if samples.effective_len() == 0 {
            Err(Error::EmptyAperture { valid })
        } else {
            Ok(Self { samples, valid })
        }
    }

    /// The part where `frame` is not NaN, in the same aperture.
    pub(crate) fn without_nan(&self, frame: &[f64]) -> Result<Self, Error> {
        let kept: Vec<u32> =
            self.samples.indices.iter().copied().filter(|&i| !frame[i as usize].is_nan()).collect();
        if kept.is_empty() {
            return Err(Error::NothingValid);
        }
        let valid = self.valid - (self.samples.len() - kept.len());
        Self::nonempty(self.samples.with_indices(kept), valid)
    }

    /// The aperture.
    pub fn aperture(&self) -> Aperture {
        self.samples.aperture
    }

    /// The number of values that take part with a positive weight.
    pub fn points(&self) -> usize {
        self.samples.effective_len()
    }

    /// Refuses more modes than there are points, or than the memory limit allows.
    ///
    /// [`Fitter::new`](crate::Fitter::new) does this too. Asking first saves solving a basis of high order
    /// in vain.
    pub fn check(&self, kind: Kind, modes: &[Mode], options: &FitOptions<'_>) -> Result<(), Error> {
        solve::check_size(&self.samples, kind, modes, options.memory_limit, &options.monitor).map(drop)
    }
}

fn values_of(what: Layer, map: &Map, expected: (usize, usize)) -> Result<&[f64], Error> {
    let found = (map.rows(), map.columns());
    if found == expected { Ok(map.values()) } else { Err(Error::Shape { what, expected, found }) }
}

/// The default centre, unless one is given, and the default radius about it.
fn default_circle(layout: &Layout, valid: &[bool], given: Option<[f64; 2]>) -> ([f64; 2], f64) {
    let outline = outline(layout, valid);
    let around = |center| match farthest(&outline, center).1 {
        // A single point has no size.
        0.0 => (center, 0.5),
        radius => (center, radius),
    };
    let &Layout::Grid { rows, columns } = layout else {
        return around(given.unwrap_or_else(|| enclosing_center(&outline)));
    };
    let inscribed = Aperture::inscribed(rows, columns);
    if valid.iter().all(|&valid| valid) {
        let [x, y] = given.unwrap_or(inscribed.center());
        let margin = x.min(y).min(columns as f64 - 1.0 - x).min(rows as f64 - 1.0 - y) + 0.5;
        return if margin > 0.0 { ([x, y], margin) } else { around([x, y]) };
    }
    let (center, radius) = around(enclosing_center(&outline));
    let is_inscribed = outline.iter().all(|&point| inscribed.contains(point))
        && distance(center, inscribed.center()) <= 1.0
        && inscribed.radius() - radius <= 1.0;
    match given {
        Some(given) if !is_inscribed || given != inscribed.center() => around(given),
        _ if is_inscribed => (inscribed.center(), inscribed.radius()),
        _ => (center, radius),
    }
}

/// Valid points among which all the outermost ones are.
fn outline(layout: &Layout, valid: &[bool]) -> Vec<[f64; 2]> {
    match layout {
        Layout::Scattered(points) => {
            points.iter().zip(valid).filter(|(_, valid)| **valid).map(|(point, _)| *point).collect()
        }
        Layout::Grid { columns, .. } => {
            let ends = |(y, row): (usize, &[bool])| {
                let ends = [row.iter().position(|&valid| valid), row.iter().rposition(|&valid| valid)];
                ends.into_iter().flatten().map(move |x| [x as f64, y as f64])
            };
            valid.chunks(*columns).enumerate().flat_map(ends).collect()
        }
    }
}
