//! One map of a fit, with its aperture and colour bar.

use super::fields::Field;
use super::view::{RESOLUTION, View};
use super::with_unit;
use crate::plot::axes::Axes;
use crate::plot::canvas::{Canvas, Pen, Point, Raster, Rect, Text};
use crate::plot::color::{self, ColorScale};
use crate::plot::color_bar::ColorBar;
use crate::plot::label::Multiplier;
use crate::plot::scale::Scale;

pub(super) const SIDE: f64 = 300.0;

const APERTURE: Pen = Pen { color: color::INK, width: 1.0 };

pub(super) struct Panel<'a> {
    pub(super) title: &'a str,
    pub(super) quantity: &'a str,
    pub(super) field: &'a Field,
    pub(super) scale: ColorScale,
    pub(super) unit: Option<&'a str>,
}

impl Panel<'_> {
    pub(super) fn draw(&self, canvas: &mut Canvas, [left, top]: Point, view: &View) {
        let Self { title, quantity, field, scale, unit } = *self;
        let area = Rect::new(left, top, SIDE, SIDE);
        canvas.text([left, top - 29.0], Text::subheading(title));
        let [rms, range] = [field.rms, field.peak_to_valley].map(|value| with_unit(value, unit));
        let figures = format!("{} {rms} · PV {range}", field.rms_name);
        canvas.text([left, top - 10.0], Text::note(&figures).within(SIDE + 26.0));

        canvas.fill(area, color::NO_DATA);
        let [low, high] = view.corners.map(|corner| corner.map(|offset| 0.5 + 0.5 * offset / view.reach));
        let [columns, rows] = view.shape;
        let raster =
            Raster::new(columns, &field.cells, &scale).magnified((RESOLUTION / columns.max(rows)).max(1));
        canvas.image(Rect::spanning(area.at(low[0], low[1]), area.at(high[0], high[1])), raster);
        let radius = SIDE / 2.0 * view.aperture.radius() / view.reach;
        for fraction in [1.0, view.aperture.obscuration()].into_iter().filter(|&fraction| fraction > 0.0) {
            canvas.circle(area.at(0.5, 0.5), fraction * radius, APERTURE);
        }
        draw_axes(canvas, area, view);
        let bar = ColorBar { scale, extremes: field.extremes(), quantity, unit };
        bar.draw(canvas, left, area.bottom() + 52.0, SIDE);
    }
}

fn draw_axes(canvas: &mut Canvas, area: Rect, view: &View) {
    let [(x, x_label), (y, y_label)] = [(0, "x"), (1, "y")].map(|(axis, name)| {
        let center = view.aperture.center()[axis];
        let multiplier = Multiplier::for_magnitude(center.abs().max(view.reach));
        let [center, reach] = [center, view.reach].map(|value| multiplier.reduce(value));
        (Scale::horizontal(center - reach, center + reach, SIDE), multiplier.label(name, view.length_unit))
    });
    Axes { area, x, y }.draw_frame(canvas, &x_label, &y_label);
}
