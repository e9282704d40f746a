//! The rows of a sheet that costgraph wrote, whose tags say what the cells cannot.

use costgraph_model::{
    ALL_CATEGORIES, Code, Decimal, Fault, Item, List, MAX_INLINE_DEPTH, Quantity, Text, Value,
};

use super::bill::{Shape, Sorter};
use super::figure::Figure;
use super::grid::Kind;
use super::line::{Entry, Line};
use super::{Role, Skip, words};
use crate::sheet::tags::{BROKEN, RowKind, Tag, is_same};

/// The figures of a row that it cannot give, through no fault of whoever edited it.
#[derive(Default)]
struct Unknown {
    quantity: Option<Fault>,
    rate: Option<Fault>,
}

impl Sorter<'_> {
    /// Whether the row is dealt with. One that was added without a level is read as in any bill.
    pub fn take_exported(&mut self, line: &mut Line<'_>) -> bool {
        let mut tag = self.tag(line);
        match tag.row {
            RowKind::Total if !self.has_parts => {
                self.state(line, 0..self.bill.drafts.len(), Skip::Total);
                return true;
            }
            RowKind::Total | RowKind::Part => {
                self.has_parts = true;
                self.skip(line.row.number, Skip::Total);
                return true;
            }
            _ => {}
        }
        let is_typed_over = self.is_typed_over(line);
        line.is_typed_over = is_typed_over;
        let follows_link = !line.text(Role::RateId).is_empty() && !is_typed_over;
        if tag.row == RowKind::BuiltUp && is_typed_over {
            tag.row = RowKind::OwnPrice;
        }
        let category = self.choose_prices(line, follows_link || tag.row == RowKind::BuiltUp);
        let is_new = line.text(Role::Id).is_empty();
        if is_new && self.nesting.depth(line).is_none() {
            let is_total = words::is(words::TOTALS, &words::fold(line.text(Role::Depth)));
            if is_total {
                self.skip(line.row.number, Skip::Total);
            }
            return is_total;
        }
        let unknown = self.take_unknown(line, &tag);
        let stated = match tag.percent {
            Some(_) => line.rate().zip(line.header.column(Role::Rate)),
            None => line.money().zip(line.header.column(Role::Amount)),
        };
        if let Some(rate) = tag.percent.or((tag.row == RowKind::BuiltUp).then_some(Decimal::ZERO)) {
            line.prices.fill(Entry::Empty);
            line.prices.iter_mut().take(1).for_each(|it| *it = number(rate));
        }
        // Only a row that someone added can have an amount for its price.
        if line.rate().is_some() {
            line.amount = number(Decimal::ONE);
        } else if !is_new {
            line.amount = if follows_link { number(Decimal::ONE) } else { Entry::Empty };
        }
        let links = self.bill.links.len();
        self.add(line);
        self.rebase_measures(&tag.bases);
        self.bill.links.truncate(links + usize::from(follows_link));
        if let Some(draft) = self.bill.drafts.last_mut() {
            draft.stated = stated.map(|(figure, column)| (figure, column as u32));
            draft.shape = if draft.item.values.is_empty() { draft.shape } else { Shape::Measured };
            complete(&mut draft.item, tag, category, unknown);
        }
        true
    }

    fn tag(&mut self, line: &Line<'_>) -> Tag {
        match line.text(Role::Kind) {
            "" => Tag::default(),
            text => serde_json::from_str(text).unwrap_or_else(|_| {
                let column = line.header.column(Role::Kind);
                let message = "its tag cannot be read, so the row is a plain line";
                self.warn(Code::DoubtfulRow, line.row.number, column, message);
                Tag::default()
            }),
        }
    }

    /// Whether a rate that was a formula has been replaced by a figure of its own.
    fn is_typed_over(&self, line: &Line<'_>) -> bool {
        let rate = rate_at(line).map(|at| line.prices[at]).unwrap_or(Entry::Empty);
        let derived = line.header.column(Role::Working).map(|it| line.row.cell(it));
        let derived = derived.filter(|_| self.lines.grid.separator().is_none()).unwrap_or_default();
        match (rate, derived.kind) {
            (Entry::Number(rate), Kind::Number) => costgraph_model::number::parse(derived.text)
                .is_ok_and(|derived| !is_same(derived, rate.number)),
            (Entry::Number(_), _) => !derived.text.is_empty() || line.text(Role::RateId).is_empty(),
            (Entry::Bad(column), _) => line.row.cell(column).kind == Kind::Text,
            _ => false,
        }
    }

    /// Keeps the rate or its parts, but not both. Returns the category of a rate that replaced its
    /// only part.
    fn choose_prices(&mut self, line: &mut Line<'_>, is_derived: bool) -> Option<Text> {
        let at = rate_at(line)?;
        let (column, rate) = (line.header.prices[at].0, line.prices[at]);
        line.prices[at] = Entry::Empty;
        let is_lost = |it: &Entry| matches!(it, Entry::Bad(_));
        let (sum, has_bad_part) = (line.rate(), line.prices.iter().any(is_lost));
        let differs = match (rate, sum) {
            (Entry::Number(rate), Some(sum)) => !has_bad_part && !is_same(rate.number, sum),
            _ => false,
        };
        if differs {
            let message = "the rate is not the sum of its categories, and is used as it stands";
            self.warn(Code::DoubtfulRow, line.row.number, Some(column), message);
        }
        let is_typed = line.row.cell(column).kind != Kind::Uncomputed && !rate.is_void();
        let is_replaced = differs || is_typed && (is_lost(&rate) || has_bad_part && sum.is_none());
        if !is_derived && !is_replaced && (sum.is_some() || has_bad_part) {
            return None;
        }
        let mut filled = line.prices.iter().zip(&line.header.prices).filter(|it| !it.0.is_void());
        let only = filled.next().filter(|_| filled.next().is_none()).and_then(|it| it.1.1.clone());
        line.prices.fill(Entry::Empty);
        line.prices[at] = if is_derived { Entry::Empty } else { rate };
        only.filter(|_| !is_derived)
    }

    /// Empties the cells that were exported as broken, or whose formulas nothing has computed.
    fn take_unknown(&self, line: &mut Line<'_>, tag: &Tag) -> Unknown {
        let row = line.row;
        let broken = tag.broken.as_ref().map(|cause| {
            let place = self.lines.place(row.number, None);
            Fault::new(Code::BadCell, format!("{place} is marked as broken: {cause}"))
        });
        let take = |entry: &mut Entry| {
            let Entry::Bad(column) = *entry else { return None };
            let fault = match row.cell(column) {
                cell if cell.text == BROKEN => broken.clone(),
                cell if cell.kind == Kind::Uncomputed && tag.formula => {
                    Some(self.lines.fault(row, column))
                }
                _ => None,
            };
            fault.inspect(|_| *entry = Entry::Empty)
        };
        let quantity = take(&mut line.quantity);
        let rate = line.prices.iter_mut().map(take).fold(None, Option::or);
        Unknown { quantity, rate: rate.or(broken.filter(|_| line.rate().is_none())) }
    }
}

