//! An author adds a language, from `strat translate` to a student's step in it.

use serde_json::json;

use crate::support::{Call, Folder, strat};

const EXERCISE: &str = r#"import "std/equations"
rule Halve: 2 * x = n => x = {n / 2} if isNumber(n)
exercise mine extends linear
  rules: .., Halve
text Halve = "Take half of \(n)."
"#;

#[test]
fn the_languages_that_come_with_strat_are_complete_and_without_mistakes() {
    for tag in ["en", "nl", "de"] {
        let ran = strat(&["translate", tag, "std", "--check"]);
        assert_eq!(ran.status, 0, "{}", ran.out);
    }
    assert_eq!(strat(&["translate", "fr", "std", "--check"]).status, 1);
    let ran = strat(&["check", "server/library/languages", "--format", "json"]);
    assert!(ran.codes().is_empty(), "{}", ran.out);
}

#[test]
fn a_language_file_is_written_filled_in_used_and_brought_up_to_date() {
    let folder = Folder::new();
    let (file, french) = (folder.write("mine.strat", EXERCISE), folder.path("fr.strat"));
    assert_eq!(strat(&["translate", "fr", &file]).status, 0);
    let blank = std::fs::read_to_string(&french).unwrap();
    assert!(blank.contains("  // \"Take half of \\(n).\"\n  Halve: \"\"\n"), "{blank}");
    assert!(blank.contains("  Divide: \"\"") && !blank.contains("QuadraticFormula"), "{blank}");
    assert_eq!(strat(&["check", &french]).status, 0);

    let filled = blank
        .replace("  Divide: \"\"", "  Divide: \"Divise par \\(k).\" // à revoir")
        .replace("  noSolution: \"\"", "  noSolution: \"pas de solution\"")
        .replace("  empty: \"\"", "  empty: \"rien n'est écrit\"");
    folder.write("fr.strat", &filled);
    folder.write("mine.strat", format!("import \"fr.strat\"\n{EXERCISE}text mine = \"Find x.\"\n"));
    let ask = |service, term, submitted| {
        let request = json!({"service": service, "exercise": "mine", "language": "fr-CA", "term": term, "submitted": submitted});
        Call::file(&file).ask(request)
    };
    assert_eq!(ask("onefirst", "2x = 5", None)["step"]["text"], "Divise par 2.");
    assert_eq!(ask("diagnose", "x = x + 1", Some("Pas de solution"))["ready"], true);
    assert_eq!(ask("diagnose", "2x = 5", Some("x = 2,5"))["ready"], true);
    assert!(
        ask("diagnose", "2x = 5", Some(""))["error"]["message"]
            .to_string()
            .contains("rien n'est écrit")
    );

    assert_eq!(strat(&["translate", "fr", &file]).status, 0);
    let updated = std::fs::read_to_string(&french).unwrap();
    assert_eq!(updated.replace("\n  // \"Find x.\"\n  mine: \"\"", ""), filled);
    assert_ne!(updated, filled);
}

#[test]
fn a_translation_is_held_to_its_rule_and_a_broken_file_is_left_alone() {
    let folder = Folder::new();
    let file = folder.write("mine.strat", EXERCISE);
    let wrong = "translation fr \"mine.strat\"\n  Halve: \"La moitié de \\(k).\"\n  Halv: \"\"\n";
    let french = folder.write("fr.strat", wrong);
    assert_eq!(
        strat(&["check", &french, "--format", "json"]).codes(),
        ["unbound-variable", "unknown-name"]
    );

    let broken = "translation fr \"mine.strat\"\n  Halve \"La moitié.\"\n";
    folder.write("fr.strat", broken);
    assert_eq!(strat(&["translate", "fr", &file]).status, 1);
    assert_eq!(std::fs::read_to_string(&french).unwrap(), broken);
}
