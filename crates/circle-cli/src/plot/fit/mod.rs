//! The picture of a fit: three maps above the coefficients.

mod fields;
mod panel;
mod spectrum;
mod view;

use circle_fit::Fit;

use super::canvas::{Canvas, Rect, Text};
use super::color::ColorScale;
use super::label::{family, rounded, signed};
use super::{FitData, PlotError};
use fields::Fields;
use panel::{Panel, SIDE};
use view::View;

const LEFT: f64 = 80.0;
const PITCH: f64 = SIDE + 80.0;
const TEXT_WIDTH: f64 = 2.0 * PITCH + SIDE;

/// A unit is repeated in narrow places, so a long one is cut.
const UNIT_CHARACTERS: usize = 24;

pub(super) fn draw(
    data: FitData<'_>,
    fit: &Fit,
    unit: Option<&str>,
    title: &str,
) -> Result<Canvas, PlotError> {
    let unit = unit.map(str::trim).filter(|unit| !unit.is_empty()).map(shortened);
    let unit = unit.as_deref();
    if data.values().len() != fit.residual.len() {
        return Err(PlotError::OtherData { fitted: fit.residual.len(), found: data.values().len() });
    }
    let view = View::new(data, fit);
    let fields = Fields::new(data, fit, &view)?;

    let notes = notes(data, fit, unit);
    let top = 104.0 + 19.0 * notes.len() as f64;
    let chart = Rect::new(LEFT, top + SIDE + 166.0, PITCH + SIDE, 210.0);
    let mut canvas = Canvas::new(LEFT + TEXT_WIDTH + 30.0, chart.bottom() + 60.0, title);
    canvas.text([LEFT, 34.0], Text::heading(title).within(TEXT_WIDTH));
    for (line, note) in notes.iter().enumerate() {
        canvas.text([LEFT, 57.0 + 19.0 * line as f64], Text::note(note).within(TEXT_WIDTH));
    }

    // Under a large piston, a scale about zero would show one flat colour.
    let [least, greatest] = fields.data.extremes();
    let center = if least >= 0.0 || greatest <= 0.0 { fields.data_mean } else { 0.0 };
    let shared = ColorScale::robust(center, &fields.data.cells);
    let panels = [
        (
            if fit.removed.is_some() { "Data less removed terms" } else { "Data" },
            "data",
            &fields.data,
            shared,
        ),
        ("Fit", "fit", &fields.fit, shared),
        ("Residual", "residual", &fields.residual, ColorScale::robust(0.0, &fields.residual.cells)),
    ];
    for (column, (title, quantity, field, scale)) in panels.into_iter().enumerate() {
        let panel = Panel { title, quantity, field, scale, unit };
        panel.draw(&mut canvas, [LEFT + column as f64 * PITCH, top], &view);
    }
    spectrum::draw_bars(&mut canvas, chart, &fit.coefficients, unit);
    let list = Rect { left: LEFT + 2.0 * PITCH - 40.0, width: SIDE + 40.0, ..chart };
    spectrum::draw_largest(&mut canvas, list, &fit.coefficients, unit);
    Ok(canvas)
}

fn shortened(unit: &str) -> String {
    match unit.char_indices().nth(UNIT_CHARACTERS) {
        Some((end, _)) => format!("{}…", &unit[..end]),
        None => unit.to_owned(),
    }
}

fn with_unit(value: f64, unit: Option<&str>) -> String {
    unit.map_or_else(|| rounded(value), |unit| format!("{} {unit}", rounded(value)))
}

/// The lines under the title.
fn notes(data: FitData<'_>, fit: &Fit, unit: Option<&str>) -> Vec<String> {
    let (coefficients, aperture) = (&fit.coefficients, fit.aperture);
    let family = family(coefficients.kind());
    let length = |value: f64| match data {
        FitData::Map(_) if value.abs() < 1e6 => signed(format!("{value:.1}")),
        _ => rounded(value),
    };
    let ([x, y], radius) = (aperture.center().map(length), length(aperture.radius()));
    let hole = match aperture.obscuration() {
        0.0 => String::new(),
        obscuration => format!(", obscuration {}", rounded(obscuration)),
    };
    let plural = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let mut notes = vec![format!(
        "{family} basis, n ≤ {}, {} · {} · aperture at ({x}, {y}), radius {radius}{hole} · condition number {}{}",
        coefficients.max_n(),
        plural(coefficients.modes().len(), "mode"),
        plural(fit.points, "point"),
        rounded(fit.condition),
        if fit.is_ill_conditioned() { " (ill-conditioned)" } else { "" },
    )];
    if let Some(removed) = &fit.removed {
        let terms = removed.terms().map(|(mode, value)| {
            let name = mode.name().map_or_else(|| signed(mode), str::to_owned);
            format!("{name} {}", with_unit(value, unit))
        });
        notes.push(format!(
            "Removed from data of RMS {}, as Zernike terms: {}",
            with_unit(fit.data_rms, unit),
            terms.collect::<Vec<_>>().join(", ")
        ));
    }
    notes
}
