//! The table of a file's records: where each starts, its kind, and which one an id names.

use std::borrow::Cow;
use std::collections::HashMap;
use std::num::NonZeroU32;
use std::ops::RangeInclusive;

use super::scan::Piece;
use crate::{ReadError, parallel};

/// A record's place among the records of its file, in the order written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(NonZeroU32);

impl Position {
    /// Stored from 1, so that an optional one takes no more room.
    #[inline]
    pub(crate) fn new(index: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index))
    }

    /// From 0 up to the number of records, for tables kept beside the file.
    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// An entity name, interned within one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub(super) u32);

impl Kind {
    /// From 0 up to the number of kinds, for tables kept beside the file.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A record's start, kind and flags in eight bytes, since a file holds millions.
#[derive(Clone, Copy)]
pub(super) struct Entry(u64);

impl Entry {
    const KIND_BITS: u32 = 20;
    /// Its end could not be found.
    pub const BROKEN: u64 = 1 << Self::KIND_BITS;
    /// A different record has the same id.
    pub const AMBIGUOUS: u64 = Self::BROKEN << 1;
    /// It repeats an earlier record to the letter.
    pub const COPY: u64 = Self::BROKEN << 2;
    const START_SHIFT: u32 = Self::KIND_BITS + 3;

    fn new(start: usize, kind: Kind) -> Self {
        Self((start as u64) << Self::START_SHIFT | u64::from(kind.0))
    }

    pub fn start(self) -> usize {
        (self.0 >> Self::START_SHIFT) as usize
    }

    pub fn kind(self) -> Kind {
        Kind((self.0 & (Self::BROKEN - 1)) as u32)
    }

    pub fn has(self, flag: u64) -> bool {
        self.0 & flag != 0
    }

    pub fn set(&mut self, flag: u64) {
        self.0 |= flag;
    }
}

const VACANT: u32 = u32::MAX;

/// Positions by id.
enum Ids {
    /// Each record's id follows that of the one before, as many programs write them.
    Consecutive(RangeInclusive<u64>),
    Dense {
        lowest: u64,
        positions: Vec<u32>,
    },
    Sorted(Vec<(u64, u32)>),
}

impl Ids {
    fn dense(
        ids: impl Iterator<Item = (u64, u32)>,
        lowest: u64,
        size: usize,
        duplicates: &mut Vec<(Position, Position)>,
    ) -> Self {
        let mut positions = vec![VACANT; size];
        ids.for_each(|(id, position)| match &mut positions[(id - lowest) as usize] {
            slot if *slot == VACANT => *slot = position,
            first => duplicates.push((Position::new(*first), Position::new(position))),
        });
        Self::Dense { lowest, positions }
    }

    fn sorted(
        ids: impl Iterator<Item = (u64, u32)>,
        duplicates: &mut Vec<(Position, Position)>,
    ) -> Self {
        let mut pairs: Vec<_> = ids.collect();
        pairs.sort_unstable();
        pairs.dedup_by(|later, first| {
            let same = later.0 == first.0;
            if same {
                duplicates.push((Position::new(first.1), Position::new(later.1)));
            }
            same
        });
        Self::Sorted(pairs)
    }
}

pub(super) struct Index {
    pub entries: Vec<Entry>,
    /// Upper-case entity names, by kind.
    pub names: Vec<Box<str>>,
    /// How many records each kind has.
    pub counts: Vec<usize>,
    pub highest_id: u64,
    /// The first holder of an id, and a later one.
    pub duplicates: Vec<(Position, Position)>,
    pub broken: Vec<Position>,
    ids: Ids,
}

impl Index {
    pub fn new(pieces: &[Piece<'_>]) -> Result<Self, ReadError> {
        let count: usize = pieces.iter().map(|piece| piece.records.len()).sum();
        if count >= VACANT as usize {
            return Err(ReadError::new("the file holds more than four billion records")
                .with_hint("split the model into several files"));
        }
        let mut index = Self {
            entries: Vec::with_capacity(count),
            names: Vec::new(),
            counts: Vec::new(),
            highest_id: 0,
            duplicates: Vec::new(),
            broken: Vec::new(),
            ids: Ids::Sorted(Vec::new()),
        };
        let ranges = pieces.iter().filter_map(|piece| piece.ids);
        let lowest = ranges.clone().map(|ids| ids.0).min().unwrap_or(u64::MAX);
        let (highest, mut duplicates) = (ranges.map(|ids| ids.1).max().unwrap_or(0), Vec::new());
        let ids = pieces.iter().flat_map(|piece| &piece.records).map(|found| found.id).zip(0..);
        let (listed, ids) = parallel::join(
            pieces.len() > 1,
            || index.list(pieces),
            || match highest.checked_sub(lowest) {
                Some(_) if ids.clone().all(|(id, at)| id - lowest == u64::from(at)) => {
                    Ids::Consecutive(lowest..=highest)
                }
                Some(range) if range / 8 < count as u64 => {
                    Ids::dense(ids, lowest, range as usize + 1, &mut duplicates)
                }
                _ => Ids::sorted(ids, &mut duplicates),
            },
        );
        listed.map(|()| Self { highest_id: highest, duplicates, ids, ..index })
    }

    /// Makes the entries, and names their kinds.
    fn list(&mut self, pieces: &[Piece<'_>]) -> Result<(), ReadError> {
        let mut kinds = HashMap::new();
        for piece in pieces {
            let (first, local) = (self.entries.len(), self.intern(piece, &mut kinds)?);
            self.entries.extend(piece.records.iter().map(|found| {
                Entry::new(piece.start + found.offset as usize, local[found.keyword as usize])
            }));
            self.counts.resize(self.names.len(), 0);
            local
                .iter()
                .zip(&piece.counts)
                .for_each(|(kind, count)| self.counts[kind.index()] += count);
            for &broken in &piece.broken {
                self.entries[first + broken].set(Entry::BROKEN);
                self.broken.push(Position::new((first + broken) as u32));
            }
        }
        Ok(())
    }

    /// The file's kind for each of a piece's keywords.
    fn intern<'a>(
        &mut self,
        piece: &Piece<'a>,
        kinds: &mut HashMap<Cow<'a, [u8]>, Kind>,
    ) -> Result<Vec<Kind>, ReadError> {
        let local = piece.keywords.iter().map(|&keyword| {
            let name = match keyword.iter().any(u8::is_ascii_lowercase) {
                true => Cow::Owned(keyword.to_ascii_uppercase()),
                false => Cow::Borrowed(keyword),
            };
            *kinds.entry(name).or_insert_with_key(|name| {
                self.names.push(String::from_utf8_lossy(name).into());
                Kind(self.names.len() as u32 - 1)
            })
        });
        let local = local.collect();
        if self.names.len() >> Entry::KIND_BITS > 0 {
            return Err(ReadError::new(
                "the file names a million kinds of entity, as no schema does",
            )
            .with_hint("export it again from the program that made it"));
        }
        Ok(local)
    }

    /// The first record with this id.
    #[inline]
    pub fn find(&self, id: u64) -> Option<Position> {
        let position = match &self.ids {
            Ids::Consecutive(ids) => ids.contains(&id).then(|| id - ids.start())? as u32,
            Ids::Dense { lowest, positions } => {
                *positions.get(usize::try_from(id.checked_sub(*lowest)?).ok()?)?
            }
            Ids::Sorted(pairs) => pairs[pairs.binary_search_by_key(&id, |pair| pair.0).ok()?].1,
        };
        (position != VACANT).then_some(Position::new(position))
    }
}
