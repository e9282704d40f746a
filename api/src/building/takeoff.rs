//! Counts and measures the elements that a selector takes.

use std::collections::BTreeMap;

use costgraph_formats::ifc::Generation;
use costgraph_model::building::{Element, Selector, Sum, Survey};
use costgraph_model::{Code, Decimal, Diagnostic, Estimate, Unit, nearest};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};
use crate::figures::{plain, text};
use crate::origin::Origin;

/// How many quantity names an error lists.
const LISTED_NAMES: usize = 60;

/// What some elements come to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Takeoff {
    /// How many elements were selected, with those that lack the quantity.
    pub count: usize,
    /// The sum of the quantity over those that have it. If none was named, the count.
    pub quantity: Decimal,
    /// The project's unit for it. A count has none.
    pub unit: Option<String>,
    /// The selected elements that lack the quantity, or have it in a unit of another kind.
    pub lacking: Vec<ElementName>,
    /// What may make the figures wrong.
    pub diagnostics: Vec<Diagnostic>,
}

/// Enough of an element to find it in a viewer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ElementName {
    /// Its global id.
    pub id: String,
    /// Its class, such as IfcWall.
    pub class: String,
    /// Its name.
    pub name: Option<String>,
}

impl From<&Element> for ElementName {
    fn from(element: &Element) -> Self {
        let (id, class) = (element.id().to_owned(), element.class().to_owned());
        Self { id, class, name: element.name().map(str::to_owned) }
    }
}

pub(crate) fn takeoff(
    estimate: &Estimate,
    origin: &Origin,
    selector: &str,
    quantity: Option<&str>,
) -> Result<Takeoff> {
    let selector: Selector = selector.parse()?;
    let elements = estimate.building.elements_for(&selector);
    let survey = Survey { estimate, elements: &elements };
    let generation = origin.ifc.as_ref().map(|it| it.schema().generation());
    if generation == Some(Generation::Release2) && survey.elements.is_empty() {
        let cause = "the elements of IFC Release 2.0 are not read, so none can be counted";
        return Err(
            Error::new(ErrorKind::Format, cause).with_hint("Export the model as IFC2X3 or later.")
        );
    }
    let selected: Vec<_> = survey.select(&selector).map(|(_, element)| element).collect();
    let (name, unit) = measured_by(survey, &selected, quantity)?;
    let unit = unit.unwrap_or_default();
    let (mut sum, mut lacking) = (Sum::default(), Vec::new());
    for &element in &selected {
        match survey.amount(element, name, &unit) {
            Some(amount) => sum.add(amount),
            None => lacking.push(element.into()),
        }
    }
    let overflow = || Error::refused("the sum is too large for exact arithmetic");
    let mut diagnostics = warnings(survey, &selected, name, &unit, lacking.len());
    diagnostics.extend_from_slice(&survey.elements.notes);
    Ok(Takeoff {
        count: selected.len(),
        quantity: sum.total().ok_or_else(overflow)?,
        unit: text(&unit.symbol),
        lacking,
        diagnostics,
    })
}

/// The quantity to sum, unless the elements are to be counted, and its unit if one of them has it.
pub(crate) fn measured_by<'n>(
    survey: Survey<'_>,
    elements: &[&Element],
    quantity: Option<&'n str>,
) -> Result<(Option<&'n str>, Option<Unit>)> {
    let Some(name) = quantity else { return Ok((None, None)) };
    match elements.iter().find_map(|element| survey.unit_for(element, name)) {
        Some(unit) => Ok((Some(name), Some(unit))),
        None if name.eq_ignore_ascii_case("count") => Ok((None, None)),
        None if elements.is_empty() => Ok((Some(name), None)),
        None => Err(unknown_quantity(survey, elements, name)),
    }
}

fn unknown_quantity(survey: Survey<'_>, elements: &[&Element], name: &str) -> Error {
    let mut sets = BTreeMap::<&str, &str>::new();
    let with_types = elements.iter().flat_map(|element| survey.with_type(element));
    sets.extend(with_types.flat_map(Element::quantities).map(|it| (it.name(), it.set())));
    let bare = name.rsplit('.').next().unwrap_or(name);
    let advice = match nearest(bare, sets.keys().copied()) {
        Some(close) if bare != name => format!("; did you mean {}.{close}?", sets[close]),
        Some(close) => format!("; did you mean {close}?"),
        None => String::new(),
    };
    let names: Vec<_> = sets.keys().copied().take(LISTED_NAMES).collect();
    let hint = match sets.len() - names.len() {
        _ if names.is_empty() => "They have no quantities at all. Export the model with base quantities, or name a numeric property as Set.Name.".to_owned(),
        0 => format!("They have: {}.", names.join(", ")),
        more => format!("They have: {}, and {more} more.", names.join(", ")),
    };
    let cause = format!("no selected element has a quantity {name:?}{advice}");
    Error::new(ErrorKind::NotFound, cause).with_hint(hint)
}

fn warnings(
    survey: Survey<'_>,
    selected: &[&Element],
    name: Option<&str>,
    unit: &Unit,
    lacking: usize,
) -> Vec<Diagnostic> {
    let (mut found, count) = (Vec::new(), selected.len());
    let mut warn = |code, message: String| found.push(Diagnostic::new(code, message));
    let types = selected.iter().filter(|it| it.traits().class.is_type()).count();
    if types > 0 && types < count {
        warn(Code::TypesSelected, format!("the {count} elements include types: {types}"));
    }
    let Some(name) = name else { return found };
    if lacking > 0 {
        warn(
            Code::MissingQuantity,
            format!("{name} is missing from {lacking} of the {count} elements"),
        );
    }
    let conflict = selected.iter().find_map(|element| {
        let (used, amount) = (survey.measurement(element, name)?, |it| survey.amount_of(it, unit));
        let mut called = element.quantities().iter().filter(|it| it.is_called(name));
        Some((element.id(), used, called.find(|other| amount(other) != amount(used))?))
    });
    if let Some((id, used, other)) = conflict {
        let [used, other] = [used, other].map(|it| {
            let (amount, unit) = survey.resolve(it).unwrap_or((Decimal::ZERO, unit));
            format!("{} {unit} in {}", plain(amount), it.set())
        });
        let message =
            format!("some elements have {name} twice: for {id}, {used} is used, not {other}");
        warn(Code::AmbiguousQuantity, message);
    }
    found
}
