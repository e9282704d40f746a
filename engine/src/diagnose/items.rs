//! Inspects items, shared values, parameters and schedules one at a time.

use std::collections::{BTreeMap, BTreeSet};

use costgraph_model::{
    Code, Cost, Decimal, Expr, Formula, Item, ItemId, Owner, ParameterId, ScheduleId,
    SharedValueId, Text, Value,
};

use super::{Findings, formulas, overruled, similar};
use crate::engine::Engine;
use crate::key::Key;
use crate::pricing::{Outcome, Pricer};
use crate::program::ItemProgram;
use crate::reach::Reach;

pub(super) struct Inspector<'a, 'f> {
    pub engine: &'a Engine,
    pub edited: &'a Reach,
    pub findings: &'a mut Findings<'f>,
    /// Each category, with the first thing found to have it.
    categories: BTreeMap<Text, Key>,
    has_dated_values: bool,
    has_measures: bool,
}

impl<'a, 'f> Inspector<'a, 'f> {
    pub fn new(engine: &'a Engine, edited: &'a Reach, findings: &'a mut Findings<'f>) -> Self {
        Self {
            engine,
            edited,
            findings,
            categories: BTreeMap::new(),
            has_dated_values: false,
            has_measures: engine.has_measures(),
        }
    }

    pub fn schedule(&mut self, id: ScheduleId) {
        let (key, estimate) = (Key::Schedule(id), self.engine.estimate());
        let Some(schedule) = estimate.schedules.get(id) else { return };
        for fault in schedule.fault.iter().chain(self.engine.fault(key)) {
            self.report(fault.code(), key, || fault.cause().to_owned());
        }
        for &item in &schedule.borrowed {
            let cause = || format!("it also counts in the schedule {}", schedule.name);
            self.report(Code::TwoSchedules, Key::Item(item), cause);
        }
        self.base(id.into());
        self.measures(key);
    }

