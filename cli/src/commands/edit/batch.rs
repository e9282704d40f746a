//! A batch of edits from the flags `--edits` and `--set`, and what to say when it is refused.

use std::path::PathBuf;

use costgraph::{
    Changes, Decimal, Document, Edit, Error, ErrorKind, Formula, Limits, Terms, Value,
};

use super::list;
use super::set::Set;
use crate::failure::{Failure, Status};

#[derive(clap::Args)]
#[group(required = true, multiple = true)]
pub struct BatchFlags {
    /// CODE:rate=…, CODE:rate[CATEGORY]=…, CODE:measure[NAME]=…, CODE:quantity=… or PARAMETER=…, with a number or a formula
    #[arg(long, value_name = "WHAT=VALUE")]
    set: Vec<Set>,
    /// A JSON list of edits of any kind, made before those of --set; - reads standard input
    #[arg(long, value_name = "FILE.json")]
    edits: Option<PathBuf>,
}

pub struct Batch {
    listed: Vec<Edit>,
    sets: Vec<Set>,
}

impl BatchFlags {
    pub fn file(&self) -> Option<&PathBuf> {
        self.edits.as_ref()
    }

    pub fn read(self, limits: Limits) -> Result<Batch, Failure> {
        let listed = self.edits.map(|path| list::read(&path, limits)).transpose()?;
        Ok(Batch { listed: listed.unwrap_or_default(), sets: self.set })
    }
}

impl Batch {
    /// Makes all of the edits or none, and says which rates may not mean what they seem to.
    pub fn apply(self, document: &mut Document) -> Result<(Changes, Vec<String>), Failure> {
        let (listed, mut edits) = (self.listed.len(), self.listed);
        let is_item = |code: &str| {
            document.item(code).err().is_none_or(|it| it.kind() != ErrorKind::NotFound)
        };
        for set in self.sets {
            let edit = set.into_edit(is_item);
            refuse_new_parameter(document, &edits[..listed], &edit)?;
            edits.push(edit);
        }
        let changes =
            document.edit(edits.iter().cloned()).map_err(|error| refusal(error, &edits))?;
        Ok((changes, edits.iter().filter_map(|edit| quotation(document, edit)).collect()))
    }
}

/// A new rate stays quoted as the old one was, which the bill's Rate column does not show.
fn quotation(document: &Document, edit: &Edit) -> Option<String> {
    let Edit::SetRate(set) = edit else { return None };
    let item = document.item(set.item.clone()).ok()?;
    let is_set = |value: &Value| set.category.is_none() || value.label() == set.category.as_ref();
    let value =
        item.values().into_iter().filter(|it| it.terms().measure == set.measure).find(is_set)?;
    let Terms { basis, currency, .. } = value.terms();
    let basis = basis.as_ref().zip(item.unit());
    let per = basis.filter(|(basis, unit)| basis.amount != Decimal::ONE || basis.unit != *unit);
    let terms = [
        currency.as_ref().map(|currency| format!("in {currency}")),
        per.map(|(basis, _)| format!("per {} {}", basis.amount, basis.unit)),
    ];
    let terms = terms.into_iter().flatten().reduce(|one, other| format!("{one} {other}"))?;
    let name = if item.code().is_empty() { item.name() } else { item.code() };
    if let Some(measure) = &set.measure {
        return Some(format!("the new {measure} of {name} is {}", terms.trim_end()));
    }
    Some(format!("the new rate of {name} is {}, as its old price was", terms.trim_end()))
}

/// A misspelt name would add a parameter that nothing uses, and seem to change nothing.
fn refuse_new_parameter(document: &Document, listed: &[Edit], edit: &Edit) -> Result<(), Failure> {
    let Edit::SetParameter(set) = edit else { return Ok(()) };
    let adds_it = |edit: &Edit| match edit {
        Edit::SetParameter(earlier) => earlier.name == set.name,
        Edit::RenameParameter(rename) => rename.to == set.name,
        _ => false,
    };
    match document.parameter(&set.name) {
        Err(error) if !listed.iter().any(adds_it) => {
            let hint = "For an item, write CODE:rate=… or CODE:quantity=…. To add a parameter, use set_parameter in --edits.";
            Err(Failure::from(error).with_status(Status::Flawed).with_hint(hint))
        }
        _ => Ok(()),
    }
}

fn refusal(error: Error, edits: &[Edit]) -> Failure {
    let which = error.edit().filter(|_| edits.len() > 1);
    let which = which.map(|at| format!("edit {} of {}: ", at + 1, edits.len())).unwrap_or_default();
    let mut failure = Failure::new(format!("{which}{error}")).with_status(Status::Flawed);
    let edit =
        error.edit().filter(|_| error.kind() == ErrorKind::Syntax).and_then(|at| edits.get(at));
    if let Some((formula, column)) = edit.and_then(bad_formula) {
        failure = failure.with_excerpt(formula, column);
    }
    match error.hint() {
        Some(hint) => failure.with_hint(hint),
        None => failure,
    }
}

/// The formula of an edit that cannot be read, and the column at fault.
fn bad_formula(edit: &Edit) -> Option<(String, usize)> {
    let fields = serde_json::to_value(edit).ok()?;
    let mut formulas =
        ["quantity", "rate", "value"].into_iter().filter_map(|it| fields[it].as_str());
    let error = formulas.find_map(|formula| formula.parse::<Formula>().err())?;
    Some((error.formula, error.column))
}
