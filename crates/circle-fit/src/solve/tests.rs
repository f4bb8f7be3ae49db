//! The ring path against the plain one.

use super::*;
use crate::{FitOptions, Footprint, Map};

fn noise(index: usize) -> f64 {
    ((index * index % 9973) as f64).sin()
}

fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        let both_left_out = found.is_nan() && expected.is_nan();
        assert!((found - expected).abs() <= tolerance || both_left_out, "{found} against {expected}");
    }
}

#[test]
fn rings_agree_with_qr_on_every_kind_of_aperture() {
    let monitor = Monitor::default();
    for (rows, columns, center, radius, obscuration, is_ragged) in [
        (64, 64, None, None, 0.0, false),
        (65, 65, None, None, 0.0, false),
        (70, 81, Some([41.3, 33.9]), Some(33.2), 0.0, true),
        (75, 75, Some([37.0, 37.0]), Some(35.0), 0.2, true),
        // Mirror images beyond two edges, with pixels on one axis only.
        (72, 80, Some([32.0, 39.5]), Some(33.0), 0.0, true),
    ] {
        let map = |value: &dyn Fn(usize) -> f64| {
            Map::new(rows, columns, (0..rows * columns).map(value).collect()).unwrap()
        };
        let (data, mask, weights) =
            (map(&noise), map(&|i| f64::from(i % 7 != 3)), map(&|i| noise(i + 5).abs()));
        let (mask, weights) = (is_ragged.then_some(&mask), is_ragged.then_some(&weights));
        let options = FitOptions { center, radius, obscuration, mask, weights, ..FitOptions::default() };
        let samples = Footprint::of_map(&data, &options).unwrap().samples;
        for kind in [Kind::Minimax, Kind::Zernike] {
            let basis = Basis::new(kind, 22).unwrap();
            let fast = LeastSquares::new(&basis, &samples, u64::MAX, &monitor).unwrap();
            let plain = LeastSquares::plain(basis, &samples, 2, &monitor).unwrap();
            let is_folded = fast.rings.as_ref().unwrap().samples.len() < samples.len();
            assert_eq!(is_folded, center != Some([41.3, 33.9]));
            assert!((fast.condition() / plain.condition() - 1.0).abs() < 1e-3);
            let tolerance = 1e-14 * plain.condition().powi(2);
            let [found, expected] =
                [&fast, &plain].map(|problem| problem.solve(data.values(), 1.0, &monitor).unwrap());
            assert_close(&found.0, &expected.0, tolerance);
            assert_close(&found.1, &expected.1, 10.0 * tolerance);
            assert_close(
                fast.solve_stack(&[data.values()], None, &monitor).unwrap().col_as_slice(0),
                &expected.0,
                tolerance,
            );
        }
    }
}

/// The two highest orders vary fastest, so they decide whether there are enough rings.
#[test]
fn rings_resolve_the_products_of_modes_at_every_order() {
    let monitor = Monitor::default();
    let map = Map::new(41, 43, vec![0.0; 41 * 43]).unwrap();
    let options = FitOptions { center: Some([20.7, 20.2]), radius: Some(20.1), ..FitOptions::default() };
    let samples = Footprint::of_map(&map, &options).unwrap().samples;
    let (mut x, mut y) = (vec![0.0; samples.len()], vec![0.0; samples.len()]);
    samples.coordinates(0..samples.len(), &mut x, &mut y);
    for kind in [Kind::Minimax, Kind::Zernike] {
        for max_n in (0..=34).chain([47, 64, 100, 200]) {
            let is_tried = |mode: &Mode| {
                mode.n() + 1 >= max_n && (max_n < 200 || [1, -8, 50, 120, -199].contains(&mode.m()))
            };
            let modes: Vec<Mode> = Mode::up_to(max_n).unwrap().into_iter().filter(is_tried).collect();
            let basis = Basis::from_modes(kind, &modes, &monitor).unwrap();
            let values = basis.evaluate(&x, &y).unwrap();
            let design = MatRef::from_column_major_slice(&values, x.len(), modes.len());
            let expected: Vec<f64> =
                (design.transpose() * design).col_iter().flat_map(|c| c.iter().copied()).collect();
            let gram = Rings::new(&basis, &samples, &monitor).unwrap().gram(&monitor).unwrap();
            assert_close(&gram, &expected, f64::from(max_n + 8) * 4.0 * f64::EPSILON * x.len() as f64);
        }
    }
}
