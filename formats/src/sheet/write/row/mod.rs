//! The rows of a bill: its header, its items, and its total.

mod additions;
mod figures;
mod item;
mod measures;

use costgraph_model::{Cost, Decimal, Markup, MarkupKind, ScheduleKind, Text};

use self::item::ItemRow;
use super::page::{Content, DEEPEST_GROUP, Line, Look, Page, Shape, TOP_ROWS};
use super::plan::{Column, Plan, Spot, Subject};
use super::sums::Pen;
use crate::sheet::tags::{self, RowKind, Stamp, Tag};

const INCOMPLETE: &str = "Incomplete: leaves out broken lines";
const INCOMPLETE_MEASURE: &str = "A measure is broken or incomplete";

impl<'a> Plan<'a> {
    #[cfg_attr(not(feature = "workbooks"), allow(dead_code))]
    pub fn page(&'a self, sheet: usize) -> Page<'a> {
        let rows = &self.sheets[sheet];
        let title = |text, look: Look| Line {
            level: 0,
            cells: vec![(Content::text(text), look.of(Shape::Plain))],
        };
        let top = [
            title(rows.schedule.name.to_string(), Look::Title),
            title(self.subtitle(), Look::Subtitle),
            self.header(sheet),
        ];
        let items = (0..rows.slots.len()).map(move |at| self.line((sheet, at), &self.columns));
        let total = rows.schedule.is_priced().then(|| [Line::default(), self.total(sheet)]);
        let widths: Vec<_> = self.columns.iter().map(|&it| self.width(sheet, it)).collect();
        let note = self.columns.iter().position(|&it| it == Column::Note).unwrap_or_default();
        Page {
            name: &rows.name,
            printed: note + usize::from(widths[note] > 0),
            widths,
            is_bill: true,
            height: TOP_ROWS + (rows.slots.len() + total.iter().flatten().count()) as u32,
            lines: Box::new(top.into_iter().chain(items).chain(total.into_iter().flatten())),
        }
    }

    pub fn subtitle(&self) -> String {
        let settings = &self.estimate.settings;
        let currency = settings.currency.as_ref().map(|it| format!("Amounts in {it}."));
        let date = settings.valuation_date.map(|it| format!("Prices of {it}."));
        let last =
            if self.unpriced { Some("Type your rates in the yellow cells.".into()) } else { date };
        currency.into_iter().chain(last).collect::<Vec<_>>().join(" ")
    }

    pub fn line(&'a self, spot: Spot, columns: &[Column]) -> Line<'a> {
        let slot = &self.sheets[spot.0].slots[spot.1];
        let row = match slot.subject {
            Subject::Item(id) => ItemRow::new(self, spot, id),
            Subject::Borrowed(_) | Subject::Part(_) => None,
        };
        let cells = match row {
            Some(row) => columns.iter().map(|&it| (row.content(it), row.style(it))).collect(),
            None => self.repeat(spot, columns).cells,
        };
        Line { level: (slot.depth - 1).min(DEEPEST_GROUP), cells }
    }

    pub fn title(&self, sheet: usize, column: Column) -> String {
        let category = |at: usize| self.categories.get(at);
        let title = match column {
            Column::Level => "Level",
            Column::Code => "Code",
            Column::Name => "Description",
            Column::Quantity => "Quantity",
            Column::Unit => "Unit",
            Column::Part(at) => match category(at) {
                Some(name) => &format!("{}{name}", tags::PART),
                None => tags::REST,
            },
            Column::Rate => "Rate",
            Column::Amount => "Amount",
            Column::MeasureRate(at) => &tags::measure_titles(&self.measures[at])[0],
            Column::Measure(at) => &tags::measure_titles(&self.measures[at])[1],
            Column::DerivedMeasure(at) => &tags::measure_titles(&self.measures[at])[2],
            Column::Note => tags::NOTE,
            Column::LongText => "Long text",
            Column::Id => "Id",
            Column::RateSchedule => "Rate schedule",
            Column::RateId => "Rate id",
            Column::Derived => tags::DERIVED,
            Column::Share(at) => &format!("{}{}", tags::SHARE, self.categories[at]),
            Column::Tag => &format!("{} ({})", tags::TITLE, json(&self.stamp(sheet))),
        };
        title.to_owned()
    }

    pub fn stamp(&self, sheet: usize) -> Stamp {
        let (rows, settings) = (&self.sheets[sheet], &self.estimate.settings);
        let parent = rows.schedule.parent.and_then(|it| self.estimate.schedules.get(it));
        let is_broken = |subject| match subject {
            Subject::Item(id) => self.amounts.cost(id).total().is_err(),
            _ => false,
        };
        let is_complete = self.unpriced || self.amounts.schedule_cost(rows.id).is_complete();
        Stamp {
            id: rows.schedule.id.clone(),
            code: rows.schedule.code.clone(),
            name: rows.schedule.name.clone(),
            kind: if self.unpriced { ScheduleKind::UnpricedBill } else { rows.schedule.kind },
            parent: parent.and_then(|it| it.id.clone()),
            currency: settings.currency.clone(),
            rounding: settings.rounding,
            measures: self.measures.clone(),
            incomplete: !is_complete && !rows.slots.iter().any(|it| is_broken(it.subject)),
        }
    }

    /// What a formula gives before any rate is typed, or else `figure`.
    pub fn priced(&self, figure: Option<Decimal>) -> Option<Decimal> {
        if self.unpriced { Some(Decimal::ZERO) } else { figure }
    }

    pub fn amount_shape(&self, places: Option<u8>) -> Shape {
        let places = places.or(self.estimate.settings.rounding.amount).unwrap_or(2);
        if self.unpriced { Shape::Pending(places) } else { Shape::Figure(places) }
    }

    pub fn note(&self, cost: &Cost) -> &'static str {
        match (cost.is_complete(), cost.is_complete_in_all()) {
            _ if self.unpriced => "",
            (false, _) => INCOMPLETE,
            (true, false) => INCOMPLETE_MEASURE,
            (true, true) => "",
        }
    }

    fn header(&self, sheet: usize) -> Line<'a> {
        let cell = |&column: &Column| {
            let shape = match column {
                Column::Quantity | Column::Part(_) | Column::Rate | Column::Amount => Shape::Right,
                Column::MeasureRate(_) | Column::Measure(_) => Shape::Right,
                Column::Unit | Column::Note => Shape::Wrapped(1),
                _ => Shape::Plain,
            };
            (Content::text(self.title(sheet, column)), Look::Header.of(shape))
        };
        Line { level: 0, cells: self.columns.iter().map(cell).collect() }
    }

