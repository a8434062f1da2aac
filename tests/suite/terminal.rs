//! The prompt, in a real pseudo-terminal.

use std::process::Command;
use std::time::Duration;

use expectrl::session::OsSession;
use expectrl::{Eof, Expect, Session};

use crate::process::Folder;

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";
const RIGHT: &str = "\x1b[C";
/// The editor switches bracketed paste on once it is ready for keys.
const READY: &str = "\x1b[?2004h";
/// It runs for days, never comes back to an earlier state, and needs little memory.
const ENDLESS: &str = r":observe let count bits = bits u (\b rest -> b (cons false (count rest)) (cons true rest)); go bits = all id bits u (go (count bits)) in go (replicate 50 false)";

struct Terminal(OsSession);

impl Terminal {
    fn spawn(mut command: Command) -> Self {
        command.env("TERM", "xterm");
        let mut session = Session::spawn(command).unwrap();
        session.set_expect_timeout(Some(Duration::from_secs(60)));
        Self(session)
    }

    fn start(command: Command) -> Self {
        let mut terminal = Self::spawn(command);
        terminal.sees("Ctrl-D leaves").sees(READY);
        terminal
    }

    fn plain(folder: &Folder, arguments: &[&str]) -> Self {
        Self::start(folder.command(&[&["--color", "never"], arguments].concat()))
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self
    }

    /// All that is shown up to `text`, and that too.
    #[track_caller]
    fn until(&mut self, text: &str) -> String {
        let found = self.0.expect(text).unwrap_or_else(|error| panic!("no {text:?}: {error}"));
        String::from_utf8_lossy(found.as_bytes()).replace("\r\n", "\n")
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        self.until(text);
        self
    }

    /// Types the keys and Enter, and gives what is shown between the line and the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str) -> String {
        self.types(keys).types("\r").sees("\x1b[?2004l");
        self.until(READY).trim_end_matches(READY).trim().to_owned()
    }

    fn leave(&mut self) {
        self.types(CTRL_D).0.expect(Eof).unwrap();
        assert!(format!("{:?}", self.0.get_process().wait().unwrap()).ends_with(", 0)"));
    }
}

#[test]
fn a_newcomer_gets_an_answer_and_leaves() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::plain(&folder, &[]);
    terminal.sees("λ> ");
    assert!(terminal.enter("let i = u u in i (i u)").starts_with("u\n  observation (1, 0, 2) · 10 steps"));
    assert!(terminal.enter("u )").starts_with("error: "));
    terminal.leave();
}

#[test]
fn input_goes_on_over_lines_until_it_is_complete() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::plain(&folder, &[]);
    assert_eq!(terminal.enter(":value let a =\rk;\rb = (a\rp) in\rb q"), "p");
    assert!(terminal.enter("k (u\r\r").contains("never closed"));
    terminal.types("k (u\r").types(CTRL_C).sees(READY);
    assert_eq!(terminal.enter(":value u u p"), "p");
}

#[test]
fn tab_completes_commands_names_settings_types_forms_and_paths() {
    let folder = Folder::with(&[("my files/long name.lam", "loaded = k\ndata Colour = Red | Green\n")]);
    let mut terminal = Terminal::plain(&folder, &[]);
    terminal.enter(":loa\tmy\tlo\t");
    assert_eq!(terminal.enter(":obs\tload\t"), "(2, 0, 0)");
    assert_eq!(terminal.enter(":as Col\t Gre\t"), "Green");
    assert_eq!(terminal.enter(":to deb\t k"), "λ λ 2");
    terminal.enter(":set stra\t app\t");
    assert!(terminal.enter(":set strategy").contains("applicative"));
    terminal.types("fold\t\t").sees("foldl").sees("foldr");
}

#[test]
fn the_line_is_coloured_and_a_bracket_shows_its_partner() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::start(folder.command(&[]));
    terminal.types("let a = (u u");
    assert!(terminal.until("(u u").contains("mlet\x1b[0m"));
    terminal.types(")").sees("m(\x1b[0mu u");
}

#[test]
fn history_is_recalled_hinted_and_shared_by_two_prompts() {
    let folder = Folder::with(&[]);
    let (mut one, mut other) = (Terminal::plain(&folder, &[]), Terminal::plain(&folder, &[]));
    one.enter(":value k first q");
    other.enter(":value k second q");
    one.enter(":observe k");
    one.leave();
    other.leave();
    assert_eq!(Terminal::plain(&folder, &[]).enter(&UP.repeat(3)), "first");
    let mut hinted = Terminal::start(folder.command(&[]));
    hinted.types(":value k s").sees("econd q");
    assert!(hinted.enter(RIGHT).contains("second"));
}