    pub fn item(&mut self, id: ItemId) {
        let (key, estimate) = (Key::Item(id), self.engine.estimate());
        let Some(item) = estimate.items.get(id) else { return };
        self.nesting(id, item);
        if let Some(fault) = self.engine.fault(key)
            && fault.code() != Code::Cycle
        {
            self.report(fault.code(), key, || match item.link {
                Some(rate) if self.engine.fault(Key::Item(rate)) == Some(fault) => {
                    format!("its rate, {}, is broken: {}", estimate.title(rate), fault.cause())
                }
                _ => fault.cause().to_owned(),
            });
        }
        if self.engine.state.product(item).is_some() && !estimate.has_children(id) {
            return;
        }
        let Some(program) = self.engine.program(id).filter(|_| !self.engine.is_on_cycle(key))
        else {
            return;
        };
        self.measures(key);
        if overruled::in_item(item) {
            self.report(Code::BadRecord, key, || overruled::CAUSE.to_owned());
        }
        let children = self.engine.children(id);
        let children = children.as_ref();
        let money = self.engine.pricer();
        let mut trace = |pricer: Pricer<'_>| {
            let mut seen =
                |it: &Value, outcome: &Outcome| self.value(pricer, key, it, outcome, children);
            pricer.trace_price(&program, children, &mut seen)
        };
        let own = item.values.iter().filter_map(|it| it.terms().measure.as_ref());
        own.collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(|it| _ = trace(money.in_measure(Some(it))));
        let Ok(price) = trace(money) else { return };
        // A programme or a list of materials need not be priced, until something costs it.
        let needs_price = || item.work_kind().is_none() || self.engine.is_costed(id);
        if price.iter().any(|term| term.amount.flags.unpriced) && needs_price() {
            self.report(Code::Unpriced, key, || match item.prices().count() {
                0 | 1 => "it has no price, and counts as zero".to_owned(),
                _ => "one of its values has no amount, and counts as zero".to_owned(),
            });
        }
        if let Some(children) = children {
            let uses_children = price.iter().any(|term| term.amount.flags.from_children);
            self.parent(id, item, children, uses_children);
        }
        self.markup(id, &program);
        self.percentage(id, item);
        item.quantities.iter().for_each(|it| self.formula(money, key, it.terms().formula.as_ref()));
    }

    pub fn shared_value(&mut self, id: SharedValueId) {
        let (key, pricer) = (Key::SharedValue(id), self.engine.pricer());
        let Some(shared) = self.engine.estimate().shared_values.get(id) else { return };
        if overruled::in_value(&shared.content) {
            self.report(Code::BadRecord, key, || overruled::CAUSE.to_owned());
        }
        if pricer.reads_children(id) || self.engine.is_on_cycle(key) {
            return shared.content.walk().for_each(|(_, value)| self.terms(key, value));
        }
        let pricer = pricer.in_measure(shared.content.terms().measure.as_ref());
        _ = pricer.trace_value(&shared.content, None, &mut |value, outcome| {
            self.value(pricer, key, value, outcome, None);
        });
    }

    pub fn parameter(&mut self, id: ParameterId) {
        let parameter = self.engine.estimate().parameters.get(id);
        self.formula(
            self.engine.pricer(),
            Key::Parameter(id),
            parameter.and_then(|it| it.quantity.terms().formula.as_ref()),
        );
        if let Some(Err(fault)) = parameter.map(|it| self.engine.pricer().quantity(&it.quantity))
            && fault.code() != Code::Cycle
        {
            self.report(fault.code(), Key::Parameter(id), || fault.cause().to_owned());
        }
    }

    /// Reports what only the whole estimate shows.
    pub fn finish(self) {
        if self.has_dated_values && self.engine.estimate().settings.valuation_date.is_none() {
            let message = "some prices hold only for a period, and there is no valuation date";
            self.findings.add(Code::NoValuationDate, message.to_owned(), []);
        }
        for (first, second) in similar::pairs(self.categories.keys()) {
            let holders = [first, second].map(|name| self.categories[name]);
            let [one, other] = holders.map(|key| key.title(self.engine.estimate()));
            let message =
                format!("the categories {first:?} in {one} and {second:?} in {other} look alike");
            self.findings.add(
                Code::SimilarCategory,
                message,
                holders.into_iter().filter_map(Key::item),
            );
        }
    }

    /// Builds the message only if it will be listed.
    pub fn report(&mut self, code: Code, key: Key, cause: impl FnOnce() -> String) {
        if !self.findings.quota.admits(code) {
            return;
        }
        let message = format!("{}: {}", key.title(self.engine.estimate()), cause());
        match key {
            Key::Item(item) => self.findings.list(code, message, [item]),
            _ => self.findings.list(code, message, self.engine.users(key)),
        }
    }

    pub fn base(&mut self, owner: Owner) {
        if let Some(fault) = self.engine.fault(Key::Base(owner)) {
            self.report(fault.code(), owner.into(), || fault.cause().to_owned());
        }
    }

    /// A fault in another measure leaves the money as it is.
    fn measures(&mut self, key: Key) {
        let cost = if self.has_measures { self.engine.cost_of(key) } else { Cost::ZERO };
        for (name, part) in cost.measures() {
            if let Some(fault) = part.total().err().filter(|it| it.code() != Code::Cycle) {
                self.report(fault.code(), key, || format!("in {name}, {}", fault.cause()));
            }
        }
    }

    fn markup(&mut self, id: ItemId, item: &ItemProgram<'_>) {
        if let Some(markup) =
            item.markup.as_ref().filter(|_| item.has_price() || item.values.is_empty())
            && let Some(category) = &markup.terms.of_category
            && let Ok(on) = self.engine.pricer().marked_up_sum(markup)
            && on.category(category).is_none()
        {
            let cause =
                || format!("it is a markup on {category:?}, which none of its siblings has");
            self.report(Code::EmptyCategory, Key::Item(id), cause);
        }
    }

    fn percentage(&mut self, id: ItemId, item: &Item) {
        if !item.is_percentage() {
            return;
        }
        let pricer = self.engine.pricer();
        for formula in item.values.iter().filter_map(|value| value.terms().formula.as_ref()) {
            if let Ok(percent) = pricer.formula(formula).map(|it| it.amount.normalize())
                && !percent.is_zero()
                && percent.abs() < Decimal::ONE
                && formulas::has_percent_sign(self.engine.estimate(), formula)
            {
                let cause = || format!("its formula makes it a markup of only {percent}%");
                self.report(Code::PercentOfPercent, Key::Item(id), cause);
            }
        }
    }

    fn formula(&mut self, pricer: Pricer<'_>, key: Key, formula: Option<&Formula>) {
        let Some(formula) = formula else { return };
        for name in formulas::empty_categories(&pricer, formula) {
            let cause = || format!("its formula sums {name:?}, which none of those items has");
            self.report(Code::EmptyCategory, key, cause);
        }
    }

    fn terms(&mut self, key: Key, value: &Value) {
        let terms = value.terms();
        self.has_dated_values |= terms.valid_from.is_some() || terms.valid_until.is_some();
        if let Some(label) = value.label().filter(|label| !self.categories.contains_key(*label)) {
            self.categories.insert(label.clone(), key);
        }
        if let Some(condition) = &terms.condition {
            let is_off = self.engine.estimate().settings.conditions_off.contains(condition);
            let state = if is_off { "is switched off" } else { "is taken to hold" };
            let cause = || format!("a value depends on the condition {condition:?}, which {state}");
            self.report(Code::ConditionalValue, key, cause);
        }
    }

    fn value(
        &mut self,
        pricer: Pricer<'_>,
        key: Key,
        value: &Value,
        outcome: &Outcome,
        children: Option<&Cost>,
    ) {
        self.terms(key, value);
        let Ok(Some(amount)) = outcome else { return };
        self.formula(pricer, key, value.terms().formula.as_ref());
        let expr = value.expr(children.is_some());
        if let (Expr::Children(Some(category)), Some(children)) = (expr, children)
            && pricer.part_of(children).is_ok_and(|it| it.category(category).is_none())
        {
            let cause = || format!("it sums {category:?}, which none of its children has");
            self.report(Code::EmptyCategory, key, cause);
        }
        self.stored_amount(pricer, key, value, expr, amount);
    }
}
