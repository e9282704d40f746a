//! A priced bill from a model, and from rates that say which elements they price.

use costgraph_model::building::{Element, Selection, Selector, Survey, live_quantities};
use costgraph_model::{
    Code, Decimal, Diagnostic, Dimension, ElementId, Estimate, ItemId, Quantity, Text, Unit,
};
use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::takeoff::ElementName;
use crate::bill::Schedule;
use crate::error::{Error, Result};

/// What generating a bill did, and what it left open.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Generated {
    /// The global id of the new schedule.
    pub schedule: String,
    /// Its total.
    pub total: Option<Decimal>,
    /// How many lines it has: one for each rate that found elements.
    pub lines: usize,
    /// The elements that no line prices, not even through their parts or their whole.
    pub unpriced: Vec<ElementName>,
    /// The elements that several lines price.
    pub priced_twice: Vec<PricedTwice>,
    /// The rates that could not be used, and what is wrong with the new lines.
    pub diagnostics: Vec<Diagnostic>,
}

/// An element that several lines price.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct PricedTwice {
    /// The element.
    #[serde(flatten)]
    pub element: ElementName,
    /// The codes of the lines.
    pub lines: Vec<String>,
}

/// A rate, and the live quantities of the line that it prices.
pub(crate) struct MatchingRate {
    pub rate: ItemId,
    pub name: Text,
    /// The rate's parent, and its name.
    pub section: Option<(ItemId, Text)>,
    pub quantities: Vec<Quantity>,
}

/// The rates of `list`, or else of the estimate's schedules of rates, that find elements. Then
/// what is wrong with the others.
pub(crate) fn matching_rates(
    estimate: &Estimate,
    list: Option<&Estimate>,
) -> Result<(Vec<MatchingRate>, Vec<Diagnostic>)> {
    let is_read =
        |id: &_| list.is_some() || estimate.schedules.get(*id).is_some_and(|it| !it.is_priced());
    let (list, survey, mut diagnostics) = (list.unwrap_or(estimate), estimate.survey(), Vec::new());
    let schedules = list.listed_schedules().into_iter().filter(is_read);
    let items = schedules.flat_map(|id| list.outline.descendants(id));
    let mut rules: Vec<_> =
        items.filter_map(|(id, _)| rule(list, id, survey, &mut diagnostics)).collect();
    let has_rules = !rules.is_empty();
    let selections = rules.iter().flat_map(|it| &it.quantities).filter_map(Selection::of);
    let mut selected = survey.take_off(selections.collect()).into_iter();
    rules.retain(|rule| {
        selected.by_ref().take(rule.quantities.len()).map(|it| it.elements.len()).sum::<usize>() > 0
    });
    if rules.is_empty() {
        return Err(nothing_to_price(survey, has_rules, &diagnostics));
    }
    Ok((rules, diagnostics))
}

/// What the `lines` of a new schedule price, and what they leave open.
pub(crate) fn generated(
    schedule: Schedule<'_>,
    lines: &[ItemId],
    mut diagnostics: Vec<Diagnostic>,
) -> Generated {
    diagnostics.extend(schedule.bill.engine.diagnose_items(lines.iter().copied()));
    let (unpriced, priced_twice) = coverage(schedule.bill.estimate().survey(), lines);
    let (total, schedule) = (schedule.total(), schedule.global_id().unwrap_or_default().to_owned());
    Generated { schedule, total, lines: lines.len(), unpriced, priced_twice, diagnostics }
}

fn nothing_to_price(survey: Survey<'_>, has_rules: bool, diagnostics: &[Diagnostic]) -> Error {
    let (cause, hint) = match diagnostics.first() {
        _ if survey.elements.is_empty() => {
            ("the model has no elements", "Give the model first, and then the rates.")
        }
        _ if has_rules => {
            ("no rate finds an element in the model", "Try their selectors with a takeoff.")
        }
        Some(first) => (first.message.as_str(), first.help.as_str()),
        None => (
            "no rate says which elements it prices",
            "Give each rate a selector, or assign types to it.",
        ),
    };
    Error::refused(cause).with_hint(hint)
}

