//! From a document to a file or bytes.

mod atomic;
#[cfg(feature = "bc3")]
mod bc3;
mod copies;
mod dropped;
mod output;
mod write;

use std::path::{Path, PathBuf};

pub use self::copies::IfcSchema;
pub(crate) use self::copies::{export_ifc, exported_ifc, exported_unpriced, save_unpriced};
use self::dropped::{dropped_by, unread};
pub(crate) use self::output::Saving;
pub use self::output::{Exported, Saved};
use self::output::{locate, overwrites, to_disk, to_memory};
use self::write::write;
use crate::error::{Error, ErrorKind, Result};
use crate::files::{self, Files, OwnFile, Stamp};
use crate::format::Format;

/// A file that has been saved.
pub(crate) struct Written {
    pub saved: Saved,
    /// Where its path led.
    pub target: PathBuf,
    /// Closing the document would now lose nothing.
    pub keeps_all: bool,
}

pub(crate) fn save(saving: Saving<'_>, path: &Path, minds_changes: bool) -> Result<Written> {
    let is_own = saving.files.own.as_ref().is_some_and(|own| own.path == path);
    save_as(saving, path, format_for(saving, path, is_own)?, minds_changes)
}

pub(crate) fn save_in_place(saving: Saving<'_>) -> Result<Written> {
    let Some(OwnFile { path, target, .. }) = &saving.files.own else {
        return Err(Error::refused("the document has no file yet").with_hint("Give a path."));
    };
    // The working folder may have changed since.
    let opened = target.as_ref().filter(|_| path.is_relative()).unwrap_or(path);
    let mut written = save_as(saving, opened, format_for(saving, path, true)?, true)?;
    written.saved.path.clone_from(path);
    Ok(written)
}

/// The files that the document would know if it had just been saved to `path`.
pub(crate) fn assume_saved(saving: Saving<'_>, path: &Path) -> Result<Files> {
    let target = files::resolve(path).map_err(|error| Error::io("find", path, error))?;
    let format = Format::of_path(path).or(own_format(saving)).or(saving.origin.format);
    // In the format that was opened, it is taken for the file that was copied.
    let (is_original, stamp) = (format == saving.origin.format, Stamp::of(&target));
    let own = OwnFile { path: path.to_owned(), target: Some(target), format, is_original };
    Ok(Files::new(own, stamp))
}

pub(crate) fn to_bytes(saving: Saving<'_>, format: Format) -> Result<Vec<u8>> {
    to_memory(|out| write(saving, format, out, &mut Vec::new()))
}

pub(crate) fn exported(saving: Saving<'_>, format: Format) -> Result<Exported> {
    let mut dropped = dropped_by(saving, format);
    let bytes = to_memory(|out| write(saving, format, out, &mut dropped))?;
    Ok(Exported { bytes, dropped })
}

fn own_format(saving: Saving<'_>) -> Option<Format> {
    saving.files.own.as_ref()?.format
}

fn format_for(saving: Saving<'_>, path: &Path, is_own: bool) -> Result<Format> {
    let format = own_format(saving).filter(|_| is_own).or(Format::of_path(path));
    format.ok_or_else(|| {
        Error::new(ErrorKind::Format, "its extension names no format that can be saved")
            .with_hint("End the name with .ifc, .json, .xlsx, .ods, .csv, .bc3 or .html.")
            .in_file(path)
    })
}

fn save_as(
    saving: Saving<'_>,
    path: &Path,
    format: Format,
    minds_changes: bool,
) -> Result<Written> {
    let (target, files) = (locate(path)?, saving.files);
    let own = files.own_at(&target);
    let is_guarded = minds_changes && own.is_some_and(|own| own.is_original);
    if let Some(lost) = unread(saving).filter(|_| is_guarded) {
        return Err(overwrites(lost).in_file(path));
    }
    let check = || match minds_changes && files.has_changed(&target) {
        true => Err(conflict().in_file(path)),
        false => Ok(()),
    };
    let mut dropped = dropped_by(saving, format);
    to_disk(path, &target, |out| write(saving, format, out, &mut dropped), check)?;
    let keeps_all = own.is_some() && format != Format::Html || dropped.is_empty();
    Ok(Written { saved: Saved { path: path.to_owned(), format, dropped }, target, keeps_all })
}

fn conflict() -> Error {
    Error::new(ErrorKind::Conflict, "it has changed on disk since it was opened or last saved")
        .with_hint("Save under another name, open it again, or overwrite it on purpose.")
}
