//! The bill as a table, for people.

use std::collections::HashMap;
use std::io::{self, Write};

use costgraph::{Decimal, Document, Schedule, ScheduleId, ScheduleKind};

use super::layout::{self, Amount, LEVELS, Line, Rate, Role, Sink};
use super::own_values::SharedValues;
use super::{control, uncategorised};
use crate::failure::Failure;
use crate::measures::{MeasureColumns, write_uncovered};
use crate::number;
use crate::output::{self, Out, page_width};
use crate::progress::Progress;
use crate::style::{ERROR, FAINT, PLAIN, STRONG, WARNING};
use crate::table::Column::{self, Number, Text, Wide};
use crate::table::{Cell, Table};
use crate::text::{safe, wrap};

const COLUMNS: [Column; 6] = [
    Text("Code"),
    Wide("Description"),
    Number("Quantity"),
    Text("Unit"),
    Number("Rate"),
    Number("Amount"),
];

struct Bill<'a> {
    document: &'a Document,
    depth: Option<u32>,
    places: u32,
    measures: MeasureColumns,
    shared: SharedValues<'a>,
    /// The priced schedules that are part of each schedule.
    nested: HashMap<ScheduleId, Vec<Schedule<'a>>>,
}

/// Which marks the bill has used, and so must explain.
#[derive(Default)]
struct Legend {
    incomplete: bool,
    components: bool,
    rounded: bool,
}

pub fn print(document: &Document, depth: Option<u32>) -> Result<(), Failure> {
    let mut nested = HashMap::<_, Vec<_>>::new();
    for schedule in document.schedules().filter(|it| it.kind() != ScheduleKind::Rates) {
        if let Some(parent) = schedule.parent() {
            nested.entry(parent.id()).or_default().push(schedule);
        }
    }
    let (places, shared) = (number::amount_places(document), SharedValues::new(document));
    let measures = MeasureColumns::of(document);
    let bill = Bill { document, depth, places, measures, shared, nested };
    let mut legend = Legend::default();
    let tables = Progress::during("Laying out", || {
        document.schedules().map(|it| bill.measure(it, &mut legend)).collect::<io::Result<Vec<_>>>()
    });
    output::text(|out| {
        for (index, (schedule, table)) in document.schedules().zip(tables?).enumerate() {
            out.write_all(if index > 0 { b"\n\n" } else { b"" })?;
            bill.write_head(out, schedule)?;
            control::write_head(out, schedule.head())?;
            bill.write_lines(out, schedule, &table)?;
            write_uncovered(out, &schedule.uncovered())?;
            bill.write_categories(out, schedule)?;
        }
        control::write(out, document)?;
        legend.write(out)
    })
}

