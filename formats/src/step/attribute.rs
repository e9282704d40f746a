//! Splits a record into attributes, and decodes each as the type that its reader expects.

use std::borrow::Cow;
use std::ops::Range;

use costgraph_model::number::{self, NumberError};
use rust_decimal::Decimal;

use super::list::Cursor;
use super::syntax::{instance_name, keyword_end, skip_blanks};
use super::text;

/// Why a record or an attribute cannot be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    /// The record cannot be split.
    #[error("its quotes or brackets do not pair up")]
    Unbalanced,
    /// The record does not end as it should.
    #[error("no semicolon follows its closing bracket")]
    NoSemicolon,
    /// The attribute is of another type.
    #[error("expected {0}")]
    Expected(&'static str),
    /// The number is beyond a `Decimal`.
    #[error("the number is too large")]
    Overflow,
}

const NO_LIST: Flaw = Flaw::Expected("a list in brackets");

/// How many attributes are kept in place. With more, copying them would take a call.
const NEAR: usize = 12;

/// The attributes of one record, split but not decoded.
#[derive(Clone, Debug, Default)]
pub struct Attributes<'a> {
    bytes: &'a [u8],
    body: usize,
    /// The first spans, from `body`, as long as they fit.
    near: [[u16; 2]; NEAR],
    near_count: usize,
    #[expect(clippy::box_collection, reason = "few records need it, and all are copied")]
    far: Option<Box<Vec<Range<usize>>>>,
}

impl<'a> Attributes<'a> {
    /// Splits the `(…);` at `body`, as far as it is sound.
    #[inline]
    pub(super) fn split(bytes: &'a [u8], body: usize) -> (Self, Option<Flaw>) {
        let mut attributes = Self { bytes, body, ..Self::default() };
        let flaw = attributes.find_spans().err();
        (attributes, flaw)
    }

    fn find_spans(&mut self) -> Result<(), Flaw> {
        let (bytes, body) = (self.bytes, self.body);
        let mut cursor = Cursor::open(bytes, skip_blanks(bytes, body)).ok_or(Flaw::Unbalanced)?;
        while !cursor.closed {
            let span = cursor.element().ok_or(Flaw::Unbalanced)?;
            match (self.near.get_mut(self.near_count), u16::try_from(span.end - body)) {
                (Some(slot), Ok(end)) => {
                    *slot = [(span.start - body) as u16, end];
                    self.near_count += 1;
                }
                _ => self.far.get_or_insert_default().push(span),
            }
        }
        let ended = bytes.get(skip_blanks(bytes, cursor.at)) == Some(&b';');
        ended.then_some(()).ok_or(Flaw::NoSemicolon)
    }

    /// How many there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.near_count + self.far.as_ref().map_or(0, |far| far.len())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The attribute at `index`, from 0. One past the last reads as unset, with an empty span.
    #[inline]
    pub fn get(&self, index: usize) -> Attribute<'a> {
        let span = match self.near.get(index).filter(|_| index < self.near_count) {
            Some(&[start, end]) => Some(self.body + start as usize..self.body + end as usize),
            None => self.far.as_ref().and_then(|far| far.get(index - self.near_count).cloned()),
        };
        match span {
            Some(span) => Attribute { start: span.start, raw: &self.bytes[span] },
            None => Attribute { raw: b"$", start: usize::MAX },
        }
    }
}

/// One attribute, or one element of a list.
#[derive(Clone, Copy, Debug)]
pub struct Attribute<'a> {
    raw: &'a [u8],
    start: usize,
}

