//! The file that a command works on, and the flags that say how to open it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use costgraph::{Date, Document, Limits, OpenOptions, Stage};

use crate::failure::Failure;
use crate::progress::Progress;
use crate::text::shown;

/// One file and its flags. Flatten it into a command's `Args`.
#[derive(clap::Args)]
pub struct Input {
    /// The estimate
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: OpenFlags,
}

/// The flags alone, for a command that names its files itself.
#[derive(clap::Args, Default)]
pub struct OpenFlags {
    /// Price on this day, and not on the one that the file names
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<Date>,
    #[command(flatten)]
    spreadsheet: crate::sheet_flags::SheetFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

/// The limits alone, for a command that takes no other flag of opening.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct LimitFlags {
    /// Other limits on what is read: file_size=16GiB,unzip_ratio=1000
    #[arg(long, value_name = "NAME=VALUE")]
    limits: Option<Limits>,
}

impl From<LimitFlags> for OpenFlags {
    fn from(limits: LimitFlags) -> Self {
        Self { limits, ..Self::default() }
    }
}

impl Input {
    /// See [`OpenFlags::open`].
    pub fn open(&self) -> Result<&'static mut Document, Failure> {
        self.flags.open(&self.file)
    }

    /// Says so on standard error if the file holds no costs, which is no error.
    pub fn note_if_empty(&self, document: &Document) {
        if document.schedules().all(|schedule| schedule.roots().next().is_none()) {
            crate::output::note(format_args!("{} holds no costs.", shown(&self.file)));
        }
    }
}

impl OpenFlags {
    /// Takes the flags that say how a spreadsheet is laid out, for a second file.
    pub fn take_layout(&mut self) -> OpenOptions {
        self.spreadsheet.take_layout().apply(OpenOptions::new().limits(self.limits()))
    }

    /// The files that `--rates` and `--model` name.
    pub fn linked_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.spreadsheet.linked_files()
    }

    /// The day that `--date` names.
    pub fn date(&self) -> Option<Date> {
        self.date
    }

    /// The limits, as `--limits` leaves them.
    pub fn limits(&self) -> Limits {
        self.limits.limits.unwrap_or_default()
    }

    /// All the flags, for the library.
    pub fn options(&self) -> OpenOptions {
        let options = self.date.into_iter().fold(OpenOptions::new(), OpenOptions::valuation_date);
        self.spreadsheet.apply(options.limits(self.limits()))
    }

    /// Opens a file, with progress on a terminal.
    ///
    /// The document is never dropped: the system frees a large one far sooner than we could.
    pub fn open(&self, path: &Path) -> Result<&'static mut Document, Failure> {
        let progress = Arc::new(Progress::start("Opening"));
        let options = self.options().progress(move |stage, done, total| {
            progress.show(stage_name(stage), done, total);
            ControlFlow::Continue(())
        });
        let document = options.open(path)?;
        self.spreadsheet.note_use(path, &document);
        Ok(Box::leak(Box::new(document)))
    }
}

/// Refuses an `output` that is one of the files which a command only reads.
pub fn spare<'a>(
    output: Option<&PathBuf>,
    read_only: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let Some(output) = output.and_then(|it| it.canonicalize().ok()) else { return Ok(()) };
    match read_only.into_iter().find(|path| path.canonicalize().is_ok_and(|it| it == output)) {
        Some(path) => {
            Err(Failure::new(format!("saving would write over the input {}", shown(path)))
                .with_hint("Give the output another name."))
        }
        None => Ok(()),
    }
}

fn stage_name(stage: Stage) -> &'static str {
    match stage {
        Stage::Reading => "Reading",
        Stage::Scanning => "Scanning",
        Stage::Decoding => "Decoding",
        Stage::Pricing => "Pricing",
        _ => "Opening",
    }
}
