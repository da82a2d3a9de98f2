//! What `strat export` refuses. The browser tests run what it writes.

use std::fs;

use crate::support::{Folder, Ran, command, run};

const WEEK: &str = "import \"std/equations\"
assignment week\n  task linear: 2x = 6\ntext week = \"<1> & 2\"
assignment year\n  draw 100 difficult linear\n";

/// With a stand-in for the runtime, which has what the program looks for and no code.
fn export(folder: &Folder, source: &str, arguments: &[&str]) -> Ran {
    let library = String::from_iter(strat_analysis::LIBRARY.iter().map(|module| module.1));
    let runtime = folder.write("runtime.wasm", format!("\0asm strat_answer {library}"));
    let file = folder.write("week.strat", source);
    run(command(&[&["export", &file], arguments].concat()).env("STRAT_RUNTIME", runtime))
}

#[test]
fn an_export_replaces_an_earlier_one_and_nothing_else() {
    let folder = Folder::new();
    for out in ["web", "web.zip", "web", "web.zip"] {
        assert_eq!(
            export(&folder, WEEK, &["week", "--scorm", "--out", &folder.path(out)]).status,
            0
        );
    }
    let manifest = fs::read_to_string(folder.path("web/imsmanifest.xml")).unwrap();
    assert!(manifest.contains("<title>&lt;1&gt; &amp; 2</title>"), "{manifest}");
    let data = fs::read_to_string(folder.path("web/exercises.js")).unwrap();
    assert!(data.is_ascii() && !data.contains(&folder.path("")));

    let own = folder.write("own.zip", "mine");
    for out in [&own, &folder.path("")] {
        let ran = export(&folder, WEEK, &["week", "--out", out]);
        assert!(ran.status == 2 && ran.err.contains("is no export"), "{}", ran.err);
    }
    assert_eq!(fs::read_to_string(own).unwrap(), "mine");
}

#[test]
fn what_cannot_be_exported_is_told_why() {
    let folder = Folder::new();
    let (out, bad_task) = (folder.path("out"), WEEK.replace("2x = 6", "x^2 = 6"));
    let outdated = folder.write("old.wasm", "\0asm strat_answer");
    for (source, arguments, reason) in [
        (WEEK, &[][..], "the assignments are `week`, `year`"),
        (WEEK, &["weak"], "no assignment or exercise `weak`"),
        (WEEK, &["year", "--scorm"], "split it into 2 assignments"),
        (&bad_task, &["week"], "error[bad-task]"),
        (WEEK, &["week", "--runtime", &outdated], "another version of the library"),
        (WEEK, &["week", "--runtime", &folder.path("week.strat")], "cargo build -p strat-wasm"),
        (WEEK, &["week", "--mathlive", "https://example.org/m"], "expected the folder"),
    ] {
        let ran = export(&folder, source, &[arguments, &["--out", &out]].concat());
        assert!(ran.status != 0 && ran.err.contains(reason), "{reason}: {}", ran.err);
    }
    assert!(!fs::exists(out).unwrap());
}
