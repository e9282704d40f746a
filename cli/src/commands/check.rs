//! `check`: every diagnostic, with where it is and what to do.

use std::io::Write;

use crate::failure::{Outcome, Status};
use crate::input::Input;
use crate::output::{self, TextOrJson};
use crate::progress::Progress;
use crate::style::STRONG;
use crate::{diagnostics, json};

const EXAMPLES: &str = "\
Examples:
  costgraph check house.ifc
  costgraph check house.ifc --date 2027-01-01    Will every price still apply?
  costgraph check house.ifc --strict             Will other IFC programs agree?
  costgraph check house.ifc --format json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The form of the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: TextOrJson,
    /// Also warn of what breaks the conventions that other IFC programs rely on
    #[arg(long)]
    strict: bool,
}

#[derive(serde::Serialize)]
struct Findings<'a> {
    diagnostics: &'a [costgraph::Diagnostic],
}

pub fn run(Args { input, format, strict }: Args) -> Outcome {
    let document = input.open()?;
    let found = Progress::during("Checking", || {
        if strict { document.check_strictly() } else { document.check() }
    });
    match format {
        TextOrJson::Json => json::print(&Findings { diagnostics: &found })?,
        TextOrJson::Text => output::text(|out| {
            diagnostics::write(out, &input.file, &found)?;
            writeln!(out, "{STRONG}{}.{STRONG:#}", diagnostics::counts(&found))
        })?,
    }
    input.note_if_empty(document);
    Ok(Status::of(document))
}
