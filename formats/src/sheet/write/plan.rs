//! Which sheet each schedule takes, which row each item, and which columns there are.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::io;
use std::ops::Range;

use costgraph_model::{
    Amounts, Decimal, Estimate, Id, Item, ItemId, Rounding, Schedule, ScheduleId, ScheduleKind,
    Text,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::page::TOP_ROWS;
use super::{Kind, Pricing, Printed, refusal};
use crate::sheet::read::column_letters;
use crate::sheet::tags::SUMMARY;

/// The rows of a sheet, less those above the bill and the total below it.
const MOST_ROWS: usize = (1 << 20) - TOP_ROWS as usize - 2;
/// More categories than this get no columns.
pub const MOST_CATEGORIES: usize = 64;
/// Nor do more measures than this.
pub const MOST_MEASURES: usize = 16;
/// In UTF-16 units.
const LONGEST_SHEET_NAME: usize = 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Column {
    Level,
    Code,
    Name,
    Quantity,
    Unit,
    /// A category's part of the rate. The one after the last category is the rest.
    Part(usize),
    Rate,
    Amount,
    /// The rate and the amount in a measure other than money.
    MeasureRate(usize),
    Measure(usize),
    Note,
    LongText,
    Id,
    RateSchedule,
    RateId,
    Derived,
    DerivedMeasure(usize),
    /// A category's part of the amount.
    Share(usize),
    Tag,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Item(ItemId),
    /// An item that counts here, and stands in another schedule.
    Borrowed(ItemId),
    /// A schedule that is part of this one.
    Part(ScheduleId),
}

pub struct Slot {
    pub subject: Subject,
    pub depth: u32,
    pub parent: Option<usize>,
    /// The position after its last descendant.
    pub end: usize,
    /// All its descendants are children.
    pub is_flat: bool,
    /// It is, or is part of, something with a price. The sums of a price list's headings are not.
    pub is_priced: bool,
}

pub struct Sheet<'a> {
    pub id: ScheduleId,
    pub schedule: &'a Schedule,
    pub name: String,
    pub slots: Vec<Slot>,
    pub is_flat: bool,
    /// Some of its top rows are markups.
    pub has_markups: bool,
}

/// A row: the position of its sheet, and of its slot there.
pub type Spot = (usize, usize);

/// Runs of siblings that are no markups.
pub type Runs = Vec<Range<usize>>;

pub struct Plan<'a> {
    pub estimate: &'a Estimate,
    pub amounts: &'a dyn Amounts,
    pub kind: Kind,
    pub unpriced: bool,
    pub sheets: Vec<Sheet<'a>>,
    /// Those that have columns, sorted.
    pub categories: Vec<Text>,
    pub has_too_many_categories: bool,
    /// The measures other than money that have columns, sorted.
    pub measures: Vec<Text>,
    /// Those that have none.
    pub other_measures: Vec<Text>,
    pub columns: Vec<Column>,
    /// The items that lines are linked to.
    pub rates: FxHashMap<ItemId, Printed>,
    /// By such an item and a measure: the column that lines refer to, and its figure.
    pub offers: RefCell<FxHashMap<(ItemId, usize), (Column, Decimal)>>,
    /// By sheet and parent.
    pub bases: RefCell<FxHashMap<(usize, Option<usize>), Runs>>,
    /// The items that depend on other rows, and got no formula.
    pub frozen: RefCell<BTreeSet<ItemId>>,
    /// The items with a measure that is not for the unit of their row.
    pub rebased: RefCell<BTreeSet<ItemId>>,
    /// A text held a character that the file cannot.
    pub lost_characters: Cell<bool>,
    letters: FxHashMap<Column, String>,
    spots: Vec<Option<(u32, u32)>>,
    sheet_of: FxHashMap<ScheduleId, usize>,
}

