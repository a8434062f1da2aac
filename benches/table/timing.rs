//! Runs processes, and measures their time and peak memory.
//!
//! A child's peak counts that of its parent at the start, so large texts go through files.

use std::error::Error;
use std::ffi::OsString;
use std::fs::File;
use std::io::{
    BufWriter, Write, {self},
};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;
use wait4::Wait4;

pub type Outcome<T> = Result<T, Box<dyn Error>>;

pub struct Job {
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    pub input: Option<PathBuf>,
}

impl Job {
    pub fn ours(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        let arguments = arguments.into_iter().map(Into::into).collect();
        Self { program: env!("CARGO_BIN_EXE_lambada").into(), arguments, input: None }
    }
}

pub struct Measured {
    pub seconds: f64,
    pub mebibytes: f64,
    /// It is overwritten by the next race.
    pub output: PathBuf,
}

impl Measured {
    pub fn expect(&self, name: &str, output: &str) -> Outcome<()> {
        if std::fs::read(&self.output)? == output.as_bytes() {
            Ok(())
        } else {
            Err(format!("{name}: wrong answer").into())
        }
    }
}

pub struct Bench {
    pub folder: TempDir,
    pub runs: usize,
    pub only: String,
    pub uni: Option<PathBuf>,
}

impl Bench {
    pub fn wants(&self, name: &str) -> bool {
        name.contains(&self.only)
    }

    /// The wanted programs in a folder of `benches/`, in order, each with its name. The folder's name asks for all.
    pub fn programs(&self, folder: &str) -> Outcome<Vec<(String, PathBuf)>> {
        let mut found = Vec::new();
        for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(folder))? {
            let path = entry?.path();
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            if path.extension() == Some("lam".as_ref()) && (self.wants(&name) || self.only == folder) {
                found.push((name, path));
            }
        }
        found.sort();
        Ok(found)
    }

    pub fn file(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome<PathBuf> {
        let path = self.folder.path().join(name);
        let mut file = BufWriter::new(File::create(&path)?);
        write(&mut file)?;
        file.flush()?;
        Ok(path)
    }

    /// The best time of each job. They take turns, so that a slow spell of the machine hits all.
    pub fn race<const N: usize>(&self, jobs: [&Job; N]) -> Outcome<[Measured; N]> {
        let mut best = std::array::from_fn(|at| Measured {
            seconds: f64::INFINITY,
            mebibytes: 0.0,
            output: self.folder.path().join(format!("output{at}")),
        });
        for _ in 0..self.runs.max(1) {
            for (job, best) in jobs.iter().zip(&mut best) {
                self.run(job, best)?;
            }
        }
        Ok(best)
    }

    fn run(&self, job: &Job, best: &mut Measured) -> Outcome<()> {
        let mut command = Command::new(&job.program);
        command.args(&job.arguments).stdout(File::create(&best.output)?).stderr(Stdio::null());
        command.stdin(job.input.as_ref().map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from));
        command.env("LAMBADA_CONFIG", self.file("empty.toml", |_| Ok(()))?);
        let start = Instant::now();
        let used = command.spawn()?.wait4()?;
        best.seconds = best.seconds.min(start.elapsed().as_secs_f64());
        best.mebibytes = best.mebibytes.max(used.rusage.maxrss as f64 / f64::from(1 << 20));
        if used.status.success() { Ok(()) } else { Err(format!("{command:?} failed: {}", used.status).into()) }
    }
}
