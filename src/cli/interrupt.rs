//! Ctrl-C. It sets a flag, which every engine looks at through its budget.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use lambada::frontend::Status;

/// How long a run without a prompt gets to stop by itself. It cannot while it waits on a pipe.
const GRACE: Duration = Duration::from_millis(500);

static REQUESTED: AtomicBool = AtomicBool::new(false);

static IS_BLOCKED: AtomicBool = AtomicBool::new(false);

pub fn install(has_prompt: bool) {
    // Without a handler Ctrl-C ends the process, which is the best that is left.
    let _ = ctrlc::set_handler(move || {
        REQUESTED.store(true, Ordering::Relaxed);
        if !has_prompt {
            std::thread::sleep(if IS_BLOCKED.load(Ordering::Relaxed) { Duration::ZERO } else { GRACE });
            std::process::exit(Status::Interrupted as i32);
        }
    });
}

/// For a wait in which nothing is left to write, so that Ctrl-C can end the process at once.
pub fn while_blocked<T>(wait: impl FnOnce() -> T) -> T {
    IS_BLOCKED.store(true, Ordering::Relaxed);
    let result = wait();
    IS_BLOCKED.store(false, Ordering::Relaxed);
    result
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

pub fn clear() {
    REQUESTED.store(false, Ordering::Relaxed);
}
