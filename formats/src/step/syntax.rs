//! Where blanks, strings and statements end.
//!
//! What [`statement`] finds depends on nothing but its start, so a file can be scanned in pieces.

use memchr::{memchr3, memmem};

use super::block::{self, Block};

/// Keywords at which reading can go on after damage.
const LANDMARKS: [&[u8]; 4] = [b"ENDSEC;", b"END-ISO-10303-21", b"FILE_NAME", b"FILE_SCHEMA"];

/// A record, or a line of the envelope around the records.
pub(super) struct Statement<'a> {
    /// The number after `#`, if it is a record.
    pub id: Option<u64>,
    /// Empty for a complex instance.
    pub keyword: &'a [u8],
    /// Just past the semicolon or, if broken, where the next statement seems to start.
    pub end: usize,
    pub broken: bool,
}

/// Skips white space and comments. It stops at a comment that is never closed.
#[inline(always)]
pub(super) fn skip_blanks(bytes: &[u8], at: usize) -> usize {
    match bytes.get(at) {
        Some(..=b' ' | b'/') => skip_some_blanks(bytes, at),
        _ => at,
    }
}

#[inline]
fn skip_some_blanks(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes.get(at) {
            Some(byte) if byte.is_ascii_whitespace() => at += 1,
            Some(b'/') if opens_comment(bytes, at) => match comment_end(bytes, at) {
                Some(end) => at = end,
                None => return at,
            },
            _ => return at,
        }
    }
}

pub(super) fn opens_comment(bytes: &[u8], at: usize) -> bool {
    bytes[at..].starts_with(b"/*")
}

pub(super) fn comment_end(bytes: &[u8], open: usize) -> Option<usize> {
    memmem::find(&bytes[open + 2..], b"*/").map(|found| open + found + 4)
}

/// Just past the quote that closes the string opened at `open`.
#[inline(always)]
pub(super) fn string_end(bytes: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at = block::find(*b"'", bytes, at)? + 1;
        match bytes.get(at) {
            Some(b',' | b')') => return Some(at),
            Some(b'\'') => at += 1,
            // The standard writes the section sign with a quote that is not doubled.
            _ if bytes[..at].ends_with(b"\\S\\'") && !ends_attribute(bytes, at) => {}
            _ => return Some(at),
        }
    }
}

fn ends_attribute(bytes: &[u8], at: usize) -> bool {
    matches!(bytes[at..].trim_ascii_start(), [b',' | b')', ..] | [b'/', b'*', ..])
}

/// The number in the `#12` at `at`, and where it ends.
#[inline(always)]
pub(super) fn instance_name(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    let [b'#', rest @ ..] = bytes.get(at..)? else { return None };
    let (id, digits) = match rest.first_chunk().map(|&word| eight_digits(word)) {
        Some(short @ (_, ..8)) => short,
        _ => any_digits(rest)?,
    };
    (digits > 0).then_some((id, at + 1 + digits))
}

/// The number at the start of `word`, and its length. Neighbours are joined in three steps, into
/// numbers of two, four and eight digits.
#[inline(always)]
fn eight_digits(word: [u8; 8]) -> (u64, usize) {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let digits = u64::from_le_bytes(word) ^ (EACH * u64::from(b'0'));
    let above_nine = (digits | digits.wrapping_add(EACH * (0x80 - 10))) & (EACH * 0x80);
    let length = above_nine.trailing_zeros() / 8;
    let ones = digits.unbounded_shl(64 - 8 * length);
    let twos = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    ((fours & 0xffff) * 10_000 + (fours >> 32), length as usize)
}

/// The number at the start of `text` and its length, unless it is too large.
fn any_digits(text: &[u8]) -> Option<(u64, usize)> {
    let mut digits = text.iter().take_while(|byte| byte.is_ascii_digit());
    digits.try_fold((0u64, 0), |(number, length), digit| {
        Some((number.checked_mul(10)?.checked_add(u64::from(digit - b'0'))?, length + 1))
    })
}

/// The number in the `#12=` at `at`, and where its keyword starts.
#[inline(always)]
pub(super) fn record_head(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    let (id, end) = instance_name(bytes, at)?;
    let equals = skip_blanks(bytes, end);
    (bytes.get(equals) == Some(&b'=')).then(|| (id, skip_blanks(bytes, equals + 1)))
}

#[inline]
pub(super) fn keyword_end(bytes: &[u8], at: usize) -> usize {
    const IN_KEYWORD: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-');
            byte += 1;
        }
        table
    };
    let rest = &bytes[at..];
    at + rest.iter().position(|&byte| !IN_KEYWORD[usize::from(byte)]).unwrap_or(rest.len())
}

/// The statement at `start`, which is no blank and lies before the end of `bytes`.
#[inline(always)]
pub(super) fn statement(bytes: &[u8], start: usize) -> Statement<'_> {
    let head = record_head(bytes, start);
    let keyword_start = head.map_or(start, |(_, at)| at);
    let body = keyword_end(bytes, capitals_end(bytes, keyword_start));
    let (end, broken) = match plain_end(bytes, body) {
        Some(end) => (end, false),
        None => careful_end(bytes, start, body),
    };
    Statement { id: head.map(|(id, _)| id), keyword: &bytes[keyword_start..body], end, broken }
}

