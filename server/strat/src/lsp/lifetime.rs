//! Ending, also when the client does not ask for it. None of this needs the session or its thread,
//! so a server that is busy ends too.

use std::io;
use std::sync::Arc;

use super::scratch::Scratch;

/// Returning from `main` would wait for the threads that read and run.
pub(super) fn end(scratch: &Scratch, status: i32) -> ! {
    scratch.remove();
    std::process::exit(status)
}

pub(super) fn end_on_signal(scratch: Arc<Scratch>) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let signalled = {
        let _context = runtime.enter();
        signalled()?
    };
    std::thread::spawn(move || end(&scratch, runtime.block_on(signalled)));
    Ok(())
}

/// Gives the status that a shell has for a process that the signal ended.
#[cfg(unix)]
fn signalled() -> io::Result<impl Future<Output = i32>> {
    use tokio::signal::unix::{SignalKind, signal};
    let listen = |kind: SignalKind| {
        let mut signals = signal(kind)?;
        Ok(Box::pin(async move { signals.recv().await.map_or(1, |()| 128 + kind.as_raw_value()) }))
    };
    let kinds = [SignalKind::terminate(), SignalKind::interrupt(), SignalKind::hangup()];
    let listeners = kinds.into_iter().map(listen).collect::<io::Result<Vec<_>>>()?;
    Ok(async { futures_util::future::select_all(listeners).await.0 })
}

#[cfg(not(unix))]
fn signalled() -> io::Result<impl Future<Output = i32>> {
    let mut signals = tokio::signal::windows::ctrl_c()?;
    Ok(async move { signals.recv().await.map_or(1, |()| 130) })
}

/// The input does not end with the editor if another of its children has inherited the pipe.
#[cfg(unix)]
pub(super) fn end_with_editor(process: i32, scratch: Arc<Scratch>) {
    use rustix::process::{Pid, test_kill_process};
    let is_alive = |process| test_kill_process(process) != Err(rustix::io::Errno::SRCH);
    // An editor that cannot be seen from the start is outside the server's container.
    if let Some(process) = Pid::from_raw(process.max(0)).filter(|&process| is_alive(process)) {
        std::thread::spawn(move || {
            while is_alive(process) {
                std::thread::sleep(std::time::Duration::from_secs(1));
            }
            end(&scratch, 1)
        });
    }
}

#[cfg(not(unix))]
pub(super) fn end_with_editor(_process: i32, _scratch: Arc<Scratch>) {}
