//! An item's rate and amount in each measure other than money, and their formulas.

use costgraph_model::{Basis, Decimal, Text, Value};

use super::item::ItemRow;
use crate::sheet::tags::{BROKEN, is_same};
use crate::sheet::write::page::Content;
use crate::sheet::write::plan::Column;

/// Where a row's amount in one measure comes from, in the sheet and when that is read again.
enum Source {
    /// Its own cell, which may be empty.
    Typed(Option<Decimal>),
    /// The row of its rate, by this formula.
    Linked(String, Decimal),
    /// The rows under it, whose sum is its rate.
    BuiltUp(Decimal),
    /// The rows under it, of which it is the subtotal.
    Section,
    Broken,
}

impl<'a> ItemRow<'a> {
    pub fn measure_rate(&self, at: usize) -> Content<'a> {
        match self.source(at) {
            Source::Typed(Some(rate)) => Content::Number(rate),
            Source::Linked(formula, rate) => Content::Formula(formula, Some(rate)),
            Source::BuiltUp(rate) if self.plan.is_live() => {
                Content::Formula(self.pen.children(self.spot, Column::Measure(at)), Some(rate))
            }
            Source::Broken => Content::text(BROKEN),
            Source::Typed(None) | Source::BuiltUp(_) | Source::Section => Content::Empty,
        }
    }

    /// A copy of a rate that is a formula, which shows whether the rate was typed over.
    pub fn derived_measure_rate(&self, at: usize) -> Content<'a> {
        Some(self.measure_rate(at))
            .filter(|it| matches!(it, Content::Formula(..)))
            .unwrap_or_default()
    }

    /// A row without the measure has its formula all the same, so that a rate can be typed in.
    pub fn measure_amount(&self, at: usize) -> Content<'a> {
        let (source, rate) = (self.source(at), self.own(Column::MeasureRate(at)));
        let total = self.cost.measure(&self.plan.measures[at]).map(|it| it.total().ok());
        if !self.plan.is_live() {
            let figure = |total: Option<_>| total.map_or(Content::text(BROKEN), Content::Number);
            return total.map(figure).unwrap_or_default();
        }
        let formula = match (&source, &self.item.details().markup) {
            (Source::Section, _) => Some(self.pen.children(self.spot, Column::Measure(at))),
            (_, Some(markup)) if self.printed.is_percentage => {
                let column = Some(Column::Measure(at)).filter(|_| markup.of_category.is_none());
                let base = column.and_then(|it| self.pen.base_of(self.spot, markup.on, it));
                base.map(|base| format!("{base}*{rate}/100"))
            }
            _ => Some(self.extended(rate.clone())),
        };
        let once_mended = |cell: String, formula: String| {
            let (test, word) = (format!("ISNUMBER({cell})"), format!("\"{BROKEN}\""));
            Content::Formula(self.pen.call("IF", &[&test, &formula, &word]), None)
        };
        match (formula, total) {
            (Some(formula), _) if self.fault.is_some() => {
                once_mended(self.own(Column::Amount), formula)
            }
            (Some(formula), Some(None)) => once_mended(rate, formula),
            (Some(formula), total) => {
                Content::Formula(formula, total.flatten().or(Some(Decimal::ZERO)))
            }
            (None, Some(Some(total))) => self.freeze().unwrap_or(Content::Number(total)),
            (None, Some(None)) => Content::text(BROKEN),
            (None, None) => Content::Empty,
        }
    }

    /// The measures that are quoted on another basis than the row's unit says.
    pub fn other_bases(&self) -> Vec<(Text, Option<Basis>)> {
        if !self.item.quantities.is_empty() || self.printed.is_percentage {
            return Vec::new();
        }
        let estimate = self.plan.estimate;
        let basis = |value: &Value| estimate.resolve_value(value)?.terms().basis.clone();
        let other = |name: &Text| {
            let bases = self.item.values_in(Some(name)).map(basis);
            let own = bases.reduce(|first, next| first.filter(|it| Some(it) == next.as_ref()))?;
            (own != self.plan.amounts.figures(self.id).basis).then(|| (name.clone(), own))
        };
        self.plan.measures.iter().filter_map(other).collect()
    }

    fn source(&self, at: usize) -> Source {
        let name = &self.plan.measures[at];
        if self.cost.measure(name).is_some_and(|it| it.total().is_err()) {
            return Source::Broken;
        }
        let rate = self.printed.measure(name);
        if self.item.values_in(Some(name)).next().is_some() || self.printed.is_percentage {
            return Source::Typed(rate);
        }
        if let Some(link) = self.link.as_ref().filter(|it| it.reads_back) {
            let (column, theirs) = self.offer_of(link, at);
            let rate = rate.unwrap_or_default();
            return match is_same(theirs.saturating_mul(link.times), rate) {
                true => Source::Linked(self.follow(link, column, column), rate),
                false => self.freeze().unwrap_or(Source::Typed(Some(rate))),
            };
        }
        match self.sum_below(at) {
            Some(source) => source,
            // An empty cell would be read as the sum of the rows under it.
            None if self.is_parent() && self.fault.is_none() => {
                self.freeze().unwrap_or(Source::Typed(rate.or(Some(Decimal::ZERO))))
            }
            None => Source::Typed(rate),
        }
    }

    /// Set if the rows under this one give its amount.
    fn sum_below(&self, at: usize) -> Option<Source> {
        let (plan, name) = (self.plan, &self.plan.measures[at]);
        let total = |id| plan.amounts.cost(id).measure(name)?.total().ok();
        let children = plan.estimate.outline.children(self.id).filter(|_| self.is_parent());
        let sum = children.filter_map(total).fold(Decimal::ZERO, Decimal::saturating_add);
        let times = self.printed.quantity.filter(|_| self.is_built_up());
        let amount = sum.checked_mul(times.unwrap_or(Decimal::ONE))?;
        let source = if self.is_built_up() { Source::BuiltUp(sum) } else { Source::Section };
        (self.is_parent() && is_same(amount, total(self.id).unwrap_or_default())).then_some(source)
    }

    /// The column in which a rate's row shows what it offers in a measure, and the figure there.
    fn offer_of(&self, link: &super::figures::Link, at: usize) -> (Column, Decimal) {
        let (plan, name) = (self.plan, &self.plan.measures[at]);
        let work_out = || {
            let Some(row) = Self::new(plan, link.spot, link.rate) else {
                return (Column::MeasureRate(at), Decimal::ZERO);
            };
            let is_linked = row.link.as_ref().is_some_and(|it| it.reads_back);
            let is_typed =
                row.item.values_in(Some(name)).next().is_some() || row.printed.is_percentage;
            match row.sum_below(at).filter(|_| !is_linked && !is_typed) {
                Some(Source::Section) => {
                    let total = row.cost.measure(name).and_then(|it| it.total().ok());
                    (Column::Measure(at), total.unwrap_or_default())
                }
                _ => (Column::MeasureRate(at), row.printed.measure(name).unwrap_or_default()),
            }
        };
        *plan.offers.borrow_mut().entry((link.rate, at)).or_insert_with(work_out)
    }
}
