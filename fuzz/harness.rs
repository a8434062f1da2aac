//! What the fuzz targets share. `docs/architecture.md` says how to run them.

use lambada::frontend::{
    Bounded, Channel, Interpreter, Look, Medium, Renderer, Reply, Settings, Sink, Status, Stream, System, decode,
    highlight, unstyled,
};
use lambada::{Io, Limits, Session, Syntax};

/// The starts of all that touches a file or could lift a limit.
const FORBIDDEN: [&str; 7] = [":import", "#INCLUDE", ":sa", ":ex", ":l", ":se", "#import"];

/// Renders every reply, and keeps the answers.
#[derive(Default)]
pub struct Screen {
    renderer: Renderer,
    output: String,
}

impl Sink for Screen {
    fn medium(&self) -> Medium {
        self.renderer.medium()
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        self.renderer.render(reply, |stream, spans| {
            if stream == Stream::Output {
                self.output += &unstyled(spans);
            }
            Ok(())
        })
    }
}

fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (Some(300), 2 << 20);
    limits
}

pub fn settings() -> Settings {
    Settings { limits: limits(), value_steps: 20, ..Settings::default() }
}

pub fn interpreter(settings: Settings) -> Interpreter {
    Interpreter::new(settings, std::rc::Rc::new(System))
}

pub fn answer(interpreter: &mut Interpreter, input: &str) -> Option<String> {
    let mut screen = Screen::default();
    let status = interpreter.run_input(input, Channel::Argument, &mut screen).status;
    (status == Status::Answered).then(|| screen.output.trim_end().to_owned())
}

/// Runs the bytes as a file and as typed text. If they are an expression, it must print and parse back.
pub fn exercise(bytes: &[u8], syntax: Syntax) {
    let bits = || bytes.iter().map(|byte| format!("{byte:08b}")).collect();
    let Ok(text) = (if syntax == Syntax::Blc8 { Ok(bits()) } else { decode(bytes.to_vec()) }) else { return };
    if FORBIDDEN.iter().any(|start| text.contains(start)) {
        return;
    }
    // The length picks the settings, so that an input stays plain text.
    let choice = |place: u32, count: usize| text.len() / 2usize.pow(place) % count;
    let look = Look { color: choice(0, 2) == 0, width: Some(8 + 12 * choice(1, 4)) };
    let mut screen = Screen::default();
    match choice(0, 3) {
        0 => screen.renderer = Renderer::for_json(),
        _ => (screen.renderer.output, screen.renderer.errors) = (look, look),
    }
    let settings =
        Settings { syntax: Some(syntax), trace: choice(0, 5) == 0, prelude: choice(2, 2) == 0, ..settings() };
    let mut interpreter = interpreter(settings);
    let strategy = ["auto", "b", "a", "head", "normal", "applicative", "value", "rules"][choice(1, 8)];
    answer(&mut interpreter, &format!(":set strategy {strategy}"));
    if choice(3, 2) == 0 {
        interpreter.run_piped(bytes, &mut screen);
    } else {
        highlight(&text, Some(text.len()), syntax);
        interpreter.run_input(&text, Channel::Prompt, &mut screen);
    }
    run_as_program(&text, syntax, [Io::Text, Io::Bits, Io::Bytes, Io::LazyK][choice(0, 4)]);
    if syntax != Syntax::Let || choice(1, 4) == 0 {
        assert_parses_back(&text, syntax);
    }
}

fn run_as_program(text: &str, syntax: Syntax, io: Io) {
    let mut session = Session::new();
    session.set_limits(limits());
    session.set_syntax(syntax);
    let _ = session.parse(text).and_then(|program| session.run(program, io, text.as_bytes(), std::io::sink()));
}

fn assert_parses_back(text: &str, syntax: Syntax) {
    let mut session = Session::new();
    session.set_limits(limits());
    session.set_syntax(syntax);
    let Ok(printed) = session.parse(text).and_then(|term| session.show(term)) else { return };
    session.set_limits(Limits::default());
    session.set_syntax(if matches!(syntax, Syntax::Lamb | Syntax::Compact | Syntax::Textbook) {
        syntax
    } else {
        Syntax::Let
    });
    assert_eq!(session.parse(&printed).and_then(|term| session.show(term)).ok(), Some(printed));
}
