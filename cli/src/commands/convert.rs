//! `convert`: from one format to another, by extension.

use std::path::PathBuf;

use crate::failure::{Outcome, Status};
use crate::input::{Input, spare};
use crate::output::note;
use crate::progress::Progress;
use crate::style::WARNING;
use crate::text::{safe, shown};

const EXAMPLES: &str = "\
Examples:
  costgraph convert house.ifc house.json    The native format, to edit or keep under version control
  costgraph convert house.json house.ifc    For other programs
  costgraph convert house.ifc bill.xlsx     A workbook with live formulas; also .ods, .csv and .html
  costgraph convert house.ifc tender.xlsx --unpriced
  costgraph convert house.ifc new.ifc --schema IFC4X3    The costs alone, from IFC of any age";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The file to write. Its extension names the format
    out: PathBuf,
    /// Leave out every price, for tenderers to fill in
    #[arg(long, conflicts_with = "schema")]
    unpriced: bool,
    /// Write the costs alone as a new IFC file of this schema: IFC4X3
    #[arg(long, value_name = "NAME")]
    schema: Option<costgraph::IfcSchema>,
}

pub fn run(Args { input, out, unpriced, schema }: Args) -> Outcome {
    spare(Some(&out), input.flags.linked_files())?;
    let document = input.open()?;
    let saved = {
        let _progress = Progress::start("Saving");
        match schema {
            Some(schema) => document.export_ifc(&out, schema)?,
            None if unpriced => document.save_unpriced(&out)?,
            None => document.save(&out)?,
        }
    };
    for dropped in &saved.dropped {
        note(format_args!("{WARNING}dropped:{WARNING:#} {}", safe(dropped)));
    }
    input.note_if_empty(document);
    if !document.is_complete() {
        note(format_args!(
            "{WARNING}warning:{WARNING:#} {} is written, but has broken lines. \
             `costgraph check` on {} says which.",
            shown(&out),
            shown(&input.file)
        ));
    }
    Ok(Status::of(document))
}
