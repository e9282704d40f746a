//! The row of one item: its texts, its tag and its looks.

use costgraph_model::{Cost, Decimal, Item, ItemId, Rounding, Text, Value, number};

use super::figures::Link;
use super::json;
use crate::sheet::tags::{RowKind, Tag};
use crate::sheet::write::page::{Content, Look, Shape, Style};
use crate::sheet::write::plan::{Column, Plan, Slot, Spot};
use crate::sheet::write::sums::Pen;
use crate::sheet::write::{Pricing, Printed};

const DEEPEST_INDENT: u32 = 8;

pub struct ItemRow<'a> {
    pub plan: &'a Plan<'a>,
    pub pen: Pen<'a>,
    pub spot: Spot,
    pub slot: &'a Slot,
    pub id: ItemId,
    pub item: &'a Item,
    pub cost: Cost,
    pub rounding: Rounding,
    pub printed: Printed,
    pub link: Option<Link>,
    /// Its values, if they are worked out from its children and a formula can follow them.
    pub additions: Vec<Value>,
    /// Why the row has no amount.
    pub fault: Option<Text>,
}

impl<'a> ItemRow<'a> {
    pub fn new(plan: &'a Plan<'a>, spot: Spot, id: ItemId) -> Option<Self> {
        let (item, cost) = (plan.estimate.items.get(id)?, plan.amounts.cost(id));
        let mut row = Self {
            pen: Pen { plan, sheet: Some(spot.0) },
            slot: &plan.sheets[spot.0].slots[spot.1],
            rounding: plan.rounding(item),
            printed: plan.printed(id, item),
            link: None,
            additions: Vec::new(),
            fault: cost.total().err().map(|fault| fault.cause().into()),
            plan,
            spot,
            id,
            item,
            cost,
        };
        if plan.unpriced {
            row.printed.parts.clear();
            // What the estimator adds to a section is a price too.
            if row.values().any(|value| row.draws_on_children(value)) {
                let is_repeated = row.printed.quantity.is_some();
                row.printed.pricing = if is_repeated { Pricing::BuiltUp } else { Pricing::Section };
            }
            // A cause may quote a price, and a missing price is no fault here.
            row.fault = row.lacks_quantity().then(|| "its quantity cannot be worked out".into());
        }
        if !plan.is_live() {
            row.flatten();
        }
        row.link = row.find_link();
        if plan.is_live() {
            row.additions = row.find_additions().unwrap_or_default();
        }
        Some(row)
    }

    /// Says in figures what `ifc5d` has no rule for.
    fn flatten(&mut self) {
        let printed = &mut self.printed;
        if !self.plan.sheets[self.spot.0].schedule.is_priced() && self.slot.is_priced {
            let basis = printed.basis.take();
            printed.quantity = Some(basis.as_ref().map_or(Decimal::ONE, |it| it.amount));
            printed.unit = printed.unit.take().or(basis.map(|it| it.unit));
            printed.pricing = Pricing::Own;
        }
    }

    pub fn lacks_quantity(&self) -> bool {
        let is_measured = !self.item.quantities.is_empty() && !self.printed.is_percentage;
        is_measured && self.printed.quantity.is_none() && self.cost.total().is_err()
    }

    pub fn is_built_up(&self) -> bool {
        self.printed.pricing == Pricing::BuiltUp || !self.additions.is_empty()
    }

    pub fn is_parent(&self) -> bool {
        self.slot.end > self.spot.1 + 1
    }

