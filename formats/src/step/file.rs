//! A scanned file, and the records in it.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use memchr::memchr_iter;

use super::attribute::{Attribute, Attributes, Flaw};
use super::block;
use super::envelope::{self, Encoding, Envelope};
use super::index::{Entry, Index, Kind, Position};
use super::lines::Lines;
use super::scan::{PIECE, scan};
use super::syntax::{instance_name, keyword_end, record_head, statement};
use crate::{Progress, ReadError};

/// A whole STEP file: its bytes, and an index of its records.
pub struct File {
    bytes: Vec<u8>,
    encoding: Encoding,
    index: Index,
    envelope: Envelope,
    lines: OnceLock<Lines>,
}

impl File {
    /// Finds the records in `bytes`. A damaged record is kept and marked, and spoils no other.
    ///
    /// # Errors
    /// If the file is empty, cut short or not STEP, or if `progress` cancels.
    pub fn parse(bytes: Vec<u8>, progress: &Progress) -> Result<Self, ReadError> {
        let (bytes, encoding) = envelope::narrow(bytes)?;
        let pieces = scan(&bytes, envelope::opening(&bytes)?, PIECE, progress)?;
        let index = Index::new(&pieces)?;
        let records = index.entries.first().zip(index.entries.last());
        let envelope = Envelope::new(
            &bytes,
            pieces.into_iter().flat_map(|piece| piece.others),
            records.map(|(first, last)| first.start()..last.start()),
        )?;
        if let Some(broken) = index.broken.last() {
            envelope.check_after_damage(&bytes, index.entries[broken.index()].start())?;
        }
        let mut file = Self { bytes, encoding, index, envelope, lines: OnceLock::new() };
        file.mark_duplicates();
        Ok(file)
    }

    fn mark_duplicates(&mut self) {
        for index in 0..self.index.duplicates.len() {
            let (first, later) = self.index.duplicates[index];
            if self.bytes[self.at(first).entry.start()..].starts_with(self.at(later).raw()) {
                self.index.entries[later.index()].set(Entry::COPY);
            } else {
                self.index.entries[first.index()].set(Entry::AMBIGUOUS);
                self.index.entries[later.index()].set(Entry::AMBIGUOUS);
            }
        }
    }

    /// The bytes that every span refers to.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// How the file was stored.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// How many records there are.
    pub(crate) fn record_count(&self) -> usize {
        self.index.entries.len()
    }

    /// The highest id in use, or 0.
    pub fn highest_id(&self) -> u64 {
        self.index.highest_id
    }

    /// Where new records belong: the start of the last `ENDSEC`.
    pub fn data_end(&self) -> usize {
        self.envelope.data_end
    }

    /// The line, from 1, that holds the byte at `offset`.
    pub fn line(&self, offset: usize) -> u64 {
        self.lines.get_or_init(|| Lines::new(&self.bytes)).line(&self.bytes, offset)
    }

    /// The upper-case entity names in use, in the order of [`Kind::index`].
    /// Complex instances have the empty name.
    pub(crate) fn kind_names(&self) -> impl Iterator<Item = &str> {
        self.index.names.iter().map(|name| &**name)
    }

    /// How many records there are of each kind, in the same order.
    pub(crate) fn kind_counts(&self) -> &[usize] {
        &self.index.counts
    }

    /// The record at a position that this file gave out.
    #[inline]
    pub fn at(&self, position: Position) -> Record<'_> {
        Record { file: self, position, entry: self.index.entries[position.index()] }
    }

    /// The last record that starts at or before `offset`.
    pub(crate) fn record_around(&self, offset: usize) -> Option<Record<'_>> {
        let after = self.index.entries.partition_point(|entry| entry.start() <= offset);
        Some(self.at(Position::new(after.checked_sub(1)? as u32)))
    }

    /// The first record with this id; see [`Record::is_ambiguous`].
    #[inline]
    pub fn get(&self, id: u64) -> Option<Record<'_>> {
        self.index.find(id).map(|position| self.at(position))
    }

    /// Every record in the order written, less those that repeat an earlier one to the letter.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        let entries = self.index.entries.iter().enumerate();
        entries.filter(|(_, entry)| !entry.has(Entry::COPY)).map(|(index, &entry)| Record {
            file: self,
            position: Position::new(index as u32),
            entry,
        })
    }

    /// The records whose end could not be found, for a stray quote or a lost semicolon.
    pub fn broken(&self) -> impl Iterator<Item = Record<'_>> {
        self.index.broken.iter().map(|&position| self.at(position))
    }

    /// Each record whose id is taken, after the record that took it first.
    pub fn duplicates(&self) -> impl Iterator<Item = (Record<'_>, Record<'_>)> {
        self.index.duplicates.iter().map(|&(first, later)| (self.at(first), self.at(later)))
    }

    /// Text among the records that is no record, such as one that lost its `#12=`.
    pub fn strays(&self) -> &[Range<usize>] {
        &self.envelope.strays
    }

    /// Every record that a `#12` within `span` names: a clue to what damaged text was about.
    pub(crate) fn mentioned(&self, span: Range<usize>) -> impl Iterator<Item = Record<'_>> {
        let text = &self.bytes[span];
        memchr_iter(b'#', text).filter_map(move |at| self.get(instance_name(text, at)?.0))
    }

    /// Where a header entry such as `FILE_NAME` starts, and as many attributes as can be read.
    pub fn header(&self, name: &str) -> Option<(usize, Attributes<'_>)> {
        self.envelope.header.iter().find_map(|span| {
            let body = keyword_end(&self.bytes, span.start);
            self.bytes[span.start..body]
                .eq_ignore_ascii_case(name.as_bytes())
                .then(|| (span.start, Attributes::split(&self.bytes[..span.end], body).0))
        })
    }
}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "File({} bytes, {} records)", self.bytes.len(), self.record_count())
    }
}

