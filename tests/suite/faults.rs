//! Hard surroundings: little address space, odd files and full disks.

use lambada::frontend::Status;

use crate::support::Repl;

#[test]
fn every_cycle_of_cases_costs_steps() {
    for body in ["c again", "c again again", "c (\\d -> d again)", "c (\\d e -> e again) again"] {
        let mut repl = Repl::new().after(&[":set max-steps 100000", ":set max-memory 64MiB"]);
        let seen = repl.run(&format!("again c = {body}\n:nf again again again"));
        assert!(!seen.errors.contains("memory"), "{body}: {}", seen.screen);
    }
    Repl::new().reports(Status::NoAnswer, &[("f c = c f\n:observe f f", "loops")]);
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    use std::process::Command;

    use crate::process::{Finished, Folder, finish};

    /// Runs a line of shell, in which `$0` is the binary.
    fn shell(folder: &Folder, line: &str) -> Finished {
        let mut command = Command::new("sh");
        command.args(["-c", line, env!("CARGO_BIN_EXE_lambada")]).current_dir(folder.path(""));
        finish(command.env("XDG_CONFIG_HOME", folder.path("")).env_remove("LAMBADA_CONFIG"), "")
    }

    #[test]
    fn a_failed_allocation_is_the_memory_error() {
        let folder =
            Folder::with(&[("deep.lam", &format!(":observe {}u{}", "u (".repeat(900_000), ")".repeat(900_000)))]);
        let runaways = [
            "-e 'up n = up (succ n)' -e ':observe up 0'",
            "-e ':nf #40 #2 not true'",
            "-e ':nf Y g'",
            "-e ':value Y g'",
            "deep.lam",
        ];
        for runaway in runaways {
            let line = format!("ulimit -v 300000; \"$0\" {runaway} -e ':observe u'");
            shell(&folder, &line).exits(3).says("memory").prints("(1, 0, 2)\n");
        }
    }

    #[test]
    fn an_unlimited_stack_is_counted() {
        let endless = "-e 'data T = T T' -e 't = T t' -e ':as T t'";
        let line = format!("ulimit -s unlimited; ulimit -v 2000000; \"$0\" --max-memory 20MiB {endless}");
        shell(&Folder::with(&[]), &line).exits(3).says("20 MiB");
    }
}
