//! Reading a document: its totals, items, reports and diagnostics.

use costgraph_model::{Decimal, Diagnostic, ItemId, Quantity, Ref, ScheduleId, Settings, Value};

use super::state::Document;
use crate::bill::{Item, Schedule};
use crate::check;
use crate::definitions::{self, Parameter, Scenario};
use crate::error::Result;
use crate::groups::{self, GroupBy, GroupedReport};
use crate::report::{self, Report};
use crate::summary::{self, Summary};
use crate::window::{self, Found};

impl Document {
    /// The currency, the valuation date and all else that holds for the whole estimate.
    pub fn settings(&self) -> &Settings {
        self.bill.settings()
    }

    /// The total of the first priced schedule, or zero if there is none.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// assert!(document.total()? > Decimal::ZERO);
    /// document.set_rate("1.1", "1 / 0")?;
    /// assert_eq!(document.total().unwrap_err().kind(), ErrorKind::Incomplete);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::Incomplete`](crate::ErrorKind::Incomplete) if a line of it is broken, so that such a total is never taken for
    /// the whole. [`Schedule::total`] gives the sum of the rest.
    pub fn total(&self) -> Result<Decimal> {
        self.bill.total()
    }

    /// Whether every schedule is complete.
    pub fn is_complete(&self) -> bool {
        self.bill.is_complete()
    }

    /// The names of the measures other than money that its schedules have, such as `kgCO2e`.
    pub fn measures(&self) -> Vec<String> {
        self.bill.measures().iter().map(ToString::to_string).collect()
    }

    /// The first priced schedule.
    pub fn main_schedule(&self) -> Option<Schedule<'_>> {
        self.bill.main_schedule()
    }

    /// The schedules: priced ones, then schedules of rates, then the items that are in none.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let kinds: Vec<_> = document.schedules().map(|schedule| schedule.kind()).collect();
    /// assert_eq!(kinds, [ScheduleKind::Estimate, ScheduleKind::Rates]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn schedules(&self) -> impl Iterator<Item = Schedule<'_>> {
        self.bill.schedules()
    }

    /// The schedule with this global id, number, name or handle.
    ///
    /// # Errors
    /// If none has it, or several have.
    pub fn schedule(&self, schedule: impl Into<Ref<ScheduleId>>) -> Result<Schedule<'_>> {
        self.bill.schedule(schedule)
    }

    /// The item with this code, global id or handle.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let scaffolding = document.item("1.2")?;
    /// assert_eq!(scaffolding.total(), Some(Decimal::from(5590)));
    /// assert_eq!(scaffolding.parent().map(|section| section.code()), Some("1"));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If none has it, or several have. The message then lists their ids.
    pub fn item(&self, item: impl Into<Ref<ItemId>>) -> Result<Item<'_>> {
        self.bill.item(item)
    }

    /// Every diagnostic, errors first. Beyond a thousand of one kind, the rest are only counted.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// document.set_rate("1.1", "1 / 0")?;
    /// assert_eq!(document.check()[0].code, Code::DivisionByZero);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn check(&self) -> Vec<Diagnostic> {
        check::check(&self.bill.engine, &self.origin, &self.history)
    }

    /// The priced bill down to `depth`, or all of it. At depth 0 it has the totals alone.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let roots = &document.report(Some(1)).schedules[0].items;
    /// assert_eq!(roots[0].name, "House");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn report(&self, depth: Option<u32>) -> Report {
        report::report(&self.bill, depth, self.check())
    }

    /// Every priced schedule, in groups that add up to its total.
    pub fn report_by(&self, by: GroupBy) -> GroupedReport {
        groups::report_by(&self.bill, by, self.check())
    }

    /// The document without its items. The first call numbers all rows.
    pub fn summary(&self) -> Summary {
        summary::summary(&self.bill, &self.history, None)
    }

    /// Up to `limit` items whose code or name holds `text` in any letter case, from those that come
    /// `after` an item. It reads rows until it has enough.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let found = document.search("SCAFFOLD", None, None, 1);
    /// assert_eq!(found.rows[0].row.code.as_deref(), Some("1.2"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn search(
        &self,
        text: &str,
        only: Option<Schedule<'_>>,
        after: Option<ItemId>,
        limit: usize,
    ) -> Found {
        window::search(&self.bill, text, only, after, limit)
    }

    /// The parameters, oldest first.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> {
        definitions::parameters(&self.bill.engine)
    }

    /// The parameter with this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn parameter(&self, name: &str) -> Result<Parameter> {
        definitions::parameter(&self.bill.engine, name)
    }

    /// The scenarios, oldest first.
    pub fn scenarios(&self) -> impl Iterator<Item = Scenario> {
        definitions::scenarios(&self.bill.engine)
    }

    /// The values that several items or formulas use, each with its key.
    pub fn shared_values(&self) -> impl Iterator<Item = (&str, Value)> {
        definitions::shared_values(&self.bill.engine)
    }

    /// The quantities that several items or elements use, each with its key.
    pub fn shared_quantities(&self) -> impl Iterator<Item = (&str, Quantity)> {
        definitions::shared_quantities(&self.bill.engine)
    }

    /// As [`Self::check`], and then what breaks the conventions that other IFC programs rely on:
    /// one summary item in a schedule, every item in a schedule, every schedule declared to the
    /// project, and quantities of one type and unit.
    pub fn check_strictly(&self) -> Vec<Diagnostic> {
        [self.check(), check::conventions(self.bill.estimate(), &self.origin)].concat()
    }
}
