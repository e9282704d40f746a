//! The first sheet of a workbook: each bill's main sections, its total and its categories.

use std::ops::Range;

use costgraph_model::{Cost, Decimal};

use super::page::{Content, Line, Look, Page, Shape};
use super::plan::{Column, Plan, Sheet, Subject};
use super::sums::Pen;
use crate::sheet::read::column_letters;
use crate::sheet::tags::SUMMARY;

/// A bill with more main sections than this shows only its total.
const MOST_SECTIONS: usize = 60;
/// The columns of the names and of the amounts.
pub const NAMES: u16 = 1;
pub const AMOUNTS: u16 = 2;

pub struct Summary<'a> {
    pen: Pen<'a>,
    lines: Vec<Line<'a>>,
    /// The rows of the first bill's sections, from 0.
    pub charted: Range<u32>,
}

impl<'a> Summary<'a> {
    /// `None` if there are only price lists.
    pub fn new(plan: &'a Plan<'a>) -> Option<Self> {
        let mut summary = Self { pen: Pen { plan, sheet: None }, lines: Vec::new(), charted: 0..0 };
        summary.text(SUMMARY.to_owned(), Look::Title);
        summary.text(
            plan.subtitle().replace("in the yellow cells", "on the other sheets"),
            Look::Subtitle,
        );
        let top = summary.lines.len();
        for (at, sheet) in plan.sheets.iter().enumerate() {
            if sheet.schedule.is_priced() {
                summary.add_bill(at, sheet);
                summary.add_measures(at, sheet);
            }
        }
        (summary.lines.len() > top).then_some(summary)
    }

