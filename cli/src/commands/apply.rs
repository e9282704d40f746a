//! `apply`: brings the changes in a spreadsheet back to the estimate.

use std::io::{self, Write};
use std::path::PathBuf;

use costgraph::{EditReport, SheetEdits};

use crate::changes;
use crate::failure::{Outcome, Status};
use crate::input::{Input, spare};
use crate::output::{self, Out, TextOrJson, note, warn};
use crate::progress::Progress;
use crate::table::Column::{Text, Wide};
use crate::table::{Cell, Table};
use crate::text::{counted, safe, shown};
use crate::{diagnostics, json};

const EXAMPLES: &str = "\
--date, --rates and --model are for FILE. The other flags for spreadsheets are for SHEET.

Examples:
  costgraph convert house.ifc bill.xlsx              Then edit bill.xlsx
  costgraph apply house.ifc bill.xlsx                What would it change?
  costgraph apply house.ifc bill.xlsx -o house.ifc
  costgraph apply house.ifc prices.csv -o new.ifc    A new price list, by code";

/// How many unmatched codes are named in text. JSON has them all.
const LISTED_CODES: usize = 50;
/// How much of a changed text is shown.
const LONGEST_TEXT: usize = 36;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// An export that was edited, or a price list
    sheet: PathBuf,
    /// Save the edited estimate here, in the format that the extension names
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The form of the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: TextOrJson,
}

#[derive(serde::Serialize)]
struct Applied<'a> {
    #[serde(flatten)]
    found: &'a SheetEdits,
    #[serde(flatten)]
    report: &'a EditReport,
}

pub fn run(Args { mut input, sheet, output, format }: Args) -> Outcome {
    spare(output.as_ref(), input.flags.linked_files().chain([&sheet]))?;
    let options = input.flags.take_layout();
    let document = input.open()?;
    let before = document.snapshot();
    let mut found = Progress::during("Comparing", || document.edits_from_sheet(&sheet, &options))?;
    let changes = document.edit(std::mem::take(&mut found.edits))?;
    let report = document.describe_since(&before, &changes);
    if format == TextOrJson::Text {
        output::text(|out| {
            write_cells(out, &found)?;
            changes::write(out, [&before, document], &changes, &report)
        })?;
        report.diagnostics.iter().for_each(|it| note(diagnostics::headline(it)));
        found.warnings.iter().for_each(|it| warn(it));
    }
    let saved =
        output.map(|path| Progress::during("Saving", || document.save(path))).transpose()?;
    saved.iter().flat_map(|saved| &saved.dropped).for_each(|it| warn(it));
    match (format, saved) {
        (TextOrJson::Json, _) => json::print(&Applied { found: &found, report: &report })?,
        (_, Some(saved)) => note(format_args!("Saved {}.", shown(&saved.path))),
        (_, None) => note("Nothing was saved: -o FILE does that."),
    }
    Ok(Status::of(document))
}

fn write_cells(out: &mut Out, found: &SheetEdits) -> io::Result<()> {
    let short = |text: &str| match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => Cell::new(format!("{}…", &text[..end])),
        None => Cell::new(text.to_owned()),
    };
    let rows = found.cells.iter().map(|it| {
        [
            Cell::new(&it.code),
            Cell::new(&it.name),
            Cell::new(it.what),
            short(&it.before),
            short(&it.after),
        ]
    });
    if found.cells.is_empty() {
        writeln!(out, "The sheet changes nothing.")?;
    } else {
        let columns = [Text("Code"), Wide("Description"), Text("Change"), Text("From"), Text("To")];
        Table::print(out, &columns, &rows.collect::<Vec<_>>())?;
        writeln!(out)?;
    }
    if found.unmatched.is_empty() {
        return Ok(());
    }
    let listed = found.unmatched[..found.unmatched.len().min(LISTED_CODES)].join(", ");
    let more = if found.unmatched.len() > LISTED_CODES { ", …" } else { "" };
    let codes = counted(found.unmatched.len(), "code");
    writeln!(out, "{codes} matched no item, or several: {}{more}\n", safe(&listed))
}
