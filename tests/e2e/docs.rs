//! The manual's examples. A `strat` block is a whole file without findings, and a block marked
//! `strat,CODE` has that finding; `strat,continued` adds to the block before, whose rules it may be the first to use. A `console` block is
//! run, with the last file as `example.strat`.

use std::path::PathBuf;

use crate::support::{Folder, command, read, root, run, strat};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = walkdir::WalkDir::new(root().join("docs"))
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

#[test]
fn the_examples_do_what_the_manual_says() {
    for (path, page) in pages() {
        let folder = Folder::new();
        let mut source = String::new();
        for (index, (kind, body)) in blocks(&page).enumerate() {
            let (language, marks) = kind.split_once(',').unwrap_or((kind, ""));
            if ["other", "third"].contains(&marks) {
                folder.write(&format!("{marks}.strat"), body);
            } else if language == "strat" {
                source =
                    if marks == "continued" { format!("{source}\n{body}") } else { body.into() };
                let file = folder.write("example.strat", &source);
                let ran = strat(&["test", &file, "--format", "json"]);
                match marks {
                    "" | "continued" => {
                        let goes_on = blocks(&page)
                            .skip(index + 1)
                            .find(|next| next.0.starts_with("strat"))
                            .is_some_and(|next| next.0.ends_with("continued"));
                        let is_clean =
                            ran.codes().iter().all(|code| goes_on && code == "unused-rule");
                        assert!(is_clean, "{}: {body}\n{}", path.display(), ran.out)
                    }
                    code => assert!(
                        ran.out.contains(&format!("\"code\": \"{code}\"")),
                        "{}: {body}\n{}",
                        path.display(),
                        ran.out
                    ),
                }
            } else if language == "console" {
                for example in body.split("$ ").skip(1) {
                    let (line, expected) = example.split_once('\n').unwrap();
                    assert_eq!(shell(line, &folder), expected, "{}: {line}", path.display());
                }
            }
        }
    }
}

fn shell(line: &str, folder: &Folder) -> String {
    let program = PathBuf::from(command(&[]).get_program());
    let line = line.replace("example.strat", "\"$EXAMPLE\"").replace("cargo run --", "strat");
    let path =
        format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut shell = std::process::Command::new("sh");
    let ran = run(shell
        .args(["-c", &line])
        .env("PATH", path)
        .env("EXAMPLE", folder.path("example.strat"))
        .current_dir(root()));
    ran.out.replace(&folder.path(""), "")
}

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        for link in page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|link| !link.starts_with("https:"))
        {
            assert!(path.with_file_name(link).exists(), "{}: {link}", path.display());
        }
    }
}

#[test]
fn each_code_and_each_built_in_is_in_the_manual() {
    let (index, language) = (read("docs/diagnostics/README.md"), read("docs/language.md"));
    for code in strat_analysis::Code::ALL.iter().map(|code| code.name()) {
        assert!(
            index.contains(&format!("({code}.md)"))
                && blocks(&read(&format!("docs/diagnostics/{code}.md"))).any(|(kind, body)| {
                    kind == format!("strat,{code}")
                        || kind == "console" && body.contains(&format!("[{code}]"))
                }),
            "{code}"
        );
    }
    for name in strat_engine::Builtin::ALL.iter().map(|builtin| builtin.name()) {
        assert!(language.contains(&format!("`{name}(")), "{name}");
    }
}
