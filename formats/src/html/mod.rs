//! Writes the bills as one page of HTML, which needs no other file and runs no script.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use costgraph_model::{
    Amounts, Cost, Decimal, Estimate, Item, ItemId, Schedule, ScheduleId, Text, number,
};
use rustc_hash::FxHashMap;

const STYLE: &str = include_str!("bill.css");
const DEEPEST_INDENT: u32 = 8;
/// A bill with more main sections than this has no summary.
const MOST_SECTIONS: usize = 60;
const MOST_MEASURES: usize = 16;

/// Writes the estimate, or with `unpriced` its bills without any price.
///
/// # Errors
/// If `out` fails.
pub fn write(
    estimate: &Estimate,
    amounts: &dyn Amounts,
    unpriced: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let listed = estimate.listed_schedules().into_iter();
    let listed = listed.filter_map(|id| Some((id, estimate.schedules.get(id)?)));
    let listed: Vec<_> = listed.filter(|(_, it)| it.is_priced() || !unpriced).collect();
    let parts = estimate.parts_of_schedules();
    let values = estimate.items.iter().filter(|_| !unpriced).flat_map(|it| it.1.measure_values());
    let measures: BTreeSet<_> = values.flat_map(|it| &it.terms().measure).collect();
    let mut measures = Vec::from_iter(measures);
    let others = measures.split_off(MOST_MEASURES.min(measures.len())).len();
    let mut page = Page { estimate, amounts, unpriced, measures, parts, out: BufWriter::new(out) };
    let title = Escaped(listed.first().map_or("Bill", |it| &it.1.name));
    writeln!(
        page.out,
        r#"<!DOCTYPE html>
<html><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{STYLE}</style></head><body>"#
    )?;
    listed.iter().try_for_each(|&(id, schedule)| page.schedule(id, schedule))?;
    if others > 0 {
        writeln!(page.out, "<p>{others} more measures have no column.</p>")?;
    }
    writeln!(page.out, "</body></html>")?;
    page.out.flush()
}

struct Page<'a> {
    estimate: &'a Estimate,
    amounts: &'a dyn Amounts,
    unpriced: bool,
    /// Those other than money that have a column.
    measures: Vec<&'a Text>,
    parts: FxHashMap<ScheduleId, Vec<ScheduleId>>,
    out: BufWriter<&'a mut dyn Write>,
}

