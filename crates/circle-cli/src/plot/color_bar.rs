//! The key to a colour scale.

use super::axes::{FRAME, draw_bottom_axis};
use super::canvas::{Canvas, Raster, Rect};
use super::color::ColorScale;
use super::label::Multiplier;
use super::scale::Scale;

pub(super) const HEIGHT: f64 = 12.0;

pub(super) struct ColorBar<'a> {
    pub(super) scale: ColorScale,
    /// The least and the greatest value shown. The bar ends in a point where they lie beyond it.
    pub(super) extremes: [f64; 2],
    pub(super) quantity: &'a str,
    pub(super) unit: Option<&'a str>,
}

impl ColorBar<'_> {
    pub(super) fn draw(&self, canvas: &mut Canvas, left: f64, top: f64, width: f64) {
        let area = Rect::new(left + HEIGHT, top, width - 2.0 * HEIGHT, HEIGHT);
        let ramp: Vec<f64> = (-127..=127).map(|step| f64::from(step) / 127.0).collect();
        // Many rows, or viewers that smooth an image would fade its top and bottom.
        canvas.image(area, Raster::new(ramp.len(), &ramp.repeat(32), &ColorScale::UNIT));
        canvas.outline(&area.corners(), FRAME);
        for (extreme, end, sign) in [(self.extremes[0], 0.0, -1.0), (self.extremes[1], 1.0, 1.0)] {
            if sign * self.scale.position(extreme) > 1.001 {
                let [x, y] = area.at(end, 0.5);
                let tip = vec![area.at(end, 0.0), [x + sign * HEIGHT, y], area.at(end, 1.0)];
                canvas.polygons(vec![tip], self.scale.color(extreme));
            }
        }
        let multiplier = Multiplier::for_magnitude(self.scale.center.abs().max(self.scale.reach));
        let [center, reach] = [self.scale.center, self.scale.reach].map(|value| multiplier.reduce(value));
        let ticks = Scale::horizontal(center - reach, center + reach, area.width);
        draw_bottom_axis(canvas, area, &ticks, &multiplier.label(self.quantity, self.unit));
    }
}
