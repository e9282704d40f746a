//! Finds a record in a sorted list at once, with two bits for each record of the file.

use super::Position;

/// For every 64 records: which are in the list, and how many of the list stand before them.
pub(crate) struct Ranks(Vec<(u64, usize)>);

impl Ranks {
    pub fn new(sorted: &[Position]) -> Self {
        let mut words = Vec::new();
        for (rank, position) in sorted.iter().enumerate() {
            let word = position.index() / 64;
            if word >= words.len() {
                words.resize(word + 1, (0, rank));
            }
            words[word].0 |= 1 << (position.index() % 64);
        }
        Self(words)
    }

    /// The index in the list of one of its records.
    #[inline]
    pub fn of(&self, position: Position) -> usize {
        let (members, before) = self.0[position.index() / 64];
        before + (members & ((1 << (position.index() % 64)) - 1)).count_ones() as usize
    }
}
