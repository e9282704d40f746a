//! Rows that take a percentage of the rows above: tax, overheads, a discount.

use costgraph_model::number::hundredth;
use costgraph_model::{Decimal, List, Markup, MarkupKind, ModifierBasis, Value};

use super::Skip;
use super::bill::{Shape, Sorter};
use super::figure::{self, DecimalMark};
use super::line::{Entry, Line};
use super::overrides::Override;
use super::totals::is_near;
use super::words;

const HUNDRED: Decimal = Decimal::ONE_HUNDRED;

/// What a row says of its percentage.
#[derive(Clone, Copy)]
struct Percentage {
    /// 21 for 21%.
    percent: Decimal,
    /// The sum that it is taken of.
    base: Option<Decimal>,
    /// Only an amount that fits, or a word such as VAT, shows that it is a markup.
    is_guess: bool,
}

impl Sorter<'_> {
    /// Whether the row is a percentage. It is then dealt with.
    pub fn take_percentage(&mut self, line: &Line<'_>, label: &str) -> bool {
        let is_discount = words::mentions(words::DISCOUNTS, label);
        let is_named = is_discount || words::mentions(words::MARKUPS, label);
        let found = percentage(line, is_named).filter(|_| self.bill.schedule.is_priced());
        let Some(Percentage { mut percent, base, is_guess }) = found else { return false };
        let amount = line.money().or(base.map(|base| share(percent, base)));
        let amount = amount.or_else(|| line.rate().filter(|_| is_guess && line.name.contains('%')));
        if is_discount || amount.is_some_and(|amount| amount.is_sign_negative()) {
            percent = -percent.abs();
        }
        let amount = amount.map(|it| if is_discount { -it.abs() } else { it });
        let fitting = amount.and_then(|amount| self.level_marked_up(percent, amount));
        let fits_sheet = |(amount, total)| is_near(amount, share(percent, total), 1);
        let is_markup = match amount {
            Some(_) => {
                fitting.is_some() || amount.zip(self.totals.last_figure).is_some_and(fits_sheet)
            }
            None => is_named || !is_guess,
        };
        if is_markup {
            self.add_markup(line, MarkupKind::Percent, percent, fitting);
        } else if is_named
            && !is_discount
            && base.is_none()
            && amount.is_some_and(|it| self.is_included(percent, it))
        {
            self.skip(line.row.number, Skip::Total);
        } else if let Some(amount) = amount.filter(|_| is_named || !is_guess) {
            if base.is_none() {
                let message = format!(
                    "{amount} is not {percent}% of the rows above, and counts as it stands"
                );
                let column = line.sum().map(|it| it.1);
                self.warn_of_row(
                    line.row.number,
                    column,
                    &message,
                    [Override::Line, Override::Ignore],
                );
            }
            self.add_markup(line, MarkupKind::Value, amount, None);
        } else {
            return false;
        }
        true
    }

    /// Whether `amount` is the tax that the rows above already include.
    fn is_included(&self, percent: Decimal, amount: Decimal) -> bool {
        let net = self.bill.sum.saturating_sub(amount);
        !amount.is_zero() && is_near(amount, share(percent, net), 1)
    }

    /// A report gives a markup's rate and its amount, but not what it is taken on.
    pub fn take_reported_markup(&mut self, line: &Line<'_>) {
        let (Some(rate), Some(amount)) = (line.rate(), line.amount.number()) else {
            return self.add(line);
        };
        let level = self.stated_level(line).unwrap_or(0);
        match self.basis_at(level, rate, amount) {
            Some(basis) => self.add_markup(line, MarkupKind::Percent, rate, Some((level, basis))),
            None => self.add_markup(line, MarkupKind::Value, amount, None),
        }
    }

    /// The section of which `amount` is `percent`.
    fn level_marked_up(&self, percent: Decimal, amount: Decimal) -> Option<(usize, ModifierBasis)> {
        let open = self.searched_levels().filter(|&level| level < self.nesting.open);
        let mut levels =
            open.chain(self.searched_levels()).filter(|&level| self.takes_lines(level));
        levels.find_map(|level| Some((level, self.basis_at(level, percent, amount)?)))
    }

    fn basis_at(&self, level: usize, percent: Decimal, amount: Decimal) -> Option<ModifierBasis> {
        let fits = |&basis: &_| is_near(amount, share(percent, self.sum_at(level, basis)), 4);
        [ModifierBasis::Running, ModifierBasis::Base].into_iter().find(fits)
    }

    fn sum_at(&self, level: usize, basis: ModifierBasis) -> Decimal {
        let level = self.nesting.levels[level];
        let running = self.bill.sum.saturating_sub(level.sum_before);
        if basis == ModifierBasis::Base { running.saturating_sub(level.marked_up) } else { running }
    }

    fn add_markup(
        &mut self,
        line: &Line<'_>,
        kind: MarkupKind,
        rate: Decimal,
        on: Option<(usize, ModifierBasis)>,
    ) {
        self.release_headings(0);
        let known = on.map(|(level, _)| level).or_else(|| self.stated_level(line));
        let level = known.unwrap_or_else(|| self.open_level());
        let mut markup = Markup::default();
        (markup.kind, markup.on) = (kind, on.map(|(_, basis)| basis).unwrap_or_default());
        let mut draft = self.draft(line);
        draft.shape = Shape::Markup;
        draft.worth = if kind == MarkupKind::Percent {
            share(rate, self.sum_at(level, markup.on))
        } else {
            rate
        };
        // A discount is often printed without its sign.
        draft
            .stated
            .iter_mut()
            .for_each(|it| it.0.set_sign_negative(draft.worth.is_sign_negative()));
        draft.item.values = List::one(Value::from(rate.normalize()));
        draft.item.details_mut().markup = Some(markup);
        let marked_up = &mut self.nesting.levels[level].marked_up;
        *marked_up = marked_up.saturating_add(draft.worth);
        self.open_item = None;
        let index = self.push(draft, level, self.nesting.depth(line));
        self.totals.loose_markups.extend(known.is_none().then_some(index));
    }
}

