//! The coefficients of a fit: all as bars, and the largest as a list.

use circle_basis::{Coefficients, Mode};

use super::with_unit;
use crate::plot::axes::{Axes, FRAME};
use crate::plot::canvas::{Canvas, Pen, Rect, Text};
use crate::plot::color;
use crate::plot::label::{Multiplier, signed};
use crate::plot::scale::Scale;

/// A piston this many times the next largest term would flatten the chart, and is given in words.
const DOMINANT_PISTON: f64 = 3.0;
const LISTED: usize = 10;

type Term = (Mode, f64);

pub(super) fn draw_bars(canvas: &mut Canvas, area: Rect, coefficients: &Coefficients, unit: Option<&str>) {
    let mut terms: Vec<Term> = coefficients.terms().collect();
    let mut note = format!("{} norm, ANSI/OSA order", coefficients.norm());
    if let [(first, piston), ref others @ ..] = terms[..]
        && first.n() == 0
        && !others.is_empty()
        && piston.abs() > DOMINANT_PISTON * magnitude(others)
    {
        note += &format!(" · the piston of {} is not drawn", with_unit(piston, unit));
        terms[0].1 = 0.0;
    }
    canvas.text([area.left, area.top - 29.0], Text::subheading("Coefficients"));
    canvas.text([area.left, area.top - 10.0], Text::note(&note).within(area.width));

    let multiplier = Multiplier::for_magnitude(magnitude(&terms));
    terms.iter_mut().for_each(|(_, value)| *value = multiplier.reduce(*value));
    let [low, high] = span(&terms);
    let margin = if high > low { 0.06 * (high - low) } else { 1.0 };
    let axes = Axes {
        area,
        x: Scale::bare(0.0, terms.len() as f64),
        y: Scale::linear(low - margin, high + margin, 7),
    };
    let slot = area.width / terms.len() as f64;

    shade_odd_orders(canvas, &axes, &terms);
    axes.draw_grid(canvas);
    // Bars under a pixel wide are merged into their envelope.
    let merged = slot.recip().ceil() as usize;
    let gap = if slot >= 2.0 { (0.12_f64).max(0.5 - 20.0 / slot) } else { 0.0 };
    let bars = terms.chunks(merged).enumerate().map(|(index, group)| {
        let (start, [low, high]) = ((index * merged) as f64, span(group));
        Rect::spanning(axes.point(start + gap, low), axes.point(start + group.len() as f64 - gap, high))
            .corners()
    });
    canvas.line(&[axes.point(0.0, 0.0), axes.point(terms.len() as f64, 0.0)], Pen { width: 0.5, ..FRAME });
    canvas.polygons(bars.collect(), color::BAR);

    let has_room_for_m = slot >= 18.0;
    if has_room_for_m {
        for (index, (mode, _)) in terms.iter().enumerate() {
            let label = Text::new(&signed(mode.m()), 10.0, color::MUTED).centered();
            canvas.text([axes.point(index as f64 + 0.5, 0.0)[0], area.bottom() + 14.0], label);
        }
    }
    label_orders(canvas, &axes, &terms, area.bottom() + if has_room_for_m { 30.0 } else { 18.0 });
    axes.draw_frame(canvas, "", &multiplier.label("coefficient", unit));
    let (x_label, drop) = if has_room_for_m {
        ("m, above its radial order n", 48.0)
    } else {
        ("radial order n, with m from −n to n in each", 38.0)
    };
    canvas.text([area.at(0.5, 0.0)[0], area.bottom() + drop], Text::label(x_label).centered());
}

pub(super) fn draw_largest(canvas: &mut Canvas, area: Rect, coefficients: &Coefficients, unit: Option<&str>) {
    let mut terms: Vec<Term> = coefficients.terms().filter(|&(_, value)| value != 0.0).collect();
    terms.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    canvas.text([area.left, area.top - 29.0], Text::subheading("Largest terms"));
    let note = if terms.is_empty() { "all are zero" } else { "(n, m), and the name of the Zernike term" };
    canvas.text([area.left, area.top - 10.0], Text::note(note));
    let pitch = area.height / LISTED as f64;
    for (row, &(mode, value)) in terms.iter().take(LISTED).enumerate() {
        let top = area.top + row as f64 * pitch;
        if row % 2 == 0 {
            canvas.fill(Rect { top, height: pitch, ..area }, color::BAND);
        }
        let cell = |content: &str| Text::new(content, 12.0, color::INK);
        let (label, value) = (cell(&signed(mode)), cell(&with_unit(value, unit)).within(area.width / 2.0));
        let name = Text::note(mode.name().unwrap_or_default()).within(area.width - 76.0 - value.width());
        canvas.text([area.left + 5.0, top + 15.0], label);
        canvas.text([area.left + 62.0, top + 15.0], name);
        canvas.text([area.right() - 5.0, top + 15.0], value.right_aligned());
    }
}

/// The least and the greatest of the values and zero.
fn span(terms: &[Term]) -> [f64; 2] {
    terms.iter().fold([0.0; 2], |[low, high], &(_, value)| [low.min(value), high.max(value)])
}

fn magnitude(terms: &[Term]) -> f64 {
    let [low, high] = span(terms);
    high.max(-low)
}

/// Each radial order with the strip of the chart that it takes.
fn orders<'a>(axes: &'a Axes, terms: &'a [Term]) -> impl Iterator<Item = (u32, Rect)> + 'a {
    terms.chunk_by(|a, b| a.0.n() == b.0.n()).scan(0.0, |end, order| {
        let start = std::mem::replace(end, *end + order.len() as f64);
        let corners = [axes.area.at(axes.x.position(start), 0.0), axes.area.at(axes.x.position(*end), 1.0)];
        Some((order[0].0.n(), Rect::spanning(corners[0], corners[1])))
    })
}

fn shade_odd_orders(canvas: &mut Canvas, axes: &Axes, terms: &[Term]) {
    let strips = orders(axes, terms).filter(|(n, _)| n % 2 == 1).map(|(_, strip)| strip.corners());
    canvas.polygons(strips.collect(), color::BAND);
}

/// Skips the labels that would touch the one before.
fn label_orders(canvas: &mut Canvas, axes: &Axes, terms: &[Term], baseline: f64) {
    let stride = if terms.len() > 600 { 10 } else { 1 };
    let mut free_from = f64::NEG_INFINITY;
    for (n, strip) in orders(axes, terms).filter(|(n, _)| n % stride == 0) {
        let (label, [x, _]) = (Text::note(&n.to_string()).centered(), strip.at(0.5, 0.0));
        if x - label.width() / 2.0 >= free_from {
            free_from = x + label.width() / 2.0 + 5.0;
            canvas.text([x, baseline], label);
        }
    }
}