fn rule(
    list: &Estimate,
    rate: ItemId,
    model: Survey<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<MatchingRate> {
    let item = list.items.get(rate)?;
    let basis = item
        .prices()
        .chain(item.measure_values())
        .find_map(|it| list.resolve_value(it)?.terms().basis.as_ref());
    let unit = |own: Option<&Quantity>| {
        let own = own.map(|it| &it.terms().unit).filter(|&unit| *unit != Unit::default());
        own.or(basis.map(|it| &it.unit)).cloned().unwrap_or_default()
    };
    let live = live_quantities(item)
        .map(|(it, live)| (live.selector().to_owned(), live.quantity(), unit(Some(it))));
    let mut measures: Vec<_> = live.collect();
    if measures.is_empty() {
        let selector = selector_of_types(list, rate, model)?;
        let own = item.quantities.first().and_then(|it| list.resolve_quantity(it));
        let (name, unit) = (own.and_then(|it| it.terms().name.as_deref()), unit(own));
        measures.push((selector, name.filter(|_| unit.dimension != Dimension::Count), unit));
    }
    if let Some((.., unit)) =
        measures.iter().find(|it| it.1.is_none() && it.2.dimension != Dimension::Count)
    {
        let message =
            format!("rate {} is per {unit}, and does not say of which quantity", list.title(rate));
        let mut diagnostic = Diagnostic::new(Code::MissingQuantity, message);
        diagnostic.help =
            "Name the rate's quantity after that of its elements, such as NetArea.".to_owned();
        diagnostics.push(diagnostic);
        return None;
    }
    let quantities = measures
        .into_iter()
        .filter_map(|(selector, name, unit)| Quantity::live(&selector, name, unit).ok());
    let name_of = |id| Text::from(list.items.get(id).map_or("", |it| it.label.name()));
    let section = list.outline.parent(rate).map(|id| (id, name_of(id)));
    Some(MatchingRate { rate, name: name_of(rate), section, quantities: quantities.collect() })
}

/// Selects the occurrences of a rate's types: by id if the model has the type, else by name.
fn selector_of_types(list: &Estimate, rate: ItemId, model: Survey<'_>) -> Option<String> {
    let types =
        list.building.elements_of(rate).filter_map(|id| list.building.assigned_elements().get(id));
    let selectors = types.filter(|it| it.traits().class.is_type()).map(|it| {
        let key = it.name().filter(|_| model.by_id(it.id()).is_none()).unwrap_or(it.id());
        format!("IfcProduct, type={}", Selector::quote(key))
    });
    Some(selectors.collect::<Vec<_>>().join(" + ")).filter(|selector| !selector.is_empty())
}

/// The elements that none of `lines` prices, and those that several do.
fn coverage(survey: Survey<'_>, lines: &[ItemId]) -> (Vec<ElementName>, Vec<PricedTwice>) {
    let mut priced = FxHashMap::<ElementId, Vec<ItemId>>::default();
    for &line in lines {
        let measured =
            survey.split(line, Decimal::ZERO).into_iter().filter(|it| it.quantity.is_some());
        measured.for_each(|share| priced.entry(share.element).or_default().push(line));
    }
    let elements = || survey.elements.iter();
    let is_priced = |element: &Element| {
        survey.elements.find(element.id()).is_some_and(|it| priced.contains_key(&it.0))
    };
    let parts = elements().filter(|it| priced.contains_key(&it.0));
    let has_priced_part: FxHashSet<_> =
        parts.flat_map(|it| survey.assemblies(it.1)).map(Element::id).collect();
    let unpriced = elements().filter(|&(id, it)| {
        it.traits().class.is_built()
            && !priced.contains_key(&id)
            && !has_priced_part.contains(it.id())
            && !survey.assemblies(it).any(is_priced)
    });
    let code = |&line: &ItemId| Some(survey.estimate.items.get(line)?.label.code().to_owned());
    let twice = elements().filter_map(|(id, element)| {
        let lines = priced.get(&id).filter(|lines| lines.len() > 1)?;
        Some(PricedTwice {
            element: element.into(),
            lines: lines.iter().filter_map(code).collect(),
        })
    });
    (unpriced.map(|it| it.1.into()).collect(), twice.collect())
}
