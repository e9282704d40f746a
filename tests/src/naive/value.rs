//! What one value is worth.

use std::collections::BTreeMap;

use costgraph_model::{
    ALL_CATEGORIES, Code, Cost, Decimal, ModifierBasis, ModifierOperator, Operator, SharedValueId,
    Terms, Text, Value,
};
use rustc_hash::FxHashMap;

use super::arithmetic::{Sum, operate, over, percent, plus, times};
use super::measure::seen_in;
use super::needs::operands;
use super::{Outcome, Sheet, part_of};

/// An amount by category.
#[derive(Clone, Default)]
pub struct Split {
    pub rest: Decimal,
    pub categories: BTreeMap<Text, Decimal>,
    pub incomplete: bool,
    /// It was worked out from the item's children.
    pub is_subtotal: bool,
}

impl Split {
    pub fn of(cost: &Cost) -> Outcome<Self> {
        let categories: BTreeMap<_, _> = cost.categories().iter().cloned().collect();
        let rest = match part_of(cost, None)? {
            total if categories.is_empty() => total,
            total => Sum::of(categories.values().map(|part| -part).chain([total]))?,
        };
        Ok(Self { rest, categories, incomplete: !cost.is_complete(), is_subtotal: false })
    }

    pub fn total(&self) -> Outcome<Decimal> {
        self.categories.values().try_fold(self.rest, |sum, &part| plus(sum, part))
    }

    pub fn each(mut self, change: impl Fn(Decimal) -> Outcome<Decimal>) -> Outcome<Self> {
        self.rest = change(self.rest)?;
        for part in self.categories.values_mut() {
            *part = change(*part)?;
        }
        Ok(self)
    }

    pub fn plus(mut self, other: &Self) -> Outcome<Self> {
        self.rest = plus(self.rest, other.rest)?;
        for (name, &amount) in &other.categories {
            let part = self.categories.entry(name.clone()).or_default();
            *part = plus(*part, amount)?;
        }
        Ok(self.marked_by(other))
    }

    /// `amount` without a category, and as complete as this is.
    fn replaced_by(self, amount: Decimal) -> Self {
        Self { rest: amount, categories: BTreeMap::new(), ..self }
    }

    fn marked_by(mut self, other: &Self) -> Self {
        self.incomplete |= other.incomplete;
        self.is_subtotal |= other.is_subtotal;
        self
    }
}

/// The children of the item that lists a value, and what the shared values are worth among them.
pub struct Family<'a> {
    children: &'a Cost,
    shared: FxHashMap<SharedValueId, Outcome<Option<Split>>>,
}

impl<'a> Sheet<'a> {
    pub(super) fn work_out_shared_value(&mut self, id: SharedValueId) {
        let content = self.estimate.shared_values.get(id).map(|it| &it.content);
        let worth =
            content.ok_or(Code::MissingEntity).and_then(|it| self.value_as_listed(it, None));
        self.values.insert(id, (self.values.len(), worth));
        self.sources.extend(content.and_then(|it| self.source(it)).map(|source| (id, source)));
    }

