//! The terminal's colours. None is yellow, white, black or dark blue, so each reads on light and on dark.

use std::borrow::Cow;

use colored::{ColoredString, Colorize};
use lambada::frontend::{Look, Role, Styled, unstyled};

/// Says whether the terminal takes escape codes.
pub fn enable() -> bool {
    // The crate would judge by standard output alone, and each stream has its own `Look` here.
    colored::control::set_override(true);
    // Windows' classic console shows escape codes as text until it is told otherwise. This asks
    // the console itself, so it works while either stream is redirected.
    enable_ansi_support::enable_ansi_support().is_ok() || std::env::var_os("TERM").is_some()
}

fn coloured(span: &Styled) -> ColoredString {
    let text = &*span.text;
    match span.role {
        Role::Plain => text.normal(),
        Role::Strong => text.bold(),
        Role::Faint | Role::Terminator => text.dimmed(),
        Role::Redex => text.magenta().bold().underline(),
        Role::Rule => text.cyan(),
        Role::Keyword => text.magenta(),
        Role::Literal => text.green(),
        Role::Matched => text.cyan().bold().underline(),
        Role::Error => text.red().bold(),
        Role::Warning => text.magenta().bold(),
        Role::Note => text.cyan().bold(),
    }
}

pub fn paint<'a>(spans: &'a [Styled], look: Look) -> Cow<'a, str> {
    if !look.color || spans.iter().all(|span| span.role == Role::Plain) {
        return unstyled(spans);
    }
    spans.iter().filter(|span| !span.text.is_empty()).map(|span| coloured(span).to_string()).collect::<String>().into()
}

pub fn paint_as(role: Role, text: &str, look: Look) -> String {
    paint(&[Styled::new(role, text)], look).into_owned()
}