impl<'a> Plan<'a> {
    pub fn new(
        estimate: &'a Estimate,
        amounts: &'a dyn Amounts,
        kind: Kind,
        unpriced: bool,
    ) -> io::Result<Self> {
        let (sheets, categories, columns, rates, bases, frozen) = Default::default();
        let (lost_characters, letters, sheet_of, measures, other_measures, offers, rebased) =
            Default::default();
        #[rustfmt::skip]
        let mut plan = Self {
            estimate, amounts, kind, unpriced, sheets, categories, columns, rates, bases, frozen,
            lost_characters, letters, sheet_of, measures, other_measures, offers, rebased,
            has_too_many_categories: false,
            spots: vec![None; estimate.items.bound()],
        };
        plan.add_sheets()?;
        if !unpriced {
            plan.find_categories();
            plan.find_measures();
        }
        plan.columns = columns_for(plan.categories.len(), plan.measures.len());
        plan.letters = plan.columns.iter().copied().zip((0..).map(column_letters)).collect();
        Ok(plan)
    }

    /// Whether cells have formulas.
    pub fn is_live(&self) -> bool {
        self.kind != Kind::Csv
    }

    pub fn spot(&self, item: ItemId) -> Option<Spot> {
        self.spots.get(item.index())?.map(|(sheet, slot)| (sheet as usize, slot as usize))
    }

    /// The row of a schedule's total.
    pub fn total_spot(&self, schedule: ScheduleId) -> Option<Spot> {
        self.sheet_of.get(&schedule).map(|&sheet| self.total_of(sheet))
    }

    /// An empty row stands above the total, so that rows added at the end are in its sum.
    pub fn total_of(&self, sheet: usize) -> Spot {
        (sheet, self.sheets[sheet].slots.len() + 1)
    }

    pub fn letters(&self, column: Column) -> &str {
        self.letters.get(&column).map_or("", String::as_str)
    }

    pub fn category(&self, name: &Text) -> Option<usize> {
        self.categories.binary_search(name).ok()
    }

    pub fn rounding(&self, item: &Item) -> Rounding {
        self.estimate.rounding_of(item)
    }

    /// The items that have a row.
    pub fn items(&self) -> impl Iterator<Item = (ItemId, &'a Item)> {
        let placed = self.estimate.items.iter();
        placed.filter(|(id, _)| self.spot(*id).is_some())
    }

    fn add_sheets(&mut self) -> io::Result<()> {
        let estimate = self.estimate;
        let listed = estimate.listed_schedules().into_iter();
        let mut listed: Vec<_> =
            listed.filter_map(|id| Some((id, estimate.schedules.get(id)?))).collect();
        listed.retain(|(_, schedule)| schedule.is_priced() || !self.unpriced);
        let mut parts = FxHashMap::<_, Vec<_>>::default();
        for (id, schedule) in listed.iter().filter(|(_, schedule)| schedule.is_priced()) {
            parts.entry(schedule.parent).or_default().push(*id);
        }
        if self.kind == Kind::Csv {
            let main = estimate.main_schedule().or(listed.first().map(|it| it.0));
            listed.retain(|it| Some(it.0) == main);
        }
        if listed.is_empty() {
            return Err(refusal("there is no bill to write to a spreadsheet"));
        }
        let mut names = FxHashSet::from_iter([SUMMARY.to_lowercase(), "history".to_owned()]);
        for (id, schedule) in listed {
            let parts = parts.remove(&Some(id)).filter(|_| schedule.is_priced());
            let slots = self.slots(id, schedule, &parts.unwrap_or_default());
            if self.is_live() && slots.len() > MOST_ROWS {
                let (name, rows) = (&schedule.name, slots.len());
                return Err(refusal(format!(
                    "the schedule {name:?} has {rows} rows and a sheet holds {MOST_ROWS}; CSV has no such limit"
                )));
            }
            let is_flat = slots.iter().all(|slot| slot.depth == 1);
            let name = sheet_name(schedule, self.sheets.len(), &mut names);
            self.sheet_of.insert(id, self.sheets.len());
            let mut roots = estimate.outline.children(id).filter_map(|it| estimate.items.get(it));
            let has_markups = roots.any(Item::is_markup);
            self.sheets.push(Sheet { id, schedule, name, slots, is_flat, has_markups });
        }
        Ok(())
    }

