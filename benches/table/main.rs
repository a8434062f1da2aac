//! Prints the tables of `docs/performance.md`. Every time is of a whole process.

mod binary_lambda;
mod ghc;
mod programs;
mod scaling;
mod self_compile;
mod term;
mod timing;

use std::path::PathBuf;

use clap::{Arg, ArgAction, Command, value_parser};
use timing::{Bench, Job, Outcome};

/// Starting up is so quick that it needs many runs.
const START_RUNS: usize = 50;

fn main() -> Outcome<()> {
    let path = |name: &'static str| Arg::new(name).long(name).value_name("PATH").value_parser(value_parser!(PathBuf));
    let matches = Command::new("cargo bench --")
        .args([
            path("uni").help("Tromp's uni, to time beside lambada"),
            path("lambada").help("A checkout of olydis/lambada, for the self-compile"),
            Arg::new("runs").long("runs").default_value("3").value_parser(value_parser!(usize)).help("Best of so many"),
            Arg::new("only").help("Only the rows whose name has this in it"),
            // Cargo passes this to every benchmark.
            Arg::new("bench").long("bench").action(ArgAction::SetTrue).hide(true),
        ])
        .get_matches();
    let bench = Bench {
        folder: tempfile::tempdir()?,
        runs: matches.get_one("runs").copied().unwrap_or(1),
        only: matches.get_one("only").cloned().unwrap_or_default(),
        uni: matches.get_one("uni").cloned(),
    };
    programs::table(&bench, matches.get_one::<PathBuf>("lambada").map(PathBuf::as_path))?;
    ghc::tables(&bench)?;
    scaling::table(&bench)?;
    if bench.wants("start") {
        let bench = Bench { runs: START_RUNS, ..bench };
        let [bare, full] = bench.race([&Job::ours(["--version"]), &Job::ours(["-e", "u"])])?;
        let [bare, full] = [bare, full].map(|measured| measured.seconds * 1e3);
        println!("\nstart: `--version` takes {bare:.1} ms, and `-e u` takes {full:.1} ms");
    }
    Ok(())
}
