//! Titles of columns, as people write them.

pub(super) use crate::text::listed;

/// A title without its unit, case, spacing and punctuation.
pub(super) fn key_of(title: &str) -> String {
    letters_and_digits(split_unit(title).0)
}

/// "Fixed cost (EUR)" is the column "Fixed cost".
pub(super) fn split_unit(title: &str) -> (&str, Option<&str>) {
    match title.split_once(['(', '[']) {
        Some((name, unit)) if !name.trim().is_empty() => {
            (name, Some(unit.trim_end_matches([')', ']']).trim()))
        }
        _ => (title, None),
    }
}

/// In lower case. "maxRange_km" has three.
pub(super) fn words_of(title: &str) -> Vec<String> {
    let (mut spaced, mut run) = (String::new(), 0);
    for character in title.chars() {
        // One small letter before a capital is no word, as in "kHz".
        spaced.extend((run > 1 && character.is_uppercase()).then_some(' '));
        spaced.extend(character.to_lowercase());
        run = if character.is_lowercase() { run + 1 } else { 0 };
    }
    let words = spaced.split(|character: char| !character.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

pub(crate) fn letters_and_digits(title: &str) -> String {
    if title.is_ascii() {
        let mut key = title.to_ascii_lowercase();
        key.retain(|character| character.is_ascii_alphanumeric());
        return key;
    }
    title.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
