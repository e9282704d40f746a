//! STEP files (ISO 10303-21), the syntax that IFC is written in.
//!
//! A [`File`] keeps its bytes and an index of where each record starts. A record is split into
//! attributes, and an attribute decoded, only on demand, so geometry costs one quick pass. Every
//! span is a range of [`File::bytes`], for writers that save by splicing.

mod attribute;
mod block;
mod envelope;
mod file;
mod index;
mod lines;
mod list;
mod ranks;
mod scan;
mod syntax;
mod text;
mod write;
mod write_datum;

pub(crate) use attribute::{Attribute, Attributes, Flaw};
pub(crate) use block::equal;
pub use envelope::Encoding;
pub use file::{File, Record};
pub(crate) use index::Position;
pub(crate) use ranks::Ranks;
pub(crate) use write::{Slot, Splice, references};
pub(crate) use write_datum::Datum;
