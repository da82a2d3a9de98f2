//! The language server knows the files, and calls them what the client does.

use serde_json::{Value, json};

use crate::lsp_client::{Client, at, uri};
use crate::support::{Folder, column};

const SHARED: &str = "rule Zero: a + 0 => a\n";

fn importer(path: &str) -> String {
    format!("import \"{path}\"\nstrategy s = repeat(Zero)\n")
}

/// Writes a file and its folders, and gives its URI.
fn write(folder: &Folder, name: &str, text: &str) -> String {
    std::fs::create_dir_all(std::path::Path::new(&folder.path(name)).parent().unwrap()).unwrap();
    uri(&folder.write(name, text))
}

fn rooted(path: &str) -> Client {
    Client::start(json!({"rootUri": uri(path)}))
}

fn rename_zero(client: &mut Client, shared: &str) -> Value {
    client.ask("textDocument/rename", at(shared, 0, 6))["changes"].take()
}

fn documents(changes: &Value) -> Vec<&str> {
    changes.as_object().unwrap().keys().map(String::as_str).collect()
}

fn await_clearing(client: &mut Client, uri: &str) {
    client.wait(|it| it["params"]["uri"] == uri && it["params"]["diagnostics"] == json!([]));
}

#[test]
fn without_a_root_importers_are_found_around_the_file() {
    let folder = Folder::new();
    let mut expected = [
        write(&folder, "course/lib/shared.strat", SHARED),
        write(&folder, "course/lib/own.strat", &importer("shared.strat")),
        write(&folder, "course/lib/a/b/below.strat", &importer("../../shared.strat")),
        write(&folder, "course/week/beside.strat", &importer("../lib/shared.strat")),
        write(&folder, "above.strat", &importer("course/lib/shared.strat")),
    ];
    write(&folder, "course/lib/stranger.strat", "rule Stranger: 0 => 1");
    let mut client = Client::plain();
    client.open(&expected[0], SHARED);
    let changes = rename_zero(&mut client, &expected[0]);
    expected.sort();
    assert_eq!(documents(&changes), expected);
    assert_eq!(client.ask("workspace/symbol", json!({"query": "Stranger"})), json!([]));
}

#[test]
fn folders_come_and_go() {
    let folder = Folder::new();
    let shared = write(&folder, "first/shared.strat", SHARED);
    let user = write(&folder, "second/user.strat", &importer("../first/shared.strat"));
    let broken = write(&folder, "second/broken.strat", "strategy broken = Nope");
    let mut client = rooted(&folder.path("first"));
    client.open(&shared, SHARED);
    let second = json!([{"uri": uri(&folder.path("second")), "name": ""}]);
    let method = "workspace/didChangeWorkspaceFolders";
    client.notify(method, json!({"event": {"added": second, "removed": []}}));
    assert_eq!(documents(&rename_zero(&mut client, &shared)), [&shared, &user]);
    client.wait(|it| it["params"]["uri"] == broken && it["params"]["diagnostics"] != json!([]));

    client.notify(method, json!({"event": {"added": [], "removed": second}}));
    await_clearing(&mut client, &broken);
    assert_eq!(column(&client.ask("workspace/symbol", json!({"query": ""})), "name"), ["Zero"]);
}

#[test]
fn a_question_about_all_files_reads_them_again() {
    let folder = Folder::new();
    let shared = write(&folder, "shared.strat", SHARED);
    let user = write(&folder, "user.strat", &importer("shared.strat"));
    let mut client = rooted(&folder.path(""));
    client.open(&shared, SHARED);
    for lines in 0..3 {
        folder.write("user.strat", "\n".repeat(lines) + &importer("shared.strat"));
        let changes = rename_zero(&mut client, &shared);
        assert_eq!(changes[&user][0]["range"]["start"]["line"], lines + 1);
    }
    std::fs::remove_file(folder.path("user.strat")).unwrap();
    assert_eq!(documents(&rename_zero(&mut client, &shared)), [&shared]);
}

#[test]
fn code_actions_bring_in_the_importers() {
    let folder = Folder::new();
    let shared = write(&folder, "shared.strat", SHARED);
    let user = write(&folder, "user.strat", &(importer("shared.strat") + "strategy t = Nope"));
    let mut client = rooted(&folder.path(""));
    client.open(&shared, SHARED);
    client.ask("textDocument/codeAction", at(&shared, 0, 0));
    let published = client.wait(|message| message["params"]["uri"] == user);
    assert_eq!(column(&published["params"]["diagnostics"], "code"), ["unknown-name"]);
}

#[test]
fn an_import_is_seen_when_it_appears_in_new_folders_and_when_it_goes() {
    let folder = Folder::new();
    let main = uri(&folder.path("main.strat"));
    let mut client = Client::plain();
    client.open(&main, "import \"lib/more/shared.strat\"");
    client.await_codes(&main, 1, &["missing-import"]);
    write(&folder, "lib/more/shared.strat", SHARED);
    client.await_codes(&main, 1, &[]);
    std::fs::remove_dir_all(folder.path("lib")).unwrap();
    client.await_codes(&main, 1, &["missing-import"]);
}

