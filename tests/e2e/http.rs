//! `strat serve`, on a port of this machine.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Call, Folder, Process, column, command};

/// Takes long at little memory: each round goes through a whole truth table.
const SLOW: &str = "fn spin(0, _) = 0\nfn spin(n, t) = spin({n - 1}, t) if sameTruthTable(t, ~~t)\n\
    rule Spin: [n, t] => spin(n, t)\nexercise slow\n  strategy: Spin\n";

struct Server {
    process: Process,
    address: String,
}

struct Response {
    status: u16,
    head: String,
    body: Value,
}

impl Server {
    fn start(arguments: &[&str]) -> Self {
        Self::with_errors_to(Stdio::inherit(), arguments)
    }

    fn with_errors_to(errors: Stdio, arguments: &[&str]) -> Self {
        let (process, mut output) =
            Process::spawn(command(&["serve", "--port", "0"]).args(arguments).stderr(errors));
        let mut line = String::new();
        output.read_line(&mut line).unwrap();
        let address =
            line.trim().trim_start_matches("Serving on http://").trim_end_matches('/').to_owned();
        assert!(address.starts_with("127.0.0.1:"), "{line}");
        Self { process, address }
    }

    fn send(&self, route: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let head = format!(
            "{route} HTTP/1.1\r\nHost: {}\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n",
            self.address,
            body.len()
        );
        stream.write_all((head + body).as_bytes()).unwrap();
        stream
    }

    fn post(&self, service: &str, body: &Value) -> Response {
        receive(self.send(&format!("POST /v1/{service}"), "", &body.to_string()))
    }

    fn await_status(&self, service: &str, body: &Value, status: u16) -> Response {
        self.await_reply(service, body, |response| response.status == status)
    }

    /// Asks until the reply is as wanted.
    fn await_reply(
        &self,
        service: &str,
        body: &Value,
        is_wanted: impl Fn(&Response) -> bool,
    ) -> Response {
        let tries = (0..1000).map(|_| {
            std::thread::sleep(Duration::from_millis(20));
            self.post(service, body)
        });
        tries.into_iter().find(is_wanted).unwrap()
    }
}

fn receive(mut stream: TcpStream) -> Response {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    let (head, body) = text.split_once("\r\n\r\n").unwrap();
    Response {
        status: head[9..12].parse().unwrap(),
        head: head.to_lowercase(),
        body: serde_json::from_str(body).unwrap_or_default(),
    }
}

fn slow(rounds: u32) -> Value {
    let variables: Vec<_> = (0..24).map(|index| format!("p{index}")).collect();
    json!({"exercise": "slow", "term": format!("[{rounds}, {}]", variables.join(" && "))})
}

fn quick() -> Value {
    json!({"exercise": "slow", "term": "[0, p]"})
}

#[test]
fn a_student_alternates_between_two_servers() {
    let servers = [Server::start(&["std"]), Server::start(&["std/equations"])];
    let mut call = Call::file("std/equations");
    let mut reply = servers[0]
        .post("generate", &json!({"exercise": "linear", "difficulty": "difficult", "seed": 3}))
        .body;
    for turn in 0..20 {
        let hint = servers[turn % 2]
            .post("onefirst", &json!({"exercise": "linear", "state": reply["state"]}))
            .body;
        let request = json!({"service": "diagnose", "exercise": "linear", "state": reply["state"], "submitted": hint["step"]["term"]});
        reply = servers[1 - turn % 2].post("diagnose", &request).body;
        assert_eq!((&reply["diagnosis"], &reply), (&json!("Expected"), &call.ask(request)));
        if reply["ready"] == true {
            return assert!(turn > 2);
        }
    }
    panic!("the student never finished");
}

