//! The TOML config file. Its keys are the settings.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use lambada::frontend::{Diagnostic, Setting, Settings, Severity, Source, Span, System, Values, decode, typed_path};
use toml::{Spanned, Value};

const LARGEST_CONFIG: u64 = 1 << 20;

/// Reads the file that was named, or else the usual one if there is one.
pub fn apply(named: Option<PathBuf>, settings: &mut Settings) -> Result<(), Diagnostic> {
    let named = named.or_else(|| std::env::var_os("LAMBADA_CONFIG").filter(|path| !path.is_empty()).map(PathBuf::from));
    let usual = || Some(dirs::config_dir()?.join("lambada").join("config.toml"));
    let Some(path) = named.clone().or_else(usual) else { return Ok(()) };
    let unreadable = |cause: &dyn std::fmt::Display| {
        Diagnostic::new(Severity::Error, format!("cannot read the config {}: {cause}", path.display()))
    };
    let mut bytes = Vec::new();
    match std::fs::File::open(&path).and_then(|file| file.take(LARGEST_CONFIG).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 == LARGEST_CONFIG => Err(unreadable(&"it is larger than 1 MiB")),
        Ok(_) => parse(&decode(bytes).map_err(|error| unreadable(&error))?, &path, settings),
        // A folder that cannot be entered holds no config that we know of.
        Err(error) if named.is_none() && (error.kind() == ErrorKind::NotFound || !path.exists()) => Ok(()),
        Err(error) => Err(unreadable(&error)),
    }
}

/// TOML knows neither a lone CR nor a no-break space, which editors and pasting bring in.
fn tidied(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let tidy_line = |line: &str| {
        let (first, last) =
            (line.find(['"', '\'']).unwrap_or(line.len()), line.rfind(['"', '\'']).map_or(line.len(), |at| at + 1));
        let plain = |part: &str| part.replace(|space: char| space.is_whitespace() && space != '\t', " ");
        format!("{}{}{}\n", plain(&line[..first]), &line[first..last], plain(&line[last..]))
    };
    text.lines().map(tidy_line).collect()
}

fn parse(text: &str, path: &Path, settings: &mut Settings) -> Result<(), Diagnostic> {
    let source = Source::new(path.display().to_string(), tidied(text));
    let error_at = |range: Range<usize>, message: String| {
        let [start, end] = [range.start, range.end].map(|at| source.text.floor_char_boundary(at));
        Diagnostic::new(Severity::Error, message).at(source.place(Span::new(start, end)))
    };
    let table: BTreeMap<Spanned<String>, Spanned<Value>> = toml::from_str(&source.text).map_err(|error| {
        error_at(error.span().unwrap_or_default(), error.message().to_owned())
            .with_hint("the config is TOML, with lines such as `strategy = \"normal\"`")
    })?;
    for (key, value) in table {
        let setting = Setting::named(key.get_ref()).map_err(|error| {
            error_at(key.span(), error.to_string()).with_hint("`lambada --help` lists the settings")
        })?;
        let from_config =
            |file: &str| path.parent().unwrap_or(Path::new("")).join(typed_path(file, &System)).display().to_string();
        let text = match (value.get_ref(), setting.values) {
            (Value::String(file), Values::Files) => Some(from_config(file)),
            (Value::Array(files), Values::Files) => {
                files.iter().map(|file| Some(from_config(file.as_str()?) + "\n")).collect()
            }
            (Value::Array(names), Values::Names) => {
                let names: Option<Vec<&str>> = names.iter().map(Value::as_str).collect();
                names.map(|names| if names.is_empty() { "auto".to_owned() } else { names.join(" ") })
            }
            (Value::Array(_) | Value::Table(_), _) | (_, Values::Files) => None,
            (Value::String(text), _) => Some(text.clone()),
            (other, _) => Some(other.to_string()),
        };
        let text =
            text.ok_or_else(|| error_at(value.span(), format!("{} does not take this kind of value", setting.name)))?;
        setting.set(settings, &text).map_err(|error| error_at(value.span(), error.to_string()))?;
    }
    Ok(())
}
