//! A schedule's total by classification, category, storey, type or resource.

mod portions;

use std::collections::BTreeMap;
use std::iter::{once, successors};

use costgraph_engine::Engine;
use costgraph_engine::pricing::ExactSum;
use costgraph_model::building::Share;
use costgraph_model::{Amounts, Cost, Date, Decimal, Diagnostic, Estimate, ItemId, Text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use self::portions::{cost, portions, spread};
use crate::bill::{Bill, Item, Schedule};
use crate::figures::{Total, owned, text};
use crate::measures::{Measures, in_measure};

/// What to group a bill by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GroupBy {
    /// The classification of a line, or else of the nearest section above it.
    Classification,
    /// The categories of the values.
    Category,
    /// The storeys of the elements that are assigned.
    Storey,
    /// Their types, or the classes of those that have none.
    Type,
    /// The resources that lines cost.
    Resource,
}

/// The priced schedules, each split into groups.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct GroupedReport {
    /// What the groups go by.
    pub by: GroupBy,
    /// The day whose prices apply.
    pub valuation_date: Option<Date>,
    /// The currency of every amount.
    pub currency: Option<String>,
    /// The schedules that have a total.
    pub schedules: Vec<GroupedSchedule>,
    /// What is wrong, errors first.
    pub diagnostics: Vec<Diagnostic>,
}

/// One schedule in groups. The groups and the rest add up to the total exactly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct GroupedSchedule {
    /// Its global id. The items that are in no schedule have none.
    pub id: Option<String>,
    /// Its title.
    pub name: String,
    /// Its total, without any broken lines.
    pub total: Option<Decimal>,
    /// False if a line of it is broken.
    pub complete: bool,
    /// Its totals in the measures other than money.
    #[serde(flatten)]
    pub measures: Measures,
    /// For each of those, the percentage of the money that has no value in it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub uncovered: BTreeMap<String, Decimal>,
    /// The groups, by code and name.
    pub groups: Vec<Group>,
    /// What falls in none of them. It has no name.
    pub rest: Group,
}

/// A part of a schedule's total.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Group {
    /// The system of a classification.
    pub system: Option<String>,
    /// The code of a classification or a resource.
    pub code: Option<String>,
    /// Its name.
    pub name: Option<String>,
    /// Its amount, unless that is beyond exact arithmetic.
    pub total: Option<Decimal>,
    /// False if a broken line falls in it.
    pub complete: bool,
    /// Its totals in the measures other than money.
    #[serde(flatten)]
    pub measures: Measures,
}

/// A group's system, code and name. All are empty for the rest.
type Heading<'a> = [&'a str; 3];

/// A group's money, and its other measures.
type Sums = (Total, BTreeMap<Text, Total>);

const REST: Heading<'static> = [""; 3];

pub(crate) fn report_by(bill: &Bill, by: GroupBy, diagnostics: Vec<Diagnostic>) -> GroupedReport {
    let priced = bill.schedules().filter(|it| it.data.is_priced());
    GroupedReport {
        by,
        valuation_date: bill.settings().valuation_date,
        currency: owned(&bill.settings().currency),
        schedules: priced.map(|schedule| grouped(schedule, by)).collect(),
        diagnostics,
    }
}

fn grouped(schedule: Schedule<'_>, by: GroupBy) -> GroupedSchedule {
    let whole = schedule.bill.engine.schedule_cost(schedule.id());
    let mut groups = BTreeMap::<_, Sums>::new();
    for measure in once(None).chain(whole.measures().iter().map(|it| Some(&it.0))) {
        let cost = in_measure(&whole, measure);
        let mut parts = match by {
            GroupBy::Category => by_category(&schedule.bill.engine, &cost),
            _ => by_items(schedule, by, measure),
        };
        // The damage may be the schedule's own.
        let is_placed = cost.is_complete() || parts.values().any(|it| it.incomplete);
        parts.entry(REST).or_default().incomplete |= !is_placed;
        for (heading, part) in parts {
            match measure {
                None => groups.entry(heading).or_default().0 = part,
                Some(_) if part.is_complete() && part.amount() == Some(Decimal::ZERO) => {}
                Some(name) => _ = groups.entry(heading).or_default().1.insert(name.clone(), part),
            }
        }
    }
    GroupedSchedule {
        id: schedule.global_id().map(str::to_owned),
        name: schedule.name().to_owned(),
        total: schedule.total(),
        complete: schedule.is_complete(),
        measures: schedule.measures(),
        uncovered: schedule.uncovered(),
        rest: group((REST, groups.remove(&REST).unwrap_or_default())),
        groups: groups.into_iter().map(group).collect(),
    }
}