fn number(number: Decimal) -> Entry {
    Entry::Number(Figure { number, ..Figure::default() })
}

/// The position of the whole rate among the line's prices.
fn rate_at(line: &Line<'_>) -> Option<usize> {
    let column = line.header.column(Role::Rate)?;
    line.header.prices.iter().position(|it| it.0 == column)
}

fn complete(item: &mut Item, tag: Tag, category: Option<Text>, unknown: Unknown) {
    let category = category.or(tag.category);
    for value in item.values.iter_mut() {
        match (tag.row, &category) {
            (RowKind::BuiltUp, _) => {
                value.set_amount(None);
                value.terms_mut().category = Some(ALL_CATEGORIES.into());
            }
            (_, None) if tag.percent.is_some() => value.terms_mut().category = None,
            (_, None) => {}
            (_, Some(_)) => value.terms_mut().category.clone_from(&category),
        }
        if tag.row == RowKind::OwnPrice && value.label().is_some() {
            value.terms_mut().label_only = true;
        }
    }
    let is_bare = |(depth, it): (usize, &Value)| {
        depth <= MAX_INLINE_DEPTH && it.terms().shared.is_none() && it.terms().formula.is_none()
    };
    if tag.row == RowKind::BuiltUp && !tag.values.is_empty() {
        let basis = item.values.first().and_then(|it| it.terms().basis.clone());
        let is_sound = |value: &Value| value.walk().all(is_bare);
        let quoted = |value: Value| match is_sound(&value) {
            true => value.with(|it| it.basis.clone_from(&basis)),
            false => Value::default()
                .with(|it| it.fault = Some(Fault::new(Code::BadCell, "its tag has been changed"))),
        };
        item.values = tag.values.into_iter().map(quoted).collect();
    }
    if let Some(fault) = unknown.rate {
        item.values.update(|it| it.push(Value::default().with(|it| it.fault = Some(fault))));
    }
    if let Some(fault) = unknown.quantity {
        item.quantities = List::one(Quantity::of(0, "").with(|it| it.fault = Some(fault)));
    }
    if tag.rounding.is_some() || tag.markup.is_some() {
        let details = item.details_mut();
        (details.rounding, details.markup) = (tag.rounding, tag.markup);
    }
}
