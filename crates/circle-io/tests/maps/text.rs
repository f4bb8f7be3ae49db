//! Text as people save it.

use circle_io::{Content, Error, MapFile, TextLayout, Warning};

use crate::support::*;

const MATRIX: [f64; 8] = [1.5, -2.0, 300.0, 4.0, 5.0, NAN, 7.0, 8.25];

fn read_as(text: &str, layout: TextLayout) -> Result<MapFile, Error> {
    read_with(text, &options(|options| options.layout = Some(layout)))
}

#[track_caller]
fn assert_points(result: Result<MapFile, Error>) -> MapFile {
    let file = result.unwrap_or_else(|error| panic!("{error}"));
    let Content::Points(points) = &file.content else { panic!("not points: {file:?}") };
    assert_values(points.x(), &[0.5, 0.0, 1.0, -1.0]);
    assert_values(points.y(), &[1.0, 2.0, 3.0, 4.0]);
    assert_values(points.values(), &[7.0, NAN, 9.0, 0.0]);
    file
}

#[test]
fn spellings_of_one_matrix() {
    for text in [
        "1.5,-2,300,4\n5,NaN,7,8.25",
        "  1.5  -2 3.0D+02\t4\r\n\r\n5 nan 7 8.25 # last\r\n",
        "1.5\t-2\t300\t4\r5\t\t7\t8.25\r",
        "sep=;\n1,5;−2;300;4\n5;;7;8,25\n",
        "1,5 -2 300 4\n5 NA 7 8,25\n",
        "\"1,5\",\"-2\",\"300\",\"4\"\n\"5\",\"\",\"7\",\"8,25\"\n",
        "1.5,\t-2,\t300,\t4,\n5,\t#N/A,\t7,\t8.25,\n",
        "\u{feff}# a\n% b\n! c\n```\n1.5|-2|300|4\n5||7|8.25\n```\n",
        "# height over x and y\n1.5,-2,300,4\n5,,7,8.25\n",
    ] {
        assert_eq!(assert_map(read(text), (2, 4), &MATRIX).warnings, [], "{text}");
        assert_map(read_with(text, &shape(2, 4)), (2, 4), &MATRIX);
    }
}

#[test]
fn what_is_skipped_is_reported() {
    for (text, warning) in [
        (
            "[Mirror 3]\nWavelength,632.8,,\n,,,\n1.5,-2,300,4\n5,NaN,7,8.25\n",
            Warning::SkippedLines { first: 1, count: 2 },
        ),
        (",1.5,-2,300,4\n,5,NaN,7,8.25\n,,,,\n", Warning::SkippedMargins { rows: 1, columns: 1 }),
        (",0,1,2,3\n0,1.5,-2,300,4\n1,5,,7,8.25\n", Warning::SkippedLabels),
    ] {
        assert_eq!(assert_map(read(text), (2, 4), &MATRIX).warnings[0], warning);
    }
    for (text, warning) in [
        ("0,1,2,3\n1.5,2,3,4\n".into(), Warning::CountingFirstRow { line: 1 }),
        ("0 1 1 0\n0 1 1 0\n".into(), Warning::ZeroCorners),
        ("1,250\t2,500\n3,125\t4,000\n".into(), Warning::DecimalCommas),
        ("1,2,3,4\n,,,\n1,2,3,4\n".into(), Warning::EmptyRows { first: 2, count: 1 }),
        ("1 2 3 4\n".repeat(20), Warning::NarrowMatrix { rows: 20, columns: 4 }),
    ] {
        assert_eq!(read(text).unwrap().warnings, [warning]);
    }
}

#[test]
fn empty_cells_around_a_disk_are_pixels() {
    let mut disk = [NAN; 25];
    [7, 11, 12, 13, 17].into_iter().for_each(|pixel| disk[pixel] = 1.0);
    for separator in [",", "\t", ";"] {
        let text = ",,,,\n,,1,,\n,1,1,1,\n,,1,,\n,,,,\n".replace(',', separator);
        assert_eq!(assert_map(read(&text), (5, 5), &disk).warnings, []);
        assert_map(read_with(&text, &shape(5, 5)), (5, 5), &disk);
    }
}

#[test]
fn flat_streams() {
    for text in ["1\n2\n3\n4\n5\n6\n", "1 2 3 4 5 6", "title\n1,2,3,4,\n5,6\n", "1,0\n2\n3\n4,0\n5\n6,0\n"] {
        assert_map(read_with(text, &shape(2, 3)), (2, 3), &GRID);
        assert_refused(read(text), "--shape");
        assert_refused(read_with(text, &shape(2, 2)), "--shape 2x2 does not hold");
    }
    assert_map(read_with("1,2\n3,4\n5,6\n", &shape(3, 2)), (3, 2), &GRID);
    assert_refused(read_with("1 2\n3 4\n5 6\n", &shape(2, 3)), "contradicts the file's 3 rows and 2 columns");
    assert_refused(read_with("1 2 3 4\n".repeat(4), &shape(2, 8)), "contradicts");
    assert_refused(read_with("#DIV/0!\n2\n3\n4\n", &shape(2, 2)), "line 1, field 1: `#DIV/0!`");
    assert_refused(read_with("1\n\"\"\n2\n3\n4\n", &shape(2, 2)), "the file's 5 values");
    assert_map(read_with("title\n\"\"\n1\n\"\"\n3\n4\n", &shape(2, 2)), (2, 2), &[1.0, NAN, 3.0, 4.0]);
    let wrapped = read_with("1 2\n".repeat(8), &shape(4, 4)).unwrap();
    assert_eq!(wrapped.warnings, [Warning::Reshaped { lines: 8, width: 2 }]);
}

