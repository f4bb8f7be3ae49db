//! Fits of public measurements, against an independent solver.

use std::io::Write;
use std::path::PathBuf;

use circle_io::Content;
use circle_tests::{data, largest_difference};
use serde_json::Value;

use crate::command::{Folder, number, values};

/// A folder with a copy of one map, or `None` if the maps are not at hand.
fn with_map(name: &str) -> Option<Folder> {
    let Some(maps) = std::env::var_os("CIRCLE_BASIS_MAPS") else {
        // Not `eprintln!`, which the test harness would hide.
        let _ = writeln!(std::io::stderr(), "skipped: set CIRCLE_BASIS_MAPS to a folder that holds {name}");
        return None;
    };
    let folder = Folder::new();
    folder.copy(PathBuf::from(maps).join(name), name);
    Some(folder)
}

#[test]
fn the_reference_fits_are_reproduced() {
    let cases: Vec<Value> =
        serde_json::from_str(&std::fs::read_to_string(data("fits.json")).unwrap()).unwrap();
    for case in cases {
        let (map, options) = (case["map"].as_str().unwrap(), case["options"].as_str().unwrap());
        let Some(folder) = with_map(map) else { return };
        let fit = folder.json(&format!("fit {map} {options}"));
        let expected: Vec<f64> =
            case["first_15_coefficients"].as_array().unwrap().iter().map(number).collect();
        assert!(largest_difference(&values(&fit["coefficients"])[..15], &expected) <= 1e-6);
        assert!((number(&fit["residual_rms"]) - number(&case["residual_rms"])).abs() <= 1e-6);
        assert!((number(&fit["condition"]) / number(&case["condition"]) - 1.0).abs() <= 1e-2);
        assert_eq!(fit["points"], case["points"]);
    }
}

#[test]
fn a_ragged_map_gets_its_enclosing_circle() {
    let Some(folder) = with_map("prysm_zygo.dat") else { return };
    let fit = folder.json("fit prysm_zygo.dat --max-n 2");
    let circle = [&fit["aperture"]["center"][0], &fit["aperture"]["center"][1], &fit["aperture"]["radius"]];
    // From SciPy's SLSQP on the convex hull of the valid pixels.
    assert!(largest_difference(&circle.map(number), &[211.215_032, 215.554_747, 216.131_937]) < 1e-6);
    assert_eq!(fit["points"], 136_359);
}

#[test]
fn on_a_ragged_map_minimax_is_better_conditioned_and_zernike_fits_closer() {
    let Some(folder) = with_map("prysm_zygo.dat") else { return };
    for (basis, condition, residual) in [("minimax", 38.0, 11.8), ("zernike", 390.0, 8.2)] {
        let fit = folder
            .json(&format!("fit prysm_zygo.dat --center 212.83,217.63 --radius 218.09 --basis {basis}"));
        assert!((number(&fit["condition"]) / condition - 1.0).abs() < 0.02);
        assert!((number(&fit["residual_rms"]) - residual).abs() <= 0.05);
    }
}

#[test]
fn a_cube_is_fitted_plane_by_plane() {
    let name = "keck_nirc2_phase_maps_corr.fits";
    let Some(folder) = with_map(name) else { return };
    assert!(folder.run(&format!("fit {name} --plane 0 --max-n 2")).messages.contains("--invalid 0"));
    let planes = folder.json(&format!("fit {name} --invalid 0 --residual left.npy"));
    let single = folder.json(&format!("fit {name} --invalid 0 --plane 80"));
    assert!(planes[80]["plane"] == 80 && planes[80]["coefficients"] == single["coefficients"]);
    assert!(matches!(folder.content("left.npy"), Content::Cube(residuals) if residuals.len() == 81));

    folder.write("planes.json", planes.to_string());
    folder.ok("render planes.json --size 32 -o model.fits");
    assert!(matches!(folder.content("model.fits"), Content::Cube(models) if models.len() == 81));
}
