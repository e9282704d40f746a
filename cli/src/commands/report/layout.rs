//! Which lines a printed bill has: headings, items, subtotals, markups and totals.

use std::io;

use costgraph::{
    Decimal, Item, MarkupKind, Measures, ModifierBasis, Row, RowKind, Schedule, ScheduleKind, Value,
};

use super::own_values::{self, SharedValues};
use crate::number;
use crate::text::{first_line, safe};

/// Deeper items are not indented further, and a section among them takes one line.
pub const LEVELS: u32 = 8;
/// How much of a section's name its total repeats.
const REPEATED_NAME: usize = 40;

/// One line of the bill, before it is formatted.
#[derive(Default)]
pub struct Line {
    pub role: Role,
    pub depth: u32,
    pub code: String,
    pub name: String,
    pub quantity: Option<Decimal>,
    pub unit: String,
    pub rate: Rate,
    pub amount: Amount,
    pub measures: Measures,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Item,
    /// Opens a section, whose total follows its lines.
    Heading,
    /// A section on one line, with its total.
    Section,
    /// Part of the build-up of a rate.
    Component,
    /// Why the line above is broken.
    Cause,
    /// The lines so far, before markups.
    Subtotal,
    SectionTotal,
    ScheduleTotal,
}

#[derive(Clone, Copy, Default)]
pub enum Rate {
    #[default]
    None,
    Unpriced,
    Money(Decimal),
    Percent(Decimal),
    Factor(Decimal),
}

#[derive(Clone, Copy, Default)]
pub enum Amount {
    #[default]
    None,
    Broken,
    Incomplete(Decimal),
    Complete(Decimal),
}

impl Amount {
    pub fn new(total: Option<Decimal>, complete: bool) -> Self {
        match total {
            None => Self::Broken,
            Some(total) if complete => Self::Complete(total),
            Some(total) => Self::Incomplete(total),
        }
    }
}

/// Takes the lines, one at a time.
pub type Sink<'a> = &'a mut dyn FnMut(Line) -> io::Result<()>;

/// A section, or the schedule, whose rows are being listed.
struct Open<'a> {
    /// Runs beside the rows, which are plain data, to give the item of each.
    items: Box<dyn Iterator<Item = Item<'a>> + 'a>,
    /// The section, if a total is to close it.
    closing: Option<(Item<'a>, Row)>,
    is_build_up: bool,
    /// The sum of its rows so far, unless that overflows.
    sum: Option<Decimal>,
    is_complete: bool,
    /// How many rows there have been since the last markup.
    unmarked: usize,
}

impl<'a> Open<'a> {
    fn new(items: impl Iterator<Item = Item<'a>> + 'a, is_build_up: bool) -> Self {
        let (items, sum) = (Box::new(items), Some(Decimal::ZERO));
        Self { items, closing: None, is_build_up, sum, is_complete: true, unmarked: 0 }
    }

    fn count(&mut self, row: &Row) {
        self.sum = self.sum.and_then(|sum| sum.checked_add(row.total.unwrap_or_default()));
        self.is_complete &= row.complete;
        self.unmarked = if row.kind == RowKind::Markup { 0 } else { self.unmarked + 1 };
    }

    fn subtotal(&self, depth: u32) -> Line {
        let amount = Amount::new(self.sum, self.is_complete);
        Line { role: Role::Subtotal, depth, name: "Subtotal".into(), amount, ..Line::default() }
    }

    fn close(self, shared: &SharedValues<'_>, sink: Sink<'_>) -> io::Result<()> {
        let Some((section, row)) = &self.closing else { return Ok(()) };
        let additions = own_values::additions(*section, row, shared);
        if !additions.is_empty() {
            sink(self.subtotal(row.depth + 1))?;
            additions.into_iter().try_for_each(&mut *sink)?;
        }
        let name = safe(if row.name.is_empty() { section.code() } else { &row.name });
        let (name, rest) = first_line(&name, REPEATED_NAME);
        sink(Line {
            role: Role::SectionTotal,
            depth: row.depth,
            name: format!("Total {name}{}", if rest.is_empty() { "" } else { "…" }),
            amount: Amount::new(row.total, row.complete),
            measures: row.measures.clone(),
            ..Line::default()
        })
    }
}

