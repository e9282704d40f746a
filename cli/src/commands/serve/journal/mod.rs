//! Unsaved edits on disk, so that they outlive the server.
//!
//! A journal is a copy of the file as it was opened, and every step since. Opening and editing are
//! deterministic, so replaying it gives the same ids and the same undo and redo. A save is one more
//! line: the saved file cannot take the copy's place, as it holds no history and seeds other ids.

mod folder;
mod lines;
mod original;
mod replay;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use costgraph::{Document, Error, ErrorKind, Request, Response};
use serde::Serialize;

use crate::input::OpenFlags;
use crate::output::note;
use crate::text::shown;
use folder::Folder;
use lines::{Header, Line, Log};
use original::Fingerprint;
pub use original::Original;
use replay::{Recovered, Replay};

/// The first edit does not wait for the copy of a larger file.
const AWAITED_COPY_BYTES: u64 = 8 << 20;

pub struct Journal {
    file: PathBuf,
    /// What this run started from, unless no copy of it could be made.
    start: Option<(Arc<Original>, Header)>,
    /// Absent until there is a step to keep.
    folder: Option<Folder>,
    copy: Copy,
    unwritten: Vec<u8>,
    has_steps: bool,
    earlier: Option<Earlier>,
    error: Option<String>,
}

/// The state of the original in the journal's folder.
enum Copy {
    Missing,
    Running(JoinHandle<io::Result<()>>),
    Kept,
}

/// An earlier run's journal, which awaits an answer.
struct Earlier {
    folder: Folder,
    log: Log,
    has_failed: bool,
}

#[derive(Serialize)]
pub struct Offer {
    steps: usize,
    written: String,
    file_changed: bool,
}

impl Journal {
    pub fn new(file: &Path, original: io::Result<Original>, document: &Document) -> Self {
        let error = original.as_ref().err().map(|it| format!("the file cannot be copied: {it}"));
        let start = original.ok().map(|it| (Header::new(&it, document), Arc::new(it)));
        let mut journal = Self {
            file: file.to_owned(),
            start: start.map(|(header, original)| (original, header)),
            folder: None,
            copy: Copy::Missing,
            unwritten: Vec::new(),
            has_steps: false,
            earlier: find_earlier(file),
            error,
        };
        if let Some((_, header)) = journal.start {
            journal.push(&Line::Opened(header));
        }
        journal
    }

    /// Why steps are not reaching the disk.
    pub fn error(&self) -> Option<&str> {
        self.error.as_deref()
    }

    pub fn is_waiting(&self) -> bool {
        self.earlier.is_some()
    }

    pub fn offer(&self) -> Option<Offer> {
        let Earlier { folder, log, .. } = self.earlier.as_ref()?;
        let written = folder.written().and_then(|it| jiff::Timestamp::try_from(it).ok());
        let present = self.start.as_ref().filter(|it| !it.1.is_new).map(|it| it.1.content);
        Some(Offer {
            steps: log.steps_since_save(),
            written: format!("{:.0}", written.unwrap_or_default()),
            file_changed: present != log.expected_file(),
        })
    }

    /// Makes a step, and notes it if it is accepted. [`Self::sync`] writes it.
    pub fn record(&mut self, document: &mut Document, step: Request) -> Result<Response, Error> {
        let request = serde_json::value::to_raw_value(&step)
            .map_err(|error| Error::new(ErrorKind::BadRequest, error.to_string()))?;
        let response = document.handle(step)?;
        self.push(&Line::Step { request, modified: document.is_modified() });
        self.has_steps = true;
        Ok(response)
    }

    /// Notes that the file holds all steps so far, so that they are not offered again.
    pub fn record_save(&mut self) {
        self.push(&Line::Saved(Fingerprint::of_file(&self.file)));
    }

    /// Puts all that was noted on disk. If that fails, editing goes on and the next call tries again.
    pub fn sync(&mut self) {
        if self.has_steps && self.is_kept() {
            let error = self.write().err().map(|it| format!("the journal cannot be written: {it}"));
            if let Some(error) = error.as_ref().filter(|_| self.error.is_none()) {
                note(format_args!("{}: {error}. Save often.", shown(&self.file)));
            }
            self.error = error;
        }
    }

    /// The estimate will be saved under another name.
    pub fn follow(&mut self, file: &Path) {
        file.clone_into(&mut self.file);
        if let Some(Err(error)) = self.folder.as_mut().map(|folder| folder.follow(file)) {
            note(format_args!("{}: the journal keeps its old name: {error}", shown(file)));
        }
    }

