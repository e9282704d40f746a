//! What an estimate defines apart from its items: parameters, shared entries and scenarios.

use costgraph_engine::{Engine, Key};
use costgraph_model::{
    self as model, Amounts, Decimal, Edit, Estimate, ParameterId, Quantity, Ref, Value,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Result, gone, unknown};
use crate::figures::{plain, text};

/// A named number for formulas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Parameter {
    /// What formulas call it.
    pub name: String,
    /// What it comes to, unless it is broken.
    pub value: Option<Decimal>,
    /// Its formula, if it is not a plain number.
    pub formula: Option<String>,
    /// Its unit.
    pub unit: Option<String>,
    /// More about it.
    pub description: Option<String>,
}

/// Edits that are kept under a name, and not applied.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Scenario {
    /// What it is called.
    pub name: String,
    /// What it would change.
    pub edits: Vec<Edit>,
}

pub(crate) fn parameters(engine: &Engine) -> impl Iterator<Item = Parameter> {
    engine.estimate().parameters.iter().map(|(id, it)| describe_parameter(engine, id, it))
}

pub(crate) fn parameter(engine: &Engine, name: &str) -> Result<Parameter> {
    let id = engine.estimate().find(&Ref::from(name))?;
    Ok(describe_parameter(engine, id, engine.estimate().parameters.get(id).ok_or_else(gone)?))
}

pub(crate) fn scenarios(engine: &Engine) -> impl Iterator<Item = Scenario> {
    let scenarios = engine.estimate().scenarios.iter();
    scenarios.map(|it| Scenario { name: it.name.to_string(), edits: it.edits.clone() })
}

pub(crate) fn shared_values(engine: &Engine) -> impl Iterator<Item = (&str, Value)> {
    let estimate = engine.estimate();
    estimate.shared_values.iter().map(|(_, it)| (it.key.as_str(), estimate.named(&it.content)))
}

pub(crate) fn shared_quantities(engine: &Engine) -> impl Iterator<Item = (&str, Quantity)> {
    let estimate = engine.estimate();
    let quantities = estimate.shared_quantities.iter();
    quantities.map(|(_, it)| (it.key.as_str(), estimate.named(&it.content)))
}

fn describe_parameter(engine: &Engine, id: ParameterId, parameter: &model::Parameter) -> Parameter {
    let terms = parameter.quantity.terms();
    let value = engine.quantity(&parameter.quantity);
    Parameter {
        name: parameter.name.to_string(),
        value: value.filter(|_| !engine.is_on_cycle(Key::Parameter(id))).map(plain),
        formula: terms.formula.as_ref().map(|it| engine.estimate().named(it).to_string()),
        unit: text(&terms.unit.symbol),
        description: terms.description.as_deref().map(str::to_owned),
    }
}

pub(crate) fn find_scenario<'a>(estimate: &'a Estimate, name: &str) -> Result<&'a model::Scenario> {
    let names = estimate.scenarios.iter().map(|it| it.name.as_str());
    let found = estimate.scenarios.iter().find(|it| it.name == name);
    found.ok_or_else(|| unknown("scenario", name, names))
}
