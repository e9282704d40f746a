//! One schedule of a bill, with its totals.

use std::fmt;

use costgraph_engine::Key;
use costgraph_model::{self as model, Decimal, ScheduleId, ScheduleKind};

use super::{Bill, Item, categories, measures};
use crate::figures::plain;
use crate::measures::Measures;

/// A bill, a budget or a price list of a [`Document`](crate::Document).
#[derive(Clone, Copy)]
pub struct Schedule<'a> {
    pub(crate) bill: &'a Bill,
    id: ScheduleId,
    pub(crate) data: &'a model::Schedule,
}

impl<'a> Schedule<'a> {
    pub(crate) fn new(bill: &'a Bill, id: ScheduleId) -> Option<Self> {
        Some(Self { bill, id, data: bill.estimate().schedules.get(id)? })
    }

    /// Its handle.
    pub fn id(&self) -> ScheduleId {
        self.id
    }

    /// The id that files know it by. The items that are in no schedule have none.
    pub fn global_id(&self) -> Option<&'a str> {
        self.data.id.as_deref()
    }

    /// Its number.
    pub fn code(&self) -> Option<&'a str> {
        self.data.code.as_deref()
    }

    /// Its title.
    pub fn name(&self) -> &'a str {
        &self.data.name
    }

    /// What it is for.
    pub fn kind(&self) -> ScheduleKind {
        self.data.kind
    }

    /// Its status, its dates and the actors behind it.
    pub fn head(&self) -> &'a model::control::Head {
        &self.data.head
    }

    /// The schedule that it is part of.
    pub fn parent(&self) -> Option<Self> {
        Self::new(self.bill, self.data.parent?)
    }

    /// The sum of its roots and nested schedules, without any broken lines. A schedule of rates
    /// has no total.
    #[inline]
    pub fn total(&self) -> Option<Decimal> {
        self.bill
            .engine
            .total_of(Key::Schedule(self.id))
            .filter(|_| self.data.is_priced())
            .map(plain)
    }

    /// False if a line of it is broken.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.bill.engine.is_complete(Key::Schedule(self.id))
    }

    /// The parts of its total that have a category, by name.
    pub fn categories(&self) -> impl Iterator<Item = (&'a str, Decimal)> + use<'a> {
        let is_priced = self.data.is_priced();
        categories(&self.bill.engine, Key::Schedule(self.id)).filter(move |_| is_priced)
    }

    /// What it comes to in the measures other than money. A schedule of rates has no totals.
    pub fn measures(&self) -> Measures {
        let mut all = measures(&self.bill.engine, Key::Schedule(self.id));
        all.totals.retain(|_, _| self.data.is_priced());
        all
    }

    /// Itself, and the schedules whose totals are part of its own. None, if it has no total.
    pub(crate) fn with_parts(self) -> Vec<Self> {
        let (mut all, mut done) = (vec![self], 0);
        let schedules = &self.bill.estimate().schedules;
        while let Some(whole) = all.get(done).filter(|it| it.total().is_some()).map(Self::id) {
            let parts = schedules.iter().filter(|(_, it)| it.parent == Some(whole));
            let parts = parts.filter_map(|(id, _)| Self::new(self.bill, id));
            all.extend(parts.filter(|it| it.total().is_some()));
            done += 1;
        }
        all.truncate(done);
        all
    }

    /// Its root items, in order.
    pub fn roots(&self) -> impl Iterator<Item = Item<'a>> + use<'a> {
        let bill = self.bill;
        bill.estimate().rows(self.id, 1).filter_map(move |(id, _)| Item::new(bill, id))
    }
}

impl fmt::Debug for Schedule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut schedule = f.debug_struct("Schedule");
        schedule.field("name", &self.name()).field("total", &self.total()).finish_non_exhaustive()
    }
}
