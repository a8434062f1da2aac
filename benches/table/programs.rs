//! Whole programs: as lambdas, from `u` alone, and on `uni`.

use std::fs;
use std::path::Path;

use crate::timing::{Bench, Job, Measured, Outcome};
use crate::{binary_lambda, self_compile};

/// `uni` cannot collect while it reads a program, so it starts with a larger heap.
pub const UNI_HEAP: &str = "-xxx";
/// Makes `uni` write one bit for each successor of a Scott numeral.
const TALLY: &str =
    r"\number input -> (\x -> x x) (\go n -> n (\a b -> b) (\less p -> p (\a b -> a) (go go less))) number";

pub fn table(bench: &Bench, checkout: Option<&Path>) -> Outcome<()> {
    println!("| program | seconds | MiB | times as fast as `uni` | from `u` alone, times as long |");
    println!("|---|--:|--:|--:|--:|");
    if let Some(checkout) = checkout.filter(|_| bench.wants("self-compile")) {
        let (ours, theirs) = self_compile::measure(bench, checkout)?;
        row("self-compile", &ours, theirs.as_ref(), None);
    }
    for (name, path) in bench.programs("programs")? {
        program(bench, &name, &fs::read_to_string(&path)?)?;
    }
    Ok(())
}

fn program(bench: &Bench, name: &str, text: &str) -> Outcome<()> {
    let result = text.split("Result: ").nth(1).and_then(|rest| rest.split('.').next());
    let result: usize = result.ok_or_else(|| format!("{name} does not give its result"))?.parse()?;
    let command = |command: &str| Job::ours(["--no-prelude", "-e", &format!("{command} (\n{text})")]);
    let [translated] = bench.race([&command(":to linear")])?;
    let definition = bench.file("main.lin", |file| {
        writeln!(file, "{}main", fs::read_to_string(&translated.output)?.trim_end_matches('\n'))
    })?;
    let (lambdas, linear) =
        (command(":as nat"), Job::ours([definition.into_os_string(), "-e".into(), ":as nat main".into()]));
    let (ours, from_u, theirs) = match &bench.uni {
        None => bench.race([&lambdas, &linear]).map(|[ours, from_u]| (ours, from_u, None))?,
        Some(uni) => {
            let bits = binary_lambda::bits(&format!("({TALLY}) (\n{text})"))?;
            let input = Some(bench.file("program.blc", |file| file.write_all(bits.as_bytes()))?);
            let peer = Job { program: uni.clone(), arguments: vec!["-b".into(), UNI_HEAP.into()], input };
            let [ours, from_u, theirs] = bench.race([&lambdas, &linear, &peer])?;
            theirs.expect(name, &"0".repeat(result))?;
            (ours, from_u, Some(theirs))
        }
    };
    [&ours, &from_u].into_iter().try_for_each(|measured| measured.expect(name, &format!("{result}\n")))?;
    row(name, &ours, theirs.as_ref(), Some(&from_u));
    Ok(())
}

fn row(name: &str, ours: &Measured, theirs: Option<&Measured>, from_u: Option<&Measured>) {
    let [theirs, from_u] = [theirs, from_u]
        .map(|other| other.map_or(String::new(), |other| format!("{:.1}", other.seconds / ours.seconds)));
    println!("| {name} | {:.2} | {:.0} | {theirs} | {from_u} |", ours.seconds, ours.mebibytes);
}
