//! Builds an estimate in code, and prices it once at the end.

use costgraph_model::formula::is_parameter_name;
use costgraph_model::{
    self as model, Date, Decimal, Estimate, ItemId, Label, List, MAX_INLINE_DEPTH, Markup, Named,
    Owner, Parameter, Pool, Quantity, QuantityTerms, ScheduleId, ScheduleKind, Settings, Terms,
    Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::document::Document;
use crate::error::{Error, Result};

/// Builds an estimate in code. For a large one it is much quicker than edits, and leaves no undo.
///
/// ```
/// use costgraph::{Builder, Decimal, NewItem, Value};
///
/// let mut builder = Builder::new();
/// builder.currency("EUR");
/// let (bill, rates) = (builder.schedule("Bill"), builder.rates("Rates"));
/// let plaster = NewItem::new("R1", "Plaster")
///     .value(Value::from(Decimal::from(14)).category("Labor"))
///     .value(Value::from(Decimal::from(6)).category("Material"));
/// let plaster = builder.add(rates, plaster);
/// builder.add(bill, NewItem::new("1", "Plaster to walls").quantity(80, "m2").link(plaster));
/// assert_eq!(builder.build()?.total()?, Decimal::from(1600));
/// # Ok::<(), costgraph::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Builder {
    estimate: Estimate,
    value_terms: Pool<Terms>,
    quantity_terms: Pool<QuantityTerms>,
    /// A quantity in each unit seen so far, by the symbol given.
    units: FxHashMap<String, Quantity>,
    has_names: bool,
    /// The first mistake, which `build` reports.
    mistake: Option<String>,
}

/// An item for a [`Builder`]. With neither a rate nor a link, it is the sum of its children.
#[derive(Clone, Debug)]
#[must_use]
pub struct NewItem<'a> {
    id: &'a str,
    code: &'a str,
    name: &'a str,
    quantity: Option<(Decimal, &'a str)>,
    item: model::Item,
}

impl<'a> NewItem<'a> {
    /// An item with a code and a name. Either may be empty.
    pub fn new(code: &'a str, name: &'a str) -> Self {
        Self { id: "", code, name, quantity: None, item: model::Item::default() }
    }

    /// Gives it this global id, in place of a new one.
    pub fn global_id(self, id: &'a str) -> Self {
        Self { id, ..self }
    }

    /// Gives it a long text.
    pub fn description(mut self, description: &str) -> Self {
        self.item.details_mut().description = Some(description.into());
        self
    }

    /// Measures it as `amount` of a unit such as `m2`.
    pub fn quantity(self, amount: impl Into<Decimal>, unit: &'a str) -> Self {
        Self { quantity: Some((amount.into(), unit)), ..self }
    }

    /// Adds a measurement of any kind.
    pub fn measurement(mut self, quantity: Quantity) -> Self {
        push(&mut self.item.quantities, quantity);
        self
    }

    /// Adds a plain price for one unit, or a lump sum if the item has no quantity.
    pub fn rate(self, rate: impl Into<Decimal>) -> Self {
        self.value(rate.into())
    }

    /// Adds a value of any kind.
    pub fn value(mut self, value: impl Into<Value>) -> Self {
        push(&mut self.item.values, value.into());
        self
    }

    /// Takes the values of `rate`, in place of any of its own.
    pub fn link(mut self, rate: ItemId) -> Self {
        self.item.link = Some(rate);
        self
    }

    /// Makes it a markup on its siblings.
    pub fn markup(mut self, markup: Markup) -> Self {
        self.item.details_mut().markup = Some(markup);
        self
    }
}

fn push<T>(list: &mut List<T>, entry: T) {
    match list.is_empty() {
        true => *list = List::one(entry),
        false => list.update(|entries| entries.push(entry)),
    }
}

impl Builder {
    /// An empty estimate.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the currency of every total.
    pub fn currency(&mut self, currency: &str) -> &mut Self {
        self.estimate.settings.currency = Some(currency.into());
        self
    }

    /// Sets the day whose prices apply.
    pub fn valuation_date(&mut self, date: Date) -> &mut Self {
        self.estimate.settings.valuation_date = Some(date);
        self
    }

