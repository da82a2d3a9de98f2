//! `check`, `run`, `fmt` and `diagram`.

use serde_json::Value;

use crate::support::{Folder, command, read, run, strat};

const LEFT_FACTOR: &str = "rule A: a => a\nstrategy é = A <*> A <|> A\n";

#[test]
fn minor_steps_are_the_trace_of_the_paper() {
    let ran = strat(&["run", "examples/powers.strat", "--minor"]);
    let actions: Vec<_> =
        ran.out.lines().skip(1).filter_map(|line| line.split_whitespace().next()).collect();
    assert_eq!(
        actions,
        ["Enter", "Down", "check", "AddExp", "Up", "check", "MulExp", "check", "Leave", "finished"]
    );
    assert!(ran.status == 0 && !ran.out.contains('\u{1b}'));
}

#[test]
fn the_exit_status_tells_findings_from_a_wrong_call() {
    let folder = Folder::new();
    let warned = folder.write("warned.strat", LEFT_FACTOR);
    let wrong = folder.write("wrong.strat", "rule A: 1 => 2\nsample A: 1 => 3");
    for (arguments, status, said) in [
        (&["check", &warned][..], 0, "warning[left-factor]"),
        (&["check", &folder.path("")], 1, "error[sample-failed]"),
        (&["check", "missing.strat"], 2, "no such file"),
        (&["run", &wrong], 1, "not in `3`"),
        (&["run", &wrong, "A", "-5"], 1, "stuck after 0 steps"),
        (&["run", &wrong, "B", "1"], 2, "no exercise or strategy `B`"),
        (&["run", &warned], 2, "no sample"),
        (&["run", "std/logik"], 2, "std/logic"),
        (&["serve", &wrong], 1, "cannot be served"),
        (&["diagram", &warned, "é"], 0, "<svg"),
    ] {
        let ran = strat(arguments);
        assert!(
            ran.status == status && (ran.out.contains(said) || ran.err.contains(said)),
            "{arguments:?}: {ran:?}"
        );
    }
}

#[test]
fn findings_come_in_each_format() {
    let folder = Folder::new();
    let file = folder.write("a,b.strat", LEFT_FACTOR);
    let output = |format| strat(&["check", &file, "--format", format]).out;
    let found: Value = serde_json::from_str(&output("json")).unwrap();
    assert_eq!([&found[0]["line"], &found[0]["column"]], [2, 26]);
    assert_eq!([&found[0]["file"], &found[0]["severity"]], [&file, "warning"]);
    let github = output("github");
    assert!(
        github.starts_with("::warning file=")
            && github.contains("a%2Cb.strat,line=2,col=26,")
            && github.lines().count() == 1,
        "{github}"
    );
    let sarif: Value = serde_json::from_str(&output("sarif")).unwrap();
    let result = &sarif["runs"][0]["results"][0];
    assert!(
        result["ruleId"] == "left-factor"
            && result["locations"][0]["physicalLocation"]["region"]["startColumn"] == 26,
        "{sarif}"
    );
}

