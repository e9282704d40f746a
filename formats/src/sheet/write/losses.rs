//! What a spreadsheet does not hold.

use costgraph_model::{Dimension, Item, Rounding, Schedule, Value};

use super::plan::{MOST_CATEGORIES, MOST_MEASURES, Plan, Subject};
use super::{Kind, csv};

/// One sentence for each kind of thing. Some show only once the sheets are written.
pub fn of(plan: &Plan<'_>) -> Vec<String> {
    let estimate = plan.estimate;
    let count = |has: &dyn Fn(&Item) -> bool| plan.items().filter(|it| has(it.1)).count();
    let mut losses = Vec::new();
    let mut say = |count: usize, what: &str| {
        let items = if count == 1 { "item" } else { "items" };
        losses.extend((count > 0).then(|| format!("{what} ({count} {items}).")));
    };
    let is_measured = |item: &Item| {
        let mut terms = item.quantities.iter().map(|it| it.terms());
        item.quantities.len() > 1
            || terms.any(|it| it.formula.is_some() || it.shared.is_some() || it.method.is_some())
    };
    say(count(&is_measured), "Measurements are written as their sum, without their workings");
    if !plan.unpriced {
        say(
            count(&|item| item.values.iter().any(has_workings)),
            "Rates are written without their formulas, components, dates, conditions and currencies",
        );
    }
    if !plan.unpriced {
        let is_labelled = |item: &Item| item.measure_values().any(|it| it.label().is_some());
        say(count(&is_labelled), "Measures are written without their categories");
        let is_lost = |(id, item): (_, &Item)| {
            let mut names = item.measure_values().flat_map(|it| &it.terms().measure);
            plan.amounts.cost(id).total().is_err()
                && names.any(|it| plan.printed(id, item).measure(it).is_none())
        };
        say(
            plan.items().filter(|&it| is_lost(it)).count(),
            "Broken lines lose measures that are more than a plain rate",
        );
        say(
            plan.rebased.borrow().len(),
            "A measure that has another basis than the price is shown as it was quoted",
        );
    }
    if plan.kind == Kind::Csv && !plan.unpriced {
        say(count(&|item| item.link.is_some()), "Linked rates are written as their amounts");
    }
    say(count(&|item| !item.details().classifications.is_empty()), "Classifications are left out");
    losses.extend(frozen(plan));
    let mut add = |applies: bool, sentence: &str| losses.extend(applies.then(|| sentence.into()));
    add(estimate.parameters.ids().next().is_some(), "Parameters are written as their amounts.");
    add(!estimate.scenarios.is_empty(), "Scenarios are left out.");
    add(!estimate.control.is_empty(), "Orders and approvals are left out.");
    let has_head = |it: &Schedule| it.description.is_some() || it.head != Default::default();
    add(
        plan.sheets.iter().any(|sheet| has_head(sheet.schedule)),
        "The descriptions, status, dates and actors of schedules are left out.",
    );
    add(plan.unpriced, "All prices, categories and schedules of rates are left out.");
    let has_measures = |item: &Item| item.measure_values().next().is_some();
    add(
        plan.unpriced && estimate.items.iter().any(|it| has_measures(it.1)),
        "So are the other measures, such as carbon.",
    );
    let others: Vec<_> = plan.other_measures.iter().map(|it| it.as_str()).collect();
    add(
        !others.is_empty(),
        &format!("Only {MOST_MEASURES} measures have columns. Left out are {}.", others.join(", ")),
    );
    add(plan.lost_characters.get(), "Control characters in texts are written as spaces.");
    add(
        plan.has_too_many_categories,
        &format!("Categories are left out, as there are more than {MOST_CATEGORIES}."),
    );
    let is_borrowed = |it: &super::plan::Slot| matches!(it.subject, Subject::Borrowed(_));
    add(
        plan.sheets.iter().any(|sheet| sheet.slots.iter().any(is_borrowed)),
        "An item of two schedules is a lump sum in the second.",
    );
    if plan.kind == Kind::Csv {
        losses.extend(of_csv(plan));
    }
    losses
}

fn has_workings(value: &Value) -> bool {
    let terms = value.terms();
    let is_limited =
        terms.valid_from.is_some() || terms.valid_until.is_some() || terms.condition.is_some();
    let is_derived = terms.formula.is_some() || terms.modifiers.is_some() || terms.shared.is_some();
    is_limited || is_derived || !terms.components.is_empty() || terms.currency.is_some()
}

fn frozen(plan: &Plan<'_>) -> Option<String> {
    let frozen = plan.frozen.borrow();
    let first = plan.estimate.title(*frozen.first()?);
    let more = if frozen.len() > 1 { format!(" and {} more", frozen.len() - 1) } else { "".into() };
    Some(format!(
        "Written as an amount, which will not follow the rows that it depends on: {first}{more}."
    ))
}

fn of_csv(plan: &Plan<'_>) -> Vec<String> {
    let (sheet, estimate) = (&plan.sheets[0], plan.estimate);
    let is_tagged = csv::needs_tags(plan);
    let is_rounded = |(_, item)| plan.rounding(item) != Rounding::default();
    let is_cut = |(id, _)| {
        let figures = plan.amounts.figures(id);
        figures.unit.is_some_and(|it| it.dimension == Dimension::Count)
            && figures.quantity.is_some_and(|it| !it.is_integer())
    };
    let others = format!(
        "CSV holds one schedule, {:?}. Any inside it is a lump sum, and the others are left out.",
        sheet.schedule.name
    );
    let is_short = plan.items().count() < estimate.outline.descendants(sheet.id).count();
    let has_currency = estimate.settings.currency.is_some();
    [
        (estimate.listed_schedules().len() > 1, others.as_str()),
        (is_short, "Rates are written without their build-ups."),
        (!is_tagged && has_currency, "The currency is left out."),
        (
            is_tagged && !plan.categories.is_empty(),
            "ifc5d will read the rates without their categories.",
        ),
        (plan.items().any(is_rounded), "ifc5d does not round, so its total may differ a little."),
        (plan.items().any(is_cut), "ifc5d cuts a count such as 2.5 to a whole number."),
    ]
    .into_iter()
    .filter(|(applies, _)| *applies)
    .map(|(_, sentence)| sentence.to_owned())
    .collect()
}
