//! `fit`, `render` and `convert` on maps whose answers are known.

use circle_basis::Mode;
use circle_fit::Statistics;
use circle_io::Content;
use circle_tests::largest_difference;
use serde_json::json;

use crate::command::{Folder, number, values};

/// Writes a coefficient file, and returns its values.
fn write_coefficients(folder: &Folder, name: &str, basis: &str, norm: &str, max_n: u32) -> Vec<f64> {
    let term =
        |mode: Mode| json!({"n": mode.n(), "m": mode.m(), "value": f64::from(mode.ansi().pow(2) + 1).sin()});
    let terms: Vec<_> = Mode::up_to(max_n).unwrap().into_iter().map(term).collect();
    let file = json!({
        "format": "circle-basis/coefficients", "version": 1, "basis": basis, "norm": norm, "unit": "nm", "coefficients": terms
    });
    folder.write(name, file.to_string());
    values(&file["coefficients"])
}

#[test]
fn render_then_fit_returns_the_coefficients() {
    let folder = Folder::new();
    for (basis, norm, max_n) in
        [("minimax", "rms", 22), ("zernike", "peak", 22), ("minimax", "l2", 33), ("minimax", "peak", 2)]
    {
        let expected = write_coefficients(&folder, "set.json", basis, norm, max_n);
        for size in [128, 129] {
            for file in ["map.npy", "map.fits", "map.csv"] {
                folder.ok(&format!("render set.json --size {size} -o {file}"));
                let fit = folder.json(&format!("fit {file} --basis {basis} --norm {norm} --max-n {max_n}"));
                assert!(largest_difference(&values(&fit["coefficients"]), &expected) < 1e-10);
                assert_eq!(number(&fit["aperture"]["radius"]), f64::from(size) / 2.0);
                assert_eq!(fit["unit"], if file == "map.npy" { json!(null) } else { json!("nm") });
            }
        }
    }
}

#[test]
fn removing_alignment_terms_leaves_only_rounding() {
    let folder = Folder::new();
    folder
        .write_map("map.npy", 90, |x, y| 7.0 + 300.0 * x - 40.0 * y + 100.0 * (2.0 * (x * x + y * y) - 1.0));
    let fit = folder
        .json("fit map.npy --remove piston,tilt,defocus --norm peak --obscuration 0.2 --residual left.fits");
    assert!(largest_difference(&values(&fit["removed"]), &[7.0, -40.0, 300.0, 100.0]) < 1e-12);
    assert!(
        number(&fit["residual_rms"]) < 1e-12
            && values(&fit["coefficients"]).iter().all(|value| value.abs() < 1e-11)
    );
    let Content::Map(residual) = folder.content("left.fits") else { panic!("not a map") };
    assert_eq!(Statistics::of(residual.values()).unwrap().count as f64, number(&fit["points"]));
    // Every minimax mode is flat at the rim, so without the removal a slope there is left over.
    assert!(number(&folder.json("fit map.npy")["residual_rms"]) > 0.1);
}

#[test]
fn the_text_report_has_the_figures_and_the_names() {
    let folder = Folder::new();
    folder.write_map("map.csv", 4, |x, _| 8.0 * x);
    let report = folder.ok("fit map.csv --max-n 1 --basis zernike --unit µm --plot fit.svg");
    for part in [
        "center 1.5,1.5, radius 2, obscuration 0",
        "12 used, 4 left out",
        "RMS 3.82971 µm, peak-to-valley 12.0000 µm",
        "    2    1    1       4.00000       8.00000  tilt x",
    ] {
        assert!(report.contains(part), "{part} is not in\n{report}");
    }
    assert!(folder.text("fit.svg").contains("µm"));
}

#[test]
fn masks_and_weights_take_bad_pixels_out() {
    let folder = Folder::new();
    let is_good = |x: f64, y: f64| (x - 0.3).hypot(y) > 0.2;
    folder.write_map("map.npy", 40, |x, y| if is_good(x, y) { 2.0 * y } else { 1e6 });
    folder.write_map("good.fits", 40, |x, y| f64::from(is_good(x, y)) * (2.0 + x));
    for flag in ["--mask", "--weights"] {
        let fit = folder.json(&format!(
            "fit map.npy --max-n 1 --basis zernike --center 19.5,19.5 --radius 20 {flag} good.fits"
        ));
        assert!(largest_difference(&values(&fit["coefficients"]), &[0.0, 1.0, 0.0]) < 1e-14);
    }
}

#[test]
fn points_are_fitted_in_their_own_unit() {
    let folder = Folder::new();
    let spiral = |i: i32| f64::from(i).sin_cos().into();
    let line = |i: i32| {
        let [y, x] = <[f64; 2]>::map(spiral(i), |part| part * f64::from(i) / 50.0);
        format!("{},{},{}\n", 0.01 * x - 3.0, 0.01 * y, 6.0 * x)
    };
    folder.write("points.txt", (0..50).map(line).collect::<String>());
    let fit = folder
        .json("fit points.txt --max-n 1 --basis zernike --center -3,0 --radius 0.01 --residual left.csv");
    assert!(largest_difference(&values(&fit["coefficients"]), &[0.0, 0.0, 3.0]) < 1e-12);
    assert!(
        matches!(folder.content("left.csv"), Content::Points(left) if left.values().iter().all(|e| e.abs() < 1e-12))
    );
}

#[test]
fn convert_reports_what_the_truncation_loses() {
    let folder = Folder::new();
    for (n, m, share) in [(1, 1, 0.0017), (2, 0, 0.0097)] {
        let terms = [json!({"n": n, "m": m, "value": 1.0})];
        let file = json!({"format": "circle-basis/coefficients", "version": 1, "basis": "zernike", "norm": "rms", "coefficients": terms});
        folder.write("term.json", file.to_string());
        let messages = folder.run("convert term.json --to minimax --max-n 22 -o minimax.json").messages;
        let lost: f64 = messages.split_once("loses ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
        assert!((lost - share).abs() <= 5e-5, "{messages}");
        let kept: f64 = values(&folder.json("convert minimax.json --norm rms")["coefficients"])
            .iter()
            .map(|c| c * c)
            .sum();
        assert!((kept + lost * lost - 1.0).abs() < 1e-9);
    }
}

#[test]
fn convert_turns_and_mirrors() {
    let folder = Folder::new();
    let [piston, y, x] = write_coefficients(&folder, "set.json", "minimax", "rms", 1)[..] else {
        panic!("three modes")
    };
    let turned = folder.json("convert set.json --mirror x --rotate 90");
    assert!(largest_difference(&values(&turned["coefficients"]), &[piston, -x, -y]) < 1e-15);
}

#[test]
fn the_basis_stays_well_conditioned_on_coarse_grids() {
    let folder = Folder::new();
    for (size, max_n, basis, expected) in [
        (64, 40, "minimax", 15.0),
        (64, 40, "zernike", 3.7e4),
        (128, 60, "minimax", 2.1),
        (128, 60, "zernike", 6.8e4),
    ] {
        folder.ok(&format!("render --mode 0,0 --size {size} -o disk.npy"));
        let outcome = folder.run(&format!("fit disk.npy --max-n {max_n} --basis {basis} --format json"));
        let condition =
            number(&serde_json::from_str::<serde_json::Value>(&outcome.out).unwrap()["condition"]);
        assert!((condition / expected - 1.0).abs() < 0.1, "{basis} on {size}: {condition}");
        assert_eq!(outcome.messages.contains("ill-conditioned"), basis == "zernike");
    }
}
