//! Where written bytes go: to a file or into memory.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use costgraph_engine::Engine;
use costgraph_model::{Baseline, Estimate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::atomic;
use crate::error::{Error, ErrorKind, Result};
use crate::files::{self, Files};
use crate::format::Format;
use crate::history::History;
use crate::origin::Origin;

/// What a save did.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Saved {
    /// The file that was written.
    #[serde(serialize_with = "lossy")]
    pub path: PathBuf,
    /// Its format.
    pub format: Format,
    /// What that format could not hold, one sentence for each kind of thing.
    pub dropped: Vec<String>,
}

/// A name that is not UTF-8 must not turn a finished save into an error.
fn lossy<S: serde::Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&path.to_string_lossy())
}

/// A file that was made in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// Its content.
    pub bytes: Vec<u8>,
    /// What its format could not hold, one sentence for each kind of thing.
    pub dropped: Vec<String>,
}

/// The file that saving to `path` replaces.
pub(super) fn locate(path: &Path) -> Result<PathBuf> {
    files::resolve(path).map_err(|error| atomic::failure(path, error))
}

/// Replaces `target`, which the caller named `path`, unless `last_check` objects.
pub(super) fn to_disk(
    path: &Path,
    target: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    last_check: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let failed = |error: io::Error| match error.kind() {
        io::ErrorKind::Unsupported => unwritable(error).in_file(path),
        _ => atomic::failure(path, error),
    };
    atomic::replace(target, |out| write(out).map_err(failed), last_check)
}

pub(super) fn to_memory(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(unwritable)?;
    Ok(bytes)
}

fn unwritable(error: io::Error) -> Error {
    Error::new(ErrorKind::Format, error.to_string()).with_hint("Save in another format.")
}

pub(super) fn overwrites(lost: &str) -> Error {
    Error::new(
        ErrorKind::Conflict,
        format!("writing over the file that was opened would destroy {lost}"),
    )
    .with_hint("Save under another name.")
}

/// How a writer says that the format cannot take the document, and that the disk is not at fault.
pub(super) fn unsupported(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, cause)
}

/// What saving reads of a document.
#[derive(Clone, Copy)]
pub(crate) struct Saving<'a> {
    pub engine: &'a Engine,
    pub history: &'a History,
    pub origin: &'a Origin,
    pub files: &'a Files,
}

impl<'a> Saving<'a> {
    pub(super) fn estimate(self) -> &'a Estimate {
        self.engine.estimate()
    }

    pub(super) fn baseline(self) -> Baseline<'a> {
        self.history.baseline(self.estimate())
    }
}