    fn slots(&mut self, id: ScheduleId, schedule: &Schedule, parts: &[ScheduleId]) -> Vec<Slot> {
        let (mut slots, mut path) = (Vec::<Slot>::new(), Vec::<usize>::new());
        let mut priced_depth = None;
        for (id, depth) in self.estimate.outline.descendants(id) {
            let Some(item) = self.estimate.items.get(id) else { continue };
            priced_depth = priced_depth.filter(|&it| it < depth);
            // In the price lists of `ifc5d`, a quantity is what a rate buys: there are no build-ups.
            if priced_depth.is_some() && !self.is_live() && !schedule.is_priced() {
                continue;
            }
            let is_heading = || self.printed(id, item).pricing == Pricing::Section;
            priced_depth =
                priced_depth.or_else(|| (schedule.is_priced() || !is_heading()).then_some(depth));
            path.truncate(depth as usize - 1);
            let (parent, at) = (path.last().copied(), slots.len());
            self.spots[id.index()] = Some((self.sheets.len() as u32, at as u32));
            let (subject, is_priced) = (Subject::Item(id), priced_depth.is_some());
            slots.push(Slot { subject, depth, parent, end: at + 1, is_flat: true, is_priced });
            path.push(at);
            if let Some(rate) = item.link.filter(|it| !self.rates.contains_key(it)) {
                let printed = self.estimate.items.get(rate).map(|it| self.printed(rate, it));
                self.rates.extend(printed.map(|printed| (rate, printed)));
            }
        }
        for at in (0..slots.len()).rev() {
            let (end, Some(parent)) = (slots[at].end, slots[at].parent) else { continue };
            slots[parent].end = slots[parent].end.max(end);
            slots[parent].is_flat &= end == at + 1;
        }
        let borrowed = schedule.borrowed.iter().map(|&it| Subject::Borrowed(it));
        for subject in borrowed.chain(parts.iter().map(|&it| Subject::Part(it))) {
            let end = slots.len() + 1;
            slots.push(Slot {
                subject,
                depth: 1,
                parent: None,
                end,
                is_flat: true,
                is_priced: true,
            });
        }
        slots
    }

    pub fn printed(&self, id: ItemId, item: &Item) -> Printed {
        Printed::of(self.estimate, self.amounts, id, item)
    }

    fn find_categories(&mut self) {
        let costs = self.items().map(|(id, _)| self.amounts.cost(id));
        let costs = costs.chain(self.sheets.iter().map(|it| self.amounts.schedule_cost(it.id)));
        let mut names = BTreeSet::new();
        costs.for_each(|cost| names.extend(cost.categories().iter().map(|it| it.0.clone())));
        self.has_too_many_categories = names.len() > MOST_CATEGORIES;
        if !self.has_too_many_categories {
            self.categories = names.into_iter().collect();
        }
    }

    fn find_measures(&mut self) {
        let values = self.estimate.items.iter().flat_map(|(_, item)| item.measure_values());
        let names: BTreeSet<_> = values.flat_map(|it| &it.terms().measure).collect();
        self.measures = names.into_iter().cloned().collect();
        self.other_measures = self.measures.split_off(MOST_MEASURES.min(self.measures.len()));
    }
}

fn columns_for(categories: usize, measures: usize) -> Vec<Column> {
    use Column::*;
    let parts = (0..categories + usize::from(categories > 0)).map(Part);
    let first = [Level, Code, Name, Quantity, Unit].into_iter().chain(parts);
    let others = (0..measures).flat_map(|at| [MeasureRate(at), Measure(at)]);
    let then = [Note, LongText, Id, RateSchedule, RateId, Derived];
    let hidden = (0..measures).map(DerivedMeasure).chain((0..categories).map(Share)).chain([Tag]);
    first.chain([Rate, Amount]).chain(others).chain(then).chain(hidden).collect()
}

/// The schedule's name, as far as a spreadsheet allows it and no other sheet has it.
fn sheet_name(schedule: &Schedule, position: usize, taken: &mut FxHashSet<String>) -> String {
    let is_banned = |it: char| "*?:[]\\/'\"".contains(it) || it.is_control() || it > '\u{fffd}';
    let clean = schedule.name.replace(is_banned, " ");
    let unnamed = if schedule.kind == ScheduleKind::Rates { "Rates" } else { "Bill" };
    let clean = Some(clean.trim()).filter(|it| !it.is_empty()).unwrap_or(unnamed);
    let tails = std::iter::once(String::new()).chain((position + 1..).map(|it| format!(" ({it})")));
    let mut names = tails.map(|tail| {
        let head: String = clean.chars().take(LONGEST_SHEET_NAME - tail.len()).collect();
        format!("{}{tail}", head.trim_end())
    });
    names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}
