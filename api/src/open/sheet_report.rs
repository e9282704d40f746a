//! What was made of each sheet and column of an opened spreadsheet.

use costgraph_formats::sheet::read as sheet;
use schemars::JsonSchema;
use serde::Serialize;

#[cfg(doc)]
use super::options::OpenOptions;
use crate::origin::Origin;

/// What was made of one sheet of a spreadsheet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct SheetReport {
    /// Its name. A CSV file has none.
    pub name: Option<String>,
    /// Why the sheet was left out, if it was.
    pub left_out: Option<&'static str>,
    /// The encoding that a CSV file was read in.
    pub encoding: Option<&'static str>,
    /// Its columns, used or not.
    pub columns: Vec<ColumnReport>,
    /// The rows that hold something and are no item, from 1, each with what it is instead.
    pub skipped_rows: Vec<(u32, &'static str)>,
}

/// What was made of one column of a sheet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ColumnReport {
    /// Its letters, such as `C`.
    pub letters: String,
    /// Its title, which may be empty.
    pub title: String,
    /// What it was read as, in the words of [`OpenOptions::column`]. `None` if it was not used.
    pub role: Option<String>,
}

pub(crate) fn sheets(origin: &Origin) -> Vec<SheetReport> {
    let Some(source) = &origin.sheet else { return Vec::new() };
    let column = |column: &sheet::ColumnUse| ColumnReport {
        letters: sheet::column_letters(column.index),
        title: column.title.clone(),
        role: column.role.map(|role| match &column.category {
            Some(category) => format!("category:{category}"),
            None if role == sheet::Role::Category => "rate".to_owned(),
            None => role.as_str().to_owned(),
        }),
    };
    let report = |sheet: &sheet::SheetUse| SheetReport {
        name: sheet.name.clone(),
        left_out: sheet.left_out,
        encoding: source.encoding,
        columns: sheet
            .columns
            .iter()
            .filter(|it| !sheet.is_export || !is_working(it))
            .map(column)
            .collect(),
        skipped_rows: sheet.skipped.iter().map(|&(row, why)| (row, why.as_str())).collect(),
    };
    source.sheets.iter().map(report).collect()
}

/// Whether a column of an export is there for the sheet's own sake.
fn is_working(column: &sheet::ColumnUse) -> bool {
    matches!(column.role, Some(sheet::Role::Working | sheet::Role::Kind))
}