    fn width(&self, sheet: usize, column: Column) -> u8 {
        let rows = &self.sheets[sheet];
        let ids = rows.slots.iter().filter_map(|slot| match slot.subject {
            Subject::Item(id) => Some(id),
            _ => None,
        });
        let mut items = ids.clone().filter_map(|id| self.estimate.items.get(id));
        // A category that only percentages count in has no rates.
        let has_part = |at: usize| {
            let Some(name) = self.categories.get(at) else { return true };
            let is_line = |&id: &_| {
                self.estimate.items.get(id).is_some_and(|it| {
                    it.prices().next().is_some() && !self.printed(id, it).is_percentage
                        || it.link.is_some()
                })
            };
            ids.clone()
                .filter(|&id| self.amounts.cost(id).category(name).is_some())
                .any(|id| is_line(&id))
        };
        let is_flawed = || ids.clone().any(|id| !self.amounts.cost(id).is_complete_in_all());
        match column {
            Column::Level => 6,
            Column::Code => {
                let longest = items.map(|it| it.label.code().chars().count()).max();
                (longest.unwrap_or_default() * 6 / 5 + 2).clamp(7, 26) as u8
            }
            Column::Name => 50,
            Column::Unit => 10,
            Column::Part(at) if !has_part(at) => 0,
            Column::Quantity => 12,
            Column::Part(_) => 14,
            Column::Rate => 13,
            Column::Amount => 17,
            Column::MeasureRate(at) | Column::Measure(at) => {
                (self.measures[at].len() + 11).min(30) as u8
            }
            Column::Note if !self.amounts.schedule_cost(rows.id).is_complete() || is_flawed() => 40,
            Column::LongText if items.any(|it| it.details().description.is_some()) => 80,
            _ => 0,
        }
    }

