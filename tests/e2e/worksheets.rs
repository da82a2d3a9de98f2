//! `strat run --format latex` and `markdown`. `tests/print` gives their output to real typesetters.

use serde_json::Value;

use crate::support::{Folder, strat};

fn exported(source: &str, options: &[&str]) -> String {
    let folder = Folder::new();
    strat(&[&["run", &folder.write("a.strat", source), "--format"], options].concat()).out
}

#[test]
fn an_exported_text_stays_text() {
    let source =
        "rule A: a => a / x_1\nsymbol x_1\ntext A = \"50% of *$x$* \\\\ <b>\"\nsample A: 1";
    let latex = exported(source, &["latex"]).replace("\n    ", " ");
    assert!(
        latex.contains(r"50\% of *\$x\$* \textbackslash{} \textless{}b\textgreater{}"),
        "{latex}"
    );
    assert!(latex.contains(r"\frac{1}{\mathrm{x\_1}}"), "{latex}");
    assert!(exported(source, &["markdown"]).contains(r"50% of \*`$`x`$`\* \\ \<b\>"));
    assert_eq!(
        serde_json::from_str::<Value>(&exported(source, &["json"])).unwrap()["term"],
        "1 / x_1"
    );
}

#[test]
fn a_stuck_derivation_says_so_on_the_page() {
    let source = "rule A: a + b => a\nsample A: 1";
    for (language, said) in [("en", "tuck after 0 steps"), ("nl-BE", "astgelopen na 0 stappen")] {
        for format in ["latex", "markdown"] {
            let output = exported(source, &[format, "--language", language]);
            let page: String = output.lines().filter(|line| !line.starts_with('%')).collect();
            assert!(page.contains(said) && page.contains("a + b"), "{output}");
        }
    }
}

#[test]
fn a_worksheet_ends_in_the_result() {
    let latex =
        exported("minor rule Tidy: a + 0 => a\nstrategy s = Tidy\nsample s: x + 0", &["latex"]);
    assert!(latex.ends_with("\\displaystyle x$\n\\end{list}\n"), "{latex}");
}

#[test]
fn only_latex_breaks_up_a_wide_fraction() {
    let source = format!("strategy s = succeed\nsample s: ({}) / 2", ["x"; 40].join(" + "));
    assert!(!exported(&source, &["latex"]).contains(r"\frac"));
    assert!(exported(&source, &["markdown"]).contains(r"\frac"));
}

#[test]
fn a_whole_document_holds_all_samples() {
    let source = "rule A: a => a\nsample A: 1\nsample A: 2";
    let (piece, whole) =
        (exported(source, &["latex"]), exported(source, &["latex", "--standalone"]));
    let (preamble, end) = whole.split_once(&piece).unwrap();
    assert!(preamble.starts_with(r"\documentclass") && end.trim() == r"\end{document}", "{whole}");
    assert_eq!(strat(&["run", "std/logic", "--standalone"]).status, 2);
}
