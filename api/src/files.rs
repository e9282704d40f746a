//! The files on disk that a document knows: which is its own, and what each was like.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::format::Format;

/// Files up to this size are known by their content: two can be written within one tick of the
/// file system's clock.
const HASHED_SIZE: u64 = 8 << 20;

/// How many symbolic links may lead to a file.
const MOST_LINKS: usize = 40;

/// The files that a document has opened or saved.
#[derive(Clone, Default)]
pub(crate) struct Files {
    pub own: Option<OwnFile>,
    /// Each as it was then, by the name that [`resolve`] gives.
    stamps: BTreeMap<PathBuf, Stamp>,
}

/// The file that was opened, or else the first one saved that can be opened again.
#[derive(Clone)]
pub(crate) struct OwnFile {
    /// As the caller named it.
    pub path: PathBuf,
    /// Where that led at the time.
    pub target: Option<PathBuf>,
    pub format: Option<Format>,
    /// It has not been written here, so it may hold more than was read.
    pub is_original: bool,
}

impl Files {
    pub fn new(own: OwnFile, stamp: Option<Stamp>) -> Self {
        Self { stamps: own.target.clone().zip(stamp).into_iter().collect(), own: Some(own) }
    }

    /// The document's own file, if that is `target`.
    pub fn own_at(&self, target: &Path) -> Option<&OwnFile> {
        self.own.as_ref().filter(|own| own.target.as_deref() == Some(target))
    }

    /// Whether `target` is known, and another program has written it since.
    pub fn has_changed(&self, target: &Path) -> bool {
        self.stamps
            .get(target)
            .is_some_and(|then| Stamp::of(target).is_some_and(|now| now != *then))
    }

    /// Notes that `target`, which the caller named `path`, has just been saved.
    pub fn note_saved(&mut self, path: &Path, target: PathBuf, format: Format) {
        self.stamps.extend(Stamp::of(&target).map(|stamp| (target.clone(), stamp)));
        let target = Some(target);
        match &mut self.own {
            Some(own) => own.is_original &= own.target != target,
            None if format == Format::Html => {}
            None => {
                let (path, format) = (path.to_owned(), Some(format));
                self.own = Some(OwnFile { path, target, format, is_original: false });
            }
        }
    }
}

/// What a file was like, to tell whether it has changed since.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stamp {
    Content(u64),
    Large { size: u64, modified: Option<SystemTime> },
}

impl Stamp {
    /// `metadata` must be older than `bytes`, so that a change in between is noticed.
    pub fn new(metadata: &Metadata, bytes: &[u8]) -> Self {
        if metadata.len() > HASHED_SIZE {
            return Self::Large { size: metadata.len(), modified: metadata.modified().ok() };
        }
        let mut hasher = DefaultHasher::new();
        hasher.write(bytes);
        Self::Content(hasher.finish())
    }

    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok().filter(Metadata::is_file)?;
        let bytes = if metadata.len() > HASHED_SIZE { Vec::new() } else { fs::read(path).ok()? };
        Some(Self::new(&metadata, &bytes))
    }
}

/// The one name of the file that `path` leads to, which need not exist yet.
pub(crate) fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(io::ErrorKind::IsADirectory.into());
        };
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(folder.canonicalize()?.join(name)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
