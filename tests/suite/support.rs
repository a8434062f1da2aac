//! A session inside the test's own process, which gives what a user would see.

use lambada::frontend::{
    Bounded, Channel, Interpreter, Look, Medium, Outcome, Renderer, Reply, Settings, Sink, Status, Stream, System,
    unstyled,
};

pub const OMEGA: &str = r"((\x -> x x) (\x -> x x))";

/// What one input led to.
#[derive(Debug, Default)]
pub struct Seen {
    pub output: String,
    pub errors: String,
    /// Both streams, in the order written.
    pub screen: String,
    pub status: Status,
}

struct Recorder<'a> {
    renderer: &'a mut Renderer,
    seen: Seen,
}

impl Sink for Recorder<'_> {
    fn medium(&self) -> Medium {
        self.renderer.medium()
    }

    fn is_page_full(&self) -> bool {
        self.renderer.is_page_full()
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        self.renderer.render(reply, |stream, spans| {
            let text = &*unstyled(spans);
            self.seen.screen += text;
            *(if stream == Stream::Output { &mut self.seen.output } else { &mut self.seen.errors }) += text;
            Ok(())
        })
    }
}

pub struct Repl {
    pub interpreter: Interpreter,
    renderer: Renderer,
    channel: Channel,
}

impl Repl {
    /// As with `-e`, writing to pipes.
    pub fn new() -> Self {
        let interpreter = Interpreter::new(Settings::default(), std::rc::Rc::new(System));
        Self { interpreter, renderer: Renderer::default(), channel: Channel::Argument }
    }

    pub fn json() -> Self {
        Self { renderer: Renderer::for_json(), ..Self::new() }
    }

    /// As at the prompt of a terminal with so many columns and no colour.
    pub fn on_screen(width: usize) -> Self {
        let mut repl = Self { channel: Channel::Prompt, ..Self::new() };
        let look = Look { color: false, width: Some(width) };
        (repl.renderer.output, repl.renderer.errors) = (look, look);
        repl
    }

    /// After these inputs, which must succeed.
    #[track_caller]
    pub fn after(mut self, inputs: &[&str]) -> Self {
        for input in inputs {
            self.answer(input);
        }
        self
    }

    pub fn record(&mut self, work: impl FnOnce(&mut Interpreter, &mut dyn Sink) -> Outcome) -> Seen {
        let mut recorder = Recorder { renderer: &mut self.renderer, seen: Seen::default() };
        let status = work(&mut self.interpreter, &mut recorder).status;
        Seen { status, ..recorder.seen }
    }

    pub fn run(&mut self, input: &str) -> Seen {
        let channel = self.channel;
        self.record(|interpreter, sink| interpreter.run_input(input, channel, sink))
    }

    /// A line at a prompt where a trace stops after so many rows. It may be a key of the stepper.
    pub fn enter(&mut self, line: &str, rows: usize) -> Seen {
        self.renderer.start_page(rows);
        self.record(|interpreter, sink| {
            interpreter.steer(line, sink).unwrap_or_else(|| interpreter.run_input(line, Channel::Prompt, sink))
        })
    }

    pub fn pipe(&mut self, input: impl AsRef<[u8]>) -> Seen {
        self.record(|interpreter, sink| interpreter.run_piped(input.as_ref(), sink))
    }

    /// The output, less its last line feed, of an input that must succeed.
    #[track_caller]
    pub fn answer(&mut self, input: &str) -> String {
        let seen = self.run(input);
        assert_eq!(seen.status, Status::Answered, "{input:.300}\n{}", seen.screen);
        seen.output.strip_suffix('\n').unwrap_or(&seen.output).to_owned()
    }

    /// The answer, or `None` after a loop or a limit.
    #[track_caller]
    pub fn attempt(&mut self, input: &str) -> Option<String> {
        let seen = self.run(input);
        assert!(matches!(seen.status, Status::Answered | Status::NoAnswer), "{input:.300}\n{}", seen.screen);
        (seen.status == Status::Answered).then(|| seen.output.trim_end_matches('\n').to_owned())
    }

    #[track_caller]
    pub fn object(&mut self, input: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(input).output).unwrap()
    }

    /// Each input gives the answer beside it.
    #[track_caller]
    pub fn check(&mut self, cases: &[(&str, &str)]) {
        for (input, expected) in cases {
            assert_eq!(self.answer(input), *expected, "{input:.300}");
        }
    }

    /// Each input ends with `status`, and says what stands beside it.
    #[track_caller]
    pub fn reports(&mut self, status: Status, cases: &[(&str, &str)]) {
        for (input, expected) in cases {
            let seen = self.run(input);
            assert!(seen.status == status && seen.errors.contains(expected), "{input:.300}\n{:.900}", seen.screen);
        }
    }

    #[track_caller]
    pub fn refuses(&mut self, cases: &[(&str, &str)]) {
        self.reports(Status::BadInput, cases);
    }

    pub fn transcript(&mut self, inputs: &[&str]) -> String {
        inputs.iter().map(|input| format!("λ> {input}\n{}", self.run(input).screen)).collect()
    }
}

#[track_caller]
pub fn check(cases: &[(&str, &str)]) {
    Repl::new().check(cases);
}
