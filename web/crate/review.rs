//! Questions about a file that leave the session alone: what to mark in the editor, what it earns, and
//! what a link must carry.

use std::rc::Rc;
use std::time::Duration;

use lambada::frontend::{Channel, Interpreter, Stop, Vocabulary};
use serde::{Deserialize, Serialize};

use crate::host::Browser;
use crate::journal::{self, Statement};
use crate::marks::{Given, mark};
use crate::remarks::{Diagnostics, Remark};
use crate::settings::{self, Named, syntax_name};
use crate::to_json;

/// The editor gives up on an assertion or a step of a proof after so long. Run does not.
const TIME_FOR_A_CHECK: Duration = Duration::from_secs(2);

#[derive(Deserialize)]
struct Request {
    name: String,
    settings: Named,
    question: Question,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Question {
    Check,
    Mark {
        exercise: Given,
    },
    /// Which files are read by the file and by these statements?
    Needs {
        typed: Vec<Statement>,
    },
}

#[derive(Serialize)]
struct Checked {
    remarks: Vec<Remark>,
    syntax: String,
    vocabulary: Vocabulary,
}

pub fn answer(host: Browser, request: &str) -> serde_json::Result<String> {
    let Request { name, settings, question } = serde_json::from_str(request)?;
    let host = Rc::new(host);
    let (path, mut said) = (host.entry_point(&name), Diagnostics::default());
    let mut interpreter = Interpreter::new(settings::from_named(&settings).0, host.clone());
    interpreter.set_file_syntaxes(host.syntaxes());
    Ok(match question {
        Question::Check => {
            let syntax = interpreter.syntax_of(name.as_ref());
            interpreter.settings.limits.time = Some(TIME_FOR_A_CHECK);
            interpreter.start_from(&path, Channel::Editor, &mut said);
            said.0.retain(|said| said.stop != Some(Stop::Time));
            interpreter.settings.syntax = Some(syntax);
            let vocabulary = interpreter.vocabulary();
            to_json(&Checked { remarks: said.remarks_on(&name), syntax: syntax_name(syntax), vocabulary })
        }
        Question::Mark { exercise } => to_json(&mark(host, &name, &exercise)),
        Question::Needs { typed } => {
            // The first channel gets past a syntax error, and the second runs the file's own `:load`.
            for channel in [Channel::Editor, Channel::File] {
                interpreter.replaying(|interpreter| _ = interpreter.start_from(&path, channel, &mut said));
            }
            journal::replay(&mut interpreter, &typed, &mut said);
            to_json(&host.files_read())
        }
    })
}