#[test]
fn an_unwritable_history_is_reported_once() {
    let folder = Folder::with(&[("lambada", ""), ("Library", "")]);
    let mut terminal = Terminal::plain(&folder, &[]);
    assert!(terminal.enter(":value u u p").contains("history"));
    assert_eq!(terminal.enter(":value u u q"), "q");
}

#[test]
fn vi_and_emacs_keys_edit_the_line() {
    let folder = Folder::with(&[]);
    assert_eq!(Terminal::plain(&folder, &[]).enter("k p q\x01:value "), "p");
    assert_eq!(Terminal::plain(&folder, &["--edit-mode", "vi"]).enter("k p q\x1bI:value "), "p");
}

#[test]
fn a_whole_file_can_be_pasted() {
    let file = "-- Twice.\rtwice f x =\r\tf (f x)\r\rdata Bit = O\r  | L\r:as nat twice succ 3\r:as Bit L\r";
    let folder = Folder::with(&[]);
    assert_eq!(Terminal::plain(&folder, &[]).enter(&format!("\x1b[200~{file}\x1b[201~")), "5\nL");
}

#[test]
fn the_linear_syntax_shows_its_trailing_spaces() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::plain(&folder, &["--syntax", "linear"]);
    terminal.enter("u u  same");
    terminal.types("same u  ").sees("u··");
    assert!(terminal.enter("").starts_with("u\n"));
}

#[test]
fn the_stepper_goes_forward_back_and_to_the_end() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::plain(&folder, &[]);
    assert!(terminal.enter(":step u u x").contains("strategy b"));
    assert!(terminal.enter("?").contains("goes back"));
    terminal.sees("step 0 λ> ").enter("");
    assert!(terminal.enter("").contains("s s k k x"));
    assert!(terminal.enter("").contains("s k (k k) x"));
    assert!(terminal.enter("b").contains("s s k k x"));
    assert!(terminal.enter("r").contains("this is the value, after 5 steps"));
    terminal.enter(":step u u x");
    assert_eq!(terminal.enter("q"), "");
    assert!(terminal.enter("b").starts_with("b\n"));
}

#[test]
fn a_number_takes_that_redex_in_the_stepper() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::plain(&folder, &["--syntax", "textbook"]);
    assert!(terminal.enter(":step (λp.p p) (I r)").starts_with("0          (λp.p p) (I r)"));
    assert_eq!(terminal.enter(":redexes"), "1. I r (I r)\n2. (λp.p p) r");
    assert!(terminal.enter("3").contains("no redex number 3"));
    assert!(terminal.enter("2").contains("(I r)\n                    ^^^^^\n1   β      (λp.p p) r"));
    assert!(terminal.enter("").starts_with("2   β      r r"));
    terminal.enter("b");
    terminal.enter("b");
    assert!(terminal.enter("").contains("r (I r)"));
}

#[test]
fn long_work_shows_progress_and_ctrl_c_keeps_every_definition() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::plain(&folder, &[]);
    terminal.enter("kept = k");
    terminal.types(ENDLESS).types("\r").sees(" steps · ").sees("Ctrl-C stops");
    terminal.types(CTRL_C).sees("interrupted").sees(READY);
    assert_eq!(terminal.enter(":value kept p q"), "p");
}

#[test]
fn ctrl_c_without_a_prompt_exits_with_130() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::spawn(folder.command(&["-e", ENDLESS]));
    terminal.sees("Ctrl-C stops").types(CTRL_C).sees("interrupted");
    assert!(format!("{:?}", terminal.0.get_process().wait().unwrap()).ends_with(", 130)"));
}

#[test]
fn the_prompt_loads_its_startup_files_and_stays_after_arguments() {
    let folder = Folder::with(&[("a.toml", "prompt = '? '\nstartup = ['start.lam']"), ("start.lam", "early = k")]);
    let mut terminal = Terminal::plain(&folder, &["--config", "a.toml", "-e", "late = early p", "--repl"]);
    terminal.sees("? ");
    assert_eq!(terminal.enter(":value late q"), "p");
}

#[test]
fn the_history_survives_a_small_size_and_a_bad_byte() {
    let folder = Folder::with(&[]);
    folder.write("lambada/history", b"#V2\n:value k first q\nbad \xFF\n:value (\\\\x -> x)\\n  second\n:value cut");
    Terminal::plain(&folder, &["--history-size", "1"]).enter(":value third");
    if cfg!(target_os = "linux") {
        assert_eq!(Terminal::plain(&folder, &[]).enter(&UP.repeat(2)), "cut");
        assert_eq!(Terminal::plain(&folder, &[]).enter(&UP.repeat(5)), "second");
    }
}

