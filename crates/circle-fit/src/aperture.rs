//! The circle that becomes the unit disk.

use circle_fresnel::vector::{InstructionSet, Kernel, Lanes};

use crate::Error;

/// A circle, with perhaps a central hole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aperture {
    center: [f64; 2],
    radius: f64,
    obscuration: f64,
}

impl Aperture {
    /// The circle about `center` = (x, y). `obscuration` is the radius of the hole as a fraction of `radius`.
    pub fn new(center: [f64; 2], radius: f64, obscuration: f64) -> Result<Self, Error> {
        if !center.iter().all(|value| value.is_finite()) {
            Err(Error::Center { center })
        } else if !(1e-100..=1e100).contains(&radius) {
            Err(Error::Radius { radius })
        } else if !(0.0..1.0).contains(&obscuration) {
            Err(Error::Obscuration { obscuration })
        } else {
            Ok(Self { center, radius, obscuration })
        }
    }

    /// The circle that touches the edges of a map on its shorter side.
    pub(crate) fn inscribed(rows: usize, columns: usize) -> Self {
        let center = [columns, rows].map(|side| (side as f64 - 1.0) / 2.0);
        Self { center, radius: rows.min(columns) as f64 / 2.0, obscuration: 0.0 }
    }

    /// The centre (x, y).
    pub fn center(&self) -> [f64; 2] {
        self.center
    }

    /// The radius.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The radius of the hole, as a fraction of the radius.
    pub fn obscuration(&self) -> f64 {
        self.obscuration
    }

    /// Whether obscuration ≤ r ≤ 1 at this point.
    #[inline]
    pub fn contains(&self, point: [f64; 2]) -> bool {
        (self.obscuration..=1.0).contains(&self.unit_radius(point))
    }

    /// r. Divided last, so that a pixel exactly on an edge, such as (7, 24) for a radius of 25, counts.
    #[inline]
    pub(crate) fn unit_radius(&self, point: [f64; 2]) -> f64 {
        distance(point, self.center) / self.radius
    }

    /// Takes points of the aperture to the unit disk, which rounding must not make them leave.
    pub(crate) fn move_to_disk(self, x: &mut [f64], y: &mut [f64]) {
        InstructionSet::best().run(ToDisk { aperture: self, x, y });
    }
}

struct ToDisk<'a> {
    aperture: Aperture,
    x: &'a mut [f64],
    y: &'a mut [f64],
}

impl Kernel for ToDisk<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self, lanes: V) {
        let Aperture { center, radius, .. } = self.aperture;
        let (one, radius) = (lanes.splat(1.0), lanes.splat(radius));
        for (xs, ys) in self.x.chunks_mut(V::LEN).zip(self.y.chunks_mut(V::LEN)) {
            let x = (lanes.load(xs) - lanes.splat(center[0])) / radius;
            let y = (lanes.load(ys) - lanes.splat(center[1])) / radius;
            let shrink = (x * x + y * y).if_at_most(one, one, lanes.splat(1.0 - 3.0 * f64::EPSILON));
            (x * shrink).store(xs);
            (y * shrink).store(ys);
        }
    }
}

#[inline]
pub(crate) fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    let (dx, dy) = (a[0] - b[0], a[1] - b[1]);
    (dx * dx + dy * dy).sqrt()
}
