//! A table as JSON.
//!
//! The form is that of [`Table`]'s `Deserialize`, which is not used: it rounds a long bare number to `f64`.

use std::collections::BTreeSet;
use std::io::{self, Write};

use circle_basis::{Decimal, Entry, PhaseForm, Table};

use super::STAMP;
use super::assemble::as_double;
use crate::document::json::{Node, Object, parse};
use crate::document::mode_of;
use crate::error::Fault;

pub(super) fn write(out: &mut dyn Write, table: &Table<Decimal>) -> io::Result<()> {
    write!(out, "{{\n  \"format\": \"{}\",\n  \"version\": {},\n  \"modes\": ", STAMP.format, STAMP.version)?;
    for (index, entry) in table.entries().iter().enumerate() {
        write!(out, "{}\n    {}", if index == 0 { "[" } else { "," }, serde_json::to_string(entry)?)?;
    }
    writeln!(out, "\n  ]\n}}")
}

pub(super) fn read(source: &str) -> Result<Table<Decimal>, Fault> {
    let root = parse(source, STAMP)?.object()?;
    root.check_stamp(STAMP)?;
    let modes = root.required("modes")?;
    let (mut entries, mut seen) = (Vec::new(), BTreeSet::new());
    for item in modes.items("a mode")? {
        let entry = read_entry(&item.object()?)?;
        if !seen.insert(entry.mode()) {
            return Err(item.spot().blame(circle_basis::Error::RepeatedMode(entry.mode())));
        }
        entries.push(entry);
    }
    Table::new(entries).map_err(|error| modes.spot().blame(error))
}

fn read_entry(object: &Object) -> Result<Entry<Decimal>, Fault> {
    let mode = mode_of(&object.number("n")?, &object.number("m")?)?;
    let list = |key| {
        let items = object.optional(key).map_or(Ok(Vec::new()), |list| list.items("a coefficient"))?;
        items.into_iter().map(read_number).collect::<Result<Vec<_>, _>>()
    };
    let amplitude = read_number(object.required("amplitude")?)?;
    let entry = Entry::new(mode, amplitude, list("alpha")?, list("beta")?, list("g")?)
        .map_err(|error| object.spot.blame(error))?;
    let form = object.required("form")?.string()?;
    if form.choice::<PhaseForm>("cosine, polynomial or exponential")? != entry.form() {
        return Err(form.must_be("cosine for m = 0, polynomial with alpha and beta, or exponential with g"));
    }
    Ok(entry)
}

/// A bare number is an `f64` only if that prints with the same digits.
fn read_number(node: Node) -> Result<Decimal, Fault> {
    let value = node.number()?;
    let number = value.decimal()?;
    let is_double = !node.is_string()
        && serde_json::to_string(&number.to_f64())
            .is_ok_and(|printed| digits(&printed).eq(digits(&value.text)));
    Ok(if is_double { as_double(&number) } else { number })
}

/// The digits from the first to the last that is not zero.
fn digits(number: &str) -> impl Iterator<Item = char> {
    let significand = number.split(['e', 'E']).next().unwrap_or(number);
    significand.trim_matches(['-', '.', '0']).chars().filter(char::is_ascii_digit)
}