fn group((heading, (money, measures)): (Heading<'_>, Sums)) -> Group {
    let ([system, code, name], measures) = (heading.map(text), Measures::of_sums(&measures));
    Group { system, code, name, total: money.amount(), complete: money.is_complete(), measures }
}

fn by_category<'a>(engine: &'a Engine, cost: &Cost) -> BTreeMap<Heading<'a>, Total> {
    let (mut groups, incomplete) = (BTreeMap::<_, Total>::new(), !cost.is_complete());
    groups.entry(REST).or_default().add(cost.total().unwrap_or_default(), incomplete);
    for (name, amount) in cost.categories() {
        groups.entry(["", "", engine.name(name)]).or_default().add(*amount, incomplete);
        groups.entry(REST).or_default().add(-*amount, incomplete);
    }
    groups
}

fn by_items<'a>(
    schedule: Schedule<'a>,
    by: GroupBy,
    measure: Option<&Text>,
) -> BTreeMap<Heading<'a>, Total> {
    let (bill, mut groups) = (schedule.bill, BTreeMap::<_, Total>::new());
    let estimate = bill.estimate();
    let decides = |item: Item<'_>| match by {
        GroupBy::Classification => !item.data.details().classifications.is_empty(),
        GroupBy::Resource => !resources(item).is_empty(),
        _ if estimate.building.elements_of(item.id()).next().is_none() => false,
        _ => estimate.survey().products(item.id()).next().is_some(),
    };
    for (grouped_by, portion) in portions(schedule, measure, decides) {
        let grouped_by = grouped_by.and_then(|id| Item::new(bill, id));
        let parts = grouped_by.zip(portion.amount()).and_then(|(item, total)| {
            let parts = split(item, total, by, measure)?;
            let sum = parts.iter().map(|it| it.1).collect::<ExactSum>().total();
            (sum == Ok(total)).then_some(parts)
        });
        let Some(parts) = parts else {
            groups.entry(REST).or_default().merge(portion);
            continue;
        };
        for (heading, amount) in parts {
            groups.entry(heading).or_default().add(amount, portion.incomplete);
        }
    }
    groups
}

/// An amount of an item over its groups.
fn split<'a>(
    item: Item<'a>,
    total: Decimal,
    by: GroupBy,
    measure: Option<&Text>,
) -> Option<Vec<(Heading<'a>, Decimal)>> {
    let estimate = item.bill.estimate();
    match by {
        GroupBy::Classification => {
            let first = item.data.details().classifications.first()?;
            Some(vec![([&first.system, &first.code, &first.name].map(|it| it.as_str()), total)])
        }
        GroupBy::Resource => {
            let resources = resources(item);
            let weights: Vec<_> = match resources[..] {
                [_] => vec![total],
                _ => resources
                    .iter()
                    .map(|&it| cost(it, measure).total().unwrap_or_default())
                    .collect(),
            };
            let headings = resources.iter().map(|it| resource_heading(estimate, it.id()));
            Some(headings.zip(spread(total, &weights)?).collect())
        }
        _ => {
            let survey = estimate.survey();
            let part = |Share { element, amount, .. }| {
                let name = survey.elements.get(element).and_then(|element| match by {
                    GroupBy::Storey => survey.storey(element),
                    _ => Some(element.type_id().map_or(element.class(), |it| survey.name_of(it))),
                });
                (["", "", name.unwrap_or_default()], amount)
            };
            Some(survey.split(item.id(), total).into_iter().map(part).collect())
        }
    }
}

/// The resources that make up an item's price, through any rate links.
fn resources(item: Item<'_>) -> Vec<Item<'_>> {
    // A line that is broken may be linked in a loop.
    let reach = if item.total().is_some() { usize::MAX } else { 64 };
    let chain = successors(Some(item), |it| it.link().filter(|_| !it.data.is_resource()));
    match chain.take(reach).last() {
        Some(rate) if rate.data.is_resource() => vec![rate],
        rate => rate.iter().flat_map(Item::resources).collect(),
    }
}

/// A resource without a code or a name goes by its crew's, or else by its id.
fn resource_heading(estimate: &Estimate, id: ItemId) -> Heading<'_> {
    let (item, crew) = (estimate.items.get(id), |id| estimate.items.get(id));
    // Crews in a file may be part of each other.
    let upward = successors(item, |it| crew(it.work()?.part_of?)).take(64);
    let named = upward.map(|it| ["", it.label.code(), it.label.name()]).find(|it| *it != REST);
    named.unwrap_or(["", item.map_or("", |it| it.label.id()), "Unnamed resource"])
}
