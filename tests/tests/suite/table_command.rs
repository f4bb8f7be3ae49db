//! `table`, `verify`, `eval` and `plot`.

use std::io::Read;
use std::process::Stdio;

use circle_tests::data;

use crate::command::Folder;

#[test]
fn the_paper_format_has_its_order() {
    let table = Folder::new().ok("table --max-n 3");
    let keys: Vec<_> = table.lines().map(|line| line.rsplit_once(' ').unwrap().0).collect();
    let expected = "1 1 N,1 1 0 B,1 1 1 t,2 2 N,2 2 0 B,2 2 2 t,3 3 N,3 3 0 B,3 3 3 t,3 1 N,3 1 0 B,3 1 1 B,3 1 1 t,3 1 3 t";
    assert_eq!(keys.join(","), expected);
}

#[test]
fn verify_passes_the_programs_own_output_in_every_format() {
    let folder = Folder::new();
    for name in ["table.txt", "table.json", "table.csv"] {
        folder.ok(&format!("table --max-n 34 -o {name}"));
        assert_eq!(folder.ok(&format!("verify {name} --tolerance 1e-12")).matches(" ok ").count(), 5);
    }
    assert!(folder.text("table.txt").contains("\n30 8 38 g ") && folder.text("table.json").starts_with('{'));
}

#[test]
fn verify_names_the_worst_pair_of_the_published_table() {
    let folder = Folder::new();
    folder.copy(data("paper-table.txt"), "paper.txt");
    let outcome = folder.run("verify paper.txt");
    assert!(
        outcome.status == 1 && outcome.out.contains("2.11e-3 at (20, 12) with (18, 12)"),
        "{}",
        outcome.out
    );
    folder.ok("verify paper.txt --tolerance 3e-3");
}

#[test]
fn verify_catches_each_kind_of_damage() {
    let folder = Folder::new();
    let table = folder.ok("table --max-n 32");
    for (key, value, check, mode) in [
        ("7 3 N", "2.06", "norm", "(7, 3)"),
        ("2 2 N", "-2", "norm", "(2, 2)"),
        ("9 1 4 B", "1.0000001", "rim phase", "(9, 1)"),
        ("9 5 7 t", "-26.8", "beta", "(9, 5)"),
        ("11 3 0 B", "-0.001", "monotonicity", "(11, 3)"),
        ("31 1 40 g", "0.01", "monotonicity", "(31, 1)"),
        ("31 5 1 g", "-1e300", "orthogonality", "(31, 5)"),
    ] {
        let replace = |line: &str| {
            if line.starts_with(&format!("{key} ")) {
                format!("{key} {value}\n")
            } else {
                format!("{line}\n")
            }
        };
        folder.write("damaged", table.lines().map(replace).collect::<String>());
        let outcome = folder.run("verify damaged");
        let is_named = |line: &str| line.starts_with(check) && line.contains("FAIL") && line.contains(mode);
        assert!(outcome.status == 1 && outcome.out.lines().any(is_named), "{key}: {}", outcome.out);
    }
}

#[test]
fn eval_prints_a_line_for_each_radius() {
    let folder = Folder::new();
    assert_eq!(folder.ok("eval 2 -2 --r 0,1"), "0 0\n1 2.0\n");
    assert_eq!(folder.ok("eval 3 1 --r 1 --derivative 1"), "1 0\n");
    assert_eq!(folder.ok("eval 1 1 --r 0.25 --basis zernike"), "0.25 0.5\n");
    let bend: f64 = folder.ok("eval 2 2 --r 0 --derivative 2")[2..].trim().parse().unwrap();
    assert!((bend - std::f64::consts::TAU).abs() < 1e-14);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    let mut child =
        folder.command("table --max-n 50").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 1]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn every_plot_comes_in_both_formats() {
    let folder = Folder::new();
    for subject in ["radial --m 10 --zernike", "phase --m 5", "modes --max-n 3"] {
        folder.ok(&format!("plot {subject} -o picture.svg"));
        assert!(folder.text("picture.svg").trim_end().ends_with("</svg>"));
        folder.ok(&format!("plot {subject} -o picture.png"));
        assert!(std::fs::read(folder.path("picture.png")).unwrap().starts_with(b"\x89PNG"));
    }
}
