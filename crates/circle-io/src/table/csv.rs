//! A table as CSV, one coefficient a row.

use std::io::{self, Write};

use circle_basis::{Decimal, Table};

use super::STAMP;
use super::assemble::{Assembly, Record};
use super::label::labelled;
use crate::document::Sheet;
use crate::error::Fault;

const COLUMNS: [&str; 5] = ["n", "m", "symbol", "index", "value"];

pub(super) fn write(out: &mut dyn Write, table: &Table<Decimal>) -> io::Result<()> {
    writeln!(out, "{},rows,format,version", COLUMNS.join(","))?;
    let rows = table.entries().iter().flat_map(labelled).count();
    let shared = format!("{rows},{},{}", STAMP.format, STAMP.version);
    for entry in table.entries() {
        let (n, m) = (entry.mode().n(), entry.mode().m());
        for (label, value) in labelled(entry) {
            let index = label.index.map(|index| index.to_string()).unwrap_or_default();
            writeln!(out, "{n},{m},{},{index},{value},{shared}", label.symbol.letter())?;
        }
    }
    Ok(())
}

pub(super) fn find(text: &str) -> Option<Sheet<'_>> {
    Sheet::find(text, &COLUMNS)
}

pub(super) fn read(sheet: &Sheet) -> Result<Table<Decimal>, Fault> {
    sheet.check(STAMP, &COLUMNS, &["n", "value"])?;
    let mut assembly = Assembly::default();
    for row in sheet.rows() {
        let [n, m, symbol, value] = ["n", "m", "symbol", "value"].map(|name| row.cell(name));
        assembly.add(&Record { n, m, symbol, index: row.optional("index"), value })?;
    }
    // After the modes, because the name of a missing coefficient says more than a count.
    let table = assembly.finish()?;
    sheet.check_count()?;
    Ok(table)
}