#[test]
fn sarif_describes_its_rules_and_escapes_what_is_special_to_it() {
    let folder = Folder::new();
    let file = folder.write("a b.strat", format!("{LEFT_FACTOR}rule B: a => a }}"));
    let sarif = |path| {
        let ran = run(command(&["check", path, "--format", "sarif"]).current_dir(folder.path("")));
        serde_json::from_str::<Value>(&ran.out).unwrap()["runs"][0].take()
    };
    let (absolute, relative) = (sarif(&file), sarif("./a b.strat"));
    let uri = |run: &Value| {
        let place = &run["results"][0]["locations"][0]["physicalLocation"];
        place["artifactLocation"]["uri"].as_str().unwrap().to_owned()
    };
    assert_eq!(uri(&relative), "a%20b.strat");
    assert!(uri(&absolute).starts_with("file:///") && uri(&absolute).ends_with("/a%20b.strat"));
    for result in absolute["results"].as_array().unwrap() {
        let rule =
            &absolute["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
        assert_eq!(
            [&rule["id"], &rule["defaultConfiguration"]["level"]],
            [&result["ruleId"], &result["level"]]
        );
        for field in ["shortDescription", "fullDescription", "help"] {
            assert!(rule[field]["text"].is_string(), "{rule}");
        }
    }
    assert!(absolute["results"].to_string().contains("found `}}`"), "{absolute}");
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

#[test]
fn a_file_means_the_same_however_it_is_saved() {
    let clean = read("examples/powers.strat").replace("AddExp", "Opté");
    let folder = Folder::new();
    let expected = strat(&["run", &folder.write("clean.strat", &clean)]).out;
    assert!(expected.contains("Opté"));
    for bytes in [
        format!("\u{feff}{clean}").into_bytes(),
        utf16(&clean.replace('\n', "\r\n")),
        windows_1252(&clean),
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "\n\t  ").trim_end().into(),
        clean.replace(' ', "\u{a0}\u{200b}").into(),
        clean.replacen('é', "e\u{301}", 2).into(),
    ] {
        let file = folder.write("sa ved é.strat", bytes);
        assert_eq!(
            (strat(&["run", &file]).out, strat(&["check", &file]).status),
            (expected.clone(), 0)
        );
    }
}

#[test]
fn a_stray_byte_is_reported_and_garbles_nothing() {
    let folder = Folder::new();
    let source = |gap: &str| {
        let start = format!("rule Één:{gap}a ≤ b => b ≥ a\nsample Één: 1 ≤ 2\ntext Één = \"≤ caf");
        [start.as_bytes(), b"\xe9\"\n"].concat()
    };
    let file = folder.write("a.strat", source("   "));
    let checked = strat(&["check", &file, "--format", "json"]);
    assert_eq!((checked.status, checked.codes()), (0, vec!["stray-byte".into()]));
    let found: Value = serde_json::from_str(&checked.out).unwrap();
    assert_eq!([&found[0]["line"], &found[0]["column"]], [3, 18]);
    let ran = strat(&["run", &file, "--format", "json"]);
    assert!(ran.status == 0 && ran.out.contains("≤ café") && ran.err.contains("0xE9"), "{ran:?}");
    assert!(strat(&["call", &file]).err.contains("0xE9"));
    assert_eq!((strat(&["fmt", &file]).status, std::fs::read(&file).unwrap()), (0, source(" ")));
}

#[test]
fn formatting_keeps_the_encoding_and_the_line_ends() {
    let folder = Folder::new();
    for encode in [utf16, windows_1252] {
        let file = folder.write("a.strat", encode("rule  É:a=>a // é\r\nrule B:a=>a"));
        assert_eq!(
            [
                strat(&["fmt", "--check", &file]).status,
                strat(&["fmt", &file]).status,
                strat(&["fmt", "--check", &file]).status
            ],
            [1, 0, 0]
        );
        assert_eq!(
            std::fs::read(file).unwrap(),
            encode("rule É: a => a // é\r\nrule B: a => a\r\n")
        );
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn the_projects_own_files_are_formatted() {
    let ran = strat(&["fmt", "--check", "examples", "server/library"]);
    assert_eq!(ran.status, 0, "{ran:?}");
}

#[test]
fn ci_formats_name_files_as_a_repository_does() {
    let folder = Folder::new();
    let file =
        folder.write("b.strat", "import \"std/equations\"\nsample linear: 2x = 6 => x = 4\n");
    let here = std::path::Path::new(&file).parent().unwrap();
    std::fs::create_dir(here.join("sub")).unwrap();
    let check = |path, format| {
        let output = crate::support::command(&["check", path, "--format", format])
            .current_dir(here)
            .output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    for path in [".", "./b.strat", "sub/../b.strat"] {
        assert!(check(path, "github").starts_with("::error file=b.strat,line=2,"), "{path}");
    }
    let sarif = check(".", "sarif");
    let mut files = sarif.lines().filter(|line| line.contains("\"uri\""));
    assert!(
        files.all(|line| line.contains("\"b.strat\"")) && sarif.contains(" of std/equations: "),
        "{sarif}"
    );
}

#[test]
fn an_explanation_leads_with_the_outcome_and_a_few_reasons() {
    let ran = strat(&["explain", "std/equations", "linear", "2x + 1 = 7"]);
    let leading: Vec<_> = ran.out.lines().filter(|line| !line.starts_with(' ')).collect();
    assert!(
        leading[0].starts_with("nothing went wrong: the derivation finished in"),
        "{}",
        ran.out
    );
    assert!(
        leading.len() <= 11 && leading[leading.len() - 1].contains("rules came less near"),
        "{}",
        ran.out
    );
}
