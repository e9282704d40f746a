//! Turns a value into what IFC can say, and an extra for the rest.
//!
//! The calls through components end within the model's depth.

use costgraph_model::number::{PLACES, round};
use costgraph_model::{
    ALL_CATEGORIES, Basis, Code, Decimal, Expr, Fault, Formula, ItemId, Operator, Terms, Text,
    Value,
};

use super::Writer;
use super::arithmetic::{Expression, Scaling};
use crate::ifc::extras::{Added, BASE, RecordExtra};

/// An entry in a list of values.
pub(super) enum Listed<'v> {
    /// The record of a shared value.
    Shared(u64),
    Own(Plain<'v>),
}

/// One value's record to be.
#[derive(Default)]
pub(super) struct Plain<'v> {
    /// Where its description, basis, dates and condition are.
    pub terms: Option<&'v Terms>,
    pub name: &'v str,
    pub category: Option<Text>,
    /// In IFC2X3: it is an environmental impact in this measure.
    pub measure: Option<Text>,
    pub amount: Option<Decimal>,
    /// The amount is only a copy of a result, which a record need not hold.
    pub is_cache: bool,
    pub ratio: bool,
    pub currency: Option<&'v Text>,
    pub operator: Option<Operator>,
    pub components: Vec<Listed<'v>>,
    /// A formula of ours was put around it.
    is_base: bool,
    pub extra: Option<Box<RecordExtra>>,
}

/// Where a value is evaluated.
#[derive(Clone, Copy)]
pub(super) enum Setting {
    /// On an item with children.
    Parent(ItemId),
    /// On a line, or in a mere breakdown.
    Line,
    /// Wherever it is listed.
    Shared,
}

impl<'v> Plain<'v> {
    fn number(amount: Decimal, ratio: bool) -> Self {
        Self { amount: Some(amount), ratio, ..Self::default() }
    }

    fn fold(operator: Operator, operands: impl IntoIterator<Item = Self>) -> Self {
        let components = operands.into_iter().map(Listed::Own).collect();
        Self { operator: Some(operator), components, is_cache: true, ..Self::default() }
    }

    /// The sum of an item's children, spread over its quantity if it has one.
    pub fn sum_of_children(total: Option<Decimal>, quantity: Option<Decimal>) -> Self {
        let category = Some(ALL_CATEGORIES.into());
        let sum = Self { category, amount: total, is_cache: true, ..Self::default() };
        let divided =
            |sum, quantity| Self::fold(Operator::Divide, [sum, Self::number(quantity, true)]);
        quantity.into_iter().fold(sum, divided).added(Added::Sum)
    }

    /// An amount that the estimate works out, and other programs cannot.
    pub fn worked_out(why: Added, amount: Option<Decimal>, category: Option<Text>) -> Self {
        let name = if why == Added::Rounding { "Rounding" } else { "" };
        Self { name, category, amount, ..Self::default() }.added(why)
    }

    /// The same amount, such that its category never sums an item's children.
    pub fn labelling_only(mut self) -> Self {
        let (Some(why), Some(category)) = (self.extra().added, self.category.clone()) else {
            return self;
        };
        let inner = Self { amount: self.amount, ..Self::default() };
        let (name, category, amount) = (self.name, Some(category), self.amount);
        Self { name, category, amount, ..Self::fold(Operator::Add, [inner]) }.added(why)
    }

    fn added(mut self, why: Added) -> Self {
        self.extra().added = Some(why);
        self.sealed()
    }

    pub fn extra(&mut self) -> &mut RecordExtra {
        self.extra.get_or_insert_default()
    }

