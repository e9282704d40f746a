//! Finds every statement of a file, in pieces that are scanned side by side.
//!
//! Each piece guesses where its first statement starts. The guess stands only if the piece before
//! it stopped exactly there; otherwise the piece is scanned again from the right place.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use super::block;
use super::syntax::{next_statement, opens_comment, skip_blanks, statement};
use crate::{Progress, ReadError, Stage, parallel};

/// Bytes to a piece: enough to outweigh a job's cost, and few enough that its records are a small
/// allocation. A large one that another thread frees is not soon used again.
pub(super) const PIECE: usize = 256 << 10;

/// A record as the scan finds it.
pub(super) struct Found {
    pub id: u64,
    /// From the start of the piece.
    pub offset: u32,
    /// An index into the piece's keywords.
    pub keyword: u32,
}

/// The statements that start within one stretch of the file.
#[derive(Default)]
pub(super) struct Piece<'a> {
    pub start: usize,
    /// Where the first statement after the piece starts.
    next: usize,
    pub records: Vec<Found>,
    /// The lowest and the highest id among them.
    pub ids: Option<(u64, u64)>,
    pub keywords: Vec<&'a [u8]>,
    /// How many records have each of the keywords.
    pub counts: Vec<usize>,
    /// Indices into `records`.
    pub broken: Vec<usize>,
    /// Statements that are not records.
    pub others: Vec<Range<usize>>,
}

pub(super) fn scan<'a>(
    bytes: &'a [u8],
    start: usize,
    piece_size: usize,
    progress: &Progress,
) -> Result<Vec<Piece<'a>>, ReadError> {
    let total = bytes.len();
    let stretches: Vec<Range<usize>> =
        (start..total).step_by(piece_size).map(|at| at..total.min(at + piece_size)).collect();
    let done = AtomicU64::new(start as u64);
    let mut pieces = parallel::try_map(stretches.clone(), |Range { start: from, end }| {
        let guess = if from == start { from } else { guess_start(bytes, from, end) };
        let piece = scan_piece(bytes, guess, end);
        let length = (end - from) as u64;
        let done = done.fetch_add(length, Ordering::Relaxed) + length;
        progress.report(Stage::Scanning, done, total as u64).map(|()| piece)
    })?;
    let mut next = start;
    for (piece, stretch) in pieces.iter_mut().zip(stretches) {
        if piece.start != next {
            progress.report(Stage::Scanning, total as u64, total as u64)?;
            *piece = scan_piece(bytes, next, stretch.end);
        }
        next = piece.next;
    }
    Ok(pieces)
}

fn guess_start(bytes: &[u8], from: usize, end: usize) -> usize {
    let stretch = &bytes[..end];
    skip_blanks(stretch, next_statement(stretch, from - 1))
}

/// A key that is compared in line.
#[derive(Eq)]
struct Keyword<'a>(&'a [u8]);

impl PartialEq for Keyword<'_> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        block::equal(self.0, other.0)
    }
}

impl Hash for Keyword<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.0);
    }
}

fn scan_piece(bytes: &[u8], start: usize, end: usize) -> Piece<'_> {
    let mut piece = Piece { start, next: start, ..Piece::default() };
    let mut known = FxHashMap::default();
    while piece.next < end {
        let at = piece.next;
        if opens_comment(bytes, at) && skip_blanks(bytes, at) == at {
            piece.others.push(at..bytes.len());
            piece.next = bytes.len();
            break;
        }
        let found = statement(bytes, at);
        if let Some(id) = found.id {
            let keyword = known.get(&Keyword(found.keyword)).copied().unwrap_or_else(|| {
                let keyword = piece.keywords.len() as u32;
                piece.keywords.push(found.keyword);
                piece.counts.push(0);
                known.insert(Keyword(found.keyword), keyword);
                keyword
            });
            piece.counts[keyword as usize] += 1;
            if found.broken {
                piece.broken.push(piece.records.len());
            }
            piece.records.push(Found { id, offset: (at - start) as u32, keyword });
        } else if bytes[at] != b';' {
            piece.others.push(at..found.end);
        }
        piece.next = skip_blanks(bytes, found.end);
    }
    let ids = piece.records.iter().map(|found| found.id);
    piece.ids = ids.clone().min().zip(ids.max());
    piece
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every statement's start, and whether it is a broken record.
    fn statements(text: &[u8], piece_size: usize) -> Vec<(usize, bool)> {
        let start = skip_blanks(text, 0);
        let mut all = Vec::new();
        for piece in scan(text, start, piece_size, &Progress::default()).unwrap() {
            for (index, record) in piece.records.iter().enumerate() {
                all.push((piece.start + record.offset as usize, piece.broken.contains(&index)));
            }
            all.extend(piece.others.iter().map(|span| (span.start, false)));
        }
        all.sort_unstable();
        all
    }

    #[test]
    fn records_inside_strings_and_comments_are_not_found_at_any_piece_size() {
        let text = b"#1=A('x);\n#7=B(''y'');\n#8=C(');\n/* ;\n#9=D('z);\n*/#2=A(/*;\n#6=E(*/$);";
        for size in 1..=text.len() {
            assert_eq!(statements(text, size), [(0, false), (49, false)], "pieces of {size}");
        }
    }

    #[test]
    fn any_text_scans_alike_in_pieces_and_whole() {
        let parts = [
            "#1=A(",
            "#22 = b (",
            ");",
            ");\n",
            "'",
            "''",
            ",",
            "/*",
            "*/",
            "\n",
            ";",
            "=",
            "ENDSEC;",
        ];
        let mut seed = 1u64;
        for _ in 0..2000 {
            let mut text = String::new();
            for _ in 0..30 {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                text += parts[(seed >> 33) as usize % parts.len()];
            }
            let whole = statements(text.as_bytes(), PIECE);
            for size in [3, 17] {
                assert_eq!(statements(text.as_bytes(), size), whole, "{text}");
            }
        }
    }
}
