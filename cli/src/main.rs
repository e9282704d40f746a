//! The `costgraph` command: it turns a caller's words into calls on the `costgraph` crate.
//!
//! Invariants:
//! - No pricing rule lives here.
//! - Results go to standard output through [`output`]; messages and progress go to standard error.
//! - Text from a file or an argument is printed only through [`text::safe`], a table or [`json`].

mod changes;
mod commands;
mod diagnostics;
mod failure;
mod fields;
mod input;
mod json;
mod measures;
mod number;
mod output;
mod progress;
mod sheet_flags;
mod style;
mod table;
mod text;

use std::process::ExitCode;

use clap::Parser;
use clap::error::{ContextKind, ContextValue, Error};

use commands::Command;

/// Opening a large file is mostly allocation, on several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXAMPLES: &str = "\
Examples:
  costgraph report house.ifc                 The priced bill
  costgraph report house.ifc --format csv    The same, for a spreadsheet
  costgraph check house.ifc                  What is wrong, and what to do
  costgraph edit house.ifc --set L2:rate=45  What a new rate would change

Exit status:
  0  All is well, warnings included
  1  A schedule is incomplete, or an edit is refused
  2  A file cannot be read or written, or the call is wrong";

/// Prices, checks and edits construction estimates, in exact decimals.
#[derive(Parser)]
#[command(name = "costgraph", version, max_term_width = 100, after_help = EXAMPLES)]
struct Call {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let call = Call::try_parse().unwrap_or_else(|error| made_safe(error).exit());
    call.command.run().unwrap_or_else(|failure| failure.print(|line| output::note(line))).into()
}

/// A usage error quotes the argument at fault, which may be a file's name.
fn made_safe(mut error: Error) -> Error {
    let quoted = error.context().filter_map(|(kind, value)| match value {
        ContextValue::String(value) => {
            Some((kind, text::safe(value).into_owned())).filter(|it| it.1 != *value)
        }
        _ => None,
    });
    for (kind, value) in quoted.collect::<Vec<_>>() {
        error.insert(kind, ContextValue::String(value));
        // The tips quote it again.
        error.remove(ContextKind::Suggested);
    }
    error
}
