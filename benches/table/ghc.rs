//! Races against `ghc -O2`: on ordinary Haskell, and on the very same terms.

use std::fs;
use std::process::Command;

use crate::term::{self, Term};
use crate::timing::{Bench, Job, Measured, Outcome};

/// The better of the two counts.
const NURSERIES: [&str; 2] = ["-A1m", "-A32m"];
/// GHC's simplifier does not end on self-application, so `fix` becomes Haskell's own recursion.
const FIX: &str = r"V (\f -> let x = f # x in x)";
/// A program that has this in it is left out.
const TOO_HARD: &str = "GHC does not finish compiling";

pub fn tables(bench: &Bench) -> Outcome<()> {
    if Command::new("ghc").arg("--version").output().is_err() {
        println!("\nThere is no `ghc` on the path, so the races against it are left out.");
        return Ok(());
    }
    let mut table = Table::new("ordinary Haskell");
    for (name, path) in bench.programs("everyday")? {
        let ours = Job::ours([path.as_os_str(), "-e".as_ref(), ":as nat main".as_ref()]);
        table.race(bench, &name, &ours, &fs::read_to_string(path.with_extension("hs"))?)?;
    }
    table.finish();
    let mut table = Table::new("the same terms");
    for (name, path) in bench.programs("programs")? {
        let text = fs::read_to_string(path)?;
        if !text.contains(TOO_HARD) {
            let ours = Job::ours(["--no-prelude", "-e", &format!(":as nat (\n{text})")]);
            table.race(bench, &name, &ours, &module(include_str!("Numeral.hs"), &text)?)?;
        }
    }
    for (name, path) in bench.programs("equality")? {
        let text = fs::read_to_string(path)?;
        let ours =
            Job::ours(["--no-prelude", "-e", &format!(":eq (\n{text}) (\\a b -> a) == (\n{text}) (\\a b -> b)")]);
        table.race(bench, &format!("`:eq` on {name}"), &ours, &module(include_str!("Equality.hs"), &text)?)?;
    }
    table.finish();
    Ok(())
}

struct Table {
    ratios: Vec<f64>,
}

impl Table {
    fn new(title: &str) -> Self {
        println!("\n| against {title} | seconds | MiB | GHC's seconds | GHC's MiB | times as fast as GHC |");
        println!("|---|--:|--:|--:|--:|--:|");
        Self { ratios: Vec::new() }
    }

    fn race(&mut self, bench: &Bench, name: &str, ours: &Job, module: &str) -> Outcome<()> {
        let source = bench.file("Main.hs", |file| file.write_all(module.as_bytes()))?;
        if !Command::new("ghc").args(["-O2", "-v0", "-rtsopts", "-fforce-recomp"]).arg(&source).status()?.success() {
            return Err(format!("{name}: GHC failed").into());
        }
        let [small, large] = NURSERIES.map(|nursery| Job {
            program: source.with_extension(std::env::consts::EXE_EXTENSION),
            arguments: vec!["+RTS".into(), nursery.into()],
            input: None,
        });
        let [ours, small, large] = bench.race([ours, &small, &large])?;
        let theirs = if small.seconds <= large.seconds { small } else { large };
        ours.expect(name, &fs::read_to_string(&theirs.output)?)?;
        let [ours_shown, theirs_shown] =
            [&ours, &theirs].map(|Measured { seconds, mebibytes, .. }| format!("{seconds:.2} | {mebibytes:.0}"));
        self.ratios.push(theirs.seconds / ours.seconds);
        println!("| {name} | {ours_shown} | {theirs_shown} | {:.2} |", theirs.seconds / ours.seconds);
        Ok(())
    }

    fn finish(self) {
        if !self.ratios.is_empty() {
            let mean = (self.ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / self.ratios.len() as f64).exp();
            println!("| geometric mean | | | | | {mean:.2} |");
        }
    }
}

fn module(frame: &str, text: &str) -> Outcome<String> {
    Ok(format!("{frame}\nprogram = {}\n", haskell(&term::parse(text)?, 0)))
}

/// A term under so many binders.
fn haskell(term: &Term, depth: usize) -> String {
    match term {
        Term::Variable(index) => format!("v{}", depth - 1 - index),
        Term::Apply(function, argument) => format!("({} # {})", haskell(function, depth), haskell(argument, depth)),
        Term::Lambda(body) => format!(r"(V (\v{depth} -> {}))", haskell(body, depth + 1)),
        Term::Let { name, value, body } => {
            let value = if name == "fix" { FIX.to_owned() } else { haskell(value, depth) };
            format!("(let v{depth} = {value} in {})", haskell(body, depth + 1))
        }
    }
}