    pub fn page(self) -> Page<'a> {
        Page {
            name: SUMMARY,
            widths: vec![14, 50, 18, 9],
            printed: 4,
            is_bill: false,
            height: self.lines.len() as u32,
            lines: Box::new(self.lines.into_iter()),
        }
    }

    fn add_bill(&mut self, at: usize, sheet: &'a Sheet<'a>) {
        let plan = self.pen.plan;
        let (cost, total) = (&plan.amounts.schedule_cost(sheet.id), plan.total_of(at));
        self.header(&sheet.schedule.name);
        let first = self.lines.len() as u32;
        let (sections, mut rest) = (main_sections(plan, sheet), cost.total().unwrap_or_default());
        for &slot in &sections {
            let mut cells =
                plan.line((at, slot), &[Column::Code, Column::Name, Column::Amount]).cells;
            let figure = match cells.pop().map(|it| it.0) {
                Some(Content::Number(it) | Content::Formula(_, Some(it))) => Some(it),
                _ => None,
            };
            rest = rest.saturating_sub(figure.unwrap_or_default());
            let [name, code] = [(); 2].map(|()| cells.pop().unwrap_or_default().0);
            self.row(
                [code, name],
                (at, self.pen.cell((at, slot), Column::Amount)),
                figure,
                cost,
                Look::Line,
            );
        }
        if !sections.is_empty() && !rest.is_zero() && !plan.unpriced {
            let letter = column_letters(AMOUNTS.into());
            let above =
                self.pen.area("", (&letter, first as usize + 1), (&letter, self.lines.len()));
            let amount = format!("({}-SUM({above}))", self.pen.cell(total, Column::Amount));
            self.row(
                [Content::Empty, Content::text("Added to the whole")],
                (at, amount),
                Some(rest),
                cost,
                Look::Line,
            );
        }
        if self.charted.start == 0 {
            self.charted = first..self.lines.len() as u32;
        }
        let labels = |name| [Content::Empty, Content::text(name)];
        self.row(
            labels("Total"),
            (at, self.pen.cell(total, Column::Amount)),
            cost.total().ok(),
            cost,
            Look::Total,
        );
        if let note @ Content::Text(_) = Content::text(plan.note(cost)) {
            let cells = vec![Default::default(), (note, Look::Broken.of(Shape::Plain))];
            self.lines.push(Line { level: 0, cells });
        }
        if !plan.categories.is_empty() && !cost.categories().is_empty() {
            self.header("Of which");
        }
        for (name, share) in cost.categories() {
            if let Some(column) = plan.category(name).map(Column::Share) {
                self.row(
                    [Content::Empty, Content::text(name.to_string())],
                    (at, self.pen.cell(total, column)),
                    Some(*share),
                    cost,
                    Look::Line,
                );
            }
        }
    }

    /// The bill's total in each measure other than money.
    fn add_measures(&mut self, at: usize, sheet: &Sheet<'_>) {
        let plan = self.pen.plan;
        let cost = plan.amounts.schedule_cost(sheet.id);
        if !plan.measures.is_empty() {
            self.header("Besides money");
        }
        for (position, name) in plan.measures.iter().enumerate() {
            let total = self.pen.cell(plan.total_of(at), Column::Measure(position));
            let cells = [
                (Content::Empty, Shape::Text),
                (Content::text(name.as_str()), Shape::Wrapped(0)),
                (Content::Formula(total, plan.measure_total(&cost, position)), Shape::Figure(2)),
                (Content::Empty, Shape::Plain),
            ];
            let cells = cells.map(|(content, shape)| (content, Look::Line.of(shape)));
            self.lines.push(Line { level: 0, cells: cells.into() });
        }
    }

    fn text(&mut self, text: String, look: Look) {
        self.lines
            .push(Line { level: 0, cells: vec![(Content::text(text), look.of(Shape::Plain))] });
    }

    fn header(&mut self, title: &'a str) {
        let titles = [
            ("", Shape::Plain),
            (title, Shape::Wrapped(0)),
            ("Amount", Shape::Right),
            ("Share", Shape::Right),
        ];
        let cells = titles.map(|(title, shape)| (Content::text(title), Look::Header.of(shape)));
        self.lines.extend([Line::default(), Line { level: 0, cells: cells.into() }]);
    }

    fn row(
        &mut self,
        [code, name]: [Content<'a>; 2],
        (sheet, amount): (usize, String),
        figure: Option<Decimal>,
        whole: &Cost,
        look: Look,
    ) {
        let (pen, plan) = (self.pen, self.pen.plan);
        let figure = figure.and(plan.priced(figure));
        let total = pen.cell(plan.total_of(sheet), Column::Amount);
        let share = figure.zip(whole.total().ok()).and_then(|(it, all)| it.checked_div(all));
        let ratio = pen.call("IFERROR", &[&format!("{amount}/{total}"), "0"]);
        let look = if figure.is_some() { look } else { Look::Broken };
        let cells = vec![
            (code, look.of(Shape::Text)),
            (name, look.of(Shape::Wrapped(0))),
            (Content::Formula(amount, figure), look.of(plan.amount_shape(None))),
            (Content::Formula(ratio, Some(share.unwrap_or_default())), look.of(Shape::Percent)),
        ];
        self.lines.push(Line { level: 0, cells });
    }
}

/// The top rows, or where one section holds the whole bill, those under it.
fn main_sections(plan: &Plan<'_>, sheet: &Sheet<'_>) -> Vec<usize> {
    let is_wrapper = |at: usize| match sheet.slots.get(at).map(|it| (it.subject, it.end)) {
        Some((Subject::Item(id), end)) if end == sheet.slots.len() => {
            let item = plan.estimate.items.get(id);
            item.is_some_and(|it| plan.printed(id, it).quantity.is_none())
        }
        _ => false,
    };
    let first = (0..).find(|&at| !is_wrapper(at)).filter(|&at| at < sheet.slots.len());
    let next = |&at: &usize| Some(sheet.slots[at].end).filter(|&it| it < sheet.slots.len());
    let sections: Vec<_> = std::iter::successors(first, next).take(MOST_SECTIONS + 1).collect();
    if sections.len() > MOST_SECTIONS { Vec::new() } else { sections }
}
