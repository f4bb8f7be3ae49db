//! The whole test run, cheapest checks first.

use crate::shell::{self, Result, cargo};
use crate::tools::{self, Python};

pub(crate) fn run() -> Result {
    tools::for_lints()?;
    tools::for_rug()?;
    let python = Python::new("ci-venv", "crates/circle-py/requirements-dev.txt")?;
    if std::env::var_os("CIRCLE_BASIS_MAPS").is_none() {
        eprintln!("CIRCLE_BASIS_MAPS is not set: the tests on measured maps are skipped");
    }

    shell::run(cargo("fmt --all --check"))?;
    for check in ["ruff check .", "ruff format --check .", "mypy"] {
        shell::run(python.module(check))?;
    }
    for features in ["", "--features rug"] {
        shell::run(cargo(&format!(
            "clippy --locked --workspace --all-targets {features} -- --deny warnings"
        )))?;
        let mut test = cargo(&format!("test --locked --workspace {features}"));
        // Snapshots come from `regen-table` alone.
        test.env("INSTA_UPDATE", "no");
        shell::run(test)?;
    }
    let mut document = cargo("doc --locked --workspace --no-deps --features rug");
    document.env("RUSTDOCFLAGS", "--deny warnings");
    shell::run(document)?;
    crate::compute(&["regen-table", "--check"])?;

    python.install_package("dev")?;
    shell::run(python.module("pytest"))
}
