//! The tables of `docs/accuracy.md`.

use circle_basis::{PAPER_ORDER, Table};
use circle_tests::accuracy::{self, Errors};
use circle_tests::published;

use crate::shell::Result;

/// The hardest chains of the continuation, and some of every kind.
const CHAINS: [u32; 8] = [0, 1, 2, 8, 33, 60, 120, 190];

pub(crate) fn run() -> Result {
    println!(
        "| functions | Q, max | mean | Q′, max | mean | Q″, max | mean |\n| --- | --- | --- | --- | --- | --- | --- |"
    );
    row("minimax, n ≤ 29", &accuracy::minimax(0..=PAPER_ORDER, None));
    row("minimax, 30 ≤ n ≤ 100", &accuracy::minimax(30..=100, Some(&CHAINS[..6])));
    row("minimax, 100 < n ≤ 200", &accuracy::minimax(101..=200, Some(&CHAINS)));
    row("Zernike, n ≤ 29", &accuracy::zernike(0..=PAPER_ORDER, None));
    row("Zernike, 30 ≤ n ≤ 200", &accuracy::zernike(30..=200, Some(&CHAINS)));

    let exact = Table::built_in(PAPER_ORDER, &Default::default())?;
    let solved = published::compare(&Table::solve(PAPER_ORDER)?, &exact);
    let printed = published::compare(&published::table().to_f64(), &exact);
    println!("\n| worst error | published table, n ≤ 22 | `table` in f64, n ≤ 29 |\n| --- | --- | --- |");
    for ((name, printed), (_, solved)) in printed.named().into_iter().zip(solved.named()) {
        println!("| {name} | {printed} | {solved} |");
    }
    Ok(())
}

fn row(name: &str, errors: &[Errors; 3]) {
    let cells: Vec<_> =
        errors.iter().map(|errors| format!("{:.1e} | {:.1e}", errors.max, errors.mean)).collect();
    println!("| {name} | {} |", cells.join(" | "));
}
