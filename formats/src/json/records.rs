//! What a file holds, field by field, and how each record maps to the model.
//!
//! The conversions name every field of the model, so a new one does not compile until it is here.

use costgraph_model::building::{Edition, Element};
use costgraph_model::control::{Approval, Classification, Head, Order, sorted};
use costgraph_model::{
    Edit, Estimate, Fault, Item, ItemDetails, ItemId, Label, Markup, Named, Parameter, Quantity,
    Rounding, Schedule, ScheduleKind, Settings, Shared, Text, Unit, Value, Work, WorkKind,
    is_default,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::VERSION;
use super::caches::Caches;
use super::control::Written;
use super::elements;
use super::scalars::{Cell, Keyed, Word};
use super::shorthand::ParameterRecord;
use crate::CacheOwner;

/// A construction cost estimate in costgraph's own format.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "costgraph estimate")]
pub(super) struct File<'a> {
    /// Where a text editor finds this schema. It is not kept.
    #[serde(rename = "$schema", default, skip_serializing_if = "is_default")]
    schema: Option<Text>,
    /// The version of the format.
    #[schemars(range(min = 1, max = VERSION))]
    costgraph: u32,
    /// What holds for the whole estimate.
    #[serde(default, skip_serializing_if = "is_default")]
    settings: Settings,
    /// Named numbers for formulas.
    #[serde(default, skip_serializing_if = "Keyed::is_empty")]
    parameters: Keyed<ParameterRecord>,
    /// Values that several items or formulas use, by key.
    #[serde(default, skip_serializing_if = "Keyed::is_empty")]
    shared_values: Keyed<Value>,
    /// Quantities that several items use, by key.
    #[serde(default, skip_serializing_if = "Keyed::is_empty")]
    shared_quantities: Keyed<Quantity>,
    /// Named batches of edits, which are kept but not applied.
    #[serde(default, skip_serializing_if = "Keyed::is_empty")]
    scenarios: Keyed<Vec<Edit>>,
    /// The release of IFC whose tree of classes the elements follow.
    #[serde(default, skip_serializing_if = "is_default")]
    element_classes: Edition,
    /// The elements of the building.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    elements: Vec<Element>,
    /// The project orders, by number.
    #[serde(default, skip_serializing_if = "Keyed::is_empty")]
    orders: Keyed<Order<Text>>,
    /// The approvals, by number.
    #[serde(default, skip_serializing_if = "Keyed::is_empty")]
    approvals: Keyed<Approval<Text>>,
    /// The bills, budgets and price lists.
    // Always empty here, like `items` below: these lists are read and written as a stream.
    #[serde(borrow, default, skip_serializing_if = "Vec::is_empty")]
    schedules: Vec<ScheduleRecord<'a>>,
}

impl File<'_> {
    /// All of an estimate but its schedules.
    pub fn of(estimate: &Estimate, caches: Caches<'_>) -> Self {
        let parameters = estimate.parameters.iter().map(|(id, Parameter { name, quantity })| {
            (name.clone(), caches.quantity(CacheOwner::Parameter(id), quantity).into())
        });
        let values = estimate.shared_values.iter().map(|(id, Shared { key, content })| {
            (key.clone(), caches.value(CacheOwner::Value(id), content))
        });
        let quantities = estimate.shared_quantities.iter().map(|(id, Shared { key, content })| {
            (key.clone(), caches.quantity(CacheOwner::Quantity(id), content))
        });
        let scenarios = estimate.scenarios.iter().map(|it| (it.name.clone(), it.edits.clone()));
        let Written { orders, approvals } = Written::of(estimate);
        Self {
            schema: None,
            costgraph: VERSION,
            settings: (*estimate.settings).clone(),
            parameters: parameters.collect(),
            shared_values: values.collect(),
            shared_quantities: quantities.collect(),
            scenarios: scenarios.collect(),
            element_classes: elements::edition(estimate),
            elements: elements::of(estimate),
            orders,
            approvals,
            schedules: Vec::new(),
        }
    }

    /// Puts all but the schedules into `estimate`, and returns what has yet to find its schedules.
    pub fn fill(self, estimate: &mut Estimate) -> Result<Written, String> {
        // Pricing would pass over it, and quietly take an older rate.
        if let Some(it) = self.settings.exchange_rates.iter().find(|it| it.rate <= 0.into()) {
            return Err(format!(
                "the exchange rate from {} to {} must be above zero",
                it.from, it.to
            ));
        }
        *estimate.settings = self.settings;
        for (name, record) in self.parameters.0 {
            estimate.parameters.push(Parameter { name, quantity: record.into() });
        }
        for (key, content) in self.shared_values.0 {
            estimate.shared_values.push(Shared { key, content });
        }
        for (key, content) in self.shared_quantities.0 {
            estimate.shared_quantities.push(Shared { key, content });
        }
        for (name, edits) in self.scenarios.0 {
            estimate.scenarios.push(costgraph_model::Scenario { name, edits });
        }
        elements::fill(estimate, self.element_classes, self.elements)?;
        Ok(Written { orders: self.orders, approvals: self.approvals })
    }
}

