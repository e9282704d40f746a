//! Searches sixteen bytes at once, in line. Records are so short that a call to `memchr` costs more
//! than its search.

use wide::u8x16;

/// Sixteen bytes. A search gives a bit for each, from the lowest.
#[derive(Clone, Copy)]
pub(super) struct Block(u8x16);

impl Block {
    pub const SIZE: usize = 16;

    /// The block that starts at `at`, filled up with zeros past the end of `bytes`.
    #[inline(always)]
    pub fn at(bytes: &[u8], at: usize) -> Self {
        let rest = &bytes[at..];
        Self(u8x16::from_array(rest.first_chunk().copied().unwrap_or_else(|| padded(rest))))
    }

    /// The bytes that are one of `wanted`.
    #[inline(always)]
    pub fn find<const N: usize>(self, wanted: [u8; N]) -> u32 {
        let found = |all, &byte| all | self.0.simd_eq(u8x16::splat(byte));
        wanted.iter().fold(u8x16::splat(0), found).to_bitmask()
    }

    /// How many bytes at the start lie in `lowest..=highest`.
    #[inline(always)]
    pub fn run(self, lowest: u8, highest: u8) -> usize {
        let clamped = self.0.max(u8x16::splat(lowest)).min(u8x16::splat(highest));
        clamped.simd_eq(self.0).to_bitmask().trailing_ones() as usize
    }
}

#[cold]
fn padded(rest: &[u8]) -> [u8; Block::SIZE] {
    let mut block = [0; Block::SIZE];
    block[..rest.len()].copy_from_slice(rest);
    block
}

/// The first of the `wanted` bytes at or after `at`.
#[inline(always)]
pub(super) fn find<const N: usize>(wanted: [u8; N], bytes: &[u8], mut at: usize) -> Option<usize> {
    while at + Block::SIZE <= bytes.len() {
        match Block::at(bytes, at).find(wanted) {
            0 => at += Block::SIZE,
            found => return Some(at + found.trailing_zeros() as usize),
        }
    }
    bytes[at..].iter().position(|byte| wanted.iter().any(|it| it == byte)).map(|found| at + found)
}

/// Whether a text has any of the `wanted` bytes. A short one is covered by its two ends.
#[inline(always)]
pub(super) fn contains<const N: usize>(wanted: [u8; N], text: &[u8]) -> bool {
    let has = |block: [u8; Block::SIZE]| Block(u8x16::from_array(block)).find(wanted) != 0;
    if let Some(&last) = text.last_chunk() {
        has(last) || text.as_chunks().0.iter().any(|&block| has(block))
    } else if let (Some(&first), Some(&last)) = (text.first_chunk::<8>(), text.last_chunk()) {
        has(bytemuck::cast([first, last]))
    } else if let (Some(&first), Some(&last)) = (text.first_chunk::<4>(), text.last_chunk()) {
        has(bytemuck::cast([first, last, first, last]))
    } else {
        text.iter().any(|byte| wanted.iter().any(|it| it == byte))
    }
}

/// Whether two texts are the same. Short ones are covered by their two ends.
#[inline(always)]
pub(crate) fn equal(left: &[u8], right: &[u8]) -> bool {
    #[inline(always)]
    fn ends_agree<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        left.first_chunk::<N>() == right.first_chunk()
            && left.last_chunk::<N>() == right.last_chunk()
    }
    left.len() == right.len()
        && match left.len() {
            4..8 => ends_agree::<4>(left, right),
            8..16 => ends_agree::<8>(left, right),
            16..32 => ends_agree::<16>(left, right),
            32..64 => ends_agree::<32>(left, right),
            _ => left == right,
        }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_that_differ_in_any_byte_are_not_equal() {
        for length in 0..70 {
            let text = vec![b'A'; length];
            assert!(equal(&text, &text.clone()) && !equal(&text, &vec![b'A'; length + 1]));
            for at in 0..length {
                assert!(!equal(&text, &[&text[..at], b"B", &text[at + 1..]].concat()));
            }
        }
    }

    #[test]
    fn a_search_agrees_with_a_plain_one_wherever_it_starts_and_ends() {
        let text = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ@[abcdefghijklmnop'\xff'0123456789";
        for end in 0..=text.len() {
            for at in 0..=end {
                let (bytes, rest) = (&text[..end], &text[at..end]);
                let quote = rest.iter().position(|&byte| byte == b'\'');
                assert_eq!(find(*b"'", bytes, at), quote.map(|found| at + found));
                assert_eq!(contains(*b"'", rest), quote.is_some());
                let capitals = rest.iter().take(16).take_while(|it| it.is_ascii_uppercase());
                assert_eq!(Block::at(bytes, at).run(b'A', b'Z'), capitals.count());
            }
        }
    }
}
