//! The library's hints name the terminal's flags and keys. Here they name the page's controls.

use lambada::frontend::{Diagnostic, Setting};

const KEYS: [(&str, &str); 3] = [
    ("`:quit` or Ctrl-D leaves", "to leave, close the page"),
    (", as Ctrl-D does", ""),
    // Stop ends the worker, which then shows nothing.
    ("Ctrl-C shows the counts", "A limit shows the counts"),
];

pub fn for_the_page(said: Diagnostic) -> Diagnostic {
    Diagnostic { message: reworded(&said.message), hint: said.hint.as_deref().map(reworded), ..said }
}

pub fn reworded(text: &str) -> String {
    let text = KEYS.iter().fold(text.to_owned(), |text, (terminal, page)| text.replace(terminal, page));
    let (mut done, mut rest) = (String::new(), &text[..]);
    while let Some((before, quoted)) = rest.split_once("`--")
        && let Some((flag, after)) = quoted.split_once('`')
    {
        let (name, value) = flag.split_once(' ').unwrap_or((flag, ""));
        done += &match name {
            _ if Setting::named(name).is_err() => format!("{before}`--{flag}`"),
            // The command for it has just been named.
            _ if before.contains(&format!("`:set {name}")) => before.trim_end_matches(" or ").to_owned(),
            "syntax" if !value.is_empty() => format!("{before}the Syntax menu's `{value}`"),
            "strategy" if !value.is_empty() => format!("{before}the Strategy menu's `{value}`"),
            _ => format!("{before}`:set {flag}`"),
        };
        rest = after;
    }
    done + rest
}
