//! `edit`: makes a batch of edits, shows what moves, and saves if asked to.

mod batch;
mod list;
mod set;

use std::path::PathBuf;

use crate::changes;
use crate::failure::{Outcome, Status};
use crate::input::{Input, spare};
use crate::output::{self, TextOrJson, note, warn};
use crate::progress::Progress;
use crate::text::shown;
use crate::{diagnostics, json};

const EXAMPLES: &str = r#"Examples:
  costgraph edit house.ifc --set L2:rate=45                  What would it change?
  costgraph edit house.ifc --set 4.2:quantity=124 -o new.ifc
  costgraph edit house.ifc --set '4.2:rate[Labor]=27 * 1.1'
  costgraph edit house.ifc --set 'M1:measure[kgCO2e]=310'
  costgraph edit extension.json --set wage=32                A parameter
  echo '[{"op": "remove_item", "item": "1.3"}]' > changes.json
  costgraph edit house.ifc --edits changes.json -o house.ifc"#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    batch: batch::BatchFlags,
    /// Save the edited estimate here, in the format that the extension names
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The form of the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: TextOrJson,
}

pub fn run(Args { input, batch, output, format }: Args) -> Outcome {
    spare(output.as_ref(), input.flags.linked_files().chain(batch.file()))?;
    let batch = batch.read(input.flags.limits())?;
    let document = input.open()?;
    let before = document.snapshot();
    let (changes, quotations) = Progress::during("Editing", || batch.apply(document))?;
    quotations.iter().for_each(|it| warn(it));
    let report = document.describe_since(&before, &changes);
    if let Some(path) = &output {
        let saved = Progress::during("Saving", || document.save(path))?;
        saved.dropped.iter().for_each(|it| warn(it));
    }
    match format {
        TextOrJson::Json => json::print(&report)?,
        TextOrJson::Text => {
            output::text(|out| changes::write(out, [&before, document], &changes, &report))?;
            report.diagnostics.iter().for_each(|it| note(diagnostics::headline(it)));
            match &output {
                Some(path) => note(format_args!("Saved {}.", shown(path))),
                None => note("Nothing was saved: -o FILE does that."),
            }
        }
    }
    Ok(Status::of(document))
}
