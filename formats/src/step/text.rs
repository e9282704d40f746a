//! Decodes the inside of a string: doubled quotes, escapes, and raw UTF-8 or Windows-1252.

use std::borrow::Cow;

use super::block;
use crate::charset::{iso_8859, windows_1252};

/// `None` if a lone quote shows that `raw` is not one string.
#[inline]
pub(super) fn decode(raw: &[u8]) -> Option<Cow<'_, str>> {
    if let Ok(text) = str::from_utf8(raw)
        && !block::contains(*b"'\\\r\n", raw)
    {
        return Some(Cow::Borrowed(text));
    }
    convert(raw).map(Cow::Owned)
}

fn convert(raw: &[u8]) -> Option<String> {
    let text = match str::from_utf8(raw) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => raw.iter().copied().map(windows_1252).collect(),
    };
    // The standard lets a writer wrap lines anywhere, and the break is no part of the text.
    unescape(&text.replace(['\r', '\n'], ""))
}

fn unescape(mut rest: &str) -> Option<String> {
    let (mut text, mut page) = (String::with_capacity(rest.len()), 1);
    while let Some(at) = rest.find(['\'', '\\']) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        rest = if rest.starts_with('\'') {
            text.push('\'');
            rest.strip_prefix("''")?
        } else if let Some(length) = escape(rest.as_bytes(), &mut page, &mut text) {
            &rest[length..]
        } else {
            // Programs write paths with single backslashes.
            text.push('\\');
            &rest[1..]
        };
    }
    Some(text + rest)
}

/// Decodes the escape at the start of `raw` onto `text`, and gives its length.
fn escape(raw: &[u8], page: &mut u8, text: &mut String) -> Option<usize> {
    match raw {
        [_, b'\\', ..] => {
            text.push('\\');
            Some(2)
        }
        [_, b'S', b'\\', byte @ b' '..=b'~', rest @ ..] => {
            text.push(iso_8859(*page, byte | 0x80));
            Some(4 + usize::from(*byte == b'\'' && rest.starts_with(b"'")))
        }
        [_, b'P', part @ b'A'..=b'I', b'\\', ..] => {
            *page = part - b'A' + 1;
            Some(4)
        }
        [_, b'X', b'\\', high, low, ..] => {
            // Windows-1252 is Latin-1 with letters, such as the euro sign, in place of controls.
            text.push(windows_1252(hex(&[*high, *low])? as u8));
            Some(5)
        }
        [_, b'X', size @ (b'2' | b'4'), b'\\', rest @ ..] => {
            let (digits, after) = rest.split_at(rest.iter().position(|b| !b.is_ascii_hexdigit())?);
            let width = if *size == b'2' { 4 } else { 8 };
            if !after.starts_with(b"\\X0\\") || !digits.len().is_multiple_of(width) {
                return None;
            }
            let codes = digits.chunks(width).filter_map(hex);
            if width == 4 {
                let letters = char::decode_utf16(codes.map(|code| code as u16));
                text.extend(letters.map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)));
            } else {
                text.extend(
                    codes.map(|c| char::from_u32(c).unwrap_or(char::REPLACEMENT_CHARACTER)),
                );
            }
            Some(digits.len() + 8)
        }
        _ => None,
    }
}

fn hex(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |code, &digit| Some(code << 4 | char::from(digit).to_digit(16)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_encodings_decode() {
        let cases: [(&[u8], &str); 12] = [
            (b"it''s", "it's"),
            (br"m\X\B2 \X\80", "m² €"),
            (br"\X2\00E400DF\X0\!", "äß!"),
            (br"\X2\D83CDFE0\X0\ \X4\0001F3E0\X0\", "🏠 🏠"),
            (br"T\S\|r", "Tür"),
            (br"\S\' 3, \S\'' 4", "§ 3, § 4"),
            (br"\PE\\S\P", "а"),
            (br"a\\b C:\Temp\X2\ \", r"a\b C:\Temp\X2\ \"),
            ("Tür €".as_bytes(), "Tür €"),
            (b"T\xfcr \x80", "Tür €"),
            (b"wrap\r\nped \\X2\\00\nE4\\X0\\", "wrapped ä"),
            (b"", ""),
        ];
        for (raw, expected) in cases {
            assert_eq!(decode(raw).as_deref(), Some(expected));
        }
        assert_eq!(decode(b"two' 'strings"), None);
    }
}