#[test]
fn the_prompt_stays_on_the_terminal_when_answers_go_to_a_file() {
    let folder = Folder::with(&[]);
    let mut command = Command::new("sh");
    command.args(["-c", "\"$0\" --json --history-size 0 > out", env!("CARGO_BIN_EXE_lambada")]);
    command.current_dir(folder.path("")).env("XDG_CONFIG_HOME", folder.path("")).env_remove("LAMBADA_CONFIG");
    let mut terminal = Terminal::spawn(command);
    terminal.sees(READY).sees("λ> ").enter(":observe u");
    terminal.leave();
    assert_eq!(folder.read("out"), "{\"answer\":\"(1, 0, 2)\"}\n");
}

#[test]
fn ctrl_c_works_on_a_dumb_terminal() {
    let folder = Folder::with(&[]);
    let mut command = folder.command(&[]);
    command.env("TERM", "dumb");
    let mut terminal = Terminal(Session::spawn(command).unwrap());
    terminal.sees("λ> ").types(":step u u x\n").sees("step ").sees("λ> ").types(CTRL_C).sees("\nλ> ");
    terminal.types("k (u\n").types(CTRL_C).sees("λ> ").types(":observe (\nk)\n").sees("(2, 0, 0)").sees("λ> ");
    terminal.leave();
}

#[test]
fn a_program_holds_a_dialogue_until_ctrl_c() {
    let folder = Folder::with(&[("calculator.lam", include_str!("../../examples/calculator.lam"))]);
    let mut terminal = Terminal::spawn(folder.command(&["--run", "calculator.lam"]));
    terminal.sees("> ").types("6 * 7\n").sees("42").sees("> ").types(CTRL_C);
    assert!(format!("{:?}", terminal.0.get_process().wait().unwrap()).ends_with(", 130)"));
}

#[test]
fn a_case_a_group_and_a_proof_go_on_until_an_empty_line() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::plain(&folder, &[]);
    assert_eq!(terminal.enter(":as nat case 1 of 0 -> 5 | n -> n"), "1");
    assert_eq!(terminal.enter(":as nat case 1 of\r  0 -> 5\r  n -> n\r"), "1");
    assert_eq!(terminal.enter("mutual\r  a n = n 1 b\r  b n = n 2 a\r"), "");
    assert_eq!(terminal.enter(":as nat a 3"), "2");
    terminal.enter(":set syntax textbook");
    assert_eq!(terminal.enter("eval p :\r  I z\r  =n> z\r"), "ok p");
}

#[test]
fn a_long_trace_waits_for_a_key() {
    let folder = Folder::with(&[("fac.lam", "fac n = if (isZero n) 1 (mul n (fac (sub n 1)))\n")]);
    let mut terminal = Terminal::plain(&folder, &["fac.lam", "--repl"]);
    terminal.0.get_process_mut().set_window_size(80, 24).unwrap();
    let page = terminal.enter(":trace fac 20");
    assert!(page.lines().count() < 24 && page.contains("Enter shows more"), "{page}");
    assert!(terminal.sees("more λ> ").enter("").starts_with("8   fac"));
    assert_eq!(terminal.enter("q"), "");
    assert!(terminal.enter("fac 3").starts_with("6\n"));
}

#[test]
fn ctrl_c_says_where_the_program_was() {
    let folder = Folder::with(&[("a.lam", "one = 1\nspin n = if (isZero n) 0 (spin (add n one))\n")]);
    let mut terminal = Terminal::plain(&folder, &["a.lam", "--repl"]);
    terminal.types(":as nat spin 1\r").sees("Ctrl-C stops").types(CTRL_C);
    let said = terminal.until(READY);
    assert!(said.contains("interrupted") && said.contains("`spin") && said.contains("a.lam:2"), "{said}");
}

#[test]
fn edit_opens_the_file_of_a_definition_and_reloads_it() {
    let folder =
        Folder::with(&[("a.lam", "#import \"b.lam\"\ntwo = succ one\n"), ("b.lam", "one = 1\n"), ("new", "one = 5\n")]);
    let mut command = folder.command(&["--color", "never", "a.lam", "--repl"]);
    command.env("VISUAL", "cp new");
    let mut terminal = Terminal::start(command);
    assert!(terminal.enter(":edit one").contains("loaded a.lam"));
    assert_eq!(terminal.enter(":as nat two"), "6");
    assert!(terminal.enter("three = 3; :edit three").contains("is in no file"));
}

#[test]
fn ctrl_c_gives_the_shortest_term_so_far() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::plain(&folder, &["--timeout", "1000"]);
    terminal.types(":shortest pair\r").sees("· best ").types(CTRL_C);
    let said = terminal.until(READY);
    assert!(said.contains("u (u ") && said.contains("interrupted"), "{said}");
    assert_eq!(terminal.enter(":value k a b"), "a");
}