#[test]
fn every_rule_and_label_of_the_library_has_a_text_in_each_language() {
    let listing = receive(Server::start(&["std"]).send("GET /v1/exercises", "", "")).body;
    assert_eq!(column(&listing["exercises"], "name").len(), 34);
    for exercise in listing["exercises"].as_array().unwrap() {
        let parts =
            ["rules", "labels"].into_iter().flat_map(|kind| exercise[kind].as_array().unwrap());
        // A student never sees a minor rule.
        let parts = parts.filter(|part| part["kind"] != "minor");
        assert!(
            parts.chain([exercise]).all(|part| ["default", "nl", "de"]
                .iter()
                .all(|tag| part["texts"][tag].is_string())),
            "{exercise}"
        );
    }
}

#[test]
fn a_clients_mistake_is_a_4xx_with_an_error() {
    let folder = Folder::new();
    let own = folder.write("own.strat", "exercise dnf\n  strategy: succeed");
    let server = Server::start(&[
        "std/logic",
        &own,
        "--max-body",
        "200",
        "--allow-origin",
        "https://school.example",
    ]);
    let fine = r#"{"exercise": "dnf", "module": "own", "term": "p"}"#;
    for (route, headers, body, status, code) in [
        ("POST /v1/ready", "", "{", 400, "bad-request"),
        ("POST /v1/ready", "", r#"{"exercise": "dnf", "term": "p"}"#, 400, "ambiguous-exercise"),
        (
            "POST /v1/ready",
            "",
            r#"{"exercise": "dnf", "module": "../own.strat", "term": "p"}"#,
            404,
            "unknown-exercise",
        ),
        ("POST /v1/ready", "", r#"{"exercise": "cnf", "state": "s1.AAAA"}"#, 422, "bad-state"),
        ("POST /v1/ready", "", &" ".repeat(201), 413, "too-large"),
        ("POST /v1/ready", "Origin: https://other.example\r\n", fine, 403, "forbidden-origin"),
        ("GET /v1/ready", "", "", 405, "wrong-method"),
        ("POST /v1/hint", "", fine, 404, "not-found"),
    ] {
        let response = receive(server.send(route, headers, body));
        assert_eq!((response.status, &response.body["error"]["code"]), (status, &json!(code)));
    }
    for (route, status) in
        [("OPTIONS /v1/ready", 204), ("POST /v1/ready", 200), ("GET /health", 200)]
    {
        let response = receive(server.send(route, "Origin: https://school.example\r\n", fine));
        assert!(
            response.status == status
                && response.head.contains("access-control-allow-origin: https://school.example")
        );
    }
}

#[test]
fn a_preflight_allows_credentials_for_a_proxy() {
    let server = Server::start(&["std/logic", "--allow-origin", "*"]);
    let headers = "Origin: https://school.example\r\nAccess-Control-Request-Method: POST\r\n\
        Access-Control-Request-Headers: authorization\r\n";
    let head = receive(server.send("OPTIONS /v1/ready", headers, "")).head;
    assert!(head.contains("access-control-allow-headers: content-type,authorization"), "{head}");
}

/// Sends each example of the OpenAPI document, and gives the services that have none.
fn services_without_example(server: &Server) -> Vec<String> {
    let document = receive(server.send("GET /v1/openapi.json", "", "")).body;
    let mut without = Vec::new();
    for (path, item) in document["paths"].as_object().unwrap() {
        let Some(post) = item.get("post") else { continue };
        let service = path.trim_start_matches("/v1/");
        match post["requestBody"]["content"]["application/json"].get("example") {
            Some(example) => {
                assert_eq!(server.post(service, example).status, 200, "{path}: {example}")
            }
            None => without.push(service.to_owned()),
        }
    }
    without.sort();
    without
}

#[test]
fn each_example_of_the_openapi_document_succeeds() {
    let folder = Folder::new();
    let bare = "rule A: 1 => 2\nexercise bare\n  strategy: somewhere(A)\n";
    let cases: [(_, &[&str]); 4] = [
        ("exercise e\n  strategy: fail".into(), &["apply", "diagnose", "generate"]),
        (format!("{bare}sample bare: [x, 1]"), &["diagnose", "generate"]),
        (format!("{bare}  equivalence: sameValue\n  generator: g\ngenerator g: x + 1"), &[]),
        // A run that never ends.
        (
            "rule A: a => a\nexercise e\n  strategy: repeat(A)".into(),
            &["derivation", "diagnose", "generate", "stepsremaining"],
        ),
    ];
    for (source, without) in cases {
        let server = Server::start(&[&folder.write("a.strat", &source)]);
        assert_eq!(services_without_example(&server), without, "{source}");
    }
    // The first exercise suits few services, and its name is not its own.
    let first = folder.write("a.strat", "exercise linear\n  strategy: fail");
    assert_eq!(services_without_example(&Server::start(&[&first, "std"])), [""; 0]);
    assert_eq!(
        services_without_example(&Server::start(&["std/logic", "--max-body", "9"])).len(),
        13
    );
}

#[test]
fn the_openapi_document_names_its_server_under_any_prefix() {
    let server = Server::start(&["std/logic"]);
    let document = receive(server.send("GET /v1/openapi.json", "", "")).body;
    let own = url::Url::parse("https://school.example/tutor/v1/openapi.json").unwrap();
    assert_eq!(
        own.join(document["servers"][0]["url"].as_str().unwrap()).unwrap().path(),
        "/tutor/"
    );
    assert_eq!(receive(server.send("GET //health", "", "")).status, 200);
}

#[test]
fn a_runaway_holds_up_nobody_and_ends_with_its_client() {
    let folder = Folder::new();
    let file = folder.write("slow.strat", SLOW);
    let server = Server::start(&[
        &file,
        "--max-in-flight",
        "2",
        "--timeout",
        "600",
        "--max-work",
        "999999999999999",
    ]);
    let runaway = || server.send("POST /v1/derivation", "", &slow(40_000).to_string());
    let first = runaway();
    assert_eq!(server.post("derivation", &quick()).status, 200);
    // One of these may be turned away while a quick request is under way.
    let others: Vec<_> = (0..3).map(|_| runaway()).collect();
    assert!(server.await_status("derivation", &quick(), 503).head.contains("retry-after: 1"));
    drop((first, others));
    // This one needs a place in the queue for heavy work, which only cancelled work gives up.
    assert_eq!(server.await_status("derivation", &slow(3), 200).body["term"], "0");
}

#[cfg(unix)]
#[test]
fn it_answers_what_is_under_way_before_it_ends() {
    let folder = Folder::new();
    let mut server = Server::start(&[
        &folder.write("slow.strat", SLOW),
        "--timeout",
        "2",
        "--max-in-flight",
        "1",
        "--max-work",
        "999999999999999",
    ]);
    let under_way = server.send("POST /v1/derivation", "", &slow(40_000).to_string());
    std::thread::sleep(Duration::from_millis(300));
    server.await_status("derivation", &quick(), 503);
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -TERM {}", server.process.0.id())])
            .status()
            .unwrap()
            .success()
    );
    assert!(receive(under_way).body["error"]["message"].as_str().unwrap().contains("time limit"));
    assert!(server.process.0.wait().unwrap().success());
}

#[test]
fn watching_keeps_the_last_good_version() {
    let folder = Folder::new();
    let version =
        |name: &str| folder.write("a.strat", format!("exercise {name}\n  strategy: succeed"));
    let mut server = Server::with_errors_to(Stdio::piped(), &[&version("first"), "--watch"]);
    let mut errors = BufReader::new(server.process.0.stderr.take().unwrap()).lines();
    let request = |name| json!({"exercise": name, "term": "1"});
    let described = || receive(server.send("GET /v1/openapi.json", "", "")).body.to_string();
    assert!(described().contains(r#""exercise":"first""#));
    version("(broken");
    assert!(errors.any(|line| line.unwrap().contains("the last good version stays")));
    assert_eq!(server.post("ready", &request("first")).status, 200);
    version("second");
    server.await_status("ready", &request("second"), 200);
    assert_eq!(server.post("ready", &request("first")).status, 404);
    assert!(described().contains(r#""exercise":"second""#));
}

#[test]
fn a_student_carries_on_across_a_reload() {
    let folder = Folder::new();
    let version = |strategy: &str| {
        folder.write(
            "steps.strat",
            format!("rule A: 1 => 2\nrule B: 2 => 3\nstrategy s = {strategy}"),
        )
    };
    version("A <*> fail");
    let file = folder.write("a.strat", "import \"steps.strat\"\nexercise e\n  strategy: s");
    let server = Server::start(&[&file, "--watch"]);
    let state =
        server.post("onefirst", &json!({"exercise": "e", "term": "1"})).body["step"]["state"]
            .take();
    let request = json!({"exercise": "e", "state": state});
    assert_eq!(server.post("onefirst", &request).body, json!({"step": null}));
    version("repeat(A <|> B)");
    let reply = server.await_reply("onefirst", &request, |reply| reply.body["restarted"] == true);
    assert_eq!(reply.body["step"]["term"], "3");
}

#[cfg(unix)]
#[test]
fn watching_sees_new_folders_and_a_link_that_moves() {
    let folder = Folder::new();
    let exercise = |path: &str, name: &str| {
        std::fs::create_dir_all(folder.path(path)).unwrap();
        folder.write(&format!("{path}/a.strat"), format!("exercise {name}\n  strategy: succeed"));
    };
    let link = |target: &str| {
        std::os::unix::fs::symlink(target, folder.path("next")).unwrap();
        std::fs::rename(folder.path("next"), folder.path("current")).unwrap();
    };
    exercise("one/class", "first");
    link("one");
    let server = Server::start(&[&folder.path("current/class"), "--watch"]);
    let awaited = |name| server.await_status("ready", &json!({"exercise": name, "term": "1"}), 200);
    exercise("one/class/new/deeper", "second");
    awaited("second");
    exercise("two/class", "third");
    link("two");
    awaited("third");
    exercise("two/class", "fourth");
    awaited("fourth");
}

#[test]
fn the_log_has_the_steps_and_nothing_of_the_student() {
    let folder = Folder::new();
    let log = folder.write("steps.jsonl", "{\"torn");
    let server = Server::start(&["examples/powers.strat", "--log", &log]);
    let step = |submitted| json!({"exercise": "powerExercise", "term": "a^2 * a^3", "submitted": submitted, "language": "nl-BE", "student": "S1"});
    assert_eq!(
        ["a^6", "a^"].map(|submitted| server.post("diagnose", &step(submitted)).status),
        [200, 422]
    );
    assert_eq!(server.post("read", &step("a^5")).status, 200);
    let written = std::fs::read_to_string(&log).unwrap();
    assert!(
        written.lines().count() == 3 && !written.contains("S1") && !written.contains("BE"),
        "{written}"
    );
    let review = crate::support::strat(&["review", "examples/powers.strat", &log]).out;
    assert!(
        review.contains("Buggy 1, unread 1") && review.contains("3 lines, 1 skipped"),
        "{review}"
    );
    if cfg!(target_os = "linux") {
        let full = Server::start(&["examples/powers.strat", "--log", "/dev/full"]);
        assert_eq!([(); 2].map(|()| full.post("diagnose", &step("a^5")).status), [200; 2]);
    }
}

#[test]
fn a_costly_mistake_is_named_as_on_the_command_line() {
    let step = json!({"exercise": "logarithmicEquation", "term": "log(2, x) + log(2, x + 6) = 4", "submitted": "log(2, 2x + 6) = 4"});
    assert_eq!(
        Server::start(&["std/exponents"]).post("diagnose", &step).body["rule"],
        "AddsArguments"
    );
}
