//! The read-only view that every job works on, and its items and schedules.

mod item;
mod schedule;

use std::collections::BTreeSet;

use costgraph_engine::{Engine, Key};
use costgraph_model::{
    Amounts, Change, Decimal, Edit, Estimate, ItemId, Limits, Ref, ScheduleId, Settings, Text,
};

pub use self::item::Item;
pub use self::schedule::Schedule;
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
