//! What one value comes to. Components are walked with a stack of frames.

use costgraph_model::{Basis, Code, Cost, Decimal, Expr, Fault, Ref, SharedValueId, Text, Value};
use rustc_hash::FxHashMap;

use super::fold::Frame;
use super::{Amount, Flags, Output, Pricer, ValueOutput, bound, missing};
use crate::key::Key;

/// What a value comes to, or `None` if it does not apply.
pub type Outcome = Result<Option<Amount>, Fault>;

/// Why a value does not apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exclusion {
    /// The valuation date is outside its period.
    OutOfDate,
    /// Its condition is switched off.
    SwitchedOff,
}

/// The shared values that one parent has evaluated among its own children.
pub(super) type Memo = FxHashMap<SharedValueId, Outcome>;

impl<'a> Pricer<'a> {
    /// What a value is on an item with or without children, or why it does not apply.
    #[inline]
    pub fn expr<'v>(&self, value: &'v Value, has_children: bool) -> Result<Expr<'v>, Exclusion> {
        let (expr, terms) = (value.expr(has_children), value.terms());
        let is_dated = terms.valid_from.is_some() || terms.valid_until.is_some();
        let is_off = |condition| self.inputs.conditions_off().contains(condition);
        match expr {
            Expr::Broken(_) | Expr::Shared(_) => Ok(expr),
            _ if is_dated && self.inputs.valuation_date().is_some_and(|it| !terms.holds_on(it)) => {
                Err(Exclusion::OutOfDate)
            }
            _ if terms.condition.as_ref().is_some_and(is_off) => Err(Exclusion::SwitchedOff),
            _ => Ok(expr),
        }
    }

    /// What `value` comes to on an item whose children come to `children`. It is evaluated in the
    /// measure that it names, or else in this one.
    pub fn value(&self, value: &Value, children: Option<&Cost>) -> Outcome {
        self.trace_value(value, children, &mut |_, _| {})
    }

    /// As [`Self::value`], and shows `seen` each value that was evaluated on the way.
    pub(crate) fn trace_value(
        &self,
        value: &Value,
        children: Option<&Cost>,
        seen: &mut dyn FnMut(&Value, &Outcome),
    ) -> Outcome {
        let pricer = self.in_measure(value.terms().measure.as_ref().or(self.measure));
        pricer.trace(value, children, &mut Memo::default(), seen)
    }

    #[inline]
    pub(super) fn trace(
        &self,
        value: &Value,
        children: Option<&Cost>,
        memo: &mut Memo,
        seen: &mut dyn FnMut(&Value, &Outcome),
    ) -> Outcome {
        let (mut frames, mut next, mut pricer) = (Vec::new(), value, *self);
        loop {
            let expr = pricer.expr(next, children.is_some());
            let mut outcome = match (pricer.admit(next.terms().measure.as_ref()), expr) {
                (Err(fault), _) => Err(fault),
                (_, Ok(Expr::Broken(fault))) => Err(fault.clone()),
                (_, Err(_)) => Ok(None),
                (_, Ok(Expr::Fold(operator, operands))) => {
                    frames.push(Frame::new(next, pricer.measure, Some(operator), operands));
                    next = &operands[0];
                    continue;
                }
                (_, Ok(Expr::Shared(shared))) => match pricer.shared(shared, children, memo) {
                    Ok(outcome) => outcome,
                    Err(content) => {
                        let only = std::slice::from_ref(content);
                        frames.push(Frame::new(next, pricer.measure, None, only));
                        (next, pricer.measure) = (content, content.terms().measure.as_ref());
                        continue;
                    }
                },
                (_, Ok(Expr::Formula(formula))) => pricer.formula(formula).and_then(|number| {
                    let flags = Flags { incomplete: number.incomplete, ..Flags::default() };
                    pricer.priced(next, number.amount, flags)
                }),
                (_, Ok(Expr::Children(category))) => {
                    let sum = pricer.sum_of_children(category, children.unwrap_or(&super::NOTHING));
                    pricer.finish(next, sum.map(Some))
                }
                (_, Ok(Expr::Amount(Some(amount)))) => {
                    pricer.priced(next, amount, Flags::default())
                }
                (_, Ok(Expr::Amount(None))) => {
                    let flags = Flags { unpriced: true, ..Flags::default() };
                    pricer.finish(next, Ok(Some(Amount::new(Decimal::ZERO, flags))))
                }
            };
            seen(next, &outcome);
            next = loop {
                let Some(mut frame) = frames.pop() else { return outcome };
                pricer.measure = frame.measure;
                frame.take(outcome);
                if let Some(operand) = frame.next_operand() {
                    frames.push(frame);
                    break operand;
                }
                outcome = match frame.value.terms().shared.as_ref().and_then(Ref::id) {
                    Some(shared) => memo.entry(shared).or_insert(frame.so_far).clone(),
                    None => pricer.finish(frame.value, frame.so_far),
                };
                seen(frame.value, &outcome);
            };
        }
    }

    /// The basis that `value`, or the shared value that it stands for, is quoted on.
    #[inline]
    pub fn basis(&self, value: &Value) -> Option<Basis> {
        let Some(shared) = &value.terms().shared else { return value.terms().basis.clone() };
        self.shared_output(shared.id()?).ok()?.basis.clone()
    }

    /// Whether each parent has to evaluate a shared value among its own children.
    pub fn reads_children(&self, shared: SharedValueId) -> bool {
        self.shared_output(shared).is_ok_and(|it| it.reads_children)
    }

    pub(super) fn value_output(&self, value: &Value) -> ValueOutput {
        let reads_children = value.walk().any(|(_, inner)| match self.expr(inner, true) {
            Ok(Expr::Children(_)) => true,
            Ok(Expr::Shared(shared)) => shared.id().is_some_and(|id| self.reads_children(id)),
            _ => false,
        });
        let (basis, measure) = (self.basis(value), value.terms().measure.clone());
        ValueOutput { outcome: self.value(value, None), basis, measure, reads_children }
    }

    fn shared_output(&self, id: SharedValueId) -> Result<&'a ValueOutput, Fault> {
        match self.output(Key::SharedValue(id))? {
            Output::Value(output) => Ok(output),
            _ => Err(missing()),
        }
    }

    /// A shared value's outcome, or its content if this parent has yet to evaluate it for itself.
    fn shared(
        &self,
        shared: &Ref<SharedValueId>,
        children: Option<&Cost>,
        memo: &Memo,
    ) -> Result<Outcome, &'a Value> {
        let found = bound(shared).and_then(|id| {
            let output = self.shared_output(id)?;
            self.admit(output.measure.as_ref()).map(|()| (id, output))
        });
        match found {
            Err(fault) => Ok(Err(fault)),
            Ok((id, output)) if output.reads_children && children.is_some() => {
                match memo.get(&id) {
                    Some(outcome) => Ok(outcome.clone()),
                    None => self.inputs.shared_value(id).map_or_else(|| Ok(Err(missing())), Err),
                }
            }
            Ok((_, output)) => Ok(output.outcome.clone()),
        }
    }

    /// Refuses a part that names another measure. One that names none is only a number.
    #[inline]
    fn admit(&self, named: Option<&Text>) -> Result<(), Fault> {
        let Some(other) = named.filter(|_| named != self.measure) else { return Ok(()) };
        let own = self.measure.map_or("money", |it| it);
        Err(Fault::new(Code::UnitMismatch, format!("it mixes {other} with {own}")))
    }

    #[inline]
    fn priced(&self, value: &Value, amount: Decimal, flags: Flags) -> Outcome {
        let amount = self.convert(amount, value.terms().currency.as_ref())?;
        self.finish(value, Ok(Some(Amount::new(amount, flags))))
    }

    /// Applies a value's modifiers and then its label.
    #[inline]
    fn finish(&self, value: &Value, outcome: Outcome) -> Outcome {
        let Some(mut amount) = outcome? else { return Ok(None) };
        let terms = value.terms();
        if let Some(modifiers) = terms.modifiers.as_ref().filter(|it| !it.steps.is_empty()) {
            let steps = self.modified(amount.total()?, modifiers, terms.currency.as_ref())?;
            amount = Amount::new(steps.last().copied().unwrap_or_default(), amount.flags);
        }
        match value.label() {
            Some(label) => amount.labelled(label).map(Some),
            None => Ok(Some(amount)),
        }
    }

    /// The children's total in this measure, or one category of it.
    #[inline]
    pub(super) fn sum_of_children(
        &self,
        category: Option<&Text>,
        children: &Cost,
    ) -> Result<Amount, Fault> {
        // A line that is broken in money is missing from every measure.
        let (lacks_a_line, children) = (!children.is_complete(), self.part_of(children)?);
        let mut amount = match category {
            None => Amount::of(children)?,
            Some(name) => {
                children.total().map_err(Fault::clone)?;
                let flags = Flags { incomplete: !children.is_complete(), ..Flags::default() };
                Amount::new(children.category(name).unwrap_or_default(), flags)
            }
        };
        amount.flags.incomplete |= lacks_a_line;
        amount.flags.from_children = true;
        Ok(amount)
    }
}
