//! The figures of an item's row, and the formulas that keep them current.

use costgraph_model::{Decimal, Expr, Formula, ItemId, Text, Unit, Value};

use super::item::ItemRow;
use crate::html::is_measured_in_money;
use crate::sheet::tags::{BROKEN, is_same};
use crate::sheet::write::formula::refers_to_items;
use crate::sheet::write::page::Content;
use crate::sheet::write::plan::{Column, Spot};
use crate::sheet::write::{Pricing, Printed};

/// A rate link that a formula can follow.
pub struct Link {
    pub rate: ItemId,
    pub spot: Spot,
    /// What the rate is multiplied by, to be one for the line's unit.
    pub times: Decimal,
    /// The rate is a section, whose row has amounts and no rate.
    is_section: bool,
    /// The units as they are printed lead to the same factor.
    pub reads_back: bool,
}

impl<'a> ItemRow<'a> {
    pub fn find_link(&self) -> Option<Link> {
        let Pricing::Linked(rate) = self.printed.pricing else { return None };
        if !self.plan.is_live() || self.plan.unpriced {
            return None;
        }
        let link = || {
            let (spot, theirs) = (self.plan.spot(rate)?, self.plan.rates.get(&rate)?);
            let times = factor(&self.printed, theirs)?;
            let (is_section, reads_back) =
                (theirs.pricing == Pricing::Section, reads_back(&self.printed, theirs, times));
            let is_sound = self.plan.amounts.cost(rate).total().is_ok();
            is_sound.then_some(Link { rate, spot, times, is_section, reads_back })
        };
        link().or_else(|| self.freeze())
    }

    /// Notes that the row gets a figure where it should have a formula.
    pub fn freeze<T>(&self) -> Option<T> {
        self.plan.frozen.borrow_mut().insert(self.id);
        None
    }

    pub fn own(&self, column: Column) -> String {
        self.pen.cell(self.spot, column)
    }

