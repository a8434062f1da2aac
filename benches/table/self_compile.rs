//! Lambada's self-hosted compiler, `pipe`, compiles the library that it is part of.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use crate::binary_lambda;
use crate::programs::UNI_HEAP;
use crate::timing::{Bench, Job, Measured, Outcome};

const DRIVER: &str = include_str!("compile_each.lam");

/// Our measurement, and that of `uni` if there is one.
pub fn measure(bench: &Bench, checkout: &Path) -> Outcome<(Measured, Option<Measured>)> {
    let library = checkout.join("docs/library");
    let native_path = library.join("prelude.native.txt");
    let native = fs::read_to_string(&native_path)?;
    let mut sources: Vec<String> = Vec::new();
    for name in statements(&library.join("prelude.txt"))? {
        sources.extend(statements(&library.join(name.trim()))?);
    }
    let script = bench.file("self-compile.lam", |file| {
        let quoted = |source: &String| source.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
        sources.iter().try_for_each(|source| writeln!(file, ":print pipe \"{}\"", quoted(source)))
    })?;
    let job = Job::ours([native_path, script]);
    let (ours, theirs) = match &bench.uni {
        None => bench.race([&job]).map(|[ours]| (ours, None))?,
        Some(uni) => {
            let program = binary_lambda::packed(&binary_lambda::bits(&as_lambdas(&native)?)?);
            let input = bench.file("self-compile.blc8", |file| {
                file.write_all(&program)?;
                sources.iter().try_for_each(|source| write!(file, "{source}\0"))
            })?;
            let peer = Job { program: uni.clone(), arguments: vec![UNI_HEAP.into()], input: Some(input) };
            bench.race([&job, &peer]).map(|[ours, theirs]| (ours, Some(theirs)))?
        }
    };
    let expected = native.strip_suffix('\n').unwrap_or(&native);
    theirs.iter().chain([&ours]).try_for_each(|measured| measured.expect("self-compile", expected))?;
    Ok((ours, theirs))
}

/// In the library's source a `'` starts a comment, and an indented line goes on with a statement.
fn statements(path: &Path) -> Outcome<Vec<String>> {
    let text = fs::read_to_string(path)?;
    let lines = text.trim_start_matches('\u{FEFF}').lines().filter_map(|line| line.split('\'').next());
    let mut found: Vec<String> = Vec::new();
    for line in lines.filter(|line| !line.trim().is_empty()) {
        match found.last_mut() {
            Some(open) if line.starts_with(' ') => *open += &format!("\n{line}"),
            _ => found.push(line.to_owned()),
        }
    }
    Ok(found)
}

/// The driver, under those of the linear definitions that `pipe` needs.
fn as_lambdas(native: &str) -> Outcome<String> {
    // The library's names may hold any character.
    let safe = |name: &str| name.bytes().fold("n".to_owned(), |safe, byte| format!("{safe}{byte:x}"));
    let (mut stack, mut definitions) = (Vec::<String>::new(), Vec::<(String, String)>::new());
    for piece in native.split_inclusive([' ', '\n']) {
        let mut pop = || stack.pop().ok_or("the library is no linear text");
        match piece.split_at(piece.len() - 1) {
            ("", "\n") => {}
            ("", _) => {
                let (argument, function) = (pop()?, pop()?);
                stack.push(format!("( {function} {argument} )"));
            }
            (name, "\n") => definitions.push((safe(name), pop()?)),
            (name, _) => stack.push(safe(name)),
        }
    }
    let (mut needed, mut bindings) = (HashSet::from([safe("pipe")]), String::new());
    for (name, value) in definitions.iter().rev() {
        if name != &safe("u") && needed.remove(name) {
            needed.extend(value.split(' ').map(str::to_owned));
            bindings = format!("; {name} = {value}{bindings}");
        }
    }
    Ok(format!(r"let {} x = x (\a b c -> a c (b c)) (\a b -> a){bindings} in ({DRIVER}) {}", safe("u"), safe("pipe")))
}