#[test]
fn a_buffer_without_a_name_is_no_file() {
    let mut client = Client::plain();
    for name in ["file://", "file:///", "", "Untitled-1"] {
        client.open(name, &format!("{SHARED}import \"tmp\""));
        let found = client.await_codes(name, 1, &["missing-import"]);
        assert!(found[0]["message"].as_str().unwrap().contains("must be saved"), "{found}");
        client.edit(name, 2, [1, 0, 99], "");
        assert_eq!(documents(&rename_zero(&mut client, name)), [name]);
    }
}

#[test]
fn a_uri_comes_back_as_it_was_spelled() {
    let folder = Folder::new();
    let unescaped = format!("file://{}", folder.write("shared.strat", SHARED));
    let mut client = Client::plain();
    client.open(&unescaped, SHARED);
    client.await_codes(&unescaped, 1, &[]);
    assert_eq!(documents(&rename_zero(&mut client, &unescaped)), [&unescaped]);
}

#[cfg(unix)]
mod links {
    use super::*;

    fn link(folder: &Folder, name: &str, target: &str) {
        std::os::unix::fs::symlink(folder.path(target), folder.path(name)).unwrap();
    }

    #[test]
    fn files_are_named_by_the_clients_links() {
        let folder = Folder::new();
        write(&folder, "real/main.strat", &importer("lib/shared.strat"));
        write(&folder, "far/shared.strat", SHARED);
        write(&folder, "far/user.strat", &importer("shared.strat"));
        link(&folder, "root", "real");
        link(&folder, "real/lib", "far");
        let [shared, user, main] = ["lib/shared", "lib/user", "main"]
            .map(|name| uri(&folder.path(&format!("root/{name}.strat"))));
        for mut client in [rooted(&folder.path("root")), Client::plain()] {
            client.open(&main, &importer("lib/shared.strat"));
            assert_eq!(client.ask("textDocument/definition", at(&main, 1, 21))[0]["uri"], shared);
            let changes = client.ask("textDocument/rename", at(&main, 1, 21))["changes"].take();
            assert_eq!(documents(&changes), [&shared, &user, &main]);
        }
    }

    #[test]
    fn an_import_follows_a_link_that_is_changed() {
        let folder = Folder::new();
        write(&folder, "old/shared.strat", "");
        write(&folder, "new/shared.strat", SHARED);
        link(&folder, "lib", "old");
        let (mut client, main) = (Client::plain(), uri(&folder.path("main.strat")));
        client.open(&main, &importer("lib/shared.strat"));
        client.await_codes(&main, 1, &["unknown-name"]);
        link(&folder, "next", "new");
        std::fs::rename(folder.path("next"), folder.path("lib")).unwrap();
        client.await_codes(&main, 1, &[]);
    }

    #[test]
    fn each_uri_of_one_file_has_its_own_text() {
        let folder = Folder::new();
        let real = write(&folder, "real/shared.strat", SHARED);
        let user = write(&folder, "real/user.strat", &importer("shared.strat"));
        link(&folder, "link", "real");
        let linked = uri(&folder.path("link/shared.strat"));
        let mut client = Client::plain();
        let names = |client: &mut Client, uri| {
            column(&client.ask("textDocument/documentSymbol", at(uri, 0, 0)), "name").join(" ")
        };
        client.open(&real, SHARED);
        client.open(&linked, SHARED);
        client.edit(&real, 2, [1, 0, 0], "strategy t = Nope");
        client.await_codes(&real, 2, &["unused-rule", "unknown-name"]);
        assert_eq!([names(&mut client, &linked), names(&mut client, &real)], ["Zero", "Zero t"]);

        client.open(&user, &importer("shared.strat"));
        let refusal = client.refusal("textDocument/rename", at(&user, 1, 21));
        assert!(refusal.contains("open under two names"), "{refusal}");

        client.edit(&real, 3, [1, 13, 17], "Zero");
        client.edit(&linked, 2, [1, 0, 0], "strategy t = Zero");
        client.await_codes(&linked, 2, &[]);
        assert_eq!(documents(&rename_zero(&mut client, &real)), [&real, &user]);
        client.close(&real);
        assert_eq!(names(&mut client, &linked), "Zero t");
    }
}

#[test]
fn a_file_that_is_checked_in_the_background_gets_its_whole_findings() {
    let folder = Folder::new();
    let (large, small) = (uri(&folder.path("large.strat")), uri(&folder.path("small.strat")));
    let links = (1..400).map(|index| format!("strategy s{index} = A <*> s{}\n", index - 1));
    let text = format!("strategy s0 = A\n{}rule A: a + 0 => a\n", String::from_iter(links));
    let mut client = Client::plain();
    client.open(&large, &text);
    client.edit(&large, 2, [0, 14, 14], "A <*> A <|> ");
    client.open(&small, "strategy s = s");
    let renamed = client.ask("textDocument/rename", at(&large, 400, 5));
    assert_eq!(renamed["changes"][&large].as_array().unwrap().len(), 403);
    client.await_codes(&small, 1, &["left-recursion"]);
    client.await_codes(&large, 2, &["left-factor"]);
}