#[test]
fn spellings_of_one_set_of_points() {
    for text in [
        "0.5 1 7\n0 2 nan\n1 3 9\n-1 4 0\n",
        "0.5,1,7,\n0,2,,\n,,,\n1,3,9,\n-1,4,0,\n",
        "Z;Y;X\n7;1;0,5\n;2;0\n9;3;1\n0;4;-1\n",
        "# columns: y x opd\n1 0.5 7\n2 0 NaN\n3 1 9\n4 -1 0\n",
        "name,x,y,z\n,mm,mm,nm\na b,0.5,1,7\nc,0,2,\nd,1,3,9\ne,-1,4,0\n",
        "row,col,dev\n1,0.5,7\n2,0,\n3,1,9\n4,-1,0\n",
        "Ypos Xpos Height\n1 0.5 7\n2 0 NaN\n3 1 9\n4 -1 0\n",
        "row,col,x,y,z\n0,0,0.5,1,7\n0,1,0,2,\n1,0,1,3,9\n1,1,-1,4,0\n",
        "2024-01-05 12:30:00\n0.5 1 7\n0 2 nan\n1 3 9\n-1 4 0\n",
        ",x,y,dev\n0,0.5,1,7\n1,0,2,\n2,1,3,9\n3,-1,4,0\n",
    ] {
        assert_points(read(text));
    }
    let file = assert_points(read(b"x (mm) y (mm) z (\xb5m)\n0.5 1 7\n0 2 nan\n1 3 9\n-1 4 0\n"));
    assert_eq!((file.unit.as_deref(), &file.warnings[..]), (Some("µm"), &[][..]));
    let file = assert_points(read_as("0.5 1 7 1\n0 2 nan 1\n1 3 9 1\n-1 4 0 1\n", TextLayout::Points));
    assert_eq!(file.warnings, [Warning::SkippedColumns { count: 1 }]);
    // The marker applies to values, not to coordinates.
    assert_points(read_with(
        "0.5 1 7\n0 2 1\n1 3 9\n-1 4 0\n",
        &options(|options| options.invalid = Some(1.0)),
    ));
}

#[test]
fn three_by_three_needs_a_layout() {
    let text = "1 1 1\n".repeat(3);
    assert_refused(read(&text), "--layout matrix");
    assert_map(read_as(&text, TextLayout::Matrix), (3, 3), &[1.0; 9]);
    assert!(matches!(read_as(&text, TextLayout::Points).unwrap().content, Content::Points(_)));
}

#[test]
fn markers_printed_from_float32() {
    let text = "1 -9.999900390625e+03\n-9999.9 4\n";
    let marked = read_with(text, &options(|options| options.invalid = Some(-9999.9)));
    assert_eq!(assert_map(marked, (2, 2), &[1.0, NAN, NAN, 4.0]).warnings, []);
    let missed = read_with(text, &options(|options| options.invalid = Some(-9999.0)));
    assert_eq!(missed.unwrap().warnings, [Warning::UnusedMarker { marker: -9999.0 }]);
}

#[test]
fn flaws_are_named_with_their_place() {
    for (text, cause) in [
        ("1,2,3,4\n5,6,7\n", "line 2: this line has 3 values, but line 1 has 4"),
        ("1,2,3,4\n5,six,7,8\n", "line 2, field 2: `six` is not a number"),
        ("about 1,2,3,4\n5,6,7,8\n1,2,3,4\n", "line 1, field 1: `about 1`"),
        ("#DIV/0!,2,3,4\n5,6,7,8\n1,2,3,4\n", "line 1, field 1: `#DIV/0!`"),
        ("1.5-2.5 3 4\n5 6 7 8\n1 2 3 4\n", "line 1, field 1: `1.5-2.5`"),
        ("1\u{a0}2\u{a0}3\u{a0}4\n5 6 7 8\n1 2 3 4\n", r"line 1, field 1: `1\u{a0}2"),
        ("r (mm),theta (rad),z\n1,2,3\n4,5,6\n", "line 1: cannot read points in polar coordinates"),
        ("a,1,2,3\nb,4,5,6\n", "line 1, field 1: `a`"),
        ("1 2 3 4\n5 6 7 8\nend\n", "line 3, field 1: `end`"),
        ("1 2 3 4\n5 1e999 7 8\n", "line 2, field 2: the value is infinite"),
        ("1\t2\t3\t4\n5\t1,234\t7\t8\n", "thousands separator"),
        ("1.5;2;3;4\n5;1,234;7;8\n", "other numbers have a point"),
        ("1;2;3;4\n5;1.234,5;7;8\n", "none between thousands"),
        ("1,5, 2,5\n3,5, 4,5\n", "both as decimal marks and between values"),
        ("x,y,z\n0,5,1,5,2,5\n", "line 2: this line has 6 fields, but the header names 3"),
        ("x,y\n0.5,1\n", "three columns"),
        ("x,y,z\n1,2,3\n,2,3\n", "line 3: the point lacks"),
        ("nan nan\nnan nan\n", "every value is invalid"),
    ] {
        assert_refused(read(text), cause);
    }
    assert_refused(
        read(("1 ".repeat(20000) + "\n").repeat(3)),
        "line 2: the file exceeds the limit of 16384",
    );
}
