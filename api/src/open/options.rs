//! How to open a document.

use std::ops::ControlFlow;

#[cfg(feature = "csv")]
use costgraph_formats::sheet::read::DecimalMark;
use costgraph_formats::{Progress, Stage};
use costgraph_model::{Date, Limits};

use crate::format::Format;

/// How to open a document.
///
/// ```no_run
/// use std::ops::ControlFlow;
///
/// let document = costgraph::OpenOptions::new()
///     .valuation_date("2026-03-01".parse()?)
///     .progress(|stage, done, total| {
///         eprintln!("{stage:?}: {done} of {total}");
///         ControlFlow::Continue(())
///     })
///     .open("house.ifc")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct OpenOptions {
    pub(super) format: Option<Format>,
    pub(super) valuation_date: Option<Date>,
    pub(super) limits: Limits,
    pub(super) progress: Progress,
    #[cfg(feature = "csv")]
    pub(super) spreadsheet: SheetOptions,
}

impl OpenOptions {
    /// The format and the date are the file's own, and no progress is reported.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the file as `format`, whatever its name and content suggest.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Prices the file on this day, and not on the one that it names.
    pub fn valuation_date(self, date: Date) -> Self {
        Self { valuation_date: Some(date), ..self }
    }

    /// Holds the file, and later the messages to [`rpc`](crate::rpc), to these limits.
    ///
    /// ```
    /// # use costgraph::*;
    /// let mut limits = Limits::default();
    /// limits.file_size = 1 << 10;
    /// let refusal = OpenOptions::new().limits(limits).open("../examples/house.ifc").unwrap_err();
    /// assert_eq!(refusal.kind(), ErrorKind::Limit);
    /// ```
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Calls `listener` with the stage, the work done and the work in all, from any thread.
    /// It cancels the opening by returning `Break`.
    pub fn progress(
        self,
        listener: impl Fn(Stage, u64, u64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Progress::new(listener), ..self }
    }
}

/// The options that only spreadsheets take.
#[derive(Clone, Debug, Default)]
#[cfg(feature = "csv")]
pub(super) struct SheetOptions {
    pub(super) sheets: Vec<String>,
    pub(super) columns: Vec<(String, String)>,
    pub(super) rows: Vec<(String, String)>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) encoding: Option<String>,
    pub(super) as_rates: bool,
    pub(super) rates: Vec<std::path::PathBuf>,
    pub(super) model: Option<std::path::PathBuf>,
}

#[cfg(feature = "csv")]
impl OpenOptions {
    /// Reads only this sheet of a workbook, by name or by number from 1. Call it again for more.
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.spreadsheet.sheets.push(name.into());
        self
    }

    /// Reads the spreadsheet column with this title or letter as `role`: `code`, `name`, `unit`,
    /// `quantity`, `rate`, `amount`, `discount`, `depth`, `category:Labour`, `ignore` and so on.
    /// `Roof:B` is a column of the sheet Roof alone.
    pub fn column(mut self, role: impl Into<String>, column: impl Into<String>) -> Self {
        self.spreadsheet.columns.push((role.into(), column.into()));
        self
    }

    /// Reads spreadsheet rows such as `7`, `20-25` or `Roof:7` as `kind`: `line`, `total`,
    /// `heading` or `ignore`.
    pub fn row(mut self, rows: impl Into<String>, kind: impl Into<String>) -> Self {
        self.spreadsheet.rows.push((rows.into(), kind.into()));
        self
    }

    /// Settles what a spreadsheet's `1.234` means.
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.spreadsheet.decimal_mark = Some(mark);
        self
    }

    /// Reads CSV in this encoding, such as `windows-1250`, unless it has a byte-order mark.
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.spreadsheet.encoding = Some(label.into());
        self
    }

    /// Reads a spreadsheet as a schedule of rates, whose quantities say how much each price buys.
    pub fn price_list(mut self) -> Self {
        self.spreadsheet.as_rates = true;
        self
    }

    /// Adds a file, in any format, for a spreadsheet's rate links to lead to.
    pub fn rates(mut self, path: impl Into<std::path::PathBuf>) -> Self {
        self.spreadsheet.rates.push(path.into());
        self
    }

    /// Names the building model that a spreadsheet's queries select from.
    pub fn model(mut self, path: impl Into<std::path::PathBuf>) -> Self {
        self.spreadsheet.model = Some(path.into());
        self
    }
}
