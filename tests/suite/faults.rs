//! Hard surroundings: little address space, odd files and full disks.

use lambada::frontend::Status;

use crate::process::Folder;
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

#[test]
fn quit_ends_only_its_file() {
    let folder =
        Folder::with(&[("inner.lam", ":quit\n:value a"), ("outer.lam", ":load inner.lam\n:value b\n:quit\nc")]);
    folder.run(&["outer.lam", "-e", "assert false"]).exits(1).prints("b\n");
    folder.run(&["-e", ":quit", "-e", "assert false"]).exits(0);
}

#[test]
fn a_line_of_lamb_is_a_statement() {
    let seen = Repl::new().after(&[":set syntax lamb"]).run("SAME := (\\p .\n  p)\n  (SAME q)");
    assert!(seen.output.starts_with("q\n") && seen.errors.contains("of its own"), "{}", seen.screen);
}

#[test]
fn exported_bits_have_no_line_feed() {
    let folder = Folder::with(&[]);
    folder.run(&["-e", r":export same.blc \p -> p"]).exits(0);
    assert_eq!(folder.read("same.blc"), "0010");
}

#[test]
fn a_very_long_name_is_cut_in_a_graph() {
    let graph = Repl::new().answer(&format!(":to dot f {}", "n".repeat(100_000)));
    assert!(graph.len() < 1000 && graph.contains("nnn…"));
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
            r"--strategy a -e ':value (\x -> x x x) (\x -> x x x)'",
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

    #[test]
    fn a_full_disk_is_an_error_for_help_too() {
        for flag in ["--help", "--version", "--man"] {
            shell(&Folder::with(&[]), &format!("\"$0\" {flag} > /dev/full")).exits(1).says("cannot write");
        }
    }

    #[test]
    fn a_save_to_an_open_stream_adds_to_it_in_order() {
        let folder = Folder::with(&[("log", "old\n"), ("other", "old\n")]);
        shell(&folder, "\"$0\" -e ':value p' -e 'a = u' -e ':save /dev/stdout' -e ':value q' >> log").exits(0);
        shell(&folder, "\"$0\" -e 'a = u' -e ':save /dev/fd/3' 3>> other").exits(0);
        let (log, other) = (folder.read("log"), folder.read("other"));
        assert!(log.starts_with("old\np\n--") && log.ends_with("a = u\nq\n"), "{log}");
        assert!(other.starts_with("old\n--"), "{other}");
    }

    #[test]
    fn a_save_keeps_links_permissions_and_the_owner() {
        let folder = Folder::with(&[("private.lam", ""), ("one.lam", "")]);
        symlink("target.lam", folder.path("link.lam")).unwrap();
        fs::hard_link(folder.path("one.lam"), folder.path("two.lam")).unwrap();
        fs::set_permissions(folder.path("private.lam"), fs::Permissions::from_mode(0o640)).unwrap();
        // Only root can give a file away.
        let _ = chown(folder.path("private.lam"), Some(4321), Some(4321));
        let about = || fs::metadata(folder.path("private.lam")).map(|about| (about.uid(), about.mode())).unwrap();
        let before = about();
        folder.run(&["-e", "a = u", "-e", ":save link.lam", "-e", ":save private.lam", "-e", ":save one.lam"]).exits(0);
        assert!(folder.path("link.lam").is_symlink());
        assert!(["target.lam", "private.lam", "two.lam"].iter().all(|name| folder.read(name).ends_with("a = u\n")));
        assert_eq!(about(), before);
    }
}
