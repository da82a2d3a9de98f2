//! The services as a WebAssembly module without imports: the runtime of an export.
//!
//! JSON goes in and out through one buffer. The caller writes at [`strat_buffer`], calls
//! [`strat_open`] or [`strat_answer`], and reads as many bytes as that returns.

#![expect(unsafe_code, reason = "an export must keep its name; no code here is unsafe")]

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use strat_engine::Budget;
use strat_service::{Bundle, Context, ErrorCode, Failure, Offer, Request, Response, Service};

/// A phone is slow, and has little memory.
const WORK: u64 = 100_000_000;

static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static OFFER: OnceLock<Offer> = OnceLock::new();

fn buffer() -> MutexGuard<'static, Vec<u8>> {
    BUFFER.lock().unwrap_or_else(PoisonError::into_inner)
}

fn exchange(reply: impl FnOnce(&[u8]) -> Vec<u8>) -> usize {
    let mut buffer = buffer();
    *buffer = reply(&buffer);
    buffer.len()
}

/// Gives the buffer this length, and says where it is.
#[unsafe(no_mangle)]
pub extern "C" fn strat_buffer(length: usize) -> *mut u8 {
    let mut buffer = buffer();
    buffer.resize(length, 0);
    buffer.as_mut_ptr()
}

/// Takes a [`Bundle`]. The reply is empty, or says what is wrong with it.
#[unsafe(no_mangle)]
pub extern "C" fn strat_open() -> usize {
    exchange(|json| open(json).err().unwrap_or_default().into())
}

/// Takes a request, and replies as `strat call` does.
#[unsafe(no_mangle)]
pub extern "C" fn strat_answer() -> usize {
    exchange(|json| serde_json::to_vec(&answer(json)).unwrap_or_default())
}

fn open(json: &[u8]) -> Result<(), String> {
    let bundle: Bundle = serde_json::from_slice(json).map_err(|error| error.to_string())?;
    let (workspace, files) = bundle.unpack()?;
    OFFER.set(Offer::new(workspace, &files)).map_err(|_| "files are open already".into())
}

fn answer(json: &[u8]) -> Response {
    let answered = || -> Result<_, Failure> {
        let offer =
            OFFER.get().ok_or_else(|| ErrorCode::BadRequest.because("no files are open"))?;
        let request = Request::parse(json)?;
        // There is no chance here, so the page brings its own seeds.
        let context = Context::new(Budget { work: WORK, ..Budget::default() }, || 0);
        offer.answer(Service::asked_by(&request)?, &request, &context)
    };
    answered().into()
}