/// One bill, budget or price list.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename = "Schedule")]
pub(super) struct ScheduleRecord<'a> {
    /// Its number.
    #[serde(borrow, skip_serializing_if = "Word::is_empty")]
    code: Word<'a>,
    /// Its title.
    name: Text,
    /// What it is for.
    #[serde(skip_serializing_if = "is_default")]
    pub kind: ScheduleKind,
    /// More about it.
    #[serde(skip_serializing_if = "is_default")]
    description: Option<Text>,
    /// Its status, its dates and the actors behind it.
    #[serde(skip_serializing_if = "is_default")]
    head: Head,
    /// The id, code or name of the schedule whose total includes this one's.
    #[serde(borrow, skip_serializing_if = "Word::is_empty")]
    pub parent: Word<'a>,
    /// Items that count here too, though they stand in another schedule.
    #[serde(borrow, skip_serializing_if = "Vec::is_empty")]
    pub borrowed: Vec<Word<'a>>,
    /// Why part of it could not be read from the file that it came from.
    #[serde(skip_serializing_if = "is_default")]
    fault: Option<Fault>,
    /// Its global id. Without one it is given one.
    #[serde(borrow, skip_serializing_if = "Word::is_empty")]
    pub id: Word<'a>,
    /// Its items, in order.
    #[serde(borrow, skip_serializing_if = "Vec::is_empty")]
    items: Vec<ItemRecord<'a>>,
}

impl<'a> ScheduleRecord<'a> {
    pub fn of(estimate: &Estimate, schedule: &'a Schedule) -> Self {
        let Schedule { id, code, name, description, kind, head, parent, borrowed, fault } =
            schedule;
        Self {
            code: Word::new(code.as_deref().unwrap_or_default()),
            name: name.clone(),
            kind: *kind,
            head: head.clone(),
            description: description.clone(),
            parent: parent.map(|parent| word_for(estimate, parent)).unwrap_or_default(),
            borrowed: borrowed.iter().map(|&item| word_for(estimate, item)).collect(),
            fault: fault.clone(),
            id: Word::new(id.as_deref().unwrap_or_default()),
            items: Vec::new(),
        }
    }

    /// The schedule, without its references to others.
    pub fn into_schedule(self) -> Schedule {
        Schedule {
            id: Text::non_empty(&self.id.text),
            code: Text::non_empty(&self.code.text),
            name: self.name,
            description: self.description,
            kind: self.kind,
            head: self.head,
            parent: None,
            borrowed: Vec::new(),
            fault: self.fault,
        }
    }
}