impl<'a> Attribute<'a> {
    /// Its text as written, without the blanks and comments around it.
    pub fn raw(self) -> &'a [u8] {
        self.raw
    }

    /// Where it stands in the file.
    pub fn span(self) -> Range<usize> {
        self.start..self.start.saturating_add(self.raw.len())
    }

    /// Whether it is `$`, or the `*` of a derived attribute.
    #[inline]
    pub(crate) fn is_unset(self) -> bool {
        matches!(self.raw, b"$" | b"*")
    }

    /// Itself, unless it is unset.
    #[inline]
    pub fn optional(self) -> Option<Self> {
        (!self.is_unset()).then_some(self)
    }

    /// The id in `#12`.
    #[inline]
    pub fn reference(self) -> Result<u64, Flaw> {
        match instance_name(self.raw, 0) {
            Some((id, end)) if end == self.raw.len() => Ok(id),
            _ => Err(Flaw::Expected("a reference such as #12")),
        }
    }

    /// An integer or a real, straight from its digits.
    #[inline]
    pub fn number(self) -> Result<Decimal, Flaw> {
        number::parse(self.raw).map_err(|error| match error {
            NumberError::Overflow => Flaw::Overflow,
            NumberError::Malformed => Flaw::Expected("a number"),
        })
    }

    /// A string, with its escapes decoded.
    #[inline]
    pub fn text(self) -> Result<Cow<'a, str>, Flaw> {
        match self.raw {
            [b'\'', inner @ .., b'\''] => text::decode(inner),
            _ => None,
        }
        .ok_or(Flaw::Expected("text in quotes"))
    }

    /// The upper-case word in `.WORD.`.
    pub(crate) fn enumeration(self) -> Result<Cow<'a, str>, Flaw> {
        match self.raw {
            [b'.', word @ .., b'.'] if !word.is_empty() && keyword_end(word, 0) == word.len() => {
                Ok(if word.iter().any(u8::is_ascii_lowercase) {
                    String::from_utf8_lossy(word).to_ascii_uppercase().into()
                } else {
                    String::from_utf8_lossy(word)
                })
            }
            _ => Err(Flaw::Expected("a word between dots")),
        }
    }

    /// The type name as written, and the content, of `IFCREAL(1.)`.
    pub fn typed(self) -> Option<(&'a [u8], Self)> {
        if !self.raw.first()?.is_ascii_alphabetic() {
            return None;
        }
        let name = keyword_end(self.raw, 0);
        let cursor = Cursor::open(self.raw, skip_blanks(self.raw, name))?;
        let mut list = List { cursor, base: self.start };
        let content = list.next()?.ok()?;
        list.is_done().then_some((&self.raw[..name], content))
    }

    /// The content of a typed value, or else itself.
    #[inline]
    pub(crate) fn untyped(self) -> Self {
        if !self.raw.first().is_some_and(u8::is_ascii_alphabetic) {
            return self;
        }
        self.typed().map_or(self, |(_, content)| content)
    }

    /// The elements of `(…)`. An unset list has none.
    #[inline]
    pub fn list(self) -> Result<List<'a>, Flaw> {
        if self.is_unset() {
            return Ok(List::EMPTY);
        }
        Ok(List { cursor: Cursor::open(self.raw, 0).ok_or(NO_LIST)?, base: self.start })
    }

    /// The ids in `(#1,#2)`. What is no list yields one flaw.
    #[inline]
    pub(crate) fn references(self) -> References<'a> {
        References(self.list().ok())
    }
}

/// The elements of a list, found one at a time.
#[derive(Clone, Debug)]
pub struct List<'a> {
    cursor: Cursor<'a>,
    /// Where the cursor's bytes start in the file.
    base: usize,
}

/// The ids in a list of references, found one at a time.
pub(crate) struct References<'a>(Option<List<'a>>);

impl Iterator for References<'_> {
    type Item = Result<u64, Flaw>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let Some(list) = &mut self.0 else {
            self.0 = Some(List::EMPTY);
            return Some(Err(NO_LIST));
        };
        if list.is_done() {
            return None;
        }
        match list.cursor.reference() {
            Some(id) => Some(Ok(id)),
            None => Some(list.next()?.and_then(Attribute::reference)),
        }
    }
}

impl List<'_> {
    const EMPTY: Self = Self { cursor: Cursor { bytes: &[], at: 0, closed: true }, base: 0 };

    #[inline(always)]
    fn is_done(&self) -> bool {
        self.cursor.closed && self.cursor.at == self.cursor.bytes.len()
    }
}

impl<'a> Iterator for List<'a> {
    type Item = Result<Attribute<'a>, Flaw>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done() {
            return None;
        }
        let cursor = &mut self.cursor;
        // Text after the closing bracket, as in `(#1)(#2)`, must not be lost in silence.
        let Some(span) = (!cursor.closed).then(|| cursor.element()).flatten() else {
            (cursor.at, cursor.closed) = (cursor.bytes.len(), true);
            return Some(Err(Flaw::Unbalanced));
        };
        Some(Ok(Attribute { start: self.base + span.start, raw: &cursor.bytes[span] }))
    }
}
