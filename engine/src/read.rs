//! Questions about a settled engine. None takes a lock, or changes anything.

use costgraph_model::{
    Amounts, Cost, Decimal, Fault, Figures, Id, ItemId, Quantity, Rounding, ScheduleId, Text, Value,
};

use crate::engine::Engine;
use crate::key::Key;
use crate::pricing::{Output, Price, Pricer};
use crate::program::{ItemProgram, missing};

impl Engine {
    /// The pricing rules in money, with the current outputs.
    #[inline]
    pub fn pricer(&self) -> Pricer<'_> {
        self.state.pricer()
    }

    /// An item's program.
    #[inline]
    pub fn program(&self, item: ItemId) -> Option<ItemProgram<'_>> {
        ItemProgram::compile(self.estimate(), item, self.state.previous_markup(Key::Item(item)))
    }

    /// What an item's children come to, if it has any.
    #[inline]
    pub fn children(&self, item: ItemId) -> Option<Cost> {
        self.state.children(self.state.graph.node(Key::Item(item))?)
    }

    /// The resources whose sum an item is, with what it counts each at.
    pub fn resources(&self, item: ItemId) -> &[(ItemId, Cost)] {
        let resources = self.estimate().costs_work(item).then(|| self.pricer().resources(item));
        resources.and_then(Result::ok).map_or(&[], |it| &it.each)
    }

    /// An item's price in a measure, or with `None` in money.
    pub fn price(&self, item: ItemId, measure: Option<&Text>) -> Result<Price, Fault> {
        let program = self.program(item).ok_or_else(missing)?;
        self.pricer().in_measure(measure).price(&program, self.children(item).as_ref())
    }

    /// An item's quantity and unit, and its rate in a measure.
    pub fn figures_in(&self, item: ItemId, measure: Option<&Text>) -> Figures {
        let Some(program) = self.program(item) else { return Figures::default() };
        let pricer = self.pricer().in_measure(measure);
        let mut figures = pricer.figures(&program, self.children(item).as_ref());
        figures.rate.take_if(|_| self.is_on_cycle(Key::Item(item)));
        figures
    }

    /// An item's total, unless it is broken or gone.
    #[inline]
    pub fn total(&self, item: ItemId) -> Option<Decimal> {
        self.estimate().outline.owner(item)?;
        self.total_of(Key::Item(item))
    }

    /// What an item, a schedule or a base comes to. Zero for anything else.
    #[inline]
    pub fn cost_of(&self, key: Key) -> Cost {
        self.state.cost(key)
    }

    /// The total of [`Self::cost_of`], without the work of naming its categories.
    #[inline]
    pub fn total_of(&self, key: Key) -> Option<Decimal> {
        self.state.total(key)
    }

    /// Whether [`Self::cost_of`] is complete, likewise.
    #[inline]
    pub fn is_complete(&self, key: Key) -> bool {
        let sum = self.state.graph.node(key).and_then(|node| self.state.passed_sum(node));
        sum.map_or_else(|| self.cost_of(key).is_complete(), |sum| sum.is_complete())
    }

    /// Why an item, a schedule or a base has no total.
    #[inline]
    pub fn fault(&self, key: Key) -> Option<&Fault> {
        match (self.state.graph.node(key), key) {
            (Some(node), _) => match self.state.output_at(node)? {
                Output::Item(item) => item.cost.total().err(),
                Output::Cost(cost) => cost.total().err(),
                Output::Broken(fault) => Some(fault),
                Output::Value(_) | Output::Quantity(_) | Output::Resources(_) => None,
            },
            (None, Key::Item(line)) => self.state.faults.get(line.index())?.as_ref(),
            (None, _) => None,
        }
    }

    /// The name of a cost's category or measure, borrowed from the engine and not from the cost.
    pub fn name(&self, name: &Text) -> &str {
        self.state.slots.kept(name).map_or("", |it| it)
    }

    /// Whether some item has, or once had, a measure other than money.
    pub fn has_measures(&self) -> bool {
        self.state.slots.measures().next().is_some()
    }

    /// Whether `key` is a member of a cycle.
    pub fn is_on_cycle(&self, key: Key) -> bool {
        self.state.graph.node(key).is_some_and(|node| self.state.graph[node].on_cycle)
    }

    /// What `key` refers to, without its children.
    pub fn operands_of(&self, key: Key) -> Vec<Key> {
        self.state.program(key).operands(&self.estimate().outline).keys.into_vec()
    }

    /// What refers to `key`. True of the estimate once [`Self::closed_cycle`] or
    /// [`Self::settle`] has seen the last change.
    pub fn readers_of(&self, key: Key) -> impl Iterator<Item = Key> {
        self.state.graph.node(key).into_iter().flat_map(|node| self.state.graph.readers(node))
    }

    /// The section, base or schedule that `key` counts in.
    pub fn sink_of(&self, key: Key) -> Option<Key> {
        self.state.sink(key).map(|node| self.state.graph[node].key())
    }
}

impl Amounts for Engine {
    fn cost(&self, item: ItemId) -> Cost {
        self.cost_of(Key::Item(item))
    }

    fn schedule_cost(&self, schedule: ScheduleId) -> Cost {
        self.cost_of(Key::Schedule(schedule))
    }

    fn figures(&self, item: ItemId) -> Figures {
        self.figures_in(item, None)
    }

    fn measure_rate(&self, item: ItemId, measure: &Text) -> Option<Decimal> {
        self.figures_in(item, Some(measure)).rate
    }

    fn rate_parts(&self, id: ItemId) -> Vec<(Option<Text>, Decimal)> {
        let (program, children) = (self.program(id), self.children(id));
        let amount = program.and_then(|it| self.pricer().unit_amount(&it, children.as_ref()).ok());
        let Some(amount) =
            amount.filter(|it| !it.flags.unpriced || it.total() != Ok(Decimal::ZERO))
        else {
            return Vec::new();
        };
        let has_rest = amount.categories.is_empty() || !amount.rest.is_zero();
        let parts = amount.parts().filter(|it| it.0.is_some() || has_rest);
        parts.map(|(name, part)| (name.cloned(), part)).collect()
    }

    fn unrounded(&self, id: ItemId) -> (Cost, Option<Decimal>) {
        let Some(mut program) = self.program(id) else { return (Cost::ZERO, None) };
        program.rounding = Some(Rounding::default());
        let quantity = self.pricer().quantity_of(&program).ok().flatten().map(|it| it.amount);
        (self.pricer().cost(&program, self.children(id).as_ref()), quantity)
    }

    fn value(&self, owner: Option<ItemId>, value: &Value) -> Option<Decimal> {
        let children = owner.and_then(|owner| self.children(owner));
        self.pricer().value(value, children.as_ref()).ok()??.total().ok()
    }

    fn needs_children(&self, value: &Value) -> bool {
        matches!(self.pricer().value(value, None), Ok(Some(it)) if it.flags.unpriced)
    }

    fn quantity(&self, quantity: &Quantity) -> Option<Decimal> {
        Some(self.pricer().quantity(quantity).ok()?.amount)
    }
}
