//! The one error type.

use std::fmt;
use std::path::{Path, PathBuf};

use costgraph_formats::ReadError;
use costgraph_model::building::UnknownClass;
use costgraph_model::formula::SyntaxError;
use costgraph_model::{LimitExceeded, NameError};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

/// The result of anything that a document can refuse.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not read or write a file.
    Io,
    /// A file's content cannot be read, or cannot be written in the format asked for.
    Format,
    /// The progress listener stopped the work.
    Cancelled,
    /// Nothing has the code, id or name given.
    NotFound,
    /// Several things have it.
    Ambiguous,
    /// A number or a formula cannot be read.
    Syntax,
    /// The edit would close a cycle.
    Cycle,
    /// The edit or the request makes no sense for this document.
    Refused,
    /// A total leaves out broken lines.
    Incomplete,
    /// The file has changed on disk since it was opened.
    Conflict,
    /// A request is malformed.
    BadRequest,
    /// A file or a request is past one of the [`Limits`](crate::Limits).
    Limit,
}

/// Why something was not done. The document is as it was before the call.
///
/// It displays as the file, the place and the cause. [`Self::hint`] says what to do.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: String,
    hint: Option<String>,
    file: Option<PathBuf>,
    line: Option<u64>,
    column: Option<u64>,
    edit: Option<usize>,
    cycle: Vec<String>,
    io: Option<std::io::Error>,
}

impl Error {
    /// An error of a host's own, to refuse a request in [`rpc_with`](crate::rpc_with).
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        let (cause, cycle) = (cause.into(), Vec::new());
        let (hint, file, line, column, edit, io) = Default::default();
        Self(Box::new(Details { kind, cause, hint, file, line, column, edit, cycle, io }))
    }

    pub(crate) fn refused(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Refused, cause)
    }

    /// `action` is what could not be done, such as "open".
    pub(crate) fn io(action: &str, path: &Path, error: std::io::Error) -> Self {
        let mut this = Self::new(ErrorKind::Io, format!("cannot {action} it: {error}"));
        this.0.io = Some(error);
        this.in_file(path)
    }

    /// Says what to do about it.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.file.get_or_insert_with(|| path.to_owned());
        self
    }

    /// Says what the cause is part of.
    pub(crate) fn within(mut self, whole: impl fmt::Display) -> Self {
        self.0.cause = format!("{whole}: {}", self.0.cause);
        self
    }

    pub(crate) fn in_edit(mut self, index: usize) -> Self {
        self.0.edit = Some(index);
        self
    }

    /// For a batch that the caller never saw, whose numbers would say nothing.
    #[cfg(feature = "csv")]
    pub(crate) fn without_edit(mut self) -> Self {
        self.0.edit = None;
        self
    }

    pub(crate) fn with_cycle(mut self, members: Vec<String>) -> Self {
        self.0.cycle = members;
        self
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The file concerned.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line in that file, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The column in that line or in a formula, from 1.
    pub fn column(&self) -> Option<u64> {
        self.0.column
    }

    /// Which edit of a batch was refused, from 0.
    pub fn edit(&self) -> Option<usize> {
        self.0.edit
    }

    /// The members of a refused cycle, by code and name. Each uses the next, and the last the first.
    pub fn cycle(&self) -> &[String] {
        &self.0.cycle
    }

    /// The system's own error, for [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.io.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.file() {
            write!(f, "{}: ", file.display())?;
        }
        match (self.line(), self.column()) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}

/// An object of `kind` and `message`, and of the other accessors where they have something.
impl Serialize for Error {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = [
            ("kind", json!(self.kind())),
            ("message", json!(self.to_string())),
            ("hint", json!(self.hint())),
            ("file", json!(self.file().map(Path::to_string_lossy))),
            ("line", json!(self.line())),
            ("column", json!(self.column())),
            ("edit", json!(self.edit())),
            ("cycle", json!(Some(self.cycle()).filter(|cycle| !cycle.is_empty()))),
        ];
        serializer.collect_map(fields.into_iter().filter(|(_, value)| !value.is_null()))
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        let kind = match () {
            () if error.is_cancelled() => ErrorKind::Cancelled,
            () if error.is_past_limit() => ErrorKind::Limit,
            () => ErrorKind::Format,
        };
        let mut this = Self::new(kind, error.cause);
        (this.0.line, this.0.column, this.0.hint) = (error.line, error.column, error.hint);
        this
    }
}

impl From<LimitExceeded> for Error {
    fn from(limit: LimitExceeded) -> Self {
        ReadError::from(limit).into()
    }
}

impl From<NameError> for Error {
    fn from(error: NameError) -> Self {
        let kind = match error {
            NameError::Unknown { .. } => ErrorKind::NotFound,
            NameError::Ambiguous { .. } => ErrorKind::Ambiguous,
        };
        Self::new(kind, error.to_string())
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        let mut this = Self::new(ErrorKind::Syntax, error.to_string());
        this.0.column = Some(error.column as u64);
        this
    }
}

/// Suggests the nearest of the `known` names.
pub(crate) fn unknown<'a>(
    kind: &'static str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Error {
    let nearest = costgraph_model::nearest(name, known).map(str::to_owned);
    NameError::Unknown { kind, name: name.to_owned(), nearest }.into()
}

pub(crate) fn gone() -> Error {
    Error::new(ErrorKind::NotFound, "it has been removed")
}

pub(crate) fn no_element(id: &str) -> Error {
    Error::new(ErrorKind::NotFound, format!("there is no element {id:?}"))
        .with_hint("An element is named by its global id.")
}

impl From<UnknownClass> for Error {
    fn from(error: UnknownClass) -> Self {
        Self::new(ErrorKind::NotFound, error.to_string())
    }
}
