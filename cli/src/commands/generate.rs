//! `generate`: writes the priced bill of a building model.

use std::io::{self, Write};
use std::path::PathBuf;

use costgraph::{Document, Generated};

use super::takeoff::{LISTED, write_elements};
use crate::diagnostics::headline;
use crate::failure::{Failure, Outcome, Status};
use crate::input::{LimitFlags, OpenFlags, spare};
use crate::output::{self, TextOrJson, note};
use crate::progress::Progress;
use crate::style::STRONG;
use crate::table::{Cell, Column, Table};
use crate::text::{counted, safe, shown};
use crate::{json, number};

const EXAMPLES: &str = "\
A rate prices the elements of its selector, or the occurrences of the types assigned to it.

Examples:
  costgraph generate house/model.ifc --rates house/prices.json -o bill.ifc
  costgraph generate house/model.ifc --rates house/prices.json    Shows what it would do";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The building model
    model: PathBuf,
    /// The price list. Without it, the model's own schedules of rates
    #[arg(long, value_name = "FILE")]
    rates: Option<PathBuf>,
    /// Write the model with its bill to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The form of the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: TextOrJson,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(Args { model, rates, output, format, limits }: Args) -> Outcome {
    spare(output.as_ref(), rates.iter().filter(|rates| **rates != model))?;
    let open = |path: &PathBuf| OpenFlags::from(limits).open(path);
    let (document, list) = (open(&model)?, rates.as_ref().map(open).transpose()?);
    let (generated, saved) = {
        let _progress = Progress::start("Pricing");
        let generated = document.generate_bill(list.as_deref());
        let generated =
            generated.map_err(|error| Failure::from(error).with_status(Status::Failed))?;
        (generated, output.map(|path| document.save(path)).transpose()?)
    };
    match format {
        TextOrJson::Json => json::print(&generated)?,
        TextOrJson::Text => {
            output::text(|out| write(out, &generated, document))?;
            generated.diagnostics.iter().for_each(|diagnostic| note(headline(diagnostic)));
        }
    }
    match saved {
        Some(saved) => {
            saved.dropped.iter().for_each(|sentence| note(safe(sentence)));
            note(format_args!("Wrote {}.", shown(&saved.path)));
        }
        None => note("Nothing was written. Give -o OUT to keep the bill."),
    }
    Ok(Status::of(document))
}

fn write(out: &mut impl Write, bill: &Generated, document: &Document) -> io::Result<()> {
    let total = bill.total.map(|it| number::amount(it, number::amount_places(document)));
    let currency = document.settings().currency.as_ref().map(|it| format!(" {}", safe(it)));
    let is_complete = document.schedule(&bill.schedule).is_ok_and(|it| it.is_complete());
    let mark = if is_complete { "" } else { " (incomplete)" };
    let (total, currency) = (total.unwrap_or_default(), currency.unwrap_or_default());
    writeln!(out, "{}: {STRONG}{total}{currency}{mark}{STRONG:#}", counted(bill.lines, "line"))?;
    write_elements(out, "Unpriced", &bill.unpriced)?;
    if bill.priced_twice.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "\nPriced by more than one line: {}",
        counted(bill.priced_twice.len(), "element")
    )?;
    let rows = bill.priced_twice.iter().take(LISTED).map(|it| {
        let name = it.element.name.as_deref().unwrap_or(&it.element.class);
        [Cell::new(&it.element.id), Cell::new(name), Cell::new(it.lines.join(", "))]
    });
    let columns = [Column::Text("Id"), Column::Wide("Name"), Column::Text("Lines")];
    Table::print(out, &columns, &rows.collect::<Vec<_>>())?;
    super::takeoff::write_rest(out, bill.priced_twice.len())
}
