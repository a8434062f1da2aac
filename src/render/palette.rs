//! The colours. None is yellow, white, black or dark blue, so each reads on light and on dark.

use anstyle::{AnsiColor, Style};

use super::Look;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    Value,
    Faint,
    Redex,
    Rule,
    Keyword,
    Literal,
    /// The bracket at the cursor, and its partner.
    Matched,
    /// A space that is syntax.
    Terminator,
}

impl Look {
    pub(super) fn paint(self, role: Role, text: &str) -> String {
        if !self.color || text.is_empty() {
            return text.to_owned();
        }
        let style = match role {
            Role::Plain => Style::new(),
            Role::Value => Style::new().bold(),
            Role::Faint | Role::Terminator => Style::new().dimmed(),
            Role::Redex => AnsiColor::Magenta.on_default().bold().underline(),
            Role::Rule => AnsiColor::Cyan.on_default(),
            Role::Keyword => AnsiColor::Magenta.on_default(),
            Role::Literal => AnsiColor::Green.on_default(),
            Role::Matched => AnsiColor::Cyan.on_default().bold().underline(),
        };
        format!("{style}{text}{style:#}")
    }

    /// The prompt, and the hint from the history after the cursor.
    pub fn prompt(self, text: &str) -> String {
        self.paint(Role::Rule, text)
    }

    pub fn hint(self, text: &str) -> String {
        self.paint(Role::Faint, text)
    }
}