#[inline(always)]
fn capitals_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match Block::at(bytes, at).run(b'A', b'Z') {
            Block::SIZE => at += Block::SIZE,
            length => return at + length,
        }
    }
}

/// The end of the common record: no comment, and its first semicolon stands outside any string.
#[inline(always)]
fn plain_end(bytes: &[u8], body: usize) -> Option<usize> {
    let (mut at, mut quotes) = (body, 0);
    while at < bytes.len() {
        let block = Block::at(bytes, at);
        let stops = block.find(*b";=/");
        // Only whether they pair up matters, so the quotes of all blocks are laid over each other.
        quotes ^= block.find(*b"'") & (stops ^ stops.wrapping_sub(1));
        if stops != 0 {
            let end = at + stops.trailing_zeros() as usize + 1;
            let is_closed = matches!(bytes[body..end], [b'(', .., b')', b';']);
            return (is_closed && quotes.count_ones().is_multiple_of(2)).then_some(end);
        }
        at += Block::SIZE;
    }
    None
}

/// The end of any statement, and whether it is broken.
fn careful_end(bytes: &[u8], start: usize, body: usize) -> (usize, bool) {
    let mut at = skip_blanks(bytes, body);
    match bytes.get(at) {
        Some(b';') => return (at + 1, false),
        Some(b'(') => {}
        Some(b'/') if opens_comment(bytes, at) => return (bytes.len(), true),
        _ => return (next_statement(bytes, at.max(start + 1) - 1), true),
    }
    let (mut after_comments, mut previous) = (at, b'(');
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b';' if previous == b')' => return (at + 1, false),
            b';' => break,
            b'=' => match head_before(bytes, at) {
                Some(next) if next >= after_comments => return (next, true),
                _ => break,
            },
            b'\'' => match string_end(bytes, at) {
                Some(end) if hides_records(bytes, at, end) => break,
                Some(end) if matches!(previous, b'(' | b',') && ends_attribute(bytes, end) => {
                    at = end - 1;
                }
                _ => break,
            },
            b'/' if opens_comment(bytes, at) => {
                let Some(end) = comment_end(bytes, at) else { return (bytes.len(), true) };
                (at, after_comments) = (end, end);
                continue;
            }
            _ => {}
        }
        if !byte.is_ascii_whitespace() {
            previous = byte;
        }
        at += 1;
    }
    (next_statement(bytes, after_comments), true)
}

/// Whether the string at `open..end` and a comment straight after it run into another record.
/// A quote is then missing, and the seeming comment is the text of a string.
fn hides_records(bytes: &[u8], open: usize, end: usize) -> bool {
    let comment = bytes[end..].trim_ascii_start();
    let inside = bytes.len() - comment.len() + 2;
    let mut both =
        (open..bytes.len()).take_while(|&at| at < inside || !bytes[at..].starts_with(b"*/"));
    opens_comment(comment, 0)
        && both.any(|at| bytes[at] == b';' && starts_record(bytes[at + 1..].trim_ascii_start()))
}

fn starts_record(text: &[u8]) -> bool {
    instance_name(text, 0).is_some_and(|(_, end)| text[end..].trim_ascii_start().starts_with(b"="))
}

/// Where the `#12` before the `=` at `equals` starts.
fn head_before(bytes: &[u8], equals: usize) -> Option<usize> {
    let before = bytes[..equals].trim_ascii_end();
    let hash = before.iter().rposition(|byte| !byte.is_ascii_digit())?;
    instance_name(bytes, hash).map(|_| hash)
}

/// The first place after `from` that looks like the start of a statement, taking no notice of
/// strings: the way out of damage, and a guess for a scan that begins in the middle of a file.
pub(super) fn next_statement(bytes: &[u8], from: usize) -> usize {
    let mut at = from;
    while let Some(found) = memchr3(b';', b'\n', b'\r', &bytes[at..]) {
        let rest = bytes[at + found + 1..].trim_ascii_start();
        at = bytes.len() - rest.len();
        if starts_record(rest)
            || opens_comment(rest, 0)
            || LANDMARKS.iter().any(|landmark| starts_with_keyword(rest, landmark))
        {
            return at;
        }
    }
    bytes.len()
}

pub(super) fn starts_with_keyword(bytes: &[u8], keyword: &[u8]) -> bool {
    bytes.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_of_any_length_is_read_whatever_follows_it() {
        for digits in ["90817263549876543210", "09999999999999999999", "10000000000000000001"] {
            for (length, next) in (0..=20).flat_map(|it| (0..=255).map(move |next| (it, next))) {
                let (digits, rest) = (&digits[..length], [next, b'1', 255, 0, 0, 0, 0, 0]);
                let text = [b"#", digits.as_bytes(), &rest].concat();
                let expected = digits.parse().ok().map(|id| (id, length + 1));
                assert_eq!(instance_name(&text[..=length], 0), expected);
                assert!(next.is_ascii_digit() || instance_name(&text, 0) == expected, "{text:?}");
            }
        }
    }
}
