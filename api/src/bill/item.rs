//! One item of a bill, with its amounts.

use std::fmt;

use costgraph_engine::Key;
use costgraph_model::{
    self as model, Amounts, Decimal, Fault, ItemId, Markup, Quantity, Unit, Value,
};

use super::{Bill, Schedule, categories, measures};
use crate::figures::plain;
use crate::measures::Measures;

/// A line, a section, a rate or a markup of a [`Document`](crate::Document).
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub(crate) bill: &'a Bill,
    id: ItemId,
    pub(crate) data: &'a model::Item,
}

impl<'a> Item<'a> {
    pub(crate) fn new(bill: &'a Bill, id: ItemId) -> Option<Self> {
        Some(Self { bill, id, data: bill.estimate().items.get(id)? })
    }

    /// Its handle, which is the quickest way to name it.
    pub fn id(&self) -> ItemId {
        self.id
    }

    /// The id that files know it by.
    pub fn global_id(&self) -> String {
        self.bill.estimate().global_id(self.id).into()
    }

    /// Its code, such as `1.2`. It may be empty.
    pub fn code(&self) -> &'a str {
        self.data.label.code()
    }

    /// Its name. It may be empty.
    pub fn name(&self) -> &'a str {
        self.data.label.name()
    }

    /// Its long text.
    pub fn description(&self) -> Option<&'a str> {
        self.data.details().description.as_deref()
    }

    /// Its entries in classification systems, sorted by system and code.
    pub fn classifications(&self) -> &'a [model::control::Classification] {
        &self.data.details().classifications
    }

    /// What it comes to. A broken line has no total, and an incomplete one is the sum of the rest.
    pub fn total(&self) -> Option<Decimal> {
        self.bill.engine.total_of(Key::Item(self.id)).map(plain)
    }

    /// False if it is broken, or leaves out something that is.
    pub fn is_complete(&self) -> bool {
        self.bill.engine.is_complete(Key::Item(self.id))
    }

    /// Why it has no total.
    pub fn fault(&self) -> Option<&'a Fault> {
        self.bill.engine.fault(Key::Item(self.id))
    }

    /// The parts of its total that have a category, by name.
    pub fn categories(&self) -> impl Iterator<Item = (&'a str, Decimal)> + use<'a> {
        categories(&self.bill.engine, Key::Item(self.id))
    }

    /// What it comes to in the measures other than money.
    pub fn measures(&self) -> Measures {
        measures(&self.bill.engine, Key::Item(self.id))
    }

    /// The sum of its quantities. A lump sum has none.
    pub fn quantity(&self) -> Option<Decimal> {
        self.bill.engine.figures(self.id).quantity.map(plain)
    }

    /// The unit of that sum.
    pub fn unit(&self) -> Option<Unit> {
        self.bill.engine.figures(self.id).unit
    }

    /// The price of one such unit, the lump sum, or a markup's percentage.
    pub fn rate(&self) -> Option<Decimal> {
        self.bill.engine.figures(self.id).rate.map(plain)
    }

    /// Its own values, with today's names in their formulas. A linked line has none in money.
    pub fn values(&self) -> Vec<Value> {
        self.bill.estimate().named(&self.data.values).to_vec()
    }

    /// Its quantities, with today's names in their formulas.
    pub fn quantities(&self) -> Vec<Quantity> {
        self.bill.estimate().named(&self.data.quantities).to_vec()
    }

    /// The rate that it is linked to.
    pub fn link(&self) -> Option<Self> {
        Self::new(self.bill, self.data.link?)
    }

    /// What it is worked out on, if it is a markup.
    pub fn markup(&self) -> Option<&'a Markup> {
        self.data.details().markup.as_ref()
    }

    /// The item that it stands under.
    pub fn parent(&self) -> Option<Self> {
        Self::new(self.bill, self.bill.estimate().outline.parent(self.id)?)
    }

    /// The items directly under it, in order.
    pub fn children(&self) -> impl Iterator<Item = Item<'a>> + use<'a> {
        let bill = self.bill;
        bill.estimate().outline.children(self.id).filter_map(move |id| Self::new(bill, id))
    }

    /// The schedule that it stands in.
    pub(crate) fn schedule(&self) -> Option<Schedule<'a>> {
        Schedule::new(self.bill, self.bill.estimate().outline.schedule_of(self.id)?)
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut item = f.debug_struct("Item");
        item.field("code", &self.code()).field("name", &self.name());
        item.field("total", &self.total()).finish_non_exhaustive()
    }
}
