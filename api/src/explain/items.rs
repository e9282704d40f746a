//! Explains an item's total and its rate.

use costgraph_engine::Key;
use costgraph_engine::pricing::{Measured, Price, Term, scaled};
use costgraph_engine::program::{ItemProgram, MarkupProgram, Source};
use costgraph_model::number::hundredth;
use costgraph_model::{Cost, Decimal, Expr, ItemId, ModifierBasis, Text};

use super::answer::{Node, NodeKind};
use super::topic::{Branch, Explainer, Identity, Topic};
use super::tree::Below;
use super::words::{converted, joined, measured, number, operand, rounded_to, title};
use crate::figures::plain;

impl<'a> Explainer<'a> {
    pub fn item(&self, id: ItemId) -> Option<Branch<'a>> {
        let (item, children) = (self.engine.program(id)?, self.engine.children(id));
        let node = self.node(NodeKind::Item, title(self.estimate, id), Some(id));
        let cost = self.engine.cost_of(Key::Item(id));
        let node = node.costing(&self.part(&cost), None);
        let lacks = |name: &&Text| cost.total().is_ok() && cost.measure(name).is_none();
        if let Some(name) = self.pricer.measure.filter(lacks) {
            return Some(Branch::new(node.worked(format!("it has no {name}")), None));
        }
        let branch = match (item.percentage(), children, &item.source) {
            (Some(markup), ..) => self.percentage(node, id, &item, markup),
            (None, Some(children), _) if self.is_plain_sum(&item, &children) => {
                self.section(node, id, &item, &self.part(&children))
            }
            (None, _, Source::Resources(_))
                if self.has_resources(id) && !self.has_values(&item) =>
            {
                self.resourced(node, id, &item)
            }
            (None, children, _) => self.line(node, id, &item, children.as_ref()),
        };
        Some(branch.known_as(Identity::Key(Key::Item(id), None)))
    }

    /// An item's price, as a link or a formula reads it.
    pub fn rate(&self, id: ItemId) -> Option<Branch<'a>> {
        let (item, rate) = (self.engine.program(id)?, self.pricer.rate_of(id));
        let price = rate.as_ref().ok().and_then(|rate| rate.as_ref()?.price.as_ref().ok());
        let working = price.map(|price| joined(price.iter().map(priced), "+")).unwrap_or_default();
        let rate = rate.and_then(|it| it.map_or(Ok(Default::default()), |it| it.per_unit.clone()));
        let label = format!("Rate of {}", title(self.estimate, id));
        let node = self.node(NodeKind::Rate, label, Some(id)).worked(working);
        let node = node.coming_to(rate.map(|rate| (rate.amount, rate.incomplete)));
        let role = if self.pricer.measure.is_some() { "Value" } else { "Price" };
        Some(Branch::new(node, self.prices(id, &item, role)).known_as(Identity::Rate(id)))
    }

    fn has_values(&self, item: &ItemProgram<'_>) -> bool {
        self.pricer.own_values(item).next().is_some()
    }

    fn is_plain_sum(&self, item: &ItemProgram<'_>, children: &Cost) -> bool {
        let mut own = self.pricer.own_values(item);
        match (own.next(), own.next()) {
            // Its values are money. Another measure is a rate only if they repeat the children.
            (None, _) if item.source == Source::Values => {
                let is_once = |price: Price| price.iter().all(|it| it.amount.flags.once);
                item.quantities.is_empty()
                    || self.pricer.price(item, Some(children)).is_ok_and(is_once)
            }
            (None, _) => item.source == Source::Children,
            (Some(only), None) if item.quantities.is_empty() => {
                let sums_all = matches!(self.pricer.expr(only, true), Ok(Expr::Children(None)));
                sums_all && only.terms().modifiers.is_none()
            }
            _ => false,
        }
    }

    fn section(
        &self,
        node: Node,
        id: ItemId,
        item: &ItemProgram<'_>,
        children: &Cost,
    ) -> Branch<'a> {
        let rounding = self.rounding(item, children.total().ok(), node.amount);
        let why = match self.pricer.measure {
            None => "a section without a price is the sum of its items, whatever its quantity",
            Some(_) => "its price does not repeat its items, so they count once",
        };
        let quantity = (!item.quantities.is_empty()).then(|| Topic::Quantities(id).into());
        let below = self.each_child(id, None).chain(quantity.map(|it| Topic::LeftOut(it, why)));
        let branch = Branch::new(node.worked(format!("sum of its items{rounding}")), below);
        if rounding.is_empty() { branch.summing() } else { branch }
    }

    fn has_resources(&self, id: ItemId) -> bool {
        !self.pricer.resources(id).is_ok_and(|it| it.each.is_empty())
    }

    fn resourced(&self, node: Node, id: ItemId, item: &ItemProgram<'_>) -> Branch<'a> {
        let why = "a line without a price is the sum of its resources, whatever its quantity";
        let quantity = (!item.quantities.is_empty())
            .then(|| Topic::LeftOut(Topic::Quantities(id).into(), why));
        let below = self.prices(id, item, "Amount").chain(quantity);
        Branch::new(node.worked("sum of its resources"), below).summing()
    }

    fn line(
        &self,
        node: Node,
        id: ItemId,
        item: &ItemProgram<'_>,
        children: Option<&Cost>,
    ) -> Branch<'a> {
        let price = self.pricer.price(item, children).ok();
        let working = match (&price, self.pricer.quantity_of(item)) {
            _ if !item.has_price() && !self.has_values(item) => "it has no price".to_owned(),
            (Some(price), Ok(quantity)) => {
                self.extension(id, item, price, quantity.as_ref(), node.amount)
            }
            _ => String::new(),
        };
        let sums_children = |price: &Price| price.iter().any(|it| it.amount.flags.from_children);
        let ignored =
            children.filter(|_| price.is_some_and(|price| !sums_children(&price))).map(|_| {
                Topic::LeftOut(Topic::Children(id, None).into(), "the item has a price of its own")
            });
        let quantity = (!item.quantities.is_empty()).then_some(Topic::Quantities(id));
        let role = if item.quantities.is_empty() { "Amount" } else { "Rate" };
        let below = quantity.into_iter().chain(self.prices(id, item, role)).chain(ignored);
        Branch::new(node.worked(working), below)
    }

    fn percentage(
        &self,
        node: Node,
        id: ItemId,
        item: &ItemProgram<'_>,
        markup: &MarkupProgram,
    ) -> Branch<'a> {
        let percent = self.engine.figures_in(id, self.pricer.measure).rate;
        let on = self.pricer.marked_up(markup).ok().map(|on| on.amount);
        let exact = percent.zip(on).and_then(|(percent, on)| percent.checked_mul(on));
        let rounding = self.rounding(item, exact.map(hundredth), node.amount);
        let working = format!("{}% of {}{rounding}", operand(percent), operand(on));
        let terms = self.estimate.items.get(id).and_then(|it| it.details().markup.as_ref());
        let only = terms.and_then(|it| it.of_category.as_deref());
        let sum = match markup.terms.on {
            ModifierBasis::Running => Topic::Running(id, only),
            _ => Topic::Base(markup.owner, only),
        };
        Branch::new(node.worked(working), self.prices(id, item, "Percentage").chain([sum]))
    }

    /// Where an item's price comes from.
    fn prices(
        &self,
        id: ItemId,
        item: &ItemProgram<'_>,
        role: &'static str,
    ) -> Below<'a, Topic<'a>> {
        match &item.source {
            _ if self.has_values(item) => {
                let (data, measure) = (self.estimate.items.get(id), self.pricer.measure);
                let values = data.into_iter().flat_map(move |it| it.values_in(measure));
                Box::new(values.map(move |value| Topic::Value(value, Some(id), role)))
            }
            Source::Link(rate) => Box::new([Topic::Rate(*rate)].into_iter()),
            Source::Values | Source::Children if self.estimate.has_children(id) => {
                Box::new([Topic::Children(id, None)].into_iter())
            }
            Source::Resources(_) => {
                let engine = self.engine;
                Box::new(engine.resources(id).iter().map(move |(id, cost)| {
                    match (Topic::Item(*id, None), cost.total(), engine.total(*id)) {
                        (crew, Err(_), Some(_)) => Topic::LeftOut(crew.into(), "it is on a cycle"),
                        (resource, ..) => resource,
                    }
                }))
            }
            _ => Box::new(std::iter::empty()),
        }
    }

    /// Quantity times rate, with any rounding.
    fn extension(
        &self,
        id: ItemId,
        item: &ItemProgram<'_>,
        price: &Price,
        quantity: Option<&Measured<'_>>,
        total: Option<Decimal>,
    ) -> String {
        let amount_for = |amount: Option<Decimal>| {
            let quantity = amount.zip(quantity.map(|quantity| &*quantity.unit));
            scaled(price, quantity).and_then(|amount| amount.total()).ok()
        };
        let (exact_rate, rate) =
            (amount_for(Some(Decimal::ONE)), self.engine.figures_in(id, self.pricer.measure).rate);
        let places = self.pricer.rounding_of(item).rate.filter(|_| rate != exact_rate);
        let Some(quantity) = quantity else {
            let sum = joined(price.iter().map(|term| operand(term.amount.total().ok())), "+");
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
            let rounding = self.rounding(item, amount_for(Some(quantity.amount)), total);
            return product(price, quantity) + &rounding;
        };
        let exact = rate.and_then(|rate| rate.checked_mul(quantity.amount));
        format!(
            "{} × {} (the rate of {}, {}){}",
            measured(quantity.amount, &quantity.unit),
            operand(rate),
            operand(exact_rate),
            rounded_to(places),
            self.rounding(item, exact, total),
        )
    }

    /// " = 1.005, rounded to 2 places", if bill rounding made `total` of `exact`.
    fn rounding(
        &self,
        item: &ItemProgram<'_>,
        exact: Option<Decimal>,
        total: Option<Decimal>,
    ) -> String {
        match (self.pricer.rounding_of(item).amount, exact, total) {
            (Some(places), Some(exact), Some(total)) if plain(exact) != total => {
                format!(" = {}, {}", number(exact), rounded_to(places))
            }
            _ => String::new(),
        }
    }
}

fn product(price: &Price, quantity: &Measured<'_>) -> String {
    let in_basis = |term: &Term| match &term.basis {
        Some(basis) => converted(quantity.amount, &quantity.unit, &basis.unit),
        None => measured(quantity.amount, &quantity.unit),
    };
    match price.as_slice() {
        [first, rest @ ..] if !rest.is_empty() && rest.iter().all(|it| it.basis == first.basis) => {
            let sum = joined(price.iter().map(|term| operand(term.amount.total().ok())), "+");
            format!("{} × ({sum}){}", in_basis(first), per(first))
        }
        terms => joined(terms.iter().map(|it| format!("{} × {}", in_basis(it), priced(it))), "+"),
    }
}

fn priced(term: &Term) -> String {
    operand(term.amount.total().ok()) + &per(term)
}

fn per(term: &Term) -> String {
    term.basis.as_ref().map(|basis| format!(" per {basis}")).unwrap_or_default()
}