    /// `figure`, as the result of `formula` if the file has formulas and there is one.
    fn live(
        &self,
        figure: Option<Decimal>,
        formula: impl FnOnce() -> Option<String>,
    ) -> Content<'a> {
        let Some(figure) = figure else { return Content::Empty };
        match self.plan.is_live().then(formula).flatten() {
            Some(formula) => Content::Formula(formula, Some(figure)),
            None => Content::Number(figure),
        }
    }

    pub fn values(&self) -> impl Iterator<Item = &'a Value> + Clone {
        self.item.prices().filter_map(|value| self.plan.estimate.resolve_value(value))
    }

    fn quantity_formulas(&self) -> impl Iterator<Item = &'a Formula> {
        let quantities = self.item.quantities.iter();
        let quantities = quantities.filter_map(|it| self.plan.estimate.resolve_quantity(it));
        quantities.filter_map(|it| it.terms().formula.as_ref()).filter(|it| refers_to_items(it))
    }

    pub fn has_formula(&self) -> bool {
        self.quantity_formulas().next().is_some() || self.values().any(depends_on_items)
    }

    pub fn quantity(&self) -> Content<'a> {
        if self.lacks_quantity() && self.plan.is_live() {
            return Content::text(BROKEN);
        }
        let is_price = self.plan.unpriced && is_measured_in_money(self.plan.estimate, self.item);
        self.live(self.printed.quantity.map(|it| if is_price { Decimal::ZERO } else { it }), || {
            let formula = self.quantity_formulas().next()?;
            let is_whole = self.item.quantities.len() == 1;
            self.pen.translate(formula).filter(|_| is_whole).or_else(|| self.freeze())
        })
    }

    /// The formula of the one value that gives `part` of the rate, if it refers to other rows.
    fn typed(&self, category: Option<&Text>, part: Decimal) -> Option<String> {
        if !self.is_parent() && !self.values().any(depends_on_items) {
            return None;
        }
        let labelled = self.values().filter(|value| value.label() == category);
        let is_own = |value: &Value| !depends_on_items(value) && !self.draws_on_children(value);
        if labelled.clone().all(is_own)
            && self.values().all(|it| it.label().is_some() || is_own(it))
        {
            return None;
        }
        let whole = |value: &&Value| self.plan.amounts.value(Some(self.id), value) == Some(part);
        let only = labelled.clone().next().filter(|_| labelled.count() == 1).filter(whole);
        let formula = only.filter(|it| it.terms().modifiers.is_none());
        let formula = formula.and_then(|it| self.pen.translate(it.terms().formula.as_ref()?));
        formula.or_else(|| self.freeze())
    }

    pub fn draws_on_children(&self, value: &Value) -> bool {
        let sums =
            |(_, it): (_, &Value)| matches!(it.expr(true), Expr::Shared(_) | Expr::Children(_));
        self.is_parent() && value.walk().any(sums)
    }

    fn has_parts(&self) -> bool {
        let is_shown = !self.plan.categories.is_empty() && !self.printed.is_percentage;
        is_shown && self.printed.parts.iter().any(|part| part.0.is_some())
    }

    fn is_blank(&self) -> bool {
        let pricing = self.printed.pricing;
        pricing == Pricing::Section || pricing == Pricing::BuiltUp && !self.plan.is_live()
    }

    pub fn part(&self, at: usize) -> Content<'a> {
        let category = self.plan.categories.get(at);
        let part = self.printed.part(category).filter(|_| self.has_parts() && !self.is_blank());
        let named = || self.pen.across(self.spot.1, Column::Part(0), Column::Part(at - 1));
        self.live(part, || match (&self.link, self.printed.pricing) {
            _ if !self.additions.is_empty() && category.is_some() => self.added_up(category),
            _ if !self.additions.is_empty() => {
                Some(format!("{}-{}", self.added_up(None)?, named()))
            }
            (None, Pricing::Own) => self.typed(category, part?),
            (None, Pricing::Linked(_)) => None,
            _ if category.is_none() => Some(format!("{}-{}", self.own(Column::Rate), named())),
            (Some(link), _) => Some(self.follow(link, Column::Part(at), Column::Share(at))),
            (None, _) => Some(self.pen.children(self.spot, Column::Share(at))),
        })
    }

    pub fn rate(&self) -> Content<'a> {
        let rate = match self.printed.pricing {
            _ if self.is_blank() => None,
            Pricing::BuiltUp => Some(self.printed.rate().unwrap_or_default()),
            _ if self.link.is_some() => Some(self.printed.rate().unwrap_or_default()),
            // To `ifc5d` a markup is a lump sum.
            _ if self.printed.is_percentage && !self.plan.is_live() => {
                self.printed.rate().and(self.cost.total().ok())
            }
            _ => self.printed.rate(),
        };
        self.live(rate, || match (&self.link, self.printed.pricing) {
            (Some(link), _) => Some(self.follow(link, Column::Rate, Column::Amount)),
            (None, Pricing::BuiltUp) => Some(self.pen.children(self.spot, Column::Amount)),
            _ if !self.additions.is_empty() => self.added_up(None),
            _ if self.has_parts() => {
                let last = Column::Part(self.plan.categories.len());
                Some(self.pen.across(self.spot.1, Column::Part(0), last))
            }
            _ => self.typed(self.printed.parts.first()?.0.as_ref(), rate?),
        })
    }

    pub fn follow(&self, link: &Link, of_rate: Column, of_section: Column) -> String {
        let cell = self.pen.cell(link.spot, if link.is_section { of_section } else { of_rate });
        if link.times == Decimal::ONE { cell } else { format!("{cell}*{}", link.times) }
    }

    pub fn amount(&self) -> Content<'a> {
        if self.fault.is_some() {
            let quantity = (!self.item.quantities.is_empty()).then(|| self.own(Column::Quantity));
            let is_number = |cell| format!("ISNUMBER({cell})");
            let typed: Vec<_> =
                quantity.into_iter().chain([self.own(Column::Rate)]).map(is_number).collect();
            let word = format!("\"{BROKEN}\"");
            let mended = self.extension().unwrap_or_else(|| word.clone());
            return Content::Formula(
                self.pen.call("IF", &[&typed.join("*"), &mended, &word]),
                None,
            );
        }
        let total = self.plan.priced(self.cost.total().ok());
        self.live(total.filter(|_| self.plan.is_live() || !self.plan.unpriced), || {
            self.extension().or_else(|| self.freeze())
        })
    }

    fn extension(&self) -> Option<String> {
        let formula = match &self.item.details().markup {
            _ if self.printed.pricing == Pricing::Section => {
                self.pen.children(self.spot, Column::Amount)
            }
            Some(markup) if self.printed.is_percentage => {
                format!("{}*{}/100", self.pen.marked_up(self.spot, markup)?, self.own(Column::Rate))
            }
            _ if self.printed.pricing == Pricing::BuiltUp && self.printed.quantity.is_none() => {
                self.own(Column::Rate)
            }
            _ => self.extended(self.pen.round(self.own(Column::Rate), self.rounding.rate)),
        };
        Some(self.pen.round(formula, self.rounding.amount))
    }

    /// `rate` for the row's whole quantity.
    pub fn extended(&self, rate: String) -> String {
        if self.printed.quantity.is_none() && !self.lacks_quantity() {
            return rate;
        }
        format!("{}*{rate}", self.pen.round(self.own(Column::Quantity), self.rounding.quantity))
    }

    pub fn share(&self, at: usize) -> Content<'a> {
        let category = &self.plan.categories[at];
        let share = self.cost.category(category);
        let extended =
            |at| self.pen.round(self.extended(self.own(Column::Part(at))), self.rounding.amount);
        self.live(share, || match self.printed.parts.len() {
            _ if self.printed.pricing == Pricing::Section => {
                Some(self.pen.children(self.spot, Column::Share(at)))
            }
            1 => Some(self.own(Column::Amount)),
            _ if self.printed.is_percentage => self.freeze(),
            _ if self.largest_category() != Some(category) => Some(extended(at)),
            // The largest takes what rounding leaves over.
            _ => {
                let column = |name: &Option<Text>| match name {
                    Some(name) => self.plan.category(name),
                    None => Some(self.plan.categories.len()),
                };
                let others = self.printed.parts.iter().filter_map(|part| column(&part.0));
                let others = others.filter(|&it| it != at).map(extended);
                Some(others.fold(self.own(Column::Amount), |rest, other| rest + "-" + &other))
            }
        })
    }

    fn largest_category(&self) -> Option<&Text> {
        self.cost.categories().iter().rev().max_by_key(|it| it.1.abs()).map(|it| &it.0)
    }
}