    fn total(&'a self, sheet: usize) -> Line<'a> {
        let (pen, cost) = (
            Pen { plan: self, sheet: Some(sheet) },
            &self.amounts.schedule_cost(self.sheets[sheet].id),
        );
        let sum = |column, figure| Content::Formula(pen.roots(sheet, column), self.priced(figure));
        let cell = |&column: &Column| {
            let content = match column {
                Column::Name => Content::text("Total"),
                Column::Amount => sum(column, cost.total().ok()),
                Column::Measure(at) => sum(column, self.measure_total(cost, at)),
                Column::Share(at) => sum(column, Some(self.share(cost, at))),
                Column::Note => Content::text(self.note(cost)),
                Column::Tag => Content::text(json(&Tag { row: RowKind::Total, ..Tag::default() })),
                _ => Content::Empty,
            };
            (content, Look::Total.of(self.shape_of_sum(column)))
        };
        Line { level: 0, cells: self.columns.iter().map(cell).collect() }
    }

    pub fn share(&self, cost: &Cost, category: usize) -> Decimal {
        cost.category(&self.categories[category]).unwrap_or_default()
    }

    /// Zero without the measure, and `None` if it is broken.
    pub fn measure_total(&self, cost: &Cost, measure: usize) -> Option<Decimal> {
        cost.total().ok()?;
        cost.measure(&self.measures[measure]).map_or(Some(Decimal::ZERO), |it| it.total().ok())
    }

    fn shape_of_sum(&self, column: Column) -> Shape {
        match column {
            Column::Rate | Column::Amount | Column::Share(_) => self.amount_shape(None),
            Column::MeasureRate(_) | Column::Measure(_) => Shape::Pending(2),
            Column::Note => Shape::Wrapped(1),
            _ => Shape::Plain,
        }
    }

    /// A lump sum that repeats the total of something which stands elsewhere.
    fn repeat(&'a self, spot: Spot, columns: &[Column]) -> Line<'a> {
        let (id, name, cost, home, is_part) = match self.sheets[spot.0].slots[spot.1].subject {
            Subject::Item(id) | Subject::Borrowed(id) => {
                let (key, cost) = (self.estimate.global_id(id).to_string(), self.amounts.cost(id));
                (key, self.estimate.title(id), cost, self.spot(id), false)
            }
            Subject::Part(id) => {
                let part = self.estimate.schedules.get(id).cloned().unwrap_or_default();
                let (key, cost) = (part.id.unwrap_or_default(), self.amounts.schedule_cost(id));
                (key.to_string(), part.name.to_string(), cost, self.total_spot(id), true)
            }
        };
        let (pen, home) =
            (Pen { plan: self, sheet: Some(spot.0) }, home.filter(|_| self.is_live()));
        let figure = |column, figure: Option<Decimal>| match home {
            Some(home) => Content::Formula(pen.cell(home, column), self.priced(figure)),
            None => figure.filter(|_| !self.unpriced).map_or(Content::Empty, Content::Number),
        };
        let row = if is_part && home.is_some() { RowKind::Part } else { RowKind::Item };
        let broken = cost.total().err().filter(|_| !self.unpriced).map(|it| Text::from(it.cause()));
        // As a plain line it would join the base of the schedule's markups.
        let mut markup = Markup::default();
        markup.kind = MarkupKind::Value;
        let markup = self.sheets[spot.0].has_markups.then_some(markup);
        let tag = Tag { row, broken, markup, formula: true, ..Tag::default() };
        let cell = |&column: &Column| {
            let content = match column {
                Column::Level => Content::Number(Decimal::ONE),
                Column::Name => Content::text(name.clone()),
                Column::Rate | Column::Amount => figure(Column::Amount, cost.total().ok()),
                Column::MeasureRate(at) | Column::Measure(at)
                    if home.is_some() || cost.measure(&self.measures[at]).is_some() =>
                {
                    figure(Column::Measure(at), self.measure_total(&cost, at))
                }
                Column::Share(at) => figure(column, Some(self.share(&cost, at))),
                Column::Note => Content::text(self.note(&cost)),
                Column::Id => Content::text(format!("{}{}:{id}", tags::REPEAT, spot.0)),
                Column::Tag => Content::text(json(&tag)),
                _ => Content::Empty,
            };
            (content, Look::Chapter.of(self.shape_of_sum(column)))
        };
        Line { level: 0, cells: columns.iter().map(cell).collect() }
    }
}

fn json(tag: &impl serde::Serialize) -> String {
    serde_json::to_string(tag).unwrap_or_default()
}
