//! Files as editors, spreadsheets and data frames save them give the clean file's result.

use crate::support::*;

fn saved_by_editors(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let annotated = format!("2026 run, format version 3\n\n# a note\n{}", text.replace('\n', "\n% more\n\n"));
    vec![windows.into(), utf16, annotated.into(), text.trim_end().into(), format!("```\n{text}```").into()]
}

fn saved_by_spreadsheets(text: &str) -> Vec<Vec<u8>> {
    let by_line = |change: &dyn Fn(&str) -> String| text.lines().map(|line| change(line) + "\n").collect();
    let (header, body) = text.split_once('\n').unwrap();
    let forms: [String; 9] = [
        format!("sep=;\n{}", text.replace(',', ";").replace('.', ",")),
        text.replace(',', "\t").replace("\t-", "\t−").replace("e-9", "D-9").replace("e-7", "D-7"),
        text.replace(',', ", "),
        text.replace(",,", ",NA,").replace(",,", ",NA,").replace("2,0,NA", "2,0,"),
        by_line(&|line| format!("\"{}\"", line.replace(',', "\",\""))),
        by_line(&|line| format!("{line},,\n,,,,")),
        by_line(&|line| line.split(',').rev().collect::<Vec<_>>().join(",")),
        format!("{}\n{body}", header.to_uppercase().replace('_', " ")),
        text.lines().rev().collect::<Vec<_>>().join("\n"),
    ];
    forms.into_iter().map(String::into_bytes).chain(saved_by_editors(text)).collect()
}

#[test]
fn coefficients() {
    let clean = sets_of(v1("fit.json")).unwrap();
    for bytes in [saved_by_editors(&v1("fit.json")), saved_by_spreadsheets(&v1("fit.csv"))].concat() {
        assert_eq!(sets_of(&bytes).unwrap(), clean, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn tables() {
    let paper = v1("table.txt");
    let separated =
        [",", ", ", ";", "\t", " | ", "\u{a0}"].map(|separator| paper.replace(' ', separator).into());
    for (name, files) in [
        ("table.json", saved_by_editors(&v1("table.json"))),
        ("table.csv", saved_by_spreadsheets(&v1("table.csv"))),
        ("table.txt", [saved_by_editors(&paper), separated.to_vec()].concat()),
    ] {
        let clean = table_of(v1(name)).unwrap();
        for bytes in files {
            assert_eq!(table_of(&bytes).unwrap(), clean, "{}", String::from_utf8_lossy(&bytes));
        }
    }
}
