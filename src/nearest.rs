//! The known word that a misspelt one was meant to be.

/// Words longer than this are not compared, which bounds the work on huge input.
const LONGEST_COMPARED: usize = 40;

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (length, lower) = (word.chars().count(), word.to_lowercase());
    let tolerance = match length {
        0..=1 => return None,
        2 => 0,
        3..=6 => 1,
        7..=LONGEST_COMPARED => 2,
        _ => return None,
    };
    let close = candidates.filter(|candidate| candidate.len().abs_diff(word.len()) <= tolerance && *candidate != word);
    let scored = close.map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    scored.filter(|&(distance, _)| distance <= tolerance).min().map(|(_, candidate)| candidate)
}

/// "did you mean …", or else all the choices.
pub fn suggest<'a>(word: &str, choices: impl Iterator<Item = &'a str> + Clone) -> String {
    match nearest(word, choices.clone()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the choices are {}", choices.collect::<Vec<_>>().join(", ")),
    }
}
