//! How a command ends: its exit status, and the error that it prints.

use std::fmt::Arguments;
use std::process::ExitCode;

use costgraph::{Document, ErrorKind};

use crate::style::{ERROR, HINT};
use crate::text::safe;

/// What a command's `run` returns.
pub type Outcome = Result<Status, Failure>;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All is well, warnings included.
    Success = 0,
    /// A schedule is incomplete, or an edit is refused.
    Flawed = 1,
    /// A file cannot be read or written, or the call is wrong.
    Failed = 2,
}

impl Status {
    /// Success, unless a schedule of `document` is incomplete.
    pub fn of(document: &Document) -> Self {
        let has_all_measures = document.schedules().all(|it| it.measures().incomplete.is_empty());
        if document.is_complete() && has_all_measures { Self::Success } else { Self::Flawed }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Why a command stopped. `?` makes one from any error of the library.
#[derive(Debug)]
pub struct Failure {
    status: Status,
    message: String,
    /// The text at fault, and the column in it, from 1.
    excerpt: Option<(String, usize)>,
    hint: Option<String>,
}

impl Failure {
    /// A wrong call, or a file that cannot be read or written.
    pub fn new(message: impl Into<String>) -> Self {
        Self { status: Status::Failed, message: message.into(), excerpt: None, hint: None }
    }

    /// Ends with another exit status.
    pub fn with_status(self, status: Status) -> Self {
        Self { status, ..self }
    }

    /// Says what to do.
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Quotes `text`, with a caret under the character at `column`, from 1.
    pub fn with_excerpt(self, text: impl Into<String>, column: usize) -> Self {
        Self { excerpt: Some((text.into(), column)), ..self }
    }

    /// Gives each of its lines to `note`, which prints them.
    pub fn print(self, note: impl Fn(Arguments<'_>)) -> Status {
        note(format_args!("{ERROR}error:{ERROR:#} {}", safe(&self.message)));
        if let Some((text, column)) = &self.excerpt {
            let before: String = text.chars().take(column.saturating_sub(1)).collect();
            let indent = " ".repeat(crate::text::width(&safe(&before)));
            note(format_args!("  {}\n  {indent}{ERROR}^{ERROR:#}", safe(text)));
        }
        if let Some(hint) = &self.hint {
            note(format_args!("{HINT}hint:{HINT:#} {}", safe(hint)));
        }
        self.status
    }
}

impl From<costgraph::Error> for Failure {
    fn from(error: costgraph::Error) -> Self {
        let status = match error.kind() {
            _ if error.file().is_some() => Status::Failed,
            _ if error.edit().is_some() => Status::Flawed,
            ErrorKind::Cycle | ErrorKind::Refused | ErrorKind::Incomplete => Status::Flawed,
            _ => Status::Failed,
        };
        let failure = Self::new(error.to_string()).with_status(status);
        match error.hint() {
            Some(hint) => failure.with_hint(hint),
            None => failure,
        }
    }
}
