//! `new` and `completions`.

use std::process::Command;

use crate::support::{Folder, run, strat};

fn files(folder: &Folder) -> usize {
    walkdir::WalkDir::new(folder.path("")).into_iter().count()
}

#[test]
fn a_new_folder_passes_every_check() {
    let folder = Folder::new();
    let made = folder.path("week 1/my exercises");
    assert_eq!(strat(&["new", &made]).status, 0);
    assert_eq!(strat(&["check", &made, "--format", "json"]).codes(), [""; 0]);
    assert_eq!(strat(&["test", &made, "--format", "json"]).codes(), [""; 0]);
    assert!(strat(&["test", &made]).out.starts_with("onePower: passed"));
    assert_eq!(strat(&["fmt", "--check", &made]).status, 0);
    let settings = std::fs::read(format!("{made}/.vscode/settings.json")).unwrap();
    assert!(serde_json::from_slice::<serde_json::Value>(&settings).unwrap()["[strat]"].is_object());
}

#[test]
fn new_writes_nothing_if_anything_is_in_its_way() {
    for name in ["exercise.strat", ".editorconfig", ".github"] {
        let folder = Folder::new();
        let mine = folder.write(name, "mine");
        let ran = strat(&["new", &folder.path("")]);
        assert!(ran.status == 2 && ran.err.contains(name), "{}", ran.err);
        assert_eq!((files(&folder), std::fs::read(mine).unwrap()), (2, b"mine".into()));
    }
    let folder = Folder::new();
    folder.write("notes.txt", "mine");
    assert_eq!(strat(&["new", &folder.path("")]).status, 0);
}

#[test]
fn bash_completes_commands_and_flags() {
    let script = strat(&["completions", "bash"]).out;
    for (words, expected) in [("strat expl", "explain\n"), ("strat fmt --ch", "--check\n")] {
        let ask = format!(
            "{script}
            COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _strat strat \"${{COMP_WORDS[COMP_CWORD]}}\" \"${{COMP_WORDS[COMP_CWORD - 1]}}\"
            echo \"${{COMPREPLY[@]}}\""
        );
        assert_eq!(run(Command::new("bash").args(["-c", &ask])).out, expected);
    }
    let ran = strat(&["completions", "csh"]);
    assert!(ran.status == 2 && ran.err.contains("powershell"));
}