/// Gives `sink` the lines of a schedule's own items, down to `depth`.
pub fn items(
    schedule: Schedule<'_>,
    depth: Option<u32>,
    shared: &SharedValues<'_>,
    sink: Sink<'_>,
) -> io::Result<()> {
    let is_priced = schedule.kind() != ScheduleKind::Rates;
    let mut open = vec![Open::new(schedule.roots(), false)];
    for row in schedule.rows(depth) {
        close_to(&mut open, row.depth as usize, shared, sink)?;
        let in_build_up = open.last().is_some_and(|it| it.is_build_up);
        let parent = open.get_mut(row.depth as usize - 1);
        let item = parent.map(|it| next_item(it, &row, sink)).transpose()?.flatten();
        let is_opened =
            row.kind == RowKind::Section && row.depth < LEVELS.min(depth.unwrap_or(LEVELS));
        let role = match item {
            _ if in_build_up => Role::Component,
            _ if row.kind != RowKind::Section => Role::Item,
            Some(item) if is_build_up(item, &row, is_priced) => Role::Item,
            _ if is_opened || !is_priced => Role::Heading,
            _ => Role::Section,
        };
        let closing = (role == Role::Heading && is_priced).then(|| row.clone());
        let (level, is_section) = (row.depth, row.kind == RowKind::Section);
        sink(line(row, item, role, is_priced))?;
        let Some(item) = item else { continue };
        if let Some(fault) = item.fault() {
            let name = format!("! {}", fault.cause());
            sink(Line { role: Role::Cause, depth: level, name, ..Line::default() })?;
        }
        if is_section && level < LEVELS {
            let closing = closing.map(|row| (item, row));
            open.push(Open { closing, ..Open::new(item.children(), role != Role::Heading) });
        }
    }
    close_to(&mut open, 0, shared, sink)
}

fn close_to(
    open: &mut Vec<Open<'_>>,
    height: usize,
    shared: &SharedValues<'_>,
    sink: Sink<'_>,
) -> io::Result<()> {
    open.drain(height.min(open.len())..).rev().try_for_each(|section| section.close(shared, sink))
}

/// Counts `row` among its siblings, and puts their subtotal before the first markup.
fn next_item<'a>(parent: &mut Open<'a>, row: &Row, sink: Sink<'_>) -> io::Result<Option<Item<'a>>> {
    if row.kind == RowKind::Markup && parent.unmarked > 1 && !parent.is_build_up {
        sink(parent.subtotal(row.depth))?;
    }
    parent.count(row);
    Ok(parent.items.next())
}

/// Whether a section's children make up its rate, as against being a list under a heading.
fn is_build_up(section: Item<'_>, row: &Row, is_priced: bool) -> bool {
    if is_priced {
        return row.rate.is_some() && row.quantity.is_some_and(|it| it != Decimal::ONE);
    }
    let is_measured = |child: Item<'_>| child.quantity().is_some();
    row.unit.is_some()
        || section.values().iter().any(Value::is_money)
        || section.children().any(is_measured)
}

fn line(row: Row, item: Option<Item<'_>>, role: Role, is_priced: bool) -> Line {
    let (rate, amount) = figures(&row, role, is_priced);
    // Some programs give every heading a count of zero.
    let quantity = row.quantity.filter(|it| role != Role::Heading || !it.is_zero());
    let is_lump_sum = role == Role::Item && row.unit.is_none() && row.quantity.is_none();
    let unit = match rate {
        Rate::Percent(_) => String::new(),
        Rate::None if is_lump_sum && is_priced && row.total.is_some() => "sum".into(),
        _ if role == Role::Heading && quantity.is_none() => String::new(),
        _ if quantity.is_none() => basis(row.unit.unwrap_or_default()),
        _ => row.unit.unwrap_or_default(),
    };
    let mut name = row.name;
    if row.depth > LEVELS {
        name = format!("(level {}) {name}", row.depth);
    }
    if let Some(markup) =
        item.and_then(|it| it.markup()).filter(|it| it.kind == MarkupKind::Percent)
    {
        match (&markup.of_category, markup.on) {
            (Some(category), _) => name = format!("{name}, on {category}"),
            (None, ModifierBasis::Base) => name.push_str(", before other markups"),
            _ => {}
        }
    }
    let code = row.code.unwrap_or_default();
    let measures = if role == Role::Heading { Measures::default() } else { row.measures };
    Line { role, depth: row.depth, code, name, quantity, unit, rate, amount, measures }
}

/// What a rate buys, such as `1000 kg`, with its number written as quantities are.
fn basis(text: String) -> String {
    let parts = text.split_once(' ').and_then(|(amount, unit)| Some((amount.parse().ok()?, unit)));
    parts.map(|(amount, unit)| format!("{} {unit}", number::quantity(amount))).unwrap_or(text)
}

fn figures(row: &Row, role: Role, is_priced: bool) -> (Rate, Amount) {
    let amount = Amount::new(row.total, row.complete);
    let is_measured = row.quantity.is_some();
    match row.rate {
        _ if role == Role::Heading && (is_priced || row.total.is_some()) => {
            (Rate::None, Amount::None)
        }
        // A line without a rate that comes to something is the sum of its resources.
        None if row.kind == RowKind::Line
            && row.total.is_some_and(|it| it.is_zero())
            && row.complete =>
        {
            (Rate::Unpriced, Amount::None)
        }
        None => (Rate::None, amount),
        Some(rate) if row.kind == RowKind::Markup && row.unit.as_deref() == Some("%") => {
            (Rate::Percent(rate), amount)
        }
        // A price list has rates, and a lump sum an amount: the other would only repeat it.
        Some(rate) if !is_priced && !is_measured && role == Role::Item && row.complete => {
            (Rate::Money(rate), Amount::None)
        }
        Some(_) if !is_measured && row.unit.is_none() => (Rate::None, amount),
        Some(rate) => (Rate::Money(rate), amount),
    }
}