impl Page<'_> {
    fn schedule(&mut self, id: ScheduleId, schedule: &Schedule) -> io::Result<()> {
        let settings = &self.estimate.settings;
        write!(self.out, "<section><h1>{}</h1><p class=\"about\">", Escaped(&schedule.name))?;
        if let Some(text) = &schedule.description {
            writeln!(self.out, "{}", Escaped(text))?;
        }
        if let Some(currency) = &settings.currency {
            write!(self.out, "Amounts in {}. ", Escaped(currency))?;
        }
        if let Some(date) = settings.valuation_date.filter(|_| !self.unpriced) {
            write!(self.out, "Prices of {date}.")?;
        }
        writeln!(self.out, "</p>")?;
        if schedule.is_priced() && !self.unpriced {
            self.summary(id)?;
        }
        let titles: String =
            self.measures.iter().map(|it| format!("<th>{}", Escaped(it))).collect();
        writeln!(
            self.out,
            "<table class=\"bill\"><thead><tr><th>Code<th>Description<th>Quantity<th>Unit<th>Rate<th>Amount{titles}</thead><tbody>"
        )?;
        let estimate = self.estimate;
        for (id, depth) in estimate.rows(id, u32::MAX) {
            estimate.items.get(id).map_or(Ok(()), |item| self.row(id, item, depth, schedule))?;
        }
        if schedule.is_priced() {
            for id in self.parts.remove(&id).unwrap_or_default() {
                let Some(part) = estimate.schedules.get(id) else { continue };
                self.sum("chapter", &part.name, &self.amounts.schedule_cost(id))?;
            }
            self.sum("total", "Total", &self.amounts.schedule_cost(id))?;
        }
        writeln!(self.out, "</tbody></table>")?;
        if !self.amounts.schedule_cost(id).is_complete_in_all() && !self.unpriced {
            writeln!(self.out, "<p class=\"broken\">* Incomplete: leaves out broken lines.</p>")?;
        }
        writeln!(self.out, "</section>")
    }

    /// The main sections and the categories, each with a bar.
    fn summary(&mut self, id: ScheduleId) -> io::Result<()> {
        let (estimate, whole) = (self.estimate, &self.amounts.schedule_cost(id));
        let mut tops: Vec<_> =
            estimate.rows(id, 1).map(|it| it.0).take(MOST_SECTIONS + 1).collect();
        if let [only] = tops[..] {
            tops = estimate.outline.children(only).take(MOST_SECTIONS + 1).collect();
        }
        if tops.len() > MOST_SECTIONS || !tops.iter().any(|&it| estimate.has_children(it)) {
            tops.clear();
        }
        writeln!(self.out, "<table class=\"summary\"><tbody>")?;
        let listed = tops.iter().filter_map(|&it| self.amounts.cost(it).total().ok());
        let rest = listed.fold(whole.total().unwrap_or_default(), Decimal::saturating_sub);
        for (id, item) in tops.iter().copied().filter_map(|id| Some((id, estimate.items.get(id)?)))
        {
            self.bar("", item.label.code(), item.label.name(), &self.amounts.cost(id), whole)?;
        }
        if !tops.is_empty() && !rest.is_zero() {
            self.bar(
                "",
                "",
                "Added to the whole",
                &Cost::new(rest, Vec::new(), whole.is_complete()),
                whole,
            )?;
        }
        let total = self.amount(whole, None);
        writeln!(self.out, "<tr class=\"total\"><td><td>Total<td><td>{total}")?;
        for (name, share) in whole.categories() {
            let cost = Cost::new(*share, Vec::new(), whole.is_complete());
            self.bar("category", "", &format!("of which {name}"), &cost, whole)?;
        }
        for name in self.measures.iter().filter(|it| whole.measure(it).is_some()) {
            let (total, name) = (in_measure(whole, name), Escaped(name));
            writeln!(self.out, "<tr><td><td>Total {name}<td><td>{total}")?;
        }
        writeln!(self.out, "</tbody></table>")
    }

    fn bar(
        &mut self,
        class: &str,
        code: &str,
        name: &str,
        cost: &Cost,
        whole: &Cost,
    ) -> io::Result<()> {
        let share =
            cost.total().ok().zip(whole.total().ok()).and_then(|(it, all)| it.checked_div(all));
        let width = share
            .unwrap_or_default()
            .clamp(Decimal::ZERO, Decimal::ONE)
            .saturating_mul(Decimal::ONE_HUNDRED);
        let (code, name, amount) = (Escaped(code), Escaped(name), self.amount(cost, None));
        writeln!(
            self.out,
            "<tr class=\"{class}\"><td>{code}<td>{name}<td><div class=\"bar\" style=\"width:{}%\"></div><td>{amount}",
            width.round_dp(1)
        )
    }

    fn row(&mut self, id: ItemId, item: &Item, depth: u32, schedule: &Schedule) -> io::Result<()> {
        let (figures, cost) = (self.amounts.figures(id), &self.amounts.cost(id));
        let (details, is_parent) = (item.details(), self.estimate.has_children(id));
        let rounding = self.estimate.rounding_of(item);
        let fault = cost.total().err().filter(|_| !self.unpriced);
        let class = match depth {
            _ if fault.is_some() => "broken",
            _ if !is_parent => "line",
            1 => "chapter",
            _ => "section",
        };
        let (code, name) = (Escaped(item.label.code()), Escaped(item.label.name()));
        let indent = (depth - 1).min(DEEPEST_INDENT);
        write!(self.out, "<tr class=\"{class}\"><td>{code}<td style=\"--depth:{indent}\">{name}")?;
        for text in details.description.as_deref().into_iter().chain(fault.map(|it| it.cause())) {
            write!(self.out, "<p>{}</p>", Escaped(text))?;
        }
        let is_percentage = item.is_percentage();
        let unit = match (&figures.unit, &figures.basis) {
            _ if is_percentage => "%".to_owned(),
            (Some(unit), _) => unit.to_string(),
            (None, basis) => basis.as_ref().map(ToString::to_string).unwrap_or_default(),
        };
        let quantity = match figures.quantity {
            Some(_) if self.unpriced && is_measured_in_money(self.estimate, item) => String::new(),
            Some(quantity) => figure(quantity, rounding.quantity, 3),
            None if item.quantities.is_empty() || is_percentage => String::new(),
            None => "broken".to_owned(),
        };
        let is_rate = !schedule.is_priced() && figures.quantity.is_none() && !is_percentage;
        let is_subtotal = is_parent && figures.quantity.is_none() && figures.basis.is_none();
        let rate = figures.rate.filter(|_| !self.unpriced && !is_subtotal);
        let rate = rate.map(|it| figure(it, rounding.rate.filter(|_| !is_percentage), 4));
        let amount = match is_rate && cost.is_complete() && (!is_subtotal || !item.has_price()) {
            true => String::new(),
            false => self.amount(cost, rounding.amount),
        };
        let (unit, rate) = (Escaped(&unit), rate.unwrap_or_default());
        let measures = self.measure_cells(cost);
        writeln!(self.out, "<td>{quantity}<td>{unit}<td>{rate}<td>{amount}{measures}")
    }

    fn sum(&mut self, class: &str, name: &str, cost: &Cost) -> io::Result<()> {
        let (name, amount) = (Escaped(name), self.amount(cost, None));
        let measures = self.measure_cells(cost);
        writeln!(self.out, "<tr class=\"{class}\"><td><td>{name}<td><td><td><td>{amount}{measures}")
    }

    fn measure_cells(&self, cost: &Cost) -> String {
        self.measures.iter().map(|name| format!("<td>{}", in_measure(cost, name))).collect()
    }

    fn amount(&self, cost: &Cost, places: Option<u8>) -> String {
        let places = places.or(self.estimate.settings.rounding.amount);
        match cost.total() {
            _ if self.unpriced => String::new(),
            Ok(total) => figure(total, places, 2) + if cost.is_complete() { "" } else { "*" },
            Err(_) => "broken".to_owned(),
        }
    }
}

