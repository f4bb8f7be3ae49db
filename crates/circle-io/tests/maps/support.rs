//! Files, options and comparisons that the tests share.

use circle_fit::Map;
use circle_io::{Content, Error, MapFile, ReadOptions, read_map};

pub(crate) use crate::common::{assert_refused, fixture, seeded};

pub(crate) const NAN: f64 = f64::NAN;

/// The 2 x 3 array in most files of `tests/data`.
pub(crate) const GRID: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];

pub(crate) fn options(set: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    set(&mut options);
    options
}

pub(crate) fn key(key: &str) -> ReadOptions {
    options(|options| options.key = Some(key.into()))
}

pub(crate) fn shape(rows: usize, columns: usize) -> ReadOptions {
    options(|options| options.shape = Some((rows, columns)))
}

/// The file has no extension, so only its content can tell its format.
pub(crate) fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<MapFile, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    read_map(&file, options)
}

pub(crate) fn read(bytes: impl AsRef<[u8]>) -> Result<MapFile, Error> {
    read_with(bytes, &ReadOptions::default())
}

/// Replaces the first `old` in `bytes`.
#[track_caller]
pub(crate) fn edited(bytes: &[u8], old: &str, new: &str) -> Vec<u8> {
    let at = bytes.windows(old.len()).position(|window| window == old.as_bytes()).expect(old);
    [&bytes[..at], new.as_bytes(), &bytes[at + old.len()..]].concat()
}

#[track_caller]
pub(crate) fn map_of(file: &MapFile) -> &Map {
    let Content::Map(map) = &file.content else { panic!("not a map: {file:?}") };
    map
}

/// Equal to rounding, with NaN exactly where it is expected.
#[track_caller]
pub(crate) fn assert_values(found: &[f64], expected: &[f64]) {
    let agree = |(found, expected): (&f64, &f64)| match expected.is_nan() {
        true => found.is_nan(),
        false => (found - expected).abs() <= 4.0 * f64::EPSILON * expected.abs(),
    };
    let all_agree = found.len() == expected.len() && found.iter().zip(expected).all(agree);
    assert!(all_agree, "found {found:?}, expected {expected:?}");
}

#[track_caller]
pub(crate) fn assert_map(result: Result<MapFile, Error>, shape: (usize, usize), values: &[f64]) -> MapFile {
    let file = result.unwrap_or_else(|error| panic!("{error}"));
    let map = map_of(&file);
    assert_eq!((map.rows(), map.columns()), shape);
    assert_values(map.values(), values);
    file
}

/// Four planes of 2 x 3 pixels that count from 1.
#[track_caller]
pub(crate) fn assert_counting_cube(file: MapFile) {
    let Content::Cube(maps) = file.content else { panic!("not a cube") };
    assert_eq!(maps.len(), 4);
    for (plane, map) in maps.iter().enumerate() {
        assert_eq!((map.rows(), map.columns()), (2, 3));
        assert_values(map.values(), &GRID.map(|value| value + 6.0 * plane as f64));
    }
}
