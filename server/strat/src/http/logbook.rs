//! The file of `--log`.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use strat_service::{Entry, Request};

/// No student types a longer step, and so nobody fills the disk with few requests.
const LONGEST_LINE: usize = 16 << 10;

pub(crate) struct Logbook<W = File>(Mutex<Pen<W>>);

struct Pen<W> {
    output: W,
    /// Whether the last line may lack its end.
    is_torn: bool,
    is_failing: bool,
}

impl Logbook {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let output = OpenOptions::new().append(true).create(true).open(path)?;
        let last_byte = || {
            let (mut file, mut last) = (File::open(path)?, [0]);
            file.seek(SeekFrom::End(-1))?;
            file.read_exact(&mut last).map(|()| last[0])
        };
        let is_torn =
            output.metadata()?.len() > 0 && last_byte().is_ok_and(|byte: u8| byte != b'\n');
        Ok(Self(Mutex::new(Pen { output, is_torn, is_failing: false })))
    }
}

impl<W: Write> Logbook<W> {
    /// A line that cannot be written is lost, and the author hears of the first.
    pub(super) fn append(&self, request: &Request) {
        let line = Entry::of(request).and_then(|entry| serde_json::to_string(&entry).ok());
        let Some(line) = line.filter(|line| line.len() <= LONGEST_LINE) else { return };
        let pen = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // One write, so that the lines of several servers do not mix.
        let written = pen
            .output
            .write_all(format!("{}{line}\n", if pen.is_torn { "\n" } else { "" }).as_bytes());
        if let (Err(error), false) = (&written, pen.is_failing) {
            writeln!(io::stderr(), "warning: cannot write the log, and serving goes on: {error}")
                .ok();
        }
        (pen.is_torn, pen.is_failing) = (written.is_err(), written.is_err());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A disk with room for so many more bytes.
    struct Disk(Vec<u8>, usize);

    impl Write for Disk {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let count = bytes.len().min(self.1);
            self.1 -= count;
            self.0.write(&bytes[..count])
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn a_line_after_a_torn_one_is_whole() {
        let logbook = Logbook(Mutex::new(Pen {
            output: Disk(Vec::new(), 5),
            is_torn: false,
            is_failing: false,
        }));
        let request = Request { submitted: Some("y".into()), ..Request::new("e", "x") };
        logbook.append(&request);
        logbook.0.lock().unwrap().output.1 = 1000;
        logbook.append(&request);
        let written = String::from_utf8(logbook.0.into_inner().unwrap().output.0).unwrap();
        assert_eq!(
            written,
            "{\"ser\n{\"service\":\"diagnose\",\"exercise\":\"e\",\"term\":\"x\",\"submitted\":\"y\"}\n"
        );
    }
}
