//! Columns that change a line's price: a discount, waste, a factor.
//!
//! A title does not say whether 5 is a percentage or money, nor whether the rate allows for it
//! already. The sheet's own amounts do.

use std::ops::ControlFlow;

use costgraph_model::number::hundredth;
use costgraph_model::{Decimal, Modifier, ModifierOperator};

use super::cells::Lines;
use super::figure::Figure;
use super::header::Header;
use super::line::{Entry, Line};
use super::overrides::sheet_prefix;
use super::{Role, column_letters};

/// How many rows are asked how the columns are meant.
const SAMPLES: usize = 100;

/// Each further column multiplies the readings to try.
pub const MOST_ADJUSTERS: usize = 4;

const HUNDRED: Decimal = Decimal::ONE_HUNDRED;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Adjuster {
    pub column: usize,
    pub role: Role,
    pub claim: Claim,
    pub reading: Reading,
}

/// How sure it is that a column changes the price.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// `--columns` says so.
    Asked,
    /// Its title says so.
    Titled,
    /// As with VAT or weeks, only the amounts can say so.
    Possible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// 5 for 5%.
    Percent,
    /// 0.05 for 5%.
    Fraction,
    Factor,
    MoneyPerUnit,
    MoneyPerLine,
    Unused,
}

impl Adjuster {
    pub fn new(column: usize, role: Role, claim: Claim) -> Self {
        let reading = if role == Role::Factor { Reading::Factor } else { Reading::Percent };
        Self { column, role, claim, reading }
    }

    /// The warning for its first cell, where nothing shows that it applies.
    pub fn warning(self, lines: &Lines<'_>, row: u32) -> String {
        let (place, role) = (lines.place(row, Some(self.column)), self.role.as_str());
        let column = format!("{}{}", sheet_prefix(lines.grid.name()), column_letters(self.column));
        format!(
            "{place}: the column is applied as a {role}, and no amount shows that it should be; \
             settle it with --columns {role}={column} or ignore={column}"
        )
    }

    /// The likeliest first.
    fn readings(self) -> Vec<Reading> {
        use Reading::*;
        let mut readings = match self.role {
            Role::Factor => vec![Factor, Percent],
            _ => vec![Percent, Fraction, Factor, MoneyPerLine, MoneyPerUnit],
        };
        match self.claim {
            Claim::Asked => {}
            Claim::Titled => readings.push(Unused),
            Claim::Possible => readings.insert(0, Unused),
        }
        readings
    }

    /// What the column's `figure` does to the rate of a line of `quantity`.
    pub fn step(self, figure: Figure, quantity: Decimal) -> Option<(ModifierOperator, Decimal)> {
        use ModifierOperator::*;
        let is_discount = self.role == Role::Discount;
        // A discount is written with its sign as often as without.
        let number = if is_discount { figure.number.abs() } else { figure.number };
        let (percent, money) =
            if is_discount { (SubtractPercent, SubtractValue) } else { (AddPercent, AddValue) };
        let step = match self.reading {
            Reading::Unused => return None,
            Reading::Factor => (MultiplyValue, number),
            _ if number.is_zero() => return None,
            _ if figure.percent => (percent, number.checked_mul(HUNDRED)?),
            Reading::Percent if figure.currency.is_none() => (percent, number),
            Reading::Fraction => (percent, number.checked_mul(HUNDRED)?),
            Reading::MoneyPerUnit => (money, number),
            _ => (money, number.checked_div(quantity)?),
        };
        Some((step.0, step.1.normalize())).filter(|&it| it != (MultiplyValue, Decimal::ONE))
    }
}

/// `rate` after `steps`, each on the result of those before.
fn adjusted(rate: Decimal, steps: impl Iterator<Item = (ModifierOperator, Decimal)>) -> Decimal {
    steps.fold(rate, |rate, (operator, value)| match operator {
        ModifierOperator::AddValue => rate.saturating_add(value),
        ModifierOperator::SubtractValue => rate.saturating_sub(value),
        ModifierOperator::AddPercent => rate.saturating_add(hundredth(rate.saturating_mul(value))),
        ModifierOperator::SubtractPercent => {
            rate.saturating_sub(hundredth(rate.saturating_mul(value)))
        }
        _ => rate.saturating_mul(value),
    })
}

