//! Files of version 1 must open in every later release. Never change `tests/data/v1` to make these pass.

use std::f64::consts::{PI, SQRT_2};

use circle_basis::{Decimal, Kind, Monitor, Norm, PhaseForm};
use circle_fit::Aperture;
use circle_io::{CoefficientFile, CoefficientFormat, TableFormat};

use crate::support::*;

const SET_FORMATS: [(&str, CoefficientFormat); 2] =
    [("json", CoefficientFormat::Json), ("csv", CoefficientFormat::Csv)];
const TABLE_FORMATS: [(&str, TableFormat); 3] =
    [("txt", TableFormat::Paper), ("json", TableFormat::Json), ("csv", TableFormat::Csv)];

#[track_caller]
fn assert_stored(name: &str, sets: &[CoefficientFile]) {
    for (extension, format) in SET_FORMATS {
        let text = v1(&format!("{name}.{extension}"));
        assert_eq!(sets_of(&text).unwrap(), sets);
        assert_eq!(sets_text(sets, format), text);
    }
}

#[test]
fn a_fit_with_removed_terms() {
    let values = [(0, 0, 4.2), (1, -1, -(0.1 + 0.2)), (1, 1, 1.25e-9)];
    let mut set = CoefficientFile::new(terms(Kind::Minimax, Norm::Rms, &values));
    set.removed = Some(terms(Kind::Zernike, Norm::Rms, &[(0, 0, -17.5), (2, 0, 1234.5)]));
    set.unit = Some("nm".into());
    set.aperture = Some(Aperture::new([212.0, 215.5], 205.0, 0.25).unwrap());
    (set.points, set.residual_rms, set.condition) = (Some(130_960), Some(9.4), Some(2.6));
    assert_stored("fit", &[set]);
}

#[test]
fn a_cube() {
    let mut first = CoefficientFile::new(terms(Kind::Zernike, Norm::Peak, &[(2, -2, 1.5), (3, 1, -2.0)]));
    (first.plane, first.unit) = (Some(0), Some("µm, \"PV\"".into()));
    let mut second = CoefficientFile::new(terms(Kind::Minimax, Norm::L2, &[(200, -200, 6.02e23)]));
    second.plane = Some(3);
    assert_stored("cube", &[first, second]);
}

#[test]
fn a_table_with_every_form() {
    for (extension, format) in TABLE_FORMATS {
        let text = v1(&format!("table.{extension}"));
        let stored = table_of(&text).unwrap();
        assert_eq!(table_text(&stored, format), text);
        assert!(stored.audit(&"1e-12".parse().unwrap(), &Monitor::default()).unwrap().passed());

        let table = stored.to_f64();
        let entry = |n, m| table.get(mode(n, m)).unwrap();
        if format == TableFormat::Paper {
            assert_eq!(table.entries().len(), 3);
        } else {
            assert_eq!(table.entries().len(), 5);
            assert_eq!((*entry(0, 0).amplitude(), entry(2, 0).beta()), (SQRT_2, &[0.0, PI][..]));
        }
        assert_eq!(entry(3, 1).alpha(), [0.6943838630905069, 1.0]);
        assert_eq!((*entry(4, 2).amplitude(), entry(4, 2).beta()), (-2.0, &[1.5 * PI, 0.0][..]));
        let continued = entry(30, 28);
        assert_eq!((continued.form(), *continued.amplitude()), (PhaseForm::Exponential, -3.8234405109529987));
        assert_eq!((continued.g()[0], continued.g()[17]), (-2.3582092162031536, -8.529367664714211e-7));
    }
}

#[test]
fn a_table_of_sixty_digits() {
    let half_pi: Decimal = "1.57079632679489661923132169163975144209858469968755291048747".parse().unwrap();
    for (extension, format) in TABLE_FORMATS {
        let text = v1(&format!("digits.{extension}"));
        let table = table_of(&text).unwrap();
        assert_eq!(table.get(mode(4, 4)).unwrap().beta(), std::slice::from_ref(&half_pi));
        assert_eq!(
            table.get(mode(3, 1)).unwrap().amplitude().to_string(),
            "-1.94793378353524335037142064733275843188888163719179297623646"
        );
        assert_eq!(table_text(&table, TableFormat::Paper), v1("digits.txt"));
        assert_eq!(table_text(&table, format), text);
    }
}
