//! The commands. Each has a module with its `Args` and a `run`.

mod apply;
mod check;
mod completions;
mod convert;
mod diff;
mod edit;
mod explain;
mod generate;
mod report;
mod resource_totals;
mod scenarios;
mod serve;
mod session;
mod takeoff;

use clap::Subcommand;

use crate::failure::Outcome;

#[derive(Subcommand)]
pub enum Command {
    /// Print the priced bill
    Report(report::Args),
    /// List what is wrong, where it is and what to do
    Check(check::Args),
    /// Show how an amount comes about, or what depends on it
    Explain(explain::Args),
    /// Add up how much of each resource the bill takes
    #[command(alias = "resource_totals")]
    ResourceTotals(resource_totals::Args),
    /// Compare two estimates, and split the change into its causes
    Diff(diff::Args),
    /// Write an estimate in another format
    Convert(convert::Args),
    /// Compare the estimate with its scenarios, side by side
    Scenarios(scenarios::Args),
    /// Change rates, quantities or anything else, and see what moves
    Edit(edit::Args),
    /// Bring back the changes in a spreadsheet, or take over a price list
    Apply(apply::Args),
    /// Edit an estimate in the browser
    Serve(serve::Args),
    /// Keep a file open, and answer JSON-RPC requests on standard input
    Session(session::Args),
    /// Count and measure the elements of a building model
    Takeoff(takeoff::Args),
    /// Write the priced bill of a building model
    Generate(generate::Args),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Report(args) => report::run(args),
            Self::Check(args) => check::run(args),
            Self::Explain(args) => explain::run(args),
            Self::ResourceTotals(args) => resource_totals::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Convert(args) => convert::run(args),
            Self::Scenarios(args) => scenarios::run(args),
            Self::Edit(args) => edit::run(args),
            Self::Apply(args) => apply::run(args),
            Self::Serve(args) => serve::run(args),
            Self::Session(args) => session::run(args),
            Self::Takeoff(args) => takeoff::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
