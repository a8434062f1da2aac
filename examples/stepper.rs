//! A stepper on the library's API: `cargo run --example stepper -- 'sum [1, 2]'`.
//!
//! Each line of standard input takes a step, and its end takes all that are left.

use std::error::Error;
use std::io::BufRead;
use std::time::{Duration, Instant};

use lambada::{Session, Strategy, Term, View};

/// The number of applications in a term, as it is written.
fn applications(session: &mut Session, whole: Term) -> Result<usize, lambada::Error> {
    let (mut count, mut pending) = (0, vec![whole]);
    while let Some(term) = pending.pop() {
        match session.view(term)? {
            View::Apply(function, argument) => {
                count += 1;
                pending.extend([function, argument]);
            }
            View::Lambda { body, .. } => pending.push(body),
            _ => {}
        }
    }
    Ok(count)
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args().nth(1).ok_or("give an expression")?;
    let (mut session, started) = (Session::new(), Instant::now());
    session.cancel_when(move || started.elapsed() > Duration::from_secs(3600));

    let term = session.parse(&text)?;
    for warning in session.warnings() {
        eprintln!("warning: {}", warning.message);
    }
    println!("{} applications: {}", applications(&mut session, term)?, session.convert(term, "latex")?);

    let mut keys = std::io::stdin().lock().lines();
    for step in session.steps(term, Strategy::Need)? {
        let step = step?;
        let redex = step.redex.unwrap_or_default();
        let (before, marked, after) = (&step.text[..redex.start], &step.text[redex.clone()], &step.text[redex.end..]);
        let marked = if marked.is_empty() { String::new() } else { format!("⟦{marked}⟧") };
        println!("{:3} {:8} {before}{marked}{after}", step.count, step.rule.unwrap_or_default());
        keys.next().transpose()?;
    }
    Ok(())
}
