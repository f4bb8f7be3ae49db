//! What table files keep, and what they refuse.

use circle_basis::{Decimal, Table};
use circle_io::{ErrorKind, TableFormat};

use crate::support::*;

fn solved(max_n: u32) -> Table<Decimal> {
    Table::solve(max_n).unwrap().to_decimal().unwrap()
}

#[test]
fn a_solved_table_comes_back_exactly() {
    let table = solved(31);
    for format in [TableFormat::Json, TableFormat::Csv] {
        assert_eq!(table_of(table_text(&table, format)).unwrap(), table);
    }
    let printed: Vec<_> = table.entries().iter().filter(|entry| entry.mode().m() > 0).cloned().collect();
    assert_eq!(table_of(table_text(&table, TableFormat::Paper)).unwrap().entries(), printed);
}

#[test]
fn json_is_the_serde_form() {
    for name in ["table.json", "digits.json"] {
        let table: Table<Decimal> = serde_json::from_str(&v1(name)).unwrap();
        assert_eq!(table_of(serde_json::to_string_pretty(&table).unwrap()).unwrap(), table);
        let written: serde_json::Value =
            serde_json::from_str(&table_text(&table, TableFormat::Json)).unwrap();
        assert_eq!(written, serde_json::to_value(&table).unwrap());
    }
}

#[test]
fn the_paper_format_leaves_out_the_piston() {
    assert_eq!(table_text(&solved(0), TableFormat::Paper), "");
}

#[test]
fn columns_are_read_as_the_paper_prints_them() {
    let text = "3 3 N 2.2779922195323444     3 1 N -1.9479336816837157    3 1 1 t 3.2722064718377821\n\
                3 3 0 B 1.0000000000000000   3 1 0 B 0.6943837797470318   3 1 3 t 1.4401825085469078\n\
                3 3 3 t 1.5707963267948966   3 1 1 B 1.0000000000000000\n";
    let expected = "3 3 N 2.2779922195323444\n3 3 0 B 1.0000000000000000\n3 3 3 t 1.5707963267948966\n\
                    3 1 N -1.9479336816837157\n3 1 0 B 0.6943837797470318\n3 1 1 B 1.0000000000000000\n\
                    3 1 1 t 3.2722064718377821\n3 1 3 t 1.4401825085469078\n";
    assert_eq!(table_text(&table_of(text).unwrap(), TableFormat::Paper), expected);
}

#[test]
fn long_numbers_keep_their_digits_in_any_spelling() {
    let digits = "1.94793378353524335037142064733275843188888163719179297623646";
    let bare = v1_with("digits.json", &format!("\"-{digits}\""), &format!("-{digits}"));
    let typeset = v1_with("digits.txt", &format!("-{digits}"), &format!("−{digits}D+00")).replace('.', ",");
    for (text, exponent) in [(bare, ""), (typeset, "e+00")] {
        let table = table_of(text).unwrap();
        assert_eq!(table.get(mode(3, 1)).unwrap().amplitude().to_string(), format!("-{digits}{exponent}"));
    }
}

#[test]
fn flaws_are_named_with_their_place() {
    let cases = [
        ("table.txt", "3 1 1 B 1.0\n", "", "line 1, field 1: the mode (3, 1) lacks `1 B`"),
        ("table.txt", "4 2 N -2.0\n", "", "the mode (4, 2) lacks `N`"),
        ("table.txt", "3 1 1 B", "3 1 0 B", "line 3, field 1: the mode (3, 1) has `0 B` twice"),
        ("table.txt", "3 1 3 t", "3 1 2 t", "cannot have `2 t`: the indices of t are 1 and 3"),
        ("table.txt", "28 18 g", "28 4000000000 g", "the indices of g are 1, 2, ..., 18"),
        (
            "table.txt",
            "28 18 g",
            "28 0 B",
            "line 29, field 1: the mode (30, 28) cannot have `0 B`: a mode has either",
        ),
        ("table.txt", "4 2 N", "4 2 0 N", "N has no index"),
        ("table.txt", "4 2 N", "4 -2 N", "line 6, field 1: a table holds radial functions"),
        ("table.txt", "4 2 N", "4 3 N", "there is no mode (4, 3)"),
        ("table.txt", "4 2 N", "4000 2 N", "above the limit"),
        ("table.txt", "4 2 N", "4 2 X", "line 6, field 3: the symbol is `X`"),
        ("table.txt", "N -2.0", "N nan", "line 6, field 4: the value is `nan`"),
        ("table.txt", "N -2.0", "N -2.0 7", "line 6: an entry is `4 2 N -2.0 7`"),
        ("table.txt", "N -2.0", "N -2,000", "has a comma, but other numbers have a point"),
        ("table.csv", "2,0,t,2", "2,0,B,1", "line 6, field 1: the mode (2, 0) cannot have `1 B`"),
        ("table.csv", "3,1,B,1,1.0,34,circle-basis/table,1\n", "", "the mode (3, 1) lacks `1 B`"),
        ("table.csv", ",34,", ",36,", "it has 34 of 36 rows"),
        ("table.json", "[1.0,1.0]", "[1.0]", "line 8, column 5: the mode (4, 2) needs 2 alpha"),
        (
            "table.json",
            r#""n":4,"m":2"#,
            r#""n":3,"m":1"#,
            "line 8, column 5: the mode (3, 1) is given twice",
        ),
        ("table.json", "exponential", "polynomial", "line 9, column 27: form is `polynomial`"),
        ("table.json", "[1.0,1.0]", "[1.0,1e400]", "a coefficient is `1e400`"),
    ];
    for (name, old, new, message) in cases {
        assert_refused(table_of(v1_with(name, old, new)), message);
    }
}

#[test]
fn other_files_and_later_versions_are_refused() {
    assert_refused(table_of(v1("fit.json")), "the format is `circle-basis/coefficients`");
    assert_refused(table_of(v1("fit.csv")), "the format is `circle-basis/coefficients`");
    assert_refused(table_of("1 2 3 4\n5 6 7 8\n"), "holds no table");
    let json = r#"{"modes": [[Infinity]], "version": 2, "format": "circle-basis/table"}"#;
    for text in [json, &v1_with("table.csv", "table,1", "table,2").replace("symbol", "list")] {
        assert!(matches!(table_of(text).unwrap_err().kind(), ErrorKind::LaterVersion { found: 2, .. }));
    }
}

#[test]
fn a_cut_between_the_modes_of_an_order_is_seen() {
    let text = table_text(&solved(6), TableFormat::Paper);
    assert_refused(table_of(&text[..text.find("6 2 N").unwrap()]), "it ends before the mode (6, 2)");
    assert_eq!(table_of(&text[..text.find("6 6 N").unwrap()]).unwrap().max_n(), 5);
}

#[test]
fn a_cut_within_the_last_number_is_seen() {
    for (name, cut) in [("table.txt", "e-7\n".len()), ("table.txt", 12), ("digits.txt", 5)] {
        let text = v1(name);
        assert_refused(table_of(&text[..text.len() - cut]), "seems truncated");
    }
    for max_n in 1..=8 {
        let text = table_text(&solved(max_n), TableFormat::Paper);
        assert_eq!(table_of(text.trim_end()).unwrap(), table_of(&text).unwrap());
    }
}
