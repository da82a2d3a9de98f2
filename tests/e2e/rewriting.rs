//! `strat fmt` changes the text of a file, and nothing else about it.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;

use rustix::process::{Pid, Signal, geteuid, kill_process};

use crate::support::{Folder, command, strat};

const LOOSE: &str = "rule R:a+0=>a\n";
const TIDY: &str = "rule R: a + 0 => a\n";

#[test]
fn a_file_keeps_its_owner_its_mode_and_its_other_names() {
    let folder = Folder::new();
    let [single, linked, shrinking] =
        [("a.strat", LOOSE), ("b.strat", LOOSE), ("c.strat", "rule R:    a  +  0   =>   a\n")]
            .map(|(name, text)| folder.write(name, text));
    for file in [&linked, &shrinking] {
        fs::hard_link(file, format!("{file}.twin")).unwrap();
    }
    for file in [&single, &linked, &shrinking] {
        fs::set_permissions(file, fs::Permissions::from_mode(0o640)).unwrap();
        if geteuid().is_root() {
            chown(file, Some(1234), Some(4321)).unwrap();
        }
        let facts =
            || fs::metadata(file).map(|it| (it.uid(), it.gid(), it.mode(), it.nlink())).unwrap();
        let before = facts();
        assert_eq!((strat(&["fmt", file]).status, facts()), (0, before));
        assert_eq!(fs::read_to_string(file).unwrap(), TIDY);
    }
    assert_eq!(fs::read_to_string(format!("{linked}.twin")).unwrap(), TIDY);
}

#[test]
fn an_interrupt_leaves_whole_files_and_no_other() {
    for _ in 0..5 {
        let folder = Folder::new();
        let files: Vec<_> =
            (1000..1400).map(|n| folder.write(&format!("{n}.strat"), LOOSE)).collect();
        let place = Path::new(&files[0]).parent().unwrap();
        let mut child = command(&["fmt", place.to_str().unwrap()]).spawn().unwrap();
        while fs::read_to_string(&files[0]).unwrap() != TIDY {
            std::thread::yield_now();
        }
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        let status = child.wait().unwrap();
        assert!(status.success() || status.signal() == Some(Signal::INT.as_raw()), "{status}");
        assert_eq!(fs::read_dir(place).unwrap().count(), files.len());
        assert!(
            files.iter().all(|file| [LOOSE, TIDY].contains(&&*fs::read_to_string(file).unwrap()))
        );
    }
}

#[test]
fn a_file_does_not_grow_past_the_size_limit() {
    let text = format!("{LOOSE}//{}\n", "x".repeat(strat_syntax::MAX_BYTES - LOOSE.len() - 4));
    let folder = Folder::new();
    let file = folder.write("a.strat", &text);
    let ran = strat(&["fmt", &file]);
    assert!(ran.status == 1 && ran.err.contains("past the size limit"), "{}", ran.err);
    assert!(fs::read_to_string(file).unwrap() == text);
}