    pub fn basis(&self) -> Option<&'v Basis> {
        self.terms?.basis.as_ref()
    }

    /// Notes the arithmetic, so that a reader can tell whether another program has changed it.
    fn sealed(mut self) -> Self {
        let (mut words, mut pending) = (Vec::new(), vec![&self]);
        while let Some(plain) = pending.pop() {
            words.push(match plain.operator {
                _ if plain.is_base => BASE.to_owned(),
                Some(operator) => {
                    pending.extend(plain.components.iter().rev().filter_map(|it| match it {
                        Listed::Own(operand) => Some(operand),
                        Listed::Shared(_) => None,
                    }));
                    format!("{}/{}", operator.keyword(), plain.components.len())
                }
                None if plain.is_cache => ALL_CATEGORIES.to_owned(),
                None => plain.amount.map_or("$".to_owned(), |it| it.normalize().to_string()),
            });
        }
        self.extra().written = words.join(" ");
        self
    }

    fn of_expression(expression: Expression, ratio: bool) -> Self {
        let (operator, operands) = match expression {
            Expression::Number(number) => return Self::number(number, ratio),
            Expression::Fold(operator, operands, _) => (operator, operands),
        };
        let scales = matches!(operator, Operator::Multiply | Operator::Divide);
        let lower = |(at, operand)| Self::of_expression(operand, ratio || (scales && at > 0));
        Self { ratio, ..Self::fold(operator, operands.into_iter().enumerate().map(lower)) }
    }

    fn broken(fault: Fault) -> Self {
        let mut plain = Self::default();
        plain.extra().fault = Some(fault);
        plain.sealed()
    }
}