    /// The value that `value` stands for.
    pub(super) fn source(&self, value: &'a Value) -> Option<&'a Value> {
        match &value.terms().shared {
            Some(shared) => self.sources.get(&shared.id()?).copied(),
            None => Some(value),
        }
    }

    /// Works out again, for one parent, every shared value that its `values` lead to.
    pub(super) fn family<'c>(&self, values: &[Value], children: &'c Cost) -> Family<'c> {
        let mut reached = BTreeMap::new();
        let mut waiting: Vec<_> = values.iter().collect();
        while let Some(value) = waiting.pop() {
            waiting.extend(operands(value));
            if let Some(id) = value.terms().shared.as_ref().and_then(|it| it.id())
                && let Some((turn, _)) = self.values.get(&id)
                && let Some(shared) = self.estimate.shared_values.get(id)
                && reached.insert(turn, (id, &shared.content)).is_none()
            {
                waiting.push(&shared.content);
            }
        }
        let mut family = Family { children, shared: FxHashMap::default() };
        for (id, content) in reached.into_values() {
            family.shared.insert(id, self.value_as_listed(content, Some(&family)));
        }
        family
    }

    /// In its own measure. `None` if it does not apply.
    pub(super) fn value_as_listed(
        &self,
        value: &Value,
        family: Option<&Family>,
    ) -> Outcome<Option<Split>> {
        self.value(value, family, value.terms().measure.as_ref())
    }

    /// Components nest only to a fixed depth, so this may recurse.
    fn value(
        &self,
        value: &Value,
        family: Option<&Family>,
        measure: Option<&Text>,
    ) -> Outcome<Option<Split>> {
        let terms = value.terms();
        let is_foreign = |it: &Value| !it.is_money() && it.terms().measure.as_ref() != measure;
        if is_foreign(value) {
            return Err(Code::UnitMismatch);
        }
        if let Some(fault) = &terms.fault {
            return Err(fault.code());
        }
        if let Some(shared) = &terms.shared {
            let id = shared.id().ok_or(Code::UnknownName)?;
            let alone = &self.values.get(&id).ok_or(Code::Cycle)?.1;
            if self.estimate.shared_values.get(id).is_some_and(|it| is_foreign(&it.content)) {
                return Err(Code::UnitMismatch);
            }
            let here = family.and_then(|family| family.shared.get(&id));
            return here.unwrap_or(alone).clone();
        }
        if !self.applies(terms) {
            return Ok(None);
        }
        let Some(worth) = self.before_modifiers(value, family, measure)? else { return Ok(None) };
        let mut worth = self.modified(worth, terms, measure)?;
        if let Some(label) = value.label() {
            worth.categories = BTreeMap::from([(label.clone(), worth.total()?)]);
            worth.rest = Decimal::ZERO;
        }
        Ok(Some(worth))
    }

    fn applies(&self, terms: &Terms) -> bool {
        let settings = &self.estimate.settings;
        let is_out_of_date = settings.valuation_date.is_some_and(|day| {
            terms.valid_from.is_some_and(|from| day < from)
                || terms.valid_until.is_some_and(|until| until < day)
        });
        let is_off = terms.condition.iter().any(|it| settings.conditions_off.contains(it));
        !is_out_of_date && !is_off
    }

    fn before_modifiers(
        &self,
        value: &Value,
        family: Option<&Family>,
        measure: Option<&Text>,
    ) -> Outcome<Option<Split>> {
        let terms = value.terms();
        if let Some(formula) = &terms.formula {
            let (amount, incomplete) = self.formula(formula, measure)?;
            let rest = self.in_home_currency(amount, terms, measure)?;
            return Ok(Some(Split { rest, incomplete, ..Split::default() }));
        }
        if let Some(operator) = terms.operator.filter(|_| !terms.components.is_empty()) {
            return self.fold(operator, &terms.components, family, measure);
        }
        if let (Some(category), Some(family), false) = (&terms.category, family, terms.label_only) {
            let children = &seen_in(family.children, measure);
            let incomplete = !children.is_complete();
            let sum = match category.as_str() {
                ALL_CATEGORIES => Split::of(children)?,
                name => Split { rest: part_of(children, Some(name))?, ..Split::default() },
            };
            return Ok(Some(Split { is_subtotal: true, incomplete, ..sum }));
        }
        let stored = value.amount().map(|amount| self.in_home_currency(amount, terms, measure));
        Ok(Some(Split { rest: stored.transpose()?.unwrap_or_default(), ..Split::default() }))
    }

    fn fold(
        &self,
        operator: Operator,
        operands: &[Value],
        family: Option<&Family>,
        measure: Option<&Text>,
    ) -> Outcome<Option<Split>> {
        let mut result = None::<Split>;
        for operand in operands {
            let may_be_left_out =
                operator == Operator::Add || (operator == Operator::Subtract && result.is_some());
            let next = match self.value(operand, family, measure)? {
                Some(next) => next,
                None if may_be_left_out => continue,
                None => return Err(Code::NoValidPrice),
            };
            result = Some(match (operator, result) {
                (Operator::Add | Operator::Subtract, None) => next,
                (Operator::Add, Some(so_far)) => so_far.plus(&next)?,
                (Operator::Subtract, Some(so_far)) => so_far.plus(&next.each(|it| Ok(-it))?)?,
                (_, None) => next.total().map(|total| next.replaced_by(total))?,
                (_, Some(so_far)) => {
                    let amount = operate(operator, so_far.rest, next.total()?)?;
                    so_far.replaced_by(amount).marked_by(&next)
                }
            });
        }
        Ok(result)
    }

    fn modified(&self, worth: Split, terms: &Terms, measure: Option<&Text>) -> Outcome<Split> {
        let Some(modifiers) = terms.modifiers.as_ref().filter(|it| !it.steps.is_empty()) else {
            return Ok(worth);
        };
        let base = worth.total()?;
        let is_running = modifiers.basis.ok_or(Code::NoModifierBasis)? == ModifierBasis::Running;
        let mut result = base;
        for step in &modifiers.steps {
            let (on, by) = (if is_running { result } else { base }, step.value);
            let changed = match step.operator {
                ModifierOperator::AddValue => plus(on, self.in_home_currency(by, terms, measure)?),
                ModifierOperator::SubtractValue => {
                    plus(on, -self.in_home_currency(by, terms, measure)?)
                }
                ModifierOperator::MultiplyValue => times(on, by),
                ModifierOperator::AddPercent => plus(on, percent(on, by)?),
                ModifierOperator::SubtractPercent => plus(on, -percent(on, by)?),
                ModifierOperator::MultiplyPercent => percent(on, by),
                other => unimplemented!("the naive evaluator has no rule for {other:?}"),
            }?;
            result = if is_running { changed } else { plus(result, plus(changed, -base)?)? };
        }
        Ok(worth.replaced_by(result))
    }

    /// Of two rates on one day the direct one wins, and of two like ones the later listed.
    fn in_home_currency(
        &self,
        amount: Decimal,
        terms: &Terms,
        measure: Option<&Text>,
    ) -> Outcome<Decimal> {
        let settings = &self.estimate.settings;
        let (Some(foreign), None) = (&terms.currency, measure) else { return Ok(amount) };
        let home = settings.currency.as_ref().ok_or(Code::CurrencyMismatch)?;
        let (home, foreign) = (home.to_ascii_uppercase(), foreign.to_ascii_uppercase());
        if home == foreign {
            return Ok(amount);
        }
        let mut best = None;
        for (position, rate) in settings.exchange_rates.iter().enumerate() {
            let (from, to) = (rate.from.to_ascii_uppercase(), rate.to.to_ascii_uppercase());
            let is_direct = from == foreign && to == home;
            let is_later = rate.date.zip(settings.valuation_date).is_some_and(|(it, day)| it > day);
            if (is_direct || (from == home && to == foreign))
                && !is_later
                && rate.rate > Decimal::ZERO
            {
                best = best.max(Some((rate.date, is_direct, position, rate.rate)));
            }
        }
        let (_, is_direct, _, rate) = best.ok_or(Code::CurrencyMismatch)?;
        if is_direct { times(amount, rate) } else { over(amount, rate) }
    }
}
