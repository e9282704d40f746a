//! The read-only view that every job works on, and its items and schedules.

use std::collections::BTreeSet;
use std::fmt;

use costgraph_engine::{Engine, Key};
use costgraph_model::{
    self as model, Amounts, Change, Decimal, Edit, Estimate, Fault, ItemId, Limits, Markup,
    Quantity, Ref, ScheduleId, ScheduleKind, Settings, Text, Unit, Value,
};

use crate::error::{Error, ErrorKind, Result, gone};
use crate::figures::plain;
use crate::measures::Measures;
use crate::row_log::RowLog;
use crate::rows::{RowIndex, Rows};

/// An estimate with all its amounts current, and its rows numbered.
pub(crate) struct Bill {
    pub engine: Engine,
    pub rows: Rows,
}

/// Gives the bill as some edits would leave it, or their refusal.
pub(crate) type Trial<'a> = &'a dyn Fn(Vec<Edit>) -> Result<Bill>;

impl Bill {
    pub fn new(estimate: Estimate) -> Self {
        Self { engine: Engine::new(estimate), rows: Rows::default() }
    }

    /// As [`Self::new`], unless pricing it would pass `limits`.
    pub fn within(estimate: Estimate, limits: &Limits) -> Result<Self> {
        Ok(Self { engine: Engine::within(estimate, limits)?, rows: Rows::default() })
    }

    /// The same bill, which the changes to this one do not reach, nor the reverse.
    pub fn fork(&self) -> Self {
        Self { engine: self.engine.fork(), rows: self.rows.clone() }
    }

    /// Every change passes through here. It returns the inverse.
    #[inline]
    pub fn apply(&mut self, change: Change, log: &mut RowLog) -> Option<Change> {
        log.before(self.engine.estimate(), &change);
        let inverse = self.engine.apply(change)?;
        self.rows.follow(self.engine.estimate(), &inverse);
        Some(inverse)
    }

    #[inline]
    pub fn estimate(&self) -> &Estimate {
        self.engine.estimate()
    }

    pub fn settings(&self) -> &Settings {
        &self.estimate().settings
    }

    pub fn row_index(&self) -> &RowIndex {
        self.rows.index(self.estimate())
    }

    pub fn total(&self) -> Result<Decimal> {
        let Some(schedule) = self.main_schedule() else { return Ok(Decimal::ZERO) };
        match schedule.total() {
            Some(total) if schedule.is_complete() => Ok(total),
            total => {
                let rest = total.map(|it| format!("; the rest comes to {it}")).unwrap_or_default();
                let cause = format!("the schedule {:?} has broken lines{rest}", schedule.name());
                Err(Error::new(ErrorKind::Incomplete, cause)
                    .with_hint("Its diagnostics say which."))
            }
        }
    }

    pub fn is_complete(&self) -> bool {
        let is_complete = |id| self.engine.is_complete(Key::Schedule(id));
        self.estimate().schedules.ids().all(is_complete)
    }

    /// The measures other than money that some schedule has.
    pub fn measures(&self) -> BTreeSet<Text> {
        let ids = self.estimate().schedules.ids().filter(|_| self.engine.has_measures());
        let costs = ids.flat_map(|id| self.engine.schedule_cost(id).measures().to_vec());
        costs.map(|it| it.0).collect()
    }

    pub fn main_schedule(&self) -> Option<Schedule<'_>> {
        self.estimate().main_schedule().and_then(|id| Schedule::new(self, id))
    }

    pub fn schedules(&self) -> impl Iterator<Item = Schedule<'_>> {
        self.estimate().listed_schedules().into_iter().filter_map(|id| Schedule::new(self, id))
    }

    pub fn schedule(&self, schedule: impl Into<Ref<ScheduleId>>) -> Result<Schedule<'_>> {
        let id = self.estimate().find(&schedule.into())?;
        Schedule::new(self, id).ok_or_else(gone)
    }

    pub fn item(&self, item: impl Into<Ref<ItemId>>) -> Result<Item<'_>> {
        let id = self.estimate().find(&item.into())?;
        Item::new(self, id).ok_or_else(gone)
    }
}

fn categories(engine: &Engine, key: Key) -> impl Iterator<Item = (&str, Decimal)> {
    let cost = engine.cost_of(key);
    (0..cost.categories().len()).map(move |at| {
        let (name, amount) = &cost.categories()[at];
        (engine.name(name), plain(*amount))
    })
}

pub(crate) fn measures(engine: &Engine, key: Key) -> Measures {
    if engine.has_measures() { Measures::of(&engine.cost_of(key)) } else { Measures::default() }
}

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
