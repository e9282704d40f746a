//! The Query, Property and Formula columns: quantities that are taken off a model.
//!
//! The bill gets a copy of the model's elements, so that a sum or a count follows them.

use costgraph_model::building::{Element, Selector, Survey};
use costgraph_model::{
    Code, Decimal, Dimension, Estimate, Fault, Formula, ItemId, List, Quantity, Unit,
};

use super::Role;
use super::book::Book;
use super::line::Line;
use super::prices::unit_of;

pub struct Query {
    selector: String,
    /// Without one or a formula, the elements are counted.
    property: Option<String>,
    formula: Option<String>,
    unit: Unit,
}

impl Query {
    pub fn of(line: &Line<'_>) -> Option<Self> {
        let text = |role| Some(line.text(role)).filter(|it| !it.is_empty()).map(str::to_owned);
        // Spreadsheets curl the quotes as they are typed.
        let selector = text(Role::Query)?.replace(['“', '”', '„'], "\"");
        let property = text(Role::Property).filter(|it| !it.eq_ignore_ascii_case("count"));
        Some(Self { selector, property, formula: text(Role::Formula), unit: unit_of(line.unit) })
    }
}

/// What a query gives, and what is doubtful about it.
type Measured = (List<Quantity>, Option<(Code, String)>);

pub fn all(book: &mut Book<'_>, queries: Vec<(ItemId, Query)>) {
    if let Some(model) = book.options.model.filter(|_| !queries.is_empty()) {
        copy_elements(model.survey(), &mut book.estimate);
    }
    for (id, query) in queries {
        let (row, place) = book.place(id, Role::Query);
        let measured = match book.options.model {
            Some(model) => measure(model.survey(), &query),
            // A quantity beside the query is what it gave when the sheet was written.
            None if book.source.origin(id).is_some_and(|it| it.given.has(Role::Quantity)) => {
                continue;
            }
            None => Err("it selects from a building; give the IFC file with --model".to_owned()),
        };
        let quantities = match measured {
            Ok((quantities, warning)) => {
                warning.into_iter().for_each(|(code, warning)| {
                    book.warn(code, row, Some(id), format!("{place}: {warning}"))
                });
                quantities
            }
            Err(cause) => {
                let fault = Fault::new(Code::Unmeasured, format!("{place}: {cause}"));
                List::one(Quantity::of(0, query.unit).with(|terms| terms.fault = Some(fault)))
            }
        };
        if let Some(item) = book.estimate.items.get_mut(id) {
            item.quantities = quantities;
        }
    }
}

fn copy_elements(from: Survey<'_>, into: &mut Estimate) {
    into.building.update(|elements| {
        elements.edition = from.elements.edition;
        for (id, element) in from.elements.iter() {
            elements.put(id, Some(from.detached(element)));
        }
    });
}

fn measure(survey: Survey<'_>, query: &Query) -> Result<Measured, String> {
    let selector = query.selector.parse::<Selector>().map_err(|error| error.to_string())?;
    let elements: Vec<_> = survey.select(&selector).map(|(_, element)| element).collect();
    let (quantities, warning) = match &query.formula {
        Some(_) if elements.is_empty() => (List::one(Quantity::of(0, query.unit.clone())), None),
        Some(formula) => by_formula(survey, &elements, formula, &query.unit)?,
        None => by_property(survey, &elements, query)?,
    };
    let nothing =
        || (Code::DoubtfulRow, "the query selects no element, so the quantity is 0".into());
    Ok((quantities, warning.or_else(|| elements.is_empty().then(nothing))))
}

fn by_property(
    survey: Survey<'_>,
    elements: &[&Element],
    query: &Query,
) -> Result<Measured, String> {
    let (name, mut unit, mut warning) = (query.property.as_deref(), query.unit.clone(), None);
    if let Some(name) = name.filter(|_| !elements.is_empty()) {
        let own = elements.iter().find_map(|element| survey.unit_for(element, name));
        let own = own.ok_or_else(|| format!("no selected element has a quantity {name:?}"))?;
        if own.dimension != unit.dimension && own.dimension != Dimension::Count {
            let is_measure = unit.dimension != Dimension::Count;
            warning = is_measure
                .then(|| (Code::DoubtfulRow, format!("{name} is in {own}, and the row in {unit}")));
            unit = own;
        }
    }
    let quantity = Quantity::live(&query.selector, name, unit).map_err(|it| it.to_string())?;
    Ok((List::one(quantity), warning))
}

/// One quantity for each element: the formula with the element's numbers in place of their names.
fn by_formula(
    survey: Survey<'_>,
    elements: &[&Element],
    formula: &str,
    unit: &Unit,
) -> Result<Measured, String> {
    let mut quantities = Vec::new();
    for element in elements {
        let number =
            |name: &str| survey.amount(element, Some(name), &survey.unit_for(element, name)?);
        let Some(filled) = filled_in(formula, number) else { continue };
        let parsed = filled
            .parse::<Formula>()
            .map_err(|error| format!("the formula {formula:?} cannot be read: {error}"))?;
        let mut quantity = Quantity::of(0, unit.clone()).with(|terms| {
            (terms.name, terms.method) = (element.name().map(Into::into), Some(formula.into()));
            terms.formula = Some(parsed);
        });
        quantity.set_amount(None);
        quantities.push(quantity);
    }
    if quantities.is_empty() {
        return Err(format!("no selected element has all that {formula:?} names"));
    }
    let warning = lacking(&format!("a quantity of {formula:?}"), quantities.len(), elements.len());
    Ok((quantities.into(), warning))
}

fn filled_in(formula: &str, number: impl Fn(&str) -> Option<Decimal>) -> Option<String> {
    let (mut filled, mut rest) = (String::new(), formula);
    let in_word = |it: char| it.is_alphanumeric() || it == '_' || it == '.';
    while let Some(start) = rest.find(in_word) {
        let (before, tail) = rest.split_at(start);
        let (word, after) = tail.split_at(tail.find(|it| !in_word(it)).unwrap_or(tail.len()));
        let is_name = word.starts_with(char::is_alphabetic) && !after.trim_start().starts_with('(');
        filled.push_str(before);
        filled.push_str(&if is_name {
            number(word)?.normalize().to_string()
        } else {
            word.to_owned()
        });
        rest = after;
    }
    Some(filled + rest)
}

fn lacking(what: &str, found: usize, of: usize) -> Option<(Code, String)> {
    (found < of).then(|| {
        (
            Code::MissingQuantity,
            format!("{what} is missing from {} of the {of} elements", of - found),
        )
    })
}