impl<'a> Writer<'a> {
    pub(super) fn lower_listed(&mut self, value: &'a Value, setting: Setting) -> Listed<'a> {
        if value.terms().shared.is_none() || self.has_unsaid_measure(value) {
            return Listed::Own(self.lower(value, setting));
        }
        self.shared_value_id(value).map(Listed::Shared).unwrap_or_else(|| {
            let cause = "it stands for a shared value that is missing, or that stands for itself";
            Listed::Own(Plain::broken(Fault::new(Code::MissingEntity, cause)))
        })
    }

    pub(super) fn lower(&mut self, value: &'a Value, setting: Setting) -> Plain<'a> {
        let terms = value.terms();
        if self.sets_value_aside(value) {
            let (name, category) =
                (terms.name.as_deref().unwrap_or_default(), terms.category.clone());
            let measure = terms.measure.clone().filter(|_| self.is_ifc2x3());
            // In a cost's record, other programs would take a measure for money.
            let amount = self.result(value, setting).filter(|_| measure == terms.measure);
            let category = category.filter(|_| value.is_money());
            let mut plain =
                Plain { terms: Some(terms), name, category, measure, amount, ..Plain::default() };
            plain.extra().whole = Some(self.portable(value));
            return plain.sealed();
        }
        let mut plain = self.lower_amount(value, setting);
        let off = &self.estimate.settings.conditions_off;
        let scaling = match &terms.modifiers {
            _ if terms.condition.as_ref().is_some_and(|it| off.contains(it)) => Scaling::TO_NOTHING,
            Some(modifiers) => Scaling::of(modifiers).unwrap_or(Scaling::NONE),
            None => Scaling::NONE,
        };
        // On a parent, IFC takes the category of a bare amount for a sum of children.
        let is_bare = plain.operator.is_none() || plain.components.is_empty();
        let is_label = terms.label_only || terms.formula.is_some() || terms.fault.is_some();
        let may_sum = is_bare
            && terms.category.is_some()
            && !matches!(setting, Setting::Line)
            && !self.is_ifc2x3();
        if scaling != Scaling::NONE || (may_sum && is_label) {
            plain.category = terms.category.clone().filter(|_| may_sum && !is_label);
            plain = scaled(plain, scaling).sealed();
            let is_off = scaling == Scaling::TO_NOTHING;
            plain.amount = if is_off { Some(Decimal::ZERO) } else { self.result(value, setting) };
        }
        plain.terms = Some(terms);
        plain.name = terms.name.as_deref().unwrap_or_default();
        (plain.category, plain.measure) = (terms.category.clone(), terms.measure.clone());
        if terms.label_only || terms.modifiers.is_some() {
            plain.extra().label_only = terms.label_only;
            plain.extra().modifiers = terms.modifiers.clone();
            plain.extra().modifiers.iter_mut().for_each(|it| it.stored_result = None);
        }
        self.note_category(&mut plain, terms);
        if let Some(basis) = terms.basis.as_ref().filter(|it| !self.can_say(&it.unit)) {
            plain.extra().unit = Some(basis.unit.clone());
        }
        plain
    }

    /// A value's amount and where it comes from, without its labels and modifiers.
    fn lower_amount(&mut self, value: &'a Value, setting: Setting) -> Plain<'a> {
        let terms = value.terms();
        let expr = value.expr(matches!(setting, Setting::Parent(_)));
        if let Expr::Broken(fault) = expr {
            return Plain::broken(fault.clone());
        }
        let is_fold = matches!(expr, Expr::Fold(..));
        let inner = if is_fold { setting } else { Setting::Line };
        let mut plain = Plain {
            amount: value.amount(),
            ratio: terms.ratio,
            currency: terms.currency.as_ref(),
            operator: terms.operator,
            components: terms.components.iter().map(|it| self.lower_listed(it, inner)).collect(),
            ..Plain::default()
        };
        match expr {
            Expr::Formula(formula) => return self.lower_formula(plain, formula),
            Expr::Fold(..) | Expr::Children(_) => {
                let unmodified =
                    terms.modifiers.as_ref().map(|_| value.clone().with(|it| it.modifiers = None));
                let result = self.result(unmodified.as_ref().unwrap_or(value), setting);
                plain.amount = result.and_then(|result| self.in_currency(result, plain.currency));
                plain.is_cache = true;
            }
            Expr::Amount(_) | Expr::Shared(_) | Expr::Broken(_) => {}
        }
        plain
    }

    fn lower_formula(&mut self, mut plain: Plain<'a>, formula: &Formula) -> Plain<'a> {
        let overruled = plain.operator.take();
        if plain.components.is_empty()
            && plain.currency.is_none()
            && let Some(expression) = Expression::of(formula)
        {
            plain = Plain::of_expression(expression, plain.ratio);
        }
        plain.amount = self.amounts.value(None, &formula.clone().into()).map(|it| it.normalize());
        plain.is_cache = false;
        plain.extra().operator = overruled;
        plain.extra().formula = Some(self.portable(formula));
        plain.sealed()
    }

    fn result(&self, value: &Value, setting: Setting) -> Option<Decimal> {
        let owner = match setting {
            Setting::Parent(item) => Some(item),
            // It comes to something else on each item that lists it.
            Setting::Shared if self.amounts.needs_children(value) => return None,
            Setting::Shared | Setting::Line => None,
        };
        self.amounts.value(owner, value).map(|amount| round(amount, PLACES).normalize())
    }

    /// An amount of the estimate's currency in another.
    fn in_currency(&self, amount: Decimal, currency: Option<&Text>) -> Option<Decimal> {
        let Some(currency) = currency else { return Some(amount) };
        let one = Value::from(Decimal::ONE).with(|terms| terms.currency = Some(currency.clone()));
        Some(round(amount.checked_div(self.amounts.value(None, &one)?)?, PLACES).normalize())
    }
}

/// A formula around `base`.
fn scaled(mut base: Plain<'_>, Scaling { times, plus }: Scaling) -> Plain<'_> {
    let currency = base.currency;
    base.is_base = true;
    let factor = Plain::number(times.normalize(), true);
    let addition = Plain { currency, ..Plain::number(plus.normalize(), false) };
    match (times == Decimal::ONE, plus.is_zero()) {
        (true, true) => Plain::fold(Operator::Add, [base]),
        (true, false) => Plain::fold(Operator::Add, [base, addition]),
        (false, true) => Plain::fold(Operator::Multiply, [base, factor]),
        (false, false) => {
            Plain::fold(Operator::Add, [Plain::fold(Operator::Multiply, [base, factor]), addition])
        }
    }
}
