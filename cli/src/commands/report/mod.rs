//! `report`: the priced bill. Every form of it is written row by row.

mod bill;
mod control;
mod csv;
mod groups;
mod json;
mod layout;
mod own_values;

use costgraph::{Decimal, Schedule};

use crate::diagnostics;
use crate::failure::{Outcome, Status};
use crate::input::Input;
use crate::output::TableJsonOrCsv as Format;
use crate::progress::Progress;

const EXAMPLES: &str = "\
Examples:
  costgraph report house.ifc
  costgraph report house.ifc --depth 2            The first two levels
  costgraph report house.ifc --date 2027-01-01    At the prices of that day
  costgraph report house.ifc --by storey          What each storey costs
  costgraph report house.ifc --format csv > bill.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The form of the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    /// Show this many levels; 0 gives the totals alone
    #[arg(long, value_name = "N")]
    depth: Option<u32>,
    /// Split each total into groups, with a row for the rest
    #[arg(long, value_enum, ignore_case = true, conflicts_with = "depth")]
    by: Option<groups::By>,
}

pub fn run(Args { input, format, depth, by }: Args) -> Outcome {
    let document = input.open()?;
    let grouped = by.map(|by| Progress::during("Grouping", || document.report_by(by.into())));
    match (format, &grouped) {
        (Format::Table, None) => bill::print(document, depth)?,
        (Format::Json, None) => json::print(document, depth)?,
        (Format::Csv, None) => csv::print(document, depth)?,
        (Format::Table, Some(report)) => groups::print_table(document, report)?,
        (Format::Json, Some(report)) => crate::json::print(report)?,
        (Format::Csv, Some(report)) => groups::print_csv(document, report)?,
    }
    if format != Format::Json {
        diagnostics::note_briefly(&input.file, &Progress::during("Checking", || document.check()));
    }
    input.note_if_empty(document);
    Ok(Status::of(document))
}

/// What a schedule's categories leave of its total, if it has any categories and they leave any.
fn uncategorised(schedule: Schedule<'_>) -> Option<Decimal> {
    let mut parts = schedule.categories().map(|(_, amount)| amount).peekable();
    parts.peek()?;
    parts.try_fold(schedule.total()?, Decimal::checked_sub).filter(|rest| !rest.is_zero())
}