/// One `#12=KEYWORD(…);`, not yet decoded. It displays as `#12 (line 30)`.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    file: &'a File,
    position: Position,
    entry: Entry,
}

impl<'a> Record<'a> {
    /// Its place among the file's records.
    pub fn position(self) -> Position {
        self.position
    }

    /// The number after `#`.
    pub fn id(self) -> u64 {
        instance_name(&self.file.bytes, self.entry.start()).map_or(0, |(id, _)| id)
    }

    /// Its interned entity name.
    pub fn kind(self) -> Kind {
        self.entry.kind()
    }

    /// Its upper-case entity name, empty for a complex instance.
    pub fn name(self) -> &'a str {
        &self.file.index.names[self.kind().index()]
    }

    /// Whether a different record has the same id, so that a reference may mean either.
    pub fn is_ambiguous(self) -> bool {
        self.entry.has(Entry::AMBIGUOUS)
    }

    /// The line on which it starts.
    pub fn line(self) -> u64 {
        self.file.line(self.entry.start())
    }

    /// From its `#` to just past its semicolon.
    pub fn span(self) -> Range<usize> {
        self.entry.start()..statement(&self.file.bytes, self.entry.start()).end
    }

    /// Its text as written.
    pub fn raw(self) -> &'a [u8] {
        &self.file.bytes[self.span()]
    }

    /// False if it surely refers to no other record. Far quicker than splitting it.
    #[inline]
    pub fn may_refer(self) -> bool {
        // A long record is not searched, since a million others may list it.
        let (bytes, start) = (self.up_to_next(), self.entry.start());
        bytes.len() - start > 4096 || block::find(*b"#", bytes, start + 1).is_some()
    }

    /// Its text from its keyword up to the next record, unless it is broken.
    #[inline]
    pub(crate) fn body(self) -> Option<&'a [u8]> {
        self.up_to_next().get(self.keyword()..).filter(|_| !self.entry.has(Entry::BROKEN))
    }

    /// Its [`body`](Self::body) on either side of one of its attributes.
    pub(crate) fn around(self, attribute: Attribute<'_>) -> Option<[&'a [u8]; 2]> {
        let (bytes, span) = (self.up_to_next(), attribute.span());
        Some([bytes.get(self.keyword()..span.start)?, bytes.get(span.end..)?])
    }

    /// Where its keyword starts.
    #[inline]
    fn keyword(self) -> usize {
        let bytes = self.up_to_next();
        record_head(bytes, self.entry.start()).map_or(bytes.len(), |(_, at)| at)
    }

    /// The file up to the start of the next record.
    #[inline]
    fn up_to_next(self) -> &'a [u8] {
        let next = self.file.index.entries.get(self.position.index() + 1);
        &self.file.bytes[..next.map_or(self.file.bytes.len(), |next| next.start())]
    }

    /// Splits it into attributes.
    ///
    /// # Errors
    /// If its quotes or brackets do not pair up, or its semicolon is missing.
    #[inline]
    pub fn attributes(self) -> Result<Attributes<'a>, Flaw> {
        match self.salvage() {
            (attributes, None) => Ok(attributes),
            (_, Some(flaw)) => Err(flaw),
        }
    }

    /// The attributes that stand before any damage, and the damage.
    #[inline]
    pub(crate) fn salvage(self) -> (Attributes<'a>, Option<Flaw>) {
        let (attributes, flaw) =
            Attributes::split(self.up_to_next(), self.keyword() + self.name().len());
        (attributes, flaw.or(self.entry.has(Entry::BROKEN).then_some(Flaw::Unbalanced)))
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} (line {})", self.id(), self.line())
    }
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(self.raw()))
    }
}