fn steps<'a>(
    adjusters: &'a [Adjuster],
    entries: &'a [Entry],
    quantity: Decimal,
) -> impl Iterator<Item = (usize, (ModifierOperator, Decimal))> + 'a {
    adjusters.iter().zip(entries).filter_map(move |(adjuster, entry)| match entry {
        Entry::Number(figure) => Some((adjuster.column, adjuster.step(*figure, quantity)?)),
        _ => None,
    })
}

impl Line<'_> {
    /// Its quantity, or one, times its rate after any discount.
    #[inline]
    pub fn worth(&self) -> Option<Decimal> {
        let (mut rate, quantity) = (self.rate()?, self.quantity.number().unwrap_or(Decimal::ONE));
        if !self.adjustments.is_empty() {
            let steps = steps(&self.header.adjusters, &self.adjustments, quantity);
            rate = adjusted(rate, steps.map(|it| it.1));
        }
        Some(rate.saturating_mul(quantity))
    }

    pub fn modifiers(&self) -> Vec<Modifier> {
        let quantity = self.quantity.number().unwrap_or(Decimal::ONE);
        let modifier = |(column, (operator, value)): (usize, (_, Decimal))| {
            let title = self.header.columns[column].title.trim_matches(['%', '(', ')', ' ']);
            Modifier::new(title, operator, value)
        };
        steps(&self.header.adjusters, &self.adjustments, quantity).map(modifier).collect()
    }
}

/// A line that has something in one of the columns.
struct Sample {
    row: u32,
    quantity: Decimal,
    rate: Decimal,
    amount: Option<Decimal>,
    entries: Vec<Entry>,
}

impl Sample {
    /// Two for an amount to the cent, and one if the sheet may have rounded the net rate first.
    fn fit(&self, adjusters: &[Adjuster]) -> usize {
        let Some(amount) = self.amount else { return 0 };
        let rate =
            adjusted(self.rate, steps(adjusters, &self.entries, self.quantity).map(|it| it.1));
        let is_amount = |rate: Decimal| {
            rate.saturating_mul(self.quantity).saturating_sub(amount).abs() <= Decimal::new(1, 2)
        };
        let rounded = costgraph_model::number::round(rate, 2);
        if is_amount(rate) { 2 } else { usize::from(is_amount(rounded)) }
    }
}

/// The header with each column read as fits the most amounts, and the cells, by row and column,
/// that change a price with no amount to bear that out.
pub fn settle(lines: &Lines<'_>) -> (Header, Vec<(u32, Adjuster)>) {
    let (mut header, samples) = (lines.header.clone(), samples(lines));
    let mut choices = vec![Vec::new()];
    for &adjuster in &header.adjusters {
        let extended = |chosen: &Vec<Adjuster>| {
            let with = |reading| [&chosen[..], &[Adjuster { reading, ..adjuster }]].concat();
            adjuster.readings().into_iter().map(with).collect::<Vec<_>>()
        };
        choices = choices.iter().flat_map(extended).collect();
    }
    let fit = |choice: &[Adjuster]| samples.iter().map(|it| it.fit(choice)).sum::<usize>();
    let best = choices.into_iter().rev().max_by_key(|it| fit(it)).unwrap_or_default();
    let mut unproven = Vec::new();
    for (at, &adjuster) in best.iter().enumerate() {
        let acts =
            |it: &&Sample| steps(&[adjuster], &it.entries[at..], it.quantity).next().is_some();
        let mut changed = samples.iter().filter(acts);
        if adjuster.claim != Claim::Asked && changed.clone().all(|it| it.fit(&best) == 0) {
            unproven.extend(changed.next().map(|it| (it.row, adjuster)));
        }
        if adjuster.reading == Reading::Unused {
            header.columns[adjuster.column].role = None;
        }
    }
    header.adjusters = best.into_iter().filter(|it| it.reading != Reading::Unused).collect();
    (header, unproven)
}

fn samples(lines: &Lines<'_>) -> Vec<Sample> {
    let mut samples = Vec::new();
    // The same error comes again when the row is reached.
    _ = lines.grid.each_row(&mut |row| {
        let line = Some(row).filter(|it| it.number > lines.header.row).map(|it| lines.read(it));
        if let Some(Ok(line)) = line
            && let Some(rate) = line.rate()
            && !line.modifiers().is_empty()
        {
            let quantity = line.quantity.number().unwrap_or(Decimal::ONE);
            let (amount, entries) = (line.money(), line.adjustments.to_vec());
            samples.push(Sample { row: row.number, quantity, rate, amount, entries });
        }
        Ok(if samples.len() < SAMPLES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    });
    samples
}
