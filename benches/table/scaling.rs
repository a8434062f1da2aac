//! The parsers, printers and rewriters, each at one size and at ten times that.

use std::io::{
    Write, {self},
};

use crate::timing::{Bench, Job, Outcome};

type Writer = fn(&mut dyn Write, usize) -> io::Result<()>;

struct Work {
    name: &'static str,
    /// The larger of the two sizes.
    size: usize,
    syntax: &'static str,
    strategy: &'static str,
    script: Writer,
    /// The length of the right output.
    output: fn(usize) -> usize,
}

/// A script that prints nothing.
const fn work(name: &'static str, syntax: &'static str, script: Writer) -> Work {
    Work { name, size: 1_000_000, syntax, strategy: "auto", script, output: |_| 0 }
}

/// The term grows with the number of steps, so the time shows any step that costs the whole term.
const fn rewriting(name: &'static str, strategy: &'static str) -> Work {
    let script: Writer = |file, size| writeln!(file, r":value #{size} (\x -> x) p");
    Work { strategy, output: |_| 2, ..work(name, "let", script) }
}

const WORKS: [Work; 13] = [
    work("definitions, let notation", "let", |file, size| {
        (0..size).try_for_each(|at| writeln!(file, r"d{at} f = f (\x -> x u) k -- a comment"))
    }),
    work("definitions, linear", "linear", |file, size| {
        writeln!(file, "u d0")?;
        (0..size).try_for_each(|at| writeln!(file, "d{at} u u   d{}", at + 1))
    }),
    work("definitions, Lamb", "lamb", |file, size| {
        (0..size).try_for_each(|at| writeln!(file, r"D{at} := (\f x . f (D{} x))", at + 1))
    }),
    work("applications, compact", "compact", |file, size| {
        write!(file, r"T = \xy.")?;
        (0..size).try_for_each(|_| write!(file, "(xy)"))
    }),
    Work {
        size: 5_000_000,
        output: |size| size,
        ..work("characters of a string, reversed", "let", |file, size| {
            write!(file, ":print reverse \"")?;
            (0..size / 10).try_for_each(|_| write!(file, "0123456789"))?;
            writeln!(file, "\"")
        })
    },
    Work {
        size: 5_000_000,
        output: |size| 4 * size + 8,
        ..work("`:nf` of a product of Church numerals", "let", |file, size| {
            writeln!(file, ":nf churchMul #{} (churchMul #100 #10)", size / 1000)
        })
    },
    Work {
        size: 1_000_000,
        output: |size| 6 * size - 6,
        ..work("`:nf` of a binary tree", "let", |file, size| {
            writeln!(file, "ten t = let two = p t t; four = p two two in p (p four four) two")?;
            writeln!(file, ":nf #{} ten q", size.ilog10())
        })
    },
    rewriting("rewriting, `b`", "b"),
    rewriting("rewriting, `a`", "a"),
    rewriting("rewriting, `head`", "head"),
    rewriting("rewriting, `normal`", "normal"),
    rewriting("rewriting, `applicative`", "applicative"),
    rewriting("rewriting, `value`", "value"),
];

pub fn table(bench: &Bench) -> Outcome<()> {
    println!("\n| work | size | seconds | MiB | times the time of a tenth | times the memory |");
    println!("|---|--:|--:|--:|--:|--:|");
    for work in WORKS.iter().filter(|work| bench.wants(work.name)) {
        let job = |size: usize| -> Outcome<Job> {
            let script = bench.file(&size.to_string(), |file| (work.script)(file, size))?;
            Ok(Job::ours(["--syntax", work.syntax, "--strategy", work.strategy, &script.to_string_lossy()]))
        };
        let [small, large] = bench.race([&job(work.size / 10)?, &job(work.size)?])?;
        let length = large.output.metadata()?.len() as usize;
        if length != (work.output)(work.size) {
            return Err(format!("{}: the output has {length} bytes", work.name).into());
        }
        let (time, memory) = (large.seconds / small.seconds, large.mebibytes / small.mebibytes);
        let Work { name, size, .. } = work;
        println!("| {name} | {size} | {:.2} | {:.0} | {time:.1} | {memory:.1} |", large.seconds, large.mebibytes);
    }
    Ok(())
}
