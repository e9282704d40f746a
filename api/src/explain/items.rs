//! Explains an item's total and its rate.

use costgraph_engine::Key;
use costgraph_engine::pricing::{Measure, Price, Rule, Term, scaled};
use costgraph_model::number::hundredth;
use costgraph_model::{
    ALL_CATEGORIES, Cost, Decimal, Item, ItemId, Markup, MarkupKind, ModifierBasis,
};

use super::answer::{Node, NodeKind};
use super::topic::{Branch, Explainer, Identity, Topic};
use super::words::{converted, joined, measured, number, operand, rounded_to, title};
use crate::figures::plain;

impl<'a> Explainer<'a> {
    pub fn item(&self, id: ItemId) -> Option<Branch<'a>> {
        let (item, children) = (self.estimate.items.get(id)?, self.view.children(id));
        let node = self.node(NodeKind::Item, title(self.estimate, id), Some(id));
        let node = node.costing(self.engine.cost_of(Key::Item(id)), None);
        let percentage = item.details().markup.as_ref().filter(|it| it.kind == MarkupKind::Percent);
        let branch = match (percentage, children) {
            (Some(markup), _) => self.percentage(node, id, item, markup)?,
            (None, Some(children)) if self.is_plain_sum(item) => {
                self.section(node, id, item, &children)
            }
            (None, None) if !item.costed_resources().is_empty() => self.resourced(node, id, item),
            (None, children) => self.line(node, id, item, children.as_ref()),
        };
        Some(branch.known_as(Identity::Key(Key::Item(id), None)))
    }

    /// An item's price, as a link or a formula reads it.
    pub fn rate(&self, id: ItemId) -> Option<Branch<'a>> {
        let (item, offer) = (self.estimate.items.get(id)?, self.pricer.item_offer(id));
        let price = offer.as_ref().ok().and_then(|offer| offer.price.as_ref().ok());
        let working = price.map(|price| joined(price.iter().map(priced), "+")).unwrap_or_default();
        let rate = offer.and_then(|offer| offer.rate.clone());
        let label = format!("Rate of {}", title(self.estimate, id));
        let node = self.node(NodeKind::Rate, label, Some(id)).worked(working);
        let node = node.coming_to(rate.map(|rate| (rate.amount, rate.incomplete)));
        Some(Branch::new(node, self.prices(id, item, "Price")).known_as(Identity::Rate(id)))
    }

    fn is_plain_sum(&self, item: &Item) -> bool {
        item.link.is_none()
            && match &*item.values {
                [] => true,
                [only] if item.quantities.is_empty() && only.terms().modifiers.is_none() => {
                    matches!(self.pricer.rule(only, true), Rule::Children(it) if *it == ALL_CATEGORIES)
                }
                _ => false,
            }
    }

    fn section(&self, node: Node, id: ItemId, item: &Item, children: &Cost) -> Branch<'a> {
        let rounding = self.rounding(item, children.total().ok(), node.amount);
        let why = "a section without a price is the sum of its items, whatever its quantity";
        let quantity = (!item.quantities.is_empty()).then(|| Topic::Measure(id).into());
        let below = self.each_child(id, None).chain(quantity.map(|it| Topic::LeftOut(it, why)));
        let branch = Branch::new(node.worked(format!("sum of its items{rounding}")), below);
        if rounding.is_empty() { branch.summing() } else { branch }
    }

    fn resourced(&self, node: Node, id: ItemId, item: &'a Item) -> Branch<'a> {
        let why = "a line without a price is the sum of its resources, whatever its quantity";
        let quantity =
            (!item.quantities.is_empty()).then(|| Topic::LeftOut(Topic::Measure(id).into(), why));
        let resources = item.costed_resources().iter().map(|&it| Topic::Item(it, None));
        Branch::new(node.worked("sum of its resources"), resources.chain(quantity)).summing()
    }

    fn line(&self, node: Node, id: ItemId, item: &'a Item, children: Option<&Cost>) -> Branch<'a> {
        let price = self.pricer.price(item, children).ok();
        let working = match (&price, self.pricer.measure(item)) {
            _ if item.values.is_empty() && item.link.is_none() => "it has no price".to_owned(),
            (Some(price), Ok(measure)) => {
                self.extension(id, item, price, measure.as_ref(), node.amount)
            }
            _ => String::new(),
        };
        let sums_children = |price: &Price| price.iter().any(|it| it.worth.marks.from_children);
        let ignored =
            children.filter(|_| price.is_some_and(|price| !sums_children(&price))).map(|_| {
                Topic::LeftOut(Topic::Children(id, None).into(), "the item has a price of its own")
            });
        let quantity = (!item.quantities.is_empty()).then_some(Topic::Measure(id));
        let role = if item.quantities.is_empty() { "Amount" } else { "Rate" };
        let prices = self
            .prices(id, item, role)
            .filter(move |_| item.link.is_some() || !item.values.is_empty());
        Branch::new(node.worked(working), quantity.into_iter().chain(prices).chain(ignored))
    }

    fn percentage(
        &self,
        node: Node,
        id: ItemId,
        item: &'a Item,
        markup: &'a Markup,
    ) -> Option<Branch<'a>> {
        let (percent, on) = (self.view.figures(id).rate, self.pricer.marked_up(id, markup).ok());
        let on = on.map(|on| on.amount);
        let exact = percent.zip(on).and_then(|(percent, on)| percent.checked_mul(on));
        let rounding = self.rounding(item, exact.map(hundredth), node.amount);
        let working = format!("{}% of {}{rounding}", operand(percent), operand(on));
        let only = markup.of_category.as_deref();
        let sum = match markup.on {
            ModifierBasis::Running => Topic::Running(id, only),
            _ => Topic::Base(self.estimate.outline.owner(id)?, only),
        };
        Some(Branch::new(node.worked(working), self.prices(id, item, "Percentage").chain([sum])))
    }

    /// Where an item's price comes from: its link, its values, or else its children.
    fn prices(
        &self,
        id: ItemId,
        item: &'a Item,
        role: &'static str,
    ) -> impl Iterator<Item = Topic<'a>> + use<'a> {
        let values = if item.link.is_some() { &[][..] } else { &item.values };
        let children = item.values.is_empty() && self.estimate.has_children(id);
        let other = item.link.map(Topic::Rate).or(children.then_some(Topic::Children(id, None)));
        let resources = if children { &[] } else { item.costed_resources() };
        let resources = resources.iter().map(|&it| Topic::Item(it, None));
        values
            .iter()
            .map(move |value| Topic::Value(value, Some(id), role))
            .chain(other)
            .chain(resources)
    }

    /// Quantity times rate, with any rounding.
    fn extension(
        &self,
        id: ItemId,
        item: &Item,
        price: &Price,
        measure: Option<&Measure<'_>>,
        total: Option<Decimal>,
    ) -> String {
        let worth_of = |amount: Option<Decimal>| {
            let quantity = amount.zip(measure.map(|measure| &*measure.unit));
            scaled(price.clone(), quantity).and_then(|worth| worth.total()).ok()
        };
        let (exact_rate, rate) = (worth_of(Some(Decimal::ONE)), self.view.figures(id).rate);
        let places = self.pricer.rounding_of(item).rate.filter(|_| rate != exact_rate);
        let Some(measure) = measure else {
            let sum = joined(price.iter().map(|term| operand(term.worth.total().ok())), "+");
            let rounding = match places.filter(|_| rate == total) {
                Some(places) => format!(", {}", rounded_to(places)),
                None => self.rounding(item, exact_rate, total),
            };
            return format!(
                "{}{sum}{rounding}",
                if price.len() == 1 { "lump sum of " } else { "" }
            );
        };
        let Some(places) = places else {
            let rounding = self.rounding(item, worth_of(Some(measure.amount)), total);
            return product(price, measure) + &rounding;
        };
        let exact = rate.and_then(|rate| rate.checked_mul(measure.amount));
        format!(
            "{} × {} (the rate of {}, {}){}",
            measured(measure.amount, &measure.unit),
            operand(rate),
            operand(exact_rate),
            rounded_to(places),
            self.rounding(item, exact, total),
        )
    }

    /// " = 1.005, rounded to 2 places", if bill rounding made `total` of `exact`.
    fn rounding(&self, item: &Item, exact: Option<Decimal>, total: Option<Decimal>) -> String {
        match (self.pricer.rounding_of(item).amount, exact, total) {
            (Some(places), Some(exact), Some(total)) if plain(exact) != total => {
                format!(" = {}, {}", number(exact), rounded_to(places))
            }
            _ => String::new(),
        }
    }
}

fn product(price: &Price, measure: &Measure<'_>) -> String {
    let quantity = |term: &Term| match &term.basis {
        Some(basis) => converted(measure.amount, &measure.unit, &basis.unit),
        None => measured(measure.amount, &measure.unit),
    };
    match price.as_slice() {
        [first, rest @ ..] if !rest.is_empty() && rest.iter().all(|it| it.basis == first.basis) => {
            let sum = joined(price.iter().map(|term| operand(term.worth.total().ok())), "+");
            format!("{} × ({sum}){}", quantity(first), per(first))
        }
        terms => joined(terms.iter().map(|it| format!("{} × {}", quantity(it), priced(it))), "+"),
    }
}

fn priced(term: &Term) -> String {
    operand(term.worth.total().ok()) + &per(term)
}

fn per(term: &Term) -> String {
    term.basis.as_ref().map(|basis| format!(" per {basis}")).unwrap_or_default()
}
