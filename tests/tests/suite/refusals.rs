//! Bad input gets one message and status 1; bad usage gets status 2.

use crate::command::Folder;

#[test]
fn impossible_requests_name_their_cause() {
    let folder = Folder::new();
    for (line, cause) in [
        ("eval 3 2 --r 0.5", "n - m is odd"),
        ("eval 3 -5 --r 0.5", "|m| exceeds n"),
        ("eval 202 0 --r 0.5", "limit of 200"),
        ("eval 3 1 --r 0.5,NaN", "NaN is not in [0, 1]"),
        ("eval 3 1 --r -0.1", "-0.1 is not in [0, 1]"),
        ("table --max-n 4000000000", "limit of 200"),
        ("table --max-n 30 --quadrature romberg", "n <= 29"),
        ("table -o missing/table.txt", "folder"),
        ("verify missing.txt", "missing.txt"),
        ("render --mode 2,0 --size 16385 -o map.npy", "16384"),
        ("render --mode 2,0 -o map.bmp", "npy, fits, csv or png"),
        ("plot radial --m 5 --max-n 3 -o picture.svg", "5"),
    ] {
        folder.refuses(line, cause);
    }
}

#[cfg(not(feature = "rug"))]
#[test]
fn many_digits_say_how_to_get_them() {
    let folder = Folder::new();
    folder.ok("table --max-n 3 -o table.txt");
    for line in ["table --digits 30", "eval 1 1 --r 0.5 --digits 30", "verify table.txt --tolerance 1e-30"] {
        folder.refuses(line, "--features rug");
    }
}

#[test]
fn bad_usage_has_its_own_status() {
    let folder = Folder::new();
    for line in [
        "",
        "table --format xml",
        "eval 1 1",
        "fit map --center 3",
        "fit map --remove wobble",
        "table --threads 0",
    ] {
        assert_eq!(folder.run(line).status, 2, "{line}");
    }
}

#[test]
fn a_refused_fit_leaves_existing_files_as_they_were() {
    let folder = Folder::new();
    folder.write_map("map.npy", 16, |x, y| x * y);
    folder.write_map("small.npy", 8, |_, _| 1.0);
    folder.write_map("signed.npy", 16, |x, _| x);
    folder.write_map("line.npy", 64, |x, y| if x == y { 1.0 } else { f64::NAN });
    folder.write_map("blank.npy", 16, |_, _| f64::NAN);
    folder.write("cut.npy", &std::fs::read(folder.path("map.npy")).unwrap()[..500]);
    folder.write("foreign.dat", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    folder.write("out.json", "precious");
    for (arguments, cause) in [
        ("map.npy", "208 points are fewer than the 276 modes; the order n <= "),
        ("map.npy --max-n 200", "fewer than the 20301 modes"),
        ("line.npy --max-n 3", "deficient rank; the order n <= 0 would work"),
        ("map.npy --mask small.npy", "small.npy: the shape of the mask is 8 x 8"),
        ("map.npy --weights signed.npy", "signed.npy: the weight at row 0, column 0"),
        ("map.npy --radius -1", "radius"),
        ("map.npy --obscuration 1", "obscuration"),
        ("map.npy --center 500,500 --radius 3", "lies in the aperture"),
        ("map.npy --max-n 2 --max-memory 1e-6", "memory"),
        ("map.npy --max-n 2 --residual map.npy", "would replace an input"),
        ("map.npy --max-n 2 --plot fit.gif", "svg"),
        ("blank.npy", "invalid"),
        ("cut.npy", "truncated"),
        ("foreign.dat", "PNG"),
    ] {
        folder.refuses(&format!("fit {arguments} -o out.json"), cause);
        assert_eq!(folder.text("out.json"), "precious");
    }
}

#[test]
fn damaged_coefficient_files_are_refused() {
    let folder = Folder::new();
    let term = r#"{"n": 1, "m": 1, "value": 2.0}"#;
    for (version, terms, cause) in
        [(2, term.to_owned(), "version 2"), (1, format!("{term}, {term}"), "(1, 1)")]
    {
        let header = format!(
            r#""format": "circle-basis/coefficients", "version": {version}, "basis": "minimax", "norm": "rms""#
        );
        folder.write("set.json", format!(r#"{{{header}, "coefficients": [{terms}]}}"#));
        folder.refuses("render set.json -o map.npy", cause);
        folder.refuses("convert set.json --to zernike", cause);
    }
}