    /// Replays the earlier journal, and goes on with it. A failure changes nothing.
    pub fn recover(&mut self, flags: &OpenFlags) -> Result<Recovered, String> {
        let Earlier { folder, log, has_failed } = self.earlier.as_mut().ok_or_else(none_waits)?;
        let present = self.start.as_ref().map(|it| &*it.0);
        let replay = Replay { log, folder: folder.path(), file: &self.file, present, flags };
        let mut recovered = replay.run().map_err(|cause| {
            *has_failed = true;
            format!("The journal cannot be replayed: {cause}. It is in {}.", shown(folder.path()))
        })?;
        self.folder = self.earlier.take().map(|it| it.folder);
        (self.copy, self.unwritten, self.has_steps) = (Copy::Kept, Vec::new(), true);
        // Whoever opened a transaction is gone, and had been told that its edits were made.
        while recovered.document.in_transaction() {
            let commit = Request::parse("commit", None);
            let committed = commit.and_then(|it| self.record(&mut recovered.document, it));
            committed.map_err(|error| error.to_string())?;
        }
        self.sync();
        Ok(recovered)
    }

    /// Removes the earlier journal, or sets it aside if it could not be replayed.
    pub fn discard(&mut self) -> Result<(), String> {
        let Earlier { folder, log, has_failed } = self.earlier.take().ok_or_else(none_waits)?;
        let outcome = if has_failed || log.unread > 0 {
            let kept = folder.set_aside();
            kept.map(|path| note(format_args!("The journal is kept in {}.", shown(&path))))
        } else {
            folder.remove()
        };
        // One that cannot be removed must not bar editing for ever.
        outcome.map_err(|error| format!("The journal cannot be removed: {error}."))?;
        self.earlier = find_earlier(&self.file);
        Ok(())
    }

    /// At the end of a run, the journal stays only if it holds something.
    pub fn close(&mut self, is_modified: bool) {
        self.sync();
        let copied = self.finish_copy().map_err(|error| error.to_string());
        match (is_modified, copied.err().or(self.error.take())) {
            (false, _) => _ = self.folder.take().map(Folder::remove),
            (true, None) => note("Unsaved edits are kept, and will be offered at the next start."),
            (true, Some(error)) => note(format_args!("Unsaved edits may be lost: {error}.")),
        }
    }

    fn is_kept(&self) -> bool {
        self.start.is_some() || self.folder.is_some()
    }

    fn push(&mut self, line: &Line) {
        if self.is_kept() && serde_json::to_writer(&mut self.unwritten, line).is_ok() {
            self.unwritten.push(b'\n');
        }
    }

    fn write(&mut self) -> io::Result<()> {
        if self.unwritten.is_empty() && matches!(self.copy, Copy::Kept) {
            return Ok(());
        }
        let folder = match &mut self.folder {
            Some(folder) => folder,
            none => none.insert(Folder::create(&self.file)?),
        };
        if !self.unwritten.is_empty() {
            folder.append(&self.unwritten)?;
            self.unwritten.clear();
        }
        let Some((original, header)) = &self.start else { return Ok(()) };
        if matches!(self.copy, Copy::Missing) {
            let (original, path) = (original.clone(), header.copy_in(folder.path(), &self.file));
            self.copy =
                Copy::Running(std::thread::Builder::new().spawn(move || original.keep(&path))?);
        }
        let is_done = matches!(&self.copy, Copy::Running(thread) if thread.is_finished());
        if is_done || header.content.size <= AWAITED_COPY_BYTES {
            self.finish_copy()?;
        }
        Ok(())
    }

    /// Until the copy is whole the file itself stands in for it, so a save must wait for this.
    pub fn finish_copy(&mut self) -> io::Result<()> {
        self.copy = match std::mem::replace(&mut self.copy, Copy::Missing) {
            Copy::Running(thread) => {
                thread.join().unwrap_or_else(|_| Err(io::ErrorKind::Other.into()))?;
                Copy::Kept
            }
            other => other,
        };
        Ok(())
    }
}

/// The newest journal with unsaved edits. Those on the way that hold none are removed.
fn find_earlier(file: &Path) -> Option<Earlier> {
    Folder::abandoned(file).find_map(|(folder, text)| {
        let log = Log::parse(&text);
        if log.has_unsaved() {
            return Some(Earlier { folder, log, has_failed: false });
        }
        _ = folder.remove();
        None
    })
}

fn none_waits() -> String {
    "No journal awaits an answer.".to_owned()
}