    /// All the settings, to change others.
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.estimate.settings
    }

    /// Adds a named number for formulas.
    pub fn parameter(&mut self, name: &str, amount: impl Into<Decimal>) -> &mut Self {
        if !is_parameter_name(name) {
            self.note(format!("{name:?} cannot stand in a formula as a parameter's name"));
        }
        let quantity = Quantity::of(amount, "");
        self.estimate.parameters.push(Parameter { name: name.into(), quantity });
        self
    }

    /// Adds a priced schedule.
    pub fn schedule(&mut self, name: &str) -> ScheduleId {
        self.estimate.add_schedule(model::Schedule::new(name, ScheduleKind::Estimate))
    }

    /// Adds a schedule of rates.
    pub fn rates(&mut self, name: &str) -> ScheduleId {
        self.estimate.add_schedule(model::Schedule::new(name, ScheduleKind::Rates))
    }

    /// Adds an item as the last under a schedule or another item.
    pub fn add(&mut self, owner: impl Into<Owner>, new: NewItem<'_>) -> ItemId {
        let (owner, NewItem { id, code, name, quantity, mut item }) = (owner.into(), new);
        item.label = Label::new(id, code, name);
        if item.link.is_some() {
            item.values = item.measure_values().cloned().collect();
        }
        if let Some((amount, unit)) = quantity {
            push(&mut item.quantities, self.quantity(amount, unit));
        }
        item.values.iter_mut().for_each(|value| self.value_terms.add(value));
        item.quantities.iter_mut().for_each(|quantity| self.quantity_terms.add(quantity));
        self.has_names |= model::References::has_references(&item.values)
            || model::References::has_references(&item.quantities);
        let is_known = match owner {
            Owner::Item(parent) => parent.exists(&self.estimate),
            Owner::Schedule(schedule) => self.estimate.schedules.get(schedule).is_some(),
        };
        if !is_known || item.link.is_some_and(|rate| !rate.exists(&self.estimate)) {
            self.note(format!("the item {code:?} was given a handle from another builder"));
            return self.estimate.items.push(item);
        }
        if item.values.iter().flat_map(Value::walk).any(|(depth, _)| depth > MAX_INLINE_DEPTH) {
            self.note(format!("a value of {code:?} nests more than {MAX_INLINE_DEPTH} deep"));
        }
        self.estimate.add_item(owner, item)
    }

    /// Adds an element of the building, for live quantities to measure and items to be assigned.
    pub fn element(&mut self, mut element: costgraph_model::building::Element) -> &mut Self {
        let bound = self.estimate.bind(&mut element).map_err(|error| error.to_string());
        let added = bound.and_then(|()| self.estimate.building.update(|all| all.add(element)));
        added.err().into_iter().for_each(|mistake| self.note(mistake));
        self
    }

    /// Assigns an element that has been added to an item.
    pub fn assign(&mut self, item: ItemId, element: &str) -> &mut Self {
        match self.estimate.building.elements().find(element) {
            Some((id, _)) if item.exists(&self.estimate) => {
                _ = self.estimate.building.assign(item, vec![id], true)
            }
            _ => self.note(format!("the element {element:?} or its item is not in this builder")),
        }
        self
    }

    /// Prices the estimate. A formula's unknown name breaks its own line, as it would in a file.
    ///
    /// # Errors
    /// If the builder was given a foreign handle, or a parameter or a global id twice.
    pub fn build(mut self) -> Result<Document> {
        let Estimate { parameters, items, .. } = &self.estimate;
        let repeated = first_repeated(parameters.iter().map(|(_, it)| it.name.as_str()))
            .or_else(|| first_repeated(items.iter().map(|(_, it)| it.label.id())));
        if let Some(mistake) = self.mistake.take().or(repeated) {
            return Err(Error::refused(mistake));
        }
        if self.has_names {
            // Binding copies the terms, and the pools would keep the old ones.
            drop((self.value_terms, self.quantity_terms));
            self.estimate.bind_all();
        }
        Ok(Document::from_estimate(self.estimate))
    }

    fn quantity(&mut self, amount: Decimal, unit: &str) -> Quantity {
        let mut quantity = match self.units.get(unit) {
            Some(known) => known.clone(),
            None => self.units.entry(unit.to_owned()).or_insert(Quantity::of(0, unit)).clone(),
        };
        quantity.set_amount(Some(amount));
        quantity
    }

    fn note(&mut self, mistake: String) {
        self.mistake.get_or_insert(mistake);
    }
}

fn first_repeated<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut seen = FxHashSet::default();
    let repeated = names.filter(|name| !name.is_empty()).find(|name| !seen.insert(*name));
    repeated.map(|name| format!("{name:?} was given twice"))
}
