//! Users' text on a terminal: made harmless, measured and wrapped.

use std::borrow::Cow;
use std::path::Path;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::number;

/// A file's name, fit to print.
pub fn shown(path: &Path) -> String {
    safe(&path.to_string_lossy()).into_owned()
}

/// `text` with a space for each line break or tab, and `�` for anything that a terminal would obey.
pub fn safe(text: &str) -> Cow<'_, str> {
    if is_plain(text) || !text.chars().any(is_unsafe) {
        return text.into();
    }
    let harmless = |character: char| match character {
        '\u{61c}' | '\u{200e}' | '\u{200f}' => None,
        _ if !is_unsafe(character) => Some(character),
        _ if character.is_whitespace() => Some(' '),
        _ => Some(char::REPLACEMENT_CHARACTER),
    };
    text.chars().filter_map(harmless).collect()
}

/// Control characters, line separators, and those that change the direction of writing.
pub fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether `text` is all printable ASCII, as most is.
pub fn is_plain(text: &str) -> bool {
    text.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~'))
}

/// The columns that safe text takes on a terminal.
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// The first line of `text` in `columns`, and the rest. It breaks at a space where it can.
pub fn first_line(text: &str, columns: usize) -> (&str, &str) {
    if text.len() <= columns {
        return (text, "");
    }
    let (mut used, mut space) = (0, None);
    for (at, grapheme) in text.grapheme_indices(true) {
        // A break in the first third would waste most of the line.
        if grapheme == " " && used > columns / 3 {
            space = Some(at);
        }
        used += width(grapheme);
        if used > columns && at > 0 {
            let (line, rest) = text.split_at(space.unwrap_or(at));
            return (line.trim_end(), rest.trim_start());
        }
    }
    (text, "")
}

/// The lines of `text` in `columns`.
pub fn wrap(mut text: &str, columns: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (line, rest) = (!text.is_empty()).then(|| first_line(text, columns))?;
        text = rest;
        Some(line)
    })
}

/// "1 error", or "1,200 errors".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number::exact(count.into()), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_that_a_terminal_obeys_is_left() {
        assert_eq!(safe("a\x1b[2J\tb\r\u{9b}\u{202e}c\u{200f} é"), "a�[2J b ��c é");
    }

    #[test]
    fn lines_break_by_display_width() {
        for (text, expected) in [
            ("Facing brick wall", vec!["Facing", "brick", "wall"]),
            ("基礎工事の掘削", vec!["基礎工", "事の掘", "削"]),
            ("be\u{301}ton e\u{301}", vec!["be\u{301}ton e\u{301}"]),
            ("a bcdefghij", vec!["a bcdef", "ghij"]),
        ] {
            assert_eq!(wrap(text, 7).collect::<Vec<_>>(), expected);
        }
    }
}