fn share(percent: Decimal, base: Decimal) -> Decimal {
    hundredth(percent.saturating_mul(base))
}

fn percentage(line: &Line<'_>, is_named: bool) -> Option<Percentage> {
    let marked = |entry| match entry {
        Entry::Number(figure) if figure.percent => Some(figure.number.saturating_mul(HUNDRED)),
        _ => None,
    };
    let sure = |percent, base| Some(Percentage { percent, base, is_guess: false });
    let guess = |percent| Some(Percentage { percent, base: None, is_guess: true });
    let (quantity, rate) = (line.quantity.number(), line.rate());
    if line.prices.iter().chain([&line.quantity]).any(|it| matches!(it, Entry::Bad(_))) {
        return None;
    }
    if let Some(percent) = marked(line.quantity) {
        return sure(percent, rate);
    }
    if let Some(percent) = line.prices.iter().copied().find_map(marked) {
        return sure(percent, quantity.filter(|&it| it != Decimal::ONE));
    }
    if let Some(percent) = marked(line.amount) {
        return sure(percent, None);
    }
    let amount = line.amount.number();
    match (quantity, rate) {
        (Some(quantity), Some(rate)) => {
            let multiplies = amount.is_some_and(|it| is_near(it, quantity.saturating_mul(rate), 1));
            let (percent, base) = (quantity.min(rate), quantity.max(rate));
            sure(percent, Some(base)).filter(|_| !multiplies)
        }
        (Some(percent), None) | (None, Some(percent)) if line.unit == "%" => sure(percent, None),
        (None, _) if line.name.contains('%') => guess(percent_in(line.name)?),
        // A file may hold 0.21 and leave it to the cell's format to show 21%.
        (Some(number), None) | (None, Some(number)) if is_named && amount != Some(number) => {
            let is_fraction = number.abs() < Decimal::ONE;
            let percent = if is_fraction { number.saturating_mul(HUNDRED) } else { number };
            guess(percent).filter(|_| {
                line.unit.is_empty() && number != Decimal::ONE && (is_fraction || amount.is_some())
            })
        }
        _ => None,
    }
}

/// The 21 of `VAT (21 %)`.
fn percent_in(name: &str) -> Option<Decimal> {
    let before = name.split('%').next()?.trim_end();
    let digits =
        before.rsplit(|it: char| !(it.is_ascii_digit() || it == '.' || it == ',')).next()?;
    let digits = digits.trim_start_matches(['.', ',']).replace(',', ".");
    Some(figure::parse(&digits, Some(DecimalMark::Point)).ok()?.number)
}
