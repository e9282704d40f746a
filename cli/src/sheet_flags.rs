//! The flags that say how to read a spreadsheet, and a word on what was made of it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use costgraph::{ColumnReport, DecimalMark, Document, OpenOptions, SheetReport};

use crate::output::note;
use crate::text::{safe, shown};

/// How many rows of a kind are named.
const LISTED_ROWS: usize = 6;

#[derive(clap::Args, Default)]
pub struct SheetFlags {
    /// A file that the rate links lead to; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "Spreadsheets")]
    rates: Vec<PathBuf>,
    /// The IFC model that the Query column selects from
    #[arg(long = "model", id = "sheet_model", value_name = "FILE", help_heading = "Spreadsheets")]
    model: Option<PathBuf>,
    /// Read only this sheet, by name or number; may be repeated
    #[arg(long = "sheet", id = "sheet_names", value_name = "NAME", help_heading = "Spreadsheets")]
    sheets: Vec<String>,
    /// What the columns hold, by title or letter: name=B,quantity=Aantal,category:Labour=F
    #[arg(long, value_name = "ROLE=COLUMN", value_delimiter = ',', value_parser = column, help_heading = "Spreadsheets")]
    columns: Vec<(String, String)>,
    /// What rows are, where the sheet leaves it open: 7=line,12=total,3=heading,Roof:20-25=ignore
    #[arg(long = "rows", id = "sheet_rows", value_name = "ROW=KIND", value_delimiter = ',', value_parser = row, help_heading = "Spreadsheets")]
    rows: Vec<(String, String)>,
    /// The decimal mark, point or comma, where 1.234 could mean either
    #[arg(long, value_name = "MARK", value_parser = decimal_mark, help_heading = "Spreadsheets")]
    decimal: Option<DecimalMark>,
    /// The encoding of a CSV file, such as windows-1250
    #[arg(long, value_name = "NAME", help_heading = "Spreadsheets")]
    encoding: Option<String>,
    /// Read it as a schedule of rates, where Quantity is how much a price buys
    #[arg(long, help_heading = "Spreadsheets")]
    price_list: bool,
}

impl SheetFlags {
    /// Takes all but the files that links and queries lead to.
    pub fn take_layout(&mut self) -> Self {
        let mut layout = std::mem::take(self);
        (self.rates, self.model) = (std::mem::take(&mut layout.rates), layout.model.take());
        layout
    }

    pub fn linked_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.rates.iter().chain(&self.model)
    }

    pub fn apply(&self, mut options: OpenOptions) -> OpenOptions {
        options = self.rates.iter().fold(options, OpenOptions::rates);
        options = self.model.iter().fold(options, OpenOptions::model);
        options = self.sheets.iter().fold(options, OpenOptions::sheet);
        options = self.columns.iter().fold(options, |options, it| options.column(&it.0, &it.1));
        options = self.rows.iter().fold(options, |options, it| options.row(&it.0, &it.1));
        options = self.decimal.into_iter().fold(options, OpenOptions::decimal_mark);
        options = self.encoding.iter().fold(options, OpenOptions::encoding);
        if self.price_list { options.price_list() } else { options }
    }

    /// Says on standard error what was used of the file, and what was not.
    pub fn note_use(&self, path: &Path, document: &Document) {
        let sheets = document.sheets();
        if sheets.is_empty() && (!self.rates.is_empty() || self.model.is_some()) {
            note(format_args!(
                "{}: --rates and --model are not used, as it is no spreadsheet.",
                shown(path)
            ));
        }
        for sheet in sheets.iter().filter(|sheet| sheet.left_out != Some("empty")) {
            let name = sheet.name.as_ref().map(|name| format!(", sheet {name:?}"));
            let summary =
                sheet.left_out.map_or_else(|| summary(sheet), |why| format!("not counted ({why})"));
            note(format_args!(
                "{}{}: {}.",
                shown(path),
                safe(&name.unwrap_or_default()),
                safe(&summary)
            ));
        }
    }
}

fn summary(sheet: &SheetReport) -> String {
    let (used, unused): (Vec<_>, Vec<_>) = sheet.columns.iter().partition(|it| it.role.is_some());
    let list = |columns: &[&ColumnReport]| {
        columns.iter().map(|it| described(it)).collect::<Vec<_>>().join(", ")
    };
    let mut parts = vec![format!("read {}", list(&used))];
    parts.extend((!unused.is_empty()).then(|| format!("not used: {}", list(&unused))));
    parts.extend(
        sheet.encoding.filter(|it| !it.starts_with("UTF")).map(|it| format!("text in {it}")),
    );
    let mut skipped = BTreeMap::<_, Vec<_>>::new();
    sheet.skipped_rows.iter().for_each(|&(row, why)| skipped.entry(why).or_default().push(row));
    for (why, rows) in skipped {
        let listed: Vec<_> = rows.iter().take(LISTED_ROWS).map(u32::to_string).collect();
        let more =
            (rows.len() > LISTED_ROWS).then(|| format!(" and {} more", rows.len() - LISTED_ROWS));
        let plural = if rows.len() > 1 { "s" } else { "" };
        parts.push(format!(
            "{why} in row{plural} {}{}",
            listed.join(", "),
            more.unwrap_or_default()
        ));
    }
    parts.join("; ")
}

fn described(column: &ColumnReport) -> String {
    let title = match column.title.split_whitespace().collect::<Vec<_>>().join(" ") {
        title if title.is_empty() => format!("column {}", column.letters),
        title => title,
    };
    match column.role.as_deref().and_then(|role| role.split(':').next()) {
        Some(role) if !role.replace('-', "").eq_ignore_ascii_case(&title) => {
            format!("{title} as {role}")
        }
        _ => title,
    }
}

fn column(text: &str) -> Result<(String, String), &'static str> {
    let (role, column) = text.split_once('=').ok_or("write a role and a column, as in rate=F")?;
    Ok((role.trim().to_owned(), column.trim().to_owned()))
}

fn row(text: &str) -> Result<(String, String), &'static str> {
    column(text).map_err(|_| "write a row and what it is, as in 7=line")
}

fn decimal_mark(text: &str) -> Result<DecimalMark, &'static str> {
    match text.to_lowercase().as_str() {
        "point" | "dot" | "." => Ok(DecimalMark::Point),
        "comma" | "," => Ok(DecimalMark::Comma),
        _ => Err("write point or comma"),
    }
}
