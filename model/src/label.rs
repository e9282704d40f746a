//! What an item is called.

use std::borrow::Cow;
use std::fmt;

use compact_str::CompactString;

const SEPARATOR: &str = "\u{1f}";

/// An item's code, global id and name in one string, which needs no allocation when short.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Label(CompactString);

impl Label {
    /// Any part may be empty. An item without an id has one derived by [`IdSeed`](crate::IdSeed).
    pub fn new(id: &str, code: &str, name: &str) -> Self {
        let (id, code) = (escaped(id), escaped(code));
        let length = code.len() + id.len() + name.len() + 2;
        if length <= size_of::<CompactString>() {
            let mut text = CompactString::default();
            text.extend([&code, SEPARATOR, &id, SEPARATOR, name]);
            return Self(text);
        }
        // A `String` is appended to sooner, and hands over its buffer.
        let mut text = String::with_capacity(length);
        for part in [code, id] {
            text.push_str(&part);
            text.push_str(SEPARATOR);
        }
        text.push_str(name);
        Self(text.into())
    }

    /// The code that estimators use, such as `1.2`.
    #[inline]
    pub fn code(&self) -> &str {
        split(&self.0).0
    }

    /// The stored global id. [`Estimate::global_id`](crate::Estimate::global_id) is never empty.
    pub fn id(&self) -> &str {
        split(split(&self.0).1).0
    }

    /// The name.
    pub fn name(&self) -> &str {
        split(split(&self.0).1).1
    }
}

#[inline]
fn escaped(part: &str) -> Cow<'_, str> {
    match separator(part) {
        None => part.into(),
        Some(_) => part.replace(SEPARATOR, "\u{241f}").into(),
    }
}

#[inline]
fn separator(text: &str) -> Option<usize> {
    // Eight bytes at a time: taking one from each borrows first at the first that was made zero.
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let (wanted, (words, rest)) = (SEPARATOR.as_bytes()[0], text.as_bytes().as_chunks());
    for (index, &word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(word) ^ (EACH * u64::from(wanted));
        let zeros = word.wrapping_sub(EACH) & !word & (EACH << 7);
        if zeros != 0 {
            return Some(8 * index + zeros.trailing_zeros() as usize / 8);
        }
    }
    rest.iter().position(|&byte| byte == wanted).map(|at| 8 * words.len() + at)
}

#[inline]
fn split(text: &str) -> (&str, &str) {
    match separator(text) {
        Some(at) => (&text[..at], &text[at + 1..]),
        None => (text, ""),
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.id(), self.code(), self.name()).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_of_any_length_come_back() {
        let text = |length| " ü\u{1e}0".chars().cycle().take(length).collect::<String>();
        for (id, code) in (0..20).flat_map(|id| (0..20).map(move |code| (text(id), text(code)))) {
            let label = Label::new(&id, &code, "wall");
            assert_eq!((label.id(), label.code(), label.name()), (&*id, &*code, "wall"));
        }
    }

    #[test]
    fn the_separator_in_a_part_does_not_shift_the_others() {
        let label = Label::new("id", "a\u{1f}b", "c\u{1f}d");
        assert_eq!((label.id(), label.code(), label.name()), ("id", "a\u{241f}b", "c\u{1f}d"));
    }
}