/// A line, a section, a rate or a markup.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename = "Item")]
pub(super) struct ItemRecord<'a> {
    /// The code that estimators use, such as 1.2.
    #[serde(borrow, skip_serializing_if = "Word::is_empty")]
    pub code: Word<'a>,
    /// Its name.
    #[serde(borrow, skip_serializing_if = "Word::is_empty")]
    pub name: Word<'a>,
    /// Its one quantity. Without any, its rate is a lump sum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<Cell>,
    /// The unit of `quantity` or, without one, what `rate` and `measures` are for.
    #[serde(skip_serializing_if = "is_default")]
    pub unit: Option<Unit>,
    /// Its measurements in full, in place of `quantity`. They add up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub quantities: Vec<Quantity>,
    /// Its one price, or a markup's percentage. Without any, it is the sum of its items.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<Cell>,
    /// The category of `rate`, such as Labor.
    #[serde(skip_serializing_if = "is_default")]
    pub category: Option<Text>,
    /// Its prices in full, in place of `rate`. They add up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<Value>,
    /// Its rates in measures other than money, such as kgCO2e, each on the basis of its price.
    #[serde(skip_serializing_if = "Keyed::is_empty")]
    pub measures: Keyed<Cell>,
    /// The code or id of the rate item whose price it takes.
    #[serde(borrow, skip_serializing_if = "Word::is_empty")]
    pub link: Word<'a>,
    /// The ids of the elements that are assigned to it.
    #[serde(borrow, skip_serializing_if = "Vec::is_empty")]
    pub elements: Vec<Word<'a>>,
    /// Makes it a resource or a task. These stand in the schedule of the kind `resources`.
    #[serde(skip_serializing_if = "is_default")]
    kind: Option<WorkKind>,
    /// A resource's crew, or the task that a task is part of.
    #[serde(borrow, skip_serializing_if = "Word::is_empty")]
    pub part_of: Word<'a>,
    /// The resources and tasks that are assigned to it.
    #[serde(borrow, skip_serializing_if = "Vec::is_empty")]
    pub uses: Vec<Word<'a>>,
    /// Makes it a markup on the other items of its parent.
    #[serde(skip_serializing_if = "is_default")]
    pub markup: Option<Markup>,
    /// Rounding for this item, in place of the estimate's.
    #[serde(skip_serializing_if = "is_default")]
    rounding: Option<Rounding>,
    /// Its long text.
    #[serde(skip_serializing_if = "is_default")]
    description: Option<Text>,
    /// Its entries in classification systems.
    #[serde(skip_serializing_if = "is_default")]
    classifications: Vec<Classification>,
    /// The code or id of the item that it stands under, wherever it is written.
    #[serde(borrow, skip_serializing_if = "Word::is_empty")]
    pub parent: Word<'a>,
    /// Items that the file that it came from also nests here, though they stand elsewhere.
    #[serde(borrow, skip_serializing_if = "Vec::is_empty")]
    pub also_nests: Vec<Word<'a>>,
    /// Why it could not be read from the file that it came from.
    #[serde(skip_serializing_if = "is_default")]
    fault: Option<Fault>,
    /// Its global id. Without one it is given one.
    #[serde(borrow, skip_serializing_if = "Word::is_empty")]
    pub id: Word<'a>,
    /// The items under it, in order.
    #[serde(borrow, skip_serializing_if = "Vec::is_empty")]
    items: Vec<ItemRecord<'a>>,
}

impl<'a> ItemRecord<'a> {
    pub fn of(estimate: &Estimate, id: ItemId, item: &'a Item, caches: Caches<'_>) -> Self {
        let ItemDetails { description, work, classifications, markup, rounding, also_nests, fault } =
            item.details();
        let holder = CacheOwner::Item(id);
        let mut record = Self {
            code: Word::new(item.label.code()),
            name: Word::new(item.label.name()),
            quantities: item.quantities.iter().map(|it| caches.quantity(holder, it)).collect(),
            values: item.values.iter().map(|it| caches.value(holder, it)).collect(),
            link: item.link.map(|rate| word_for(estimate, rate)).unwrap_or_default(),
            elements: elements::of_item(estimate, id, item),
            kind: item.work_kind(),
            part_of: work
                .as_ref()
                .and_then(|it| it.part_of)
                .map(|it| word_for(estimate, it))
                .unwrap_or_default(),
            uses: work.iter().flat_map(|it| &it.uses).map(|&it| word_for(estimate, it)).collect(),
            markup: markup.clone(),
            rounding: *rounding,
            description: description.clone(),
            classifications: classifications.clone(),
            also_nests: also_nests.iter().map(|&item| word_for(estimate, item)).collect(),
            fault: fault.clone(),
            id: Word::new(String::from(estimate.global_id(id))),
            ..Self::default()
        };
        record.shorten(estimate.has_children(id));
        record
    }

    /// Takes out the item, and leaves its references to others.
    pub fn take_item(&mut self) -> Result<Item, &'static str> {
        let mut item = Item::new(Label::new(&self.id.text, &self.code.text, &self.name.text));
        self.expand_into(&mut item)?;
        let details = ItemDetails {
            description: self.description.take(),
            classifications: sorted(self.classifications.drain(..)),
            work: self.kind.map(|kind| Box::new(Work { kind: Some(kind), ..Work::default() })),
            markup: self.markup.take(),
            rounding: self.rounding,
            also_nests: Vec::new(),
            fault: self.fault.take(),
        };
        if !is_default(&details) {
            *item.details_mut() = details;
        }
        Ok(item)
    }
}

/// A name that leads to `id` alone.
pub(super) fn word_for(estimate: &Estimate, id: impl Named) -> Word<'static> {
    Word::new(id.name(estimate).unwrap_or_default().to_string())
}
