//! What is written reads back bit for bit, and matches what NumPy and astropy write.

use circle_fit::{Map, Points};
use circle_io::{Content, MapOutput, ReadOptions, read_map, write_cube, write_map, write_points};
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;

use crate::support::*;

fn finite() -> impl Strategy<Value = f64> {
    prop_oneof![POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO, (0..4).prop_map(f64::from)]
}

/// The first value is valid, as a file needs one.
fn values(count: usize) -> impl Strategy<Value = Vec<f64>> {
    (finite(), prop::collection::vec(prop_oneof![4 => finite(), 1 => Just(NAN)], count - 1))
        .prop_map(|(first, rest)| [vec![first], rest].concat())
}

fn maps() -> impl Strategy<Value = Map> {
    (1..7usize, 1..7usize).prop_flat_map(|(rows, columns)| {
        values(rows * columns).prop_map(move |values| Map::new(rows, columns, values).unwrap())
    })
}

fn units() -> impl Strategy<Value = Option<String>> {
    prop::option::of(prop_oneof![
        "[ '\"&,;=/%#:\\\\\n\r\txyzµÅ波]{1,150}",
        "[a-z' ]{60,200}",
        "y x z",
        "(?s).{1,9}"
    ])
}

fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

fn grid() -> Map {
    Map::new(2, 3, GRID.to_vec()).unwrap()
}

fn written(name: &str, unit: Option<&str>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    write_map(folder.path().join(name), &grid(), unit).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn maps_round_trip(map in maps(), unit in units()) {
        let folder = tempfile::tempdir().unwrap();
        for name in ["map.npy", "map.FITS", "map.csv"] {
            let path = folder.path().join(name);
            write_map(&path, &map, unit.as_deref()).unwrap();
            let file = read_map(&path, &ReadOptions::default()).unwrap();
            prop_assert_eq!(map_of(&file).rows(), map.rows());
            prop_assert_eq!(bits(map_of(&file).values()), bits(map.values()));
            prop_assert_eq!(file.unit, unit.clone().filter(|_| name != "map.npy"));
        }
    }

    #[test]
    fn points_round_trip(
        (x, z) in (1..6usize).prop_flat_map(|count| (prop::collection::vec(finite(), count), values(count))),
        unit in units(),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("points.csv");
        let y: Vec<_> = x.iter().map(|x| -x).collect();
        write_points(&path, &Points::new(x.clone(), y.clone(), z.clone()).unwrap(), unit.as_deref()).unwrap();
        let file = read_map(&path, &ReadOptions::default()).unwrap();
        let Content::Points(points) = file.content else { panic!("not points") };
        prop_assert_eq!([points.x(), points.y(), points.values()].map(bits), [&x[..], &y, &z].map(bits));
        prop_assert_eq!(file.unit, unit);
    }
}

#[test]
fn cubes_round_trip() {
    let folder = tempfile::tempdir().unwrap();
    let maps =
        [0.0, 6.0, 12.0, 18.0].map(|offset| Map::new(2, 3, GRID.map(|v| v + offset).to_vec()).unwrap());
    for name in ["cube.npy", "cube.fits"] {
        let path = folder.path().join(name);
        write_cube(&path, &maps, None).unwrap();
        assert_counting_cube(read_map(&path, &ReadOptions::default()).unwrap());
    }
}

#[test]
fn samples_are_laid_out_as_the_formats_say() {
    assert!(written("a.npy", None).ends_with(&fixture("grid.npy")[128..]));
    assert_eq!(
        written("a.csv", Some("µm")),
        "# layout: matrix\n# unit: µm\n1.0,2.0,3.0\n4.0,5.0,6.0\n".as_bytes()
    );

    let fits = written("a.fits", Some("µm"));
    assert_eq!((fits.len(), &fits[2880..2928]), (5760, &GRID.map(f64::to_be_bytes).concat()[..]));
    assert!(fits[..2880].iter().all(|byte| (b' '..=b'~').contains(byte)));
    assert_eq!(read(edited(&fits, "BUNIT   = 'um", "BUNIT   = 'nm")).unwrap().unit.as_deref(), Some("nm"));
}

#[test]
fn a_unit_cannot_start_a_cell_or_a_line() {
    let csv = String::from_utf8(written("a.csv", Some("a,=1+1;@b\t\n9,9,9"))).unwrap();
    let comments: String = csv.lines().take(2).collect();
    assert!(csv.lines().count() == 4 && !comments.contains([',', ';', '\t', '=']), "{csv}");
}

#[test]
fn refusals_leave_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let point = Points::new(vec![0.0], vec![0.0], vec![1.0]).unwrap();
    assert_eq!(MapOutput::from_path("a.b.NPY").unwrap(), MapOutput::Npy);
    assert_refused(write_map(path("a.png"), &grid(), None), ".npy, .fits or .csv");
    assert_refused(write_points(path("a.npy"), &point, None), "must be .csv");
    assert_refused(write_cube(path("a.csv"), &[grid()], None), ".npy or .fits");
    assert_refused(write_cube(path("a.npy"), &[], None), "at least one plane");
    let unequal = [grid(), Map::new(3, 2, GRID.to_vec()).unwrap()];
    assert_refused(write_cube(path("a.npy"), &unequal, None), "plane 1 has 3 x 2 pixels");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
}
