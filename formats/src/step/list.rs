//! Finds the elements between a pair of brackets.

use std::ops::Range;

use super::block;
use super::syntax::{comment_end, instance_name, opens_comment, skip_blanks, string_end};

/// A place within `(…)`.
#[derive(Clone, Debug)]
pub(super) struct Cursor<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub closed: bool,
}

impl<'a> Cursor<'a> {
    /// After the bracket at `at`, if there is one.
    #[inline(always)]
    pub fn open(bytes: &'a [u8], at: usize) -> Option<Self> {
        if bytes.get(at) != Some(&b'(') {
            return None;
        }
        let at = skip_blanks(bytes, at + 1);
        let closed = bytes.get(at) == Some(&b')');
        Some(Self { bytes, at: at + usize::from(closed), closed })
    }

    /// The next element's span. Brackets are counted, so that depth costs no stack.
    #[inline(always)]
    pub fn element(&mut self) -> Option<Range<usize>> {
        let (bytes, start) = (self.bytes, self.at);
        // Most elements are of a few kinds, and stand hard against their separators.
        if bytes.get(start..start + 2) == Some(b"$,") {
            self.at += 2;
            return Some(start..start + 1);
        }
        let end = match *bytes.get(start)? {
            b'\'' => string_end(bytes, start),
            b'#' => instance_name(bytes, start).map(|(_, end)| end),
            b'(' => instance_name(bytes, start + 1)
                .and_then(|(_, end)| (bytes.get(end) == Some(&b')')).then_some(end + 1)),
            _ => None,
        };
        if let Some(end) = end.filter(|&end| self.pass_separator(end)) {
            return Some(start..end);
        }
        let (span, separator) = any_element(bytes, start)?;
        self.pass_separator(separator);
        Some(span)
    }

    /// Takes the next element if it is a bare `#12`, in one pass over its digits.
    #[inline(always)]
    pub fn reference(&mut self) -> Option<u64> {
        let (id, end) = instance_name(self.bytes, self.at).filter(|_| !self.closed)?;
        self.pass_separator(end).then_some(id)
    }

    #[inline(always)]
    fn pass_separator(&mut self, at: usize) -> bool {
        let Some(&byte @ (b',' | b')')) = self.bytes.get(at) else { return false };
        (self.at, self.closed) = (at + 1, byte == b')');
        true
    }
}

/// The element after `from` without the blanks around it, and the separator that ends it.
fn any_element(bytes: &[u8], from: usize) -> Option<(Range<usize>, usize)> {
    let start = skip_blanks(bytes, from);
    let (mut at, mut end, mut depth) = (start, start, 0usize);
    loop {
        if depth > 0 {
            at = block::find(*b"()'/", bytes, at)?;
        }
        match *bytes.get(at)? {
            b'0'.. => {}
            b',' | b')' if depth == 0 => return Some((start..end, at)),
            b'(' => depth += 1,
            b')' => depth -= 1,
            b'\'' => at = string_end(bytes, at)? - 1,
            b'/' if opens_comment(bytes, at) => {
                at = comment_end(bytes, at)?;
                continue;
            }
            byte if byte.is_ascii_whitespace() => {
                at += 1;
                continue;
            }
            _ => {}
        }
        at += 1;
        end = at;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcuts_find_what_the_full_search_does() {
        let parts =
            ["$", "#12", "#", "'", "'a'", "(", ")", ",", ",", " ", "/*", "*/", "\\S\\", "1"];
        let mut seed = 1u64;
        for _ in 0..20_000 {
            let mut text = String::new();
            for _ in 0..8 {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                text += parts[(seed >> 33) as usize % parts.len()];
            }
            let mut cursor = Cursor { bytes: text.as_bytes(), at: 0, closed: false };
            let found = cursor.element().map(|span| (span, cursor.at - 1));
            assert_eq!(found, any_element(text.as_bytes(), 0), "{text}");
        }
    }
}
