use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

pub(crate) fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_strat"));
    command.args(arguments).current_dir(root());
    command
}

#[derive(Debug)]
pub(crate) struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    /// The codes of the errors and warnings in `--format json`.
    pub(crate) fn codes(&self) -> Vec<String> {
        let found: Vec<Value> =
            serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{self:?}"));
        found
            .iter()
            .filter(|each| each["severity"] != "hint")
            .map(|each| each["code"].as_str().unwrap().into())
            .collect()
    }
}

pub(crate) fn run(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: output.status.code().unwrap_or_else(|| panic!("killed: {err}")), out, err }
}

pub(crate) fn strat(arguments: &[&str]) -> Ran {
    run(&mut command(arguments))
}

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::Builder::new().prefix("strat é ").tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().into()
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }
}

/// Ends the process when the test does.
pub(crate) struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

impl Process {
    pub(crate) fn start(arguments: &[&str]) -> (Self, BufReader<ChildStdout>) {
        Self::spawn(&mut command(arguments))
    }

    pub(crate) fn spawn(command: &mut Command) -> (Self, BufReader<ChildStdout>) {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        (Self(child), output)
    }

    pub(crate) fn send(&mut self, bytes: &[u8]) {
        self.0.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }
}

/// A running `strat call`.
pub(crate) struct Call {
    process: Process,
    output: BufReader<ChildStdout>,
    _folder: Option<Folder>,
}

impl Call {
    pub(crate) fn file(path: &str) -> Self {
        Self::with(&[path])
    }

    pub(crate) fn with(arguments: &[&str]) -> Self {
        let (process, output) = Process::start(&[&["call"], arguments].concat());
        Self { process, output, _folder: None }
    }

    pub(crate) fn source(text: &str) -> Self {
        let folder = Folder::new();
        let call = Self::file(&folder.write("test.strat", text));
        Self { _folder: Some(folder), ..call }
    }

    pub(crate) fn ask_raw(&mut self, bytes: &[u8]) -> Value {
        self.process.send(bytes);
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    pub(crate) fn ask(&mut self, request: Value) -> Value {
        self.ask_raw(format!("{request}\n").as_bytes())
    }
}

/// One field of each element of an array.
pub(crate) fn column<'a>(array: &'a Value, field: &str) -> Vec<&'a str> {
    array
        .as_array()
        .unwrap_or_else(|| panic!("{array}"))
        .iter()
        .map(|each| each[field].as_str().unwrap())
        .collect()
}
