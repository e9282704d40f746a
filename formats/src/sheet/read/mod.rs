//! Reads a bill from a spreadsheet, laid out by `ifc5d` or as people keep one.
//!
//! Every kind of file becomes a `grid` of cells. The `header` says what each column holds, and
//! a `bill` sorts the rows below it into lines, headings, totals and notes. The `book` joins the
//! bills of all sheets. A row that becomes no item is listed in the [`Source`].
//!
//! Rows are added up here only to tell a subtotal from a line. The sheet's own figures are handed
//! on as [`Stated`], for the caller to hold against the priced estimate.

mod adjusters;
mod ambiguous;
mod bill;
mod book;
mod cells;
mod delimited;
mod drafting;
#[cfg(feature = "workbooks")]
mod excel;
mod exported;
mod figure;
mod grid;
mod header;
#[cfg(feature = "workbooks")]
mod headless;
mod line;
mod line_or_total;
mod links;
mod measure;
mod measurements;
mod measures;
mod nesting;
#[cfg(feature = "workbooks")]
mod ods;
mod overrides;
mod percent;
mod prices;
mod reported;
mod rounding;
#[cfg(feature = "workbooks")]
mod sheets;
mod source;
#[cfg(feature = "workbooks")]
mod summaries;
mod tidy;
mod titles;
mod totals;
mod words;
#[cfg(feature = "workbooks")]
mod workbook;

use costgraph_model::{Estimate, IdSeed, Limits};

pub use figure::DecimalMark;
pub use grid::column_letters;
pub use source::{ColumnUse, Given, Origin, Role, Scope, SheetUse, Skip, Source, Stated};

use self::grid::Grid;
use self::header::Header;
use crate::{Progress, ReadError};

/// How to read a spreadsheet.
#[derive(Clone, Debug, Default)]
pub struct Options<'a> {
    /// The file's name without its extension, which names a CSV file's schedule.
    pub name: &'a str,
    /// The sheets to read. With none, all that hold a bill.
    pub sheets: &'a [String],
    /// What a column holds, and its title or letter.
    pub columns: &'a [(String, String)],
    /// Rows such as `7` or `Roof:20-25`, and what they are.
    pub rows: &'a [(String, String)],
    /// The decimal mark of numbers that are stored as text.
    pub decimal_mark: Option<DecimalMark>,
    /// The encoding of a CSV file that has no byte-order mark.
    pub encoding: Option<&'a str>,
    /// Every sheet is a schedule of rates.
    pub as_rates: bool,
    /// The files that rate links lead to, each with its name.
    pub rates: &'a [(&'a str, &'a Estimate)],
    /// The building that queries select from.
    pub model: Option<&'a Estimate>,
    /// How much a workbook may hold.
    pub limits: Limits,
}

/// Reads CSV, XLSX, XLS or ODS, whichever the bytes are.
///
/// # Errors
/// If the file holds no bill, or could be read in two ways. A bad cell breaks only its own line.
pub fn read(
    bytes: &[u8],
    options: &Options<'_>,
    progress: &Progress,
) -> Result<(Estimate, Source), ReadError> {
    let mut book = book::Book::new(IdSeed::of(bytes), options);
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        #[cfg(not(feature = "workbooks"))]
        return Err(ReadError::new("this build reads no workbooks")
            .with_hint("Save the sheet as CSV, or build with the feature `workbooks`."));
        #[cfg(feature = "workbooks")]
        book.add_sheets(&workbook::read(bytes, options.limits)?, progress)?;
    } else {
        let (text, encoding) = delimited::decode(bytes, options.encoding)?;
        let (table, header) = delimited::with_header(&text, options)?;
        book.add(&table, &header, options.as_rates, progress)?;
        book.source.encoding = Some(encoding);
    }
    Ok(book.finish())
}

/// Whether bytes of no known name are a workbook, or text under the header of a bill.
pub fn recognises(bytes: &[u8]) -> bool {
    const ENOUGH: usize = 1 << 16;
    if bytes.starts_with(b"PK\x03\x04") {
        let holds = |name: &[u8]| memchr::memmem::find(bytes, name).is_some();
        return holds(b"xl/workbook.xml") || holds(b"opendocument.spreadsheet");
    }
    let text = delimited::decode(&bytes[..bytes.len().min(ENOUGH)], None);
    let is_bill = |text: &str| {
        let is_other = text.contains("ISO-10303-21") || text.trim_start().starts_with(['~', '<']);
        !is_other && delimited::with_header(text, &Options::default()).is_ok()
    };
    bytes.starts_with(b"\xd0\xcf\x11\xe0") || text.is_ok_and(|(text, _)| is_bill(&text))
}

fn find_header(grid: &dyn Grid, columns: &[(String, String)]) -> Result<Option<Header>, ReadError> {
    Header::find(&grid::first_rows(grid), grid.name(), columns)
}

fn no_header(place: &str) -> ReadError {
    ReadError::new(format!("{place}no row names the columns of a bill")).with_hint(
        "A bill needs a column of names, and one of quantities, rates or amounts. Name them by \
         title or letter, as in --columns name=B,quantity=D,rate=E.",
    )
}
