//! Indices and names, against the usual tables.

use circle_basis::{Error, Mode, PhaseForm};

fn orders(modes: impl IntoIterator<Item = Result<Mode, Error>>) -> Vec<(u32, i32)> {
    modes.into_iter().map(|mode| mode.map(|mode| (mode.n(), mode.m())).unwrap()).collect()
}

#[test]
fn indices_follow_the_published_sequences() {
    assert_eq!(
        orders((0..7).map(Mode::from_ansi)),
        [(0, 0), (1, -1), (1, 1), (2, -2), (2, 0), (2, 2), (3, -3)]
    );
    let noll = [
        (0, 0),
        (1, 1),
        (1, -1),
        (2, 0),
        (2, -2),
        (2, 2),
        (3, -1),
        (3, 1),
        (3, -3),
        (3, 3),
        (4, 0),
        (4, 2),
        (4, -2),
    ];
    assert_eq!(orders((1..=13).map(Mode::from_noll)), noll);
    let fringe =
        [(0, 0), (1, 1), (1, -1), (2, 0), (2, 2), (2, -2), (3, 1), (3, -1), (4, 0), (3, 3), (10, 0), (6, 6)];
    assert_eq!(orders((1..=10).chain([36, 37]).map(Mode::from_fringe)), fringe);
}

#[test]
fn every_index_converts_both_ways() {
    let modes = Mode::up_to(200).unwrap();
    assert!(modes.len() == 20301 && modes.is_sorted());
    for (mode, position) in modes.into_iter().zip(0..) {
        assert_eq!(mode.ansi(), position);
        let back =
            [Mode::from_ansi(position), Mode::from_noll(mode.noll()), Mode::from_fringe(mode.fringe())];
        assert_eq!(back, [Ok(mode), Ok(mode), Ok(mode)]);
    }
}

#[test]
fn impossible_modes_name_their_cause() {
    assert_eq!(Mode::new(3, 2), Err(Error::OddDifference { n: 3, m: 2 }));
    assert_eq!(Mode::new(2, i32::MIN), Err(Error::AzimuthTooHigh { n: 2, m: i32::MIN }));
    assert_eq!(Mode::new(201, 1), Err(Error::OrderTooHigh { n: 201 }));
    assert_eq!(Mode::from_noll(0), Err(Error::ZeroIndex { scheme: "Noll" }));
    for convert in [Mode::from_ansi, Mode::from_noll, Mode::from_fringe] {
        assert!(matches!(convert(u32::MAX), Err(Error::OrderTooHigh { .. })));
    }
}

#[test]
fn names_lead_to_modes_and_back() {
    let named = |name| orders(Mode::named(name).unwrap().into_iter().map(Ok));
    assert_eq!(named("Tilt"), [(1, -1), (1, 1)]);
    assert_eq!(named("coma-y"), [(3, -1)]);
    assert_eq!(named("defocus"), [(2, 0)]);
    assert!(matches!(Mode::named(""), Err(Error::UnknownName { .. })));
    for mode in Mode::up_to(5).unwrap() {
        assert_eq!(Mode::named(mode.name().unwrap()), Ok(vec![mode]));
    }
}

#[test]
fn only_modes_without_a_closed_form_are_continued() {
    use PhaseForm::{Cosine, Exponential, Polynomial};
    let forms =
        [(29, 1), (30, -4), (30, 2), (30, 30), (30, 0)].map(|(n, m)| Mode::new(n, m).unwrap().phase_form());
    assert_eq!(forms, [Polynomial, Exponential, Polynomial, Polynomial, Cosine]);
}