fn depends_on_items(value: &Value) -> bool {
    value.walk().any(|(_, it)| it.terms().formula.as_ref().is_some_and(refers_to_items))
}

/// The one number that turns each part of `rate` into that of `line`.
fn factor(line: &Printed, rate: &Printed) -> Option<Decimal> {
    let (ours, theirs) = (line.rate().unwrap_or_default(), rate.rate().unwrap_or_default());
    let times = match (&line.unit, &rate.basis) {
        _ if !theirs.is_zero() => ours.checked_div(theirs)?,
        (Some(unit), Some(basis)) if unit.factor != basis.unit.factor => return None,
        (Some(_), Some(basis)) => Decimal::ONE.checked_div(basis.amount)?,
        _ => Decimal::ONE,
    };
    // Both have their parts in the same order.
    let mut rest = rate.parts.iter();
    let fits = |(category, part): &(Option<Text>, Decimal)| {
        let scaled = rest.find(|it| it.0 == *category).and_then(|it| it.1.checked_mul(times));
        scaled.is_some_and(|scaled| is_same(scaled, *part))
    };
    line.parts.iter().all(fits).then(|| times.round_dp(20).normalize())
}

fn reads_back(line: &Printed, rate: &Printed, times: Decimal) -> bool {
    let is_known = |unit: &Unit| Unit::from(unit.symbol.as_str()) == *unit;
    match (&line.unit, &rate.basis) {
        (Some(unit), Some(basis)) => {
            let converts = *unit == basis.unit || is_known(unit) && is_known(&basis.unit);
            converts && basis.amount.is_integer()
        }
        _ => times == Decimal::ONE,
    }
}