    pub fn content(&self, column: Column) -> Content<'a> {
        let (plan, label) = (self.plan, &self.item.label);
        let link = self.link.as_ref().filter(|link| link.reads_back);
        match column {
            Column::Level => Content::Number(self.slot.depth.into()),
            Column::Code => Content::text(label.code()),
            Column::Name => Content::text(label.name()),
            Column::Quantity => self.quantity(),
            Column::Unit if self.printed.is_percentage && !plan.is_live() => Content::Empty,
            Column::Unit => Content::text(self.printed.unit_text()),
            Column::Part(at) => self.part(at),
            Column::Rate => self.rate(),
            Column::Amount => self.amount(),
            Column::MeasureRate(at) => self.measure_rate(at),
            Column::Measure(at) => self.measure_amount(at),
            Column::DerivedMeasure(at) => self.derived_measure_rate(at),
            Column::Note => match &self.fault {
                Some(cause) => Content::text(format!("Broken: {cause}")),
                None => Content::text(plan.note(&self.cost)),
            },
            Column::LongText => {
                Content::text(self.item.details().description.as_deref().unwrap_or_default())
            }
            Column::Id => Content::text(plan.estimate.global_id(self.id).to_string()),
            Column::RateSchedule => Content::text(
                link.map_or("", |link| plan.sheets[link.spot.0].schedule.name.as_str()),
            ),
            Column::RateId => link.map_or(Content::Empty, |link| {
                Content::text(plan.estimate.global_id(link.rate).to_string())
            }),
            Column::Derived if link.is_some() || self.is_built_up() => self.rate(),
            Column::Derived => Content::Empty,
            Column::Share(at) => self.share(at),
            Column::Tag => match self.tag() {
                tag if tag == Tag::default() => Content::Empty,
                tag => Content::text(json(&tag)),
            },
        }
    }

    fn tag(&self) -> Tag {
        let (printed, details) = (&self.printed, self.item.details());
        let percentage = Some(printed).filter(|it| it.is_percentage);
        let is_loose_link = self.link.as_ref().is_some_and(|link| !link.reads_back);
        let bases = self.other_bases();
        self.plan.rebased.borrow_mut().extend((!bases.is_empty()).then_some(self.id));
        Tag {
            row: match printed.pricing {
                _ if self.is_built_up() => RowKind::BuiltUp,
                Pricing::Own | Pricing::Linked(_) if self.is_parent() => RowKind::OwnPrice,
                _ => RowKind::Item,
            },
            rounding: details.rounding.filter(|&it| it != self.plan.estimate.settings.rounding),
            values: self.additions.clone(),
            markup: details.markup.clone(),
            percent: percentage.filter(|_| !self.plan.is_live()).and_then(Printed::rate),
            category: percentage.and_then(|it| it.parts.first()?.0.clone()),
            bases,
            broken: self.fault.clone(),
            formula: self.plan.is_live() && (is_loose_link || self.has_formula()),
        }
    }

    pub fn style(&self, column: Column) -> Style {
        let has_own_rate = !matches!(self.printed.pricing, Pricing::Section | Pricing::BuiltUp);
        let look = match column {
            _ if self.fault.is_some() => Look::Broken,
            Column::Note if !self.cost.is_complete_in_all() && !self.plan.unpriced => Look::Broken,
            Column::Rate if self.plan.unpriced && has_own_rate => Look::Input,
            _ if !self.is_parent() => Look::Line,
            _ if self.slot.depth == 1 => Look::Chapter,
            _ => Look::Section,
        };
        let is_needless = !self.slot.is_priced && !self.plan.rates.contains_key(&self.id);
        let is_rate = !self.plan.sheets[self.spot.0].schedule.is_priced()
            && self.printed.quantity.is_none()
            && has_own_rate
            && !self.printed.is_percentage;
        let rate_places = self.rounding.rate.filter(|_| !self.printed.is_percentage);
        look.of(match column {
            Column::Code | Column::LongText => Shape::Text,
            Column::Unit | Column::Note => Shape::Wrapped(1),
            Column::Name => Shape::Wrapped((self.slot.depth - 1).min(DEEPEST_INDENT) as u8),

            Column::Quantity => places(self.rounding.quantity, self.printed.quantity, 3),
            Column::Rate if self.plan.unpriced && !has_own_rate => {
                self.plan.amount_shape(rate_places)
            }
            Column::Rate => places(rate_places, self.printed.rate(), 4),
            Column::Part(_) => places(rate_places, self.printed.rate(), 4),
            Column::MeasureRate(at) => match self.printed.measure(&self.plan.measures[at]) {
                Some(rate) => places(None, Some(rate), 4),
                None => Shape::Pending(2),
            },
            Column::Amount | Column::Measure(_)
                if is_needless || is_rate && self.slot.parent.is_none() =>
            {
                Shape::Unseen
            }
            Column::Amount => self.plan.amount_shape(self.rounding.amount),
            Column::Measure(_) => Shape::Pending(2),
            _ => Shape::Plain,
        })
    }
}

/// The places of bill rounding, or else two, and up to `most` where a small figure has them.
fn places(rounding: Option<u8>, figure: Option<Decimal>, most: u32) -> Shape {
    let most = if figure.is_some_and(|it| it.abs() >= Decimal::ONE_THOUSAND) { 2 } else { most };
    let needed =
        || number::round(figure.unwrap_or_default(), most).normalize().scale().max(2) as u8;
    Shape::Figure(rounding.unwrap_or_else(needed))
}
