//! What a run shows while it goes on: text, pictures, written files and progress.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use lambada::frontend::{Bounded, Color, Look, Medium, Renderer, Reply, Role, Rule, Sink, Stop, Usage, progress_line};
use serde::Serialize;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::host::now;
use crate::journal::Entry;
use crate::remarks::Diagnostics;
use crate::styled::Pieces;
use crate::to_json;
use crate::wording::{for_the_page, reworded};

/// Text waits at most this long, so that a long trace is a few messages and not thousands.
const BATCH: Duration = Duration::from_millis(50);
const PROGRESS_AFTER: Duration = Duration::from_millis(500);
/// More text than this from one input would make the page crawl.
pub const MOST_BYTES: usize = 1_000_000;

#[wasm_bindgen]
extern "C" {
    /// The worker's line to the page.
    #[wasm_bindgen(typescript_type = "import('../engine/protocol').Listener")]
    pub type Listener;

    #[wasm_bindgen(method)]
    fn text(this: &Listener, blocks: &str);
    #[wasm_bindgen(method)]
    fn picture(this: &Listener, svg: &str);
    #[wasm_bindgen(method)]
    fn reductions(this: &Listener, graph: &str);
    #[wasm_bindgen(method)]
    fn journal(this: &Listener, entry: &str);
    #[wasm_bindgen(method)]
    fn wrote(this: &Listener, name: &str, bytes: Vec<u8>);
    #[wasm_bindgen(method)]
    fn progress(this: &Listener, line: &str);
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
enum Kind {
    Text,
    /// A line of a trace or of the stepper.
    Step,
    /// A line after a step, which only unfolds a name for the next one.
    Unfolding,
    /// The stepper's last line again, with a mark on the redex that was really taken.
    Chosen,
    /// Lines that are indented under the call that made them.
    Calls,
}

#[derive(Serialize)]
struct Block {
    kind: Kind,
    pieces: Pieces,
}

struct State {
    listener: Listener,
    renderer: Renderer,
    waiting: Vec<Block>,
    sent_at: Duration,
    bytes: usize,
    /// Those with a place, which the editor may mark.
    placed: Diagnostics,
}

impl State {
    fn flush(&mut self) {
        if !self.waiting.is_empty() {
            self.listener.text(&to_json(&std::mem::take(&mut self.waiting)));
        }
        self.sent_at = now();
    }

    fn is_due(&self) -> bool {
        now() >= self.sent_at + BATCH
    }

    fn write(&mut self, kind: Kind, reply: Reply) -> Bounded<()> {
        let earlier = self.waiting.pop_if(|last| last.kind == Kind::Text && kind == Kind::Text);
        let mut pieces = earlier.map_or_else(Pieces::default, |block| block.pieces);
        let Look { color, .. } = self.renderer.output;
        self.renderer.render(reply, |_, spans| {
            for span in spans {
                pieces.push(if color { span.role } else { Role::Plain }, admit(&mut self.bytes, &span.text));
            }
            Ok(())
        })?;
        if !pieces.is_empty() {
            self.waiting.push(Block { kind, pieces });
        }
        Ok(())
    }
}

/// Counts a text, and gives the part of it that is within the limit.
fn admit<'a>(bytes: &mut usize, text: &'a str) -> &'a str {
    let room = MOST_BYTES.saturating_sub(*bytes);
    *bytes = bytes.saturating_add(text.len());
    &text[..text.floor_char_boundary(room)]
}

/// Shared by the sink and the host, which is the only one to be called during a long evaluation.
#[derive(Clone)]
pub struct Output(Rc<RefCell<State>>);

impl Output {
    pub fn new(listener: Listener) -> Self {
        let (renderer, waiting, placed) = Default::default();
        Self(Rc::new(RefCell::new(State { listener, renderer, waiting, sent_at: now(), bytes: 0, placed })))
    }

    /// A trace waits for the visitor once it has filled the log's `rows`.
    pub fn start(&self, columns: usize, rows: usize, color: Color) {
        let renderer = &mut self.0.borrow_mut().renderer;
        *renderer = Renderer::for_text(Look { color: color != Color::Never, width: Some(columns) });
        renderer.start_page(rows);
    }

    /// Sends what waits, and tells whether there was too much since the last time.
    pub fn finish(&self) -> bool {
        let mut state = self.0.borrow_mut();
        state.flush();
        std::mem::take(&mut state.bytes) > MOST_BYTES
    }

    pub fn show_progress(&self, usage: Usage) {
        let mut state = self.0.borrow_mut();
        if state.is_due() {
            state.flush();
            if usage.elapsed > PROGRESS_AFTER {
                // The Stop button is right beside it.
                state.listener.progress(progress_line(usage, Look::default()).trim_end_matches(" · Ctrl-C stops"));
            }
        }
    }

    pub fn is_full(&self) -> bool {
        self.0.borrow().bytes > MOST_BYTES
    }

    pub fn take_diagnostics(&self) -> Diagnostics {
        std::mem::take(&mut self.0.borrow_mut().placed)
    }

    pub fn wrote(&self, name: &str, bytes: &[u8]) {
        self.0.borrow().listener.wrote(name, bytes.to_vec());
    }

    pub fn journal(&self, entry: &Entry) {
        self.0.borrow().listener.journal(&to_json(entry));
    }
}

impl Sink for Output {
    fn medium(&self) -> Medium {
        self.0.borrow().renderer.medium()
    }

    fn is_page_full(&self) -> bool {
        self.0.borrow().renderer.is_page_full()
    }

    fn reply(&mut self, reply: Reply) -> Bounded<()> {
        let state = &mut *self.0.borrow_mut();
        let reply = match reply {
            Reply::Diagnostic(said) => {
                if said.place.is_some() {
                    state.placed.push(said.clone());
                }
                Reply::Diagnostic(for_the_page(said))
            }
            Reply::Listing(text) => Reply::Listing(reworded(&text)),
            other => other,
        };
        match reply {
            Reply::Reductions(graph) => {
                state.flush();
                state.listener.reductions(&to_json(&graph));
            }
            Reply::Picture(svg) => {
                state.flush();
                state.listener.picture(&svg);
            }
            Reply::Step(line) if line.rule == Some(Rule::Unfold) => state.write(Kind::Unfolding, reply)?,
            Reply::Step(_) => state.write(Kind::Step, reply)?,
            Reply::Chosen(line) => state.write(Kind::Chosen, Reply::Step(line))?,
            Reply::Calls(_) => state.write(Kind::Calls, reply)?,
            _ => state.write(Kind::Text, reply)?,
        }
        if state.is_due() {
            state.flush();
        }
        if state.bytes > MOST_BYTES { Err(Stop::Closed) } else { Ok(()) }
    }

    fn shows_pictures(&self) -> bool {
        true
    }

    fn set_color(&mut self, color: Color) {
        let renderer = &mut self.0.borrow_mut().renderer;
        renderer.output.color = color != Color::Never;
        renderer.errors = renderer.output;
    }
}
