//! `circle-basis verify`.

use std::io::{self, Write};
use std::path::PathBuf;

use circle_basis::{Check, Decimal, Finding};
use circle_io::read_table;

use crate::error::{Error, InFile};
use crate::output::{Output, check_destinations};
use crate::progress::Bar;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A table in the paper, JSON or CSV format
    file: PathBuf,
    /// The largest error that passes; below 1e-12 it may need the feature `rug`
    #[arg(long, default_value = "1e-10", allow_hyphen_values = true)]
    tolerance: Decimal,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(Arguments { file, tolerance, output }: &Arguments, bar: &Bar) -> Result<(), Error> {
    check_destinations(&[output.path()], &[Some(file)])?;
    let table = read_table(file)?;
    let audit = table.audit(tolerance, &bar.monitor)?;
    output.write(bar, |out| {
        let (count, max_n, bits) = (table.entries().len(), table.max_n(), audit.bits);
        let functions = if count == 1 { "function" } else { "functions" };
        writeln!(
            out,
            "{count} radial {functions} to n = {max_n}, tolerance {tolerance}, audited in {bits} bits"
        )?;
        audit.findings.iter().try_for_each(|finding| describe(out, finding))
    })?;
    let failed: Vec<_> = audit
        .findings
        .iter()
        .filter(|finding| finding.failures > 0)
        .map(|finding| finding.check.to_string())
        .collect();
    if failed.is_empty() { Ok(()) } else { Err(Error::Audit(failed.join(", "))).in_file(file) }
}

fn describe(out: &mut dyn Write, finding: &Finding) -> io::Result<()> {
    let verdict = if finding.failures == 0 { "ok" } else { "FAIL" };
    let measure = if finding.check == Check::Monotonicity { "least slope" } else { "worst error" };
    let figure = finding.figure.as_ref().map_or("overflow".to_owned(), Decimal::to_string);
    write!(out, "{:<14} {verdict:<5} {measure} {figure} at {}", finding.check, finding.mode)?;
    if let Some(partner) = finding.partner {
        write!(out, " with {partner}")?;
    }
    if finding.failures > 0 {
        write!(out, "; failures: {}", finding.failures)?;
    }
    writeln!(out)
}