impl Bill<'_> {
    fn measure(&self, schedule: Schedule<'_>, legend: &mut Legend) -> io::Result<Table> {
        let mut table = Table::new(&self.measures.after(&COLUMNS));
        self.lines(schedule, &mut |line| {
            legend.notice(&line, self.places);
            table.measure(&self.cells(&line));
            Ok(())
        })?;
        table.fit();
        Ok(table)
    }

    /// The schedule's items, the schedules that are part of it, and its total.
    fn lines(&self, schedule: Schedule<'_>, sink: Sink<'_>) -> io::Result<()> {
        layout::items(schedule, self.depth, &self.shared, sink)?;
        if schedule.kind() == ScheduleKind::Rates {
            return Ok(());
        }
        let total_of = |schedule: Schedule<'_>, role, name| {
            let amount = Amount::new(schedule.total(), schedule.is_complete());
            Line { role, depth: 1, name, amount, measures: schedule.measures(), ..Line::default() }
        };
        for &part in self.nested.get(&schedule.id()).into_iter().flatten() {
            let line = total_of(part, Role::Section, format!("{} (listed below)", title(part)));
            sink(Line { code: part.code().unwrap_or_default().to_owned(), ..line })?;
        }
        let currency = self.document.settings().currency.as_ref();
        let name = currency.map_or_else(|| "Total".to_owned(), |it| format!("Total, {it}"));
        sink(total_of(schedule, Role::ScheduleTotal, name))
    }

    fn write_head(&self, out: &mut Out, schedule: Schedule<'_>) -> io::Result<()> {
        let settings = self.document.settings();
        let facts = [
            kind_name(schedule.kind()).map(str::to_owned),
            schedule.code().map(|code| format!("No. {code}")),
            schedule.parent().map(|parent| format!("Part of {}", title(parent))),
            settings.currency.as_ref().map(|currency| format!("Amounts in {currency}")),
            settings.valuation_date.map(|date| format!("Valued on {date}")),
        ];
        let facts = facts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
        for line in wrap(&safe(title(schedule)), page_width()) {
            writeln!(out, "{STRONG}{line}{STRONG:#}")?;
        }
        wrap(&safe(&facts), page_width()).try_for_each(|line| writeln!(out, "{line}"))
    }

    fn write_lines(&self, out: &mut Out, schedule: Schedule<'_>, table: &Table) -> io::Result<()> {
        let mut previous = None;
        self.lines(schedule, &mut |line| {
            match (previous, line.role) {
                (None, Role::ScheduleTotal) if line.measures.totals.is_empty() => writeln!(out)?,
                (None, _) => writeln!(out).and_then(|()| table.write_head(out))?,
                (_, Role::ScheduleTotal) => table.write_rule(out)?,
                (Some(Role::Heading), _) | (_, Role::SectionTotal) => {}
                (Some(Role::SectionTotal), _) | (_, Role::Heading) => writeln!(out)?,
                _ => {}
            }
            previous = Some(line.role);
            table.write_row(out, &self.cells(&line))
        })
    }

    fn write_categories(&self, out: &mut Out, schedule: Schedule<'_>) -> io::Result<()> {
        let rest = uncategorised(schedule).map(|rest| ("Uncategorised", rest));
        let row = |(name, amount): (&str, Decimal)| {
            let share = || amount.checked_mul(Decimal::ONE_HUNDRED)?.checked_div(schedule.total()?);
            [
                Cell::new(name.to_owned()),
                self.amount(Amount::new(Some(amount), schedule.is_complete()), Role::Item),
                Cell::new(share().map(number::share).unwrap_or_default()),
            ]
        };
        let rows: Vec<_> = schedule.categories().chain(rest).map(row).collect();
        if rows.is_empty() {
            return Ok(());
        }
        writeln!(out)?;
        Table::print(out, &[Wide("Category"), Number("Amount"), Number("Share")], &rows)
    }

    fn cells<'l>(&self, line: &'l Line) -> Vec<Cell<'l>> {
        let style = style_of(line.role);
        let rate = match line.rate {
            Rate::None => Cell::default(),
            Rate::Unpriced => Cell::new("unpriced").styled(WARNING),
            Rate::Money(rate) => Cell::new(number::rate(rate, self.places)).styled(style),
            Rate::Percent(percent) => Cell::new(number::quantity(percent) + "%").styled(style),
            Rate::Factor(factor) => Cell::new(format!("× {}", number::quantity(factor))),
        };
        let indent = 2 * (line.depth.min(LEVELS) as usize - 1);
        let mut cells = vec![
            Cell::new(&line.code).styled(style),
            Cell::new(&line.name).styled(style).indented(indent),
            Cell::new(line.quantity.map(number::quantity).unwrap_or_default()).styled(style),
            Cell::new(&line.unit).styled(style),
            rate,
            self.amount(line.amount, line.role),
        ];
        cells.extend(self.measures.cells(&line.measures, style, |it| bracketed(it, line.role)));
        cells
    }

    fn amount(&self, amount: Amount, role: Role) -> Cell<'static> {
        let text = |amount| bracketed(number::amount(amount, self.places), role);
        match amount {
            Amount::None => Cell::default(),
            Amount::Broken => Cell::new("broken").styled(ERROR),
            Amount::Incomplete(amount) => Cell::new(text(amount) + "*").styled(WARNING),
            Amount::Complete(amount) => Cell::new(text(amount)).styled(style_of(role)),
        }
    }
}

impl Legend {
    fn notice(&mut self, line: &Line, places: u32) {
        let is_cut = |number| number::shortened(number) != number;
        self.incomplete |= matches!(line.amount, Amount::Incomplete(_));
        self.incomplete |= !line.measures.incomplete.is_empty();
        self.components |= line.role == Role::Component;
        self.rounded = self.rounded
            || line.quantity.is_some_and(is_cut)
            || matches!(line.rate, Rate::Money(rate) if is_cut(rate))
            || matches!(line.amount, Amount::Complete(it) if number::round(it, places) != it);
    }

    fn write(&self, out: &mut Out) -> io::Result<()> {
        let entries = [
            (self.incomplete, "* Incomplete: broken lines are left out."),
            (self.components, "[ ] Part of the rate above it, and not added again."),
            (self.rounded, "Figures are shown rounded. Totals are worked from all their digits."),
        ];
        for (index, (_, entry)) in entries.iter().filter(|(is_used, _)| *is_used).enumerate() {
            writeln!(out, "{}{FAINT}{entry}{FAINT:#}", if index == 0 { "\n" } else { "" })?;
        }
        Ok(())
    }
}

fn bracketed(text: String, role: Role) -> String {
    if role == Role::Component { format!("[{text}]") } else { text }
}

fn style_of(role: Role) -> anstyle::Style {
    match role {
        Role::Heading | Role::Section | Role::SectionTotal | Role::ScheduleTotal => STRONG,
        Role::Item | Role::Subtotal => PLAIN,
        Role::Component => FAINT,
        Role::Cause => ERROR,
    }
}

fn title(schedule: Schedule<'_>) -> &str {
    Some(schedule.name()).filter(|name| !name.trim().is_empty()).unwrap_or("Untitled schedule")
}

fn kind_name(kind: ScheduleKind) -> Option<&'static str> {
    Some(match kind {
        ScheduleKind::Estimate => "Estimate",
        ScheduleKind::Budget => "Budget",
        ScheduleKind::CostPlan => "Cost plan",
        ScheduleKind::Tender => "Tender",
        ScheduleKind::PricedBill => "Priced bill of quantities",
        ScheduleKind::UnpricedBill => "Unpriced bill of quantities",
        ScheduleKind::Rates => "Schedule of rates",
        _ => return None,
    })
}
