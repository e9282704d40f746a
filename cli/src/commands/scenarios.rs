//! `scenarios`: the estimate and its alternatives, side by side.

use std::io::{self, Write};

use costgraph::{Comparison, ComparisonRow};

use crate::failure::{Outcome, Status};
use crate::input::Input;
use crate::output::{self, Out, TextOrJson};
use crate::progress::Progress;
use crate::style::{PLAIN, STRONG};
use crate::table::{Cell, Column, Table};
use crate::text::{safe, shown};
use crate::{json, measures, number};

const EXAMPLES: &str = "\
Examples:
  costgraph scenarios extension.json
  costgraph scenarios extension.json 'Higher wages' --depth 2";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The scenarios to compare, if not all
    names: Vec<String>,
    /// List items down to this depth; 0 gives the totals alone
    #[arg(long, value_name = "N", default_value_t = 1)]
    depth: u32,
    /// The form of the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: TextOrJson,
}

pub fn run(Args { input, names, depth, format }: Args) -> Outcome {
    let document = input.open()?;
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let comparison = Progress::during("Pricing", || document.compare_scenarios(&names, depth))?;
    match format {
        TextOrJson::Json => json::print(&comparison)?,
        TextOrJson::Text => {
            output::text(|out| write(out, &comparison, number::amount_places(document)))?
        }
    }
    if comparison.columns.len() == 1 {
        output::note(format_args!("{} holds no scenarios.", shown(&input.file)));
    }
    let is_sound =
        comparison.columns.iter().all(|it| it.error.is_none()) && is_complete(&comparison);
    Ok(if is_sound { Status::Success } else { Status::Flawed })
}

fn is_complete(comparison: &Comparison) -> bool {
    comparison.rows.iter().all(|row| {
        let others = row.measures.values().flat_map(|it| &it.complete);
        row.complete.iter().chain(others).all(|&it| it)
    })
}

fn write(out: &mut Out, comparison: &Comparison, places: u32) -> io::Result<()> {
    let mut columns = vec![Column::Text("Code"), Column::Wide("Name")];
    for column in &comparison.columns {
        columns.push(Column::numbers(column.scenario.as_deref().unwrap_or("As it stands")));
    }
    let rows: Vec<_> = comparison.rows.iter().flat_map(|row| rows(row, places)).collect();
    Table::print(out, &columns, &rows)?;
    if !is_complete(comparison) {
        writeln!(out, "\n* Incomplete: broken lines are left out.")?;
    }
    for column in &comparison.columns {
        if let (Some(name), Some(error)) = (&column.scenario, &column.error) {
            writeln!(out, "\n{} no longer applies: {}", safe(name), safe(error))?;
        }
    }
    Ok(())
}

/// A row in money, and one under it for each other measure.
fn rows(row: &ComparisonRow, places: u32) -> Vec<Vec<Cell<'_>>> {
    let (indent, style) = (2 * row.depth as usize, if row.depth == 0 { STRONG } else { PLAIN });
    let cells = |heading: [_; 2], totals: &[Option<_>], complete: &[bool], places| {
        let totals = totals.iter().zip(complete).map(|(total, &is_complete)| {
            let amount = total.map_or("-".to_owned(), |total| number::amount(total, places));
            Cell::new(amount + if is_complete { "" } else { "*" })
        });
        heading.into_iter().chain(totals).map(|cell| cell.styled(style)).collect()
    };
    let heading =
        [Cell::new(row.code.as_deref().unwrap_or_default()), Cell::new(&row.name).indented(indent)];
    let others = row.measures.iter().map(|(name, it)| {
        let heading = [Cell::default(), Cell::new(format!("in {name}")).indented(indent + 2)];
        cells(heading, &it.totals, &it.complete, measures::PLACES)
    });
    [cells(heading, &row.totals, &row.complete, places)].into_iter().chain(others).collect()
}
