//! Ctrl-C. It sets a flag, which every engine looks at through its budget.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use lambada::frontend::Status;

/// How long a run without a prompt gets to stop by itself. It cannot while it waits on a pipe.
const GRACE: Duration = Duration::from_millis(500);

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn install(has_prompt: bool) {
    // Without a handler Ctrl-C ends the process, which is the best that is left.
    let _ = ctrlc::set_handler(move || {
        REQUESTED.store(true, Ordering::Relaxed);
        if !has_prompt {
            std::thread::sleep(GRACE);
            std::process::exit(Status::Interrupted as i32);
        }
    });
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

pub fn clear() {
    REQUESTED.store(false, Ordering::Relaxed);
}
