//! The colours. None is yellow, white, black or dark blue, so each reads on light and on dark.

use colored::Colorize;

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
        // Left to itself, the crate would decide by standard output for both streams.
        colored::control::set_override(true);
        match role {
            Role::Plain => text.normal(),
            Role::Value => text.bold(),
            Role::Faint | Role::Terminator => text.dimmed(),
            Role::Redex => text.magenta().bold().underline(),
            Role::Rule => text.cyan(),
            Role::Keyword => text.magenta(),
            Role::Literal => text.green(),
            Role::Matched => text.cyan().bold().underline(),
        }
        .to_string()
    }

    /// The prompt, and the hint from the history after the cursor.
    pub fn prompt(self, text: &str) -> String {
        self.paint(Role::Rule, text)
    }

    pub fn hint(self, text: &str) -> String {
        self.paint(Role::Faint, text)
    }
}