/// What something comes to in a measure other than money, if it has that measure.
fn in_measure(cost: &Cost, name: &str) -> String {
    let Some(part) = cost.measure(name) else { return String::new() };
    let mark = if cost.is_complete() && part.is_complete() { "" } else { "*" };
    part.total().map_or("broken".to_owned(), |total| figure(total, None, 3) + mark)
}

/// Whether an item's quantity is worked out from prices, and so would give one away.
pub(crate) fn is_measured_in_money(estimate: &Estimate, item: &Item) -> bool {
    use costgraph_model::formula::Step;
    let quantities = item.quantities.iter().filter_map(|it| estimate.resolve_quantity(it));
    let mut steps =
        quantities.filter_map(|it| it.terms().formula.as_ref()).flat_map(|it| it.steps());
    steps.any(|step| matches!(step, Step::Rate(_) | Step::Total { .. }))
}

/// With thousands apart, to `places`, or else to two and up to `most` where the figure has them.
fn figure(figure: Decimal, places: Option<u8>, most: u32) -> String {
    let needed = || number::round(figure, most).normalize().scale().max(2);
    let places = places.map_or_else(needed, u32::from);
    let rounded = number::round(figure, places);
    let digits = rounded.abs().normalize().to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let mut text = String::from(if rounded < Decimal::ZERO { "-" } else { "" });
    for (at, digit) in whole.chars().enumerate() {
        text.extend((at > 0 && (whole.len() - at) % 3 == 0).then_some(','));
        text.push(digit);
    }
    if places == 0 { text } else { format!("{text}.{fraction:0<0$}", places as usize) }
}

/// A user's text, which stays text.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            _ if letter.is_control() && !letter.is_whitespace() => f.write_str(" "),
            _ => fmt::Write::write_char(f, letter),
        })
    }
}
