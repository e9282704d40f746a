//! The lines of one rate, as a table.
//!
//! Each edge from a rate to a line has a row with the line's quantity. When the rate moves, its old
//! and its new price are worked out once for each form of line, and each row is then a few integer
//! products. Whatever those could not give to the last digit takes the full rules.

use std::hint::black_box;
use std::sync::Arc;

use costgraph_model::formula::{Step, Target};
use costgraph_model::number::{PLACES, round};
use costgraph_model::{Decimal, ItemId, List, Rounding, Text, Unit, Value};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::pricing::exact::POWERS;
use crate::pricing::{Amount, Pricer, Ratio, Term, scaled};
use crate::program::{ItemProgram, Source};
use crate::sum::{Slot, Slots, Sum};

/// A decimal holds a product of so many bits exactly.
const EXACT_BITS: u32 = 95;
/// And so many places, beside the ten of a quantity.
const MOST_PLACES: u32 = 18;

/// All of a line's program but its quantity. Like lines share one.
#[derive(PartialEq, Eq, Hash)]
pub struct Form {
    values: List<Value>,
    /// Left out of a form without values, whose link is the table's own rate.
    link: Option<ItemId>,
    /// A lump sum has none.
    unit: Option<Unit>,
    rounding: Option<Rounding>,
    /// For a markup: the category that it is taken of, and the one that it counts in.
    markup: Option<[Option<Text>; 2]>,
}

impl Form {
    pub fn has_values(&self) -> bool {
        !self.values.is_empty()
    }

    /// Reads what pricing `forms` will, a step at a time, so that their memory comes all at once.
    pub fn prefetch(forms: &[&Self]) {
        let terms = || forms.iter().filter_map(|form| Some(form.values.first()?.terms()));
        let formulas = || terms().filter_map(|terms| terms.formula.as_ref());
        black_box(
            forms
                .iter()
                .map(|it| it.values.len() + usize::from(it.markup.is_some()))
                .sum::<usize>(),
        );
        black_box(
            terms()
                .filter(|it| it.formula.is_some() & it.basis.is_some() & it.fault.is_some())
                .count(),
        );
        black_box(formulas().filter(|it| matches!(it.steps().first(), Some(Step::Negate))).count());
        black_box(formulas().filter(|it| matches!(it.target(0), Some(Target::Item(_)))).count());
    }
}

/// One line in the table of one of its operands. Without a form it takes the full rules.
#[derive(Clone, Default)]
pub struct Row {
    pub form: Option<Arc<Form>>,
    /// The digits of its quantity or percentage, and in the last four bits their places.
    quantity: i64,
}

impl Row {
    /// Adds to `difference` how a markup moves now that its `base` has moved by `step`, and returns
    /// its totals before and after.
    #[inline]
    pub fn move_markup(
        &self,
        [base, step]: [&Sum; 2],
        rounding: Rounding,
        slots: &mut Slots,
        difference: &mut Sum,
    ) -> Option<[i128; 2]> {
        let form = self.form.as_ref().filter(|_| base.is_complete() && step.is_complete())?;
        let [of, category] =
            form.markup.as_ref()?.each_ref().map(|it| slots.slot(None, it.as_ref()));
        let (percent, scale) = (i128::from(self.quantity >> 4), (self.quantity & 15) as u32);
        let places =
            form.rounding.unwrap_or(rounding).amount.map_or(PLACES, |it| PLACES.min(it.into()));
        let amount = |on: i128| {
            let is_exact = bits(on) + bits(percent) <= EXACT_BITS;
            is_exact.then(|| rounded(on * percent, PLACES + scale + 2, places))
        };
        let (before, after) =
            (amount(base.amount(of) - step.amount(of))?, amount(base.amount(of))?);
        difference.add_part(Slot::MONEY, after - before, 0);
        if category != Slot::MONEY {
            difference.add_part(category, after - before, 0);
        }
        Some([before, after])
    }
}

/// One copy of each form.
#[derive(Default)]
pub struct Forms(FxHashSet<Arc<Form>>);

impl Forms {
    /// The row of a line that has a price and a sound quantity.
    pub fn row(&mut self, line: &ItemProgram<'_>, pricer: Pricer<'_>) -> Option<Row> {
        let quantity = pricer
            .quantity_of(line)
            .ok()
            .filter(|_| line.is_plain_line() && line.markup.is_none())?;
        let (amount, unit) = match quantity {
            Some(quantity) if quantity.incomplete => return None,
            Some(quantity) => (quantity.amount, Some(quantity.unit.into_owned())),
            None => (Decimal::ONE, None),
        };
        let link = match line.source {
            Source::Link(rate) if !line.values.is_empty() => Some(rate),
            _ => None,
        };
        let values = line.values.iter().cloned().collect();
        self.with_form(amount, Form { values, link, unit, rounding: line.rounding, markup: None })
    }

    /// The row, in the table of its base, of a markup that is one percentage of money.
    pub fn markup_row(&mut self, line: &ItemProgram<'_>, pricer: Pricer<'_>) -> Option<Row> {
        let is_plain = line.is_plain_line() && line.values.iter().all(Value::is_money);
        let of = line.percentage().filter(|_| is_plain)?.terms.of_category.clone();
        let percent = pricer.unit_amount(line, None).ok().filter(|it| !it.flags.incomplete)?;
        let (category, percent) = match &percent.categories[..] {
            [] => (None, percent.rest),
            [(name, only)] if percent.rest.is_zero() => (Some(name.clone()), *only),
            _ => return None,
        };
        let (values, link, unit) = Default::default();
        let markup = Some([of, category]);
        self.with_form(percent, Form { values, link, unit, rounding: line.rounding, markup })
    }

    fn with_form(&mut self, number: Decimal, form: Form) -> Option<Row> {
        let number = Some(number.normalize()).filter(|it| it.scale() <= PLACES)?;
        let quantity = i64::try_from(number.mantissa() << 4).ok()? | i64::from(number.scale());
        Some(Row { form: Some(self.share(form)), quantity })
    }

    fn share(&mut self, form: Form) -> Arc<Form> {
        if let Some(known) = self.0.get(&form) {
            return known.clone();
        }
        if self.0.len() == self.0.capacity() {
            self.0.retain(|form| Arc::strong_count(form) > 1);
            self.0.reserve(self.0.len());
        }
        let form = Arc::new(form);
        self.0.insert(form.clone());
        form
    }
}

/// The price of one unit of a form, in the measures that moved.
#[derive(Default)]
struct UnitPrice {
    /// Those of money come first.
    parts: SmallVec<[Part; 4]>,
    money_parts: usize,
    /// The places of the parts' digits.
    scale: u32,
    /// The size of the largest number that the full rules would multiply by the quantity.
    bits: u32,
    /// Under bill rounding, the digits of the rate that decides the total.
    printed: Option<i128>,
    /// The places of amounts in money.
    places: u32,
}

struct Part {
    digits: i128,
    /// The measure's total, and the category that it is in too.
    slots: (Slot, Option<Slot>),
}

/// How the lines of one form move.
pub enum Movement {
    /// Their price is as it was.
    None,
    /// From the first price to the second.
    Exact(Box<Prices>),
    /// Each takes the full rules.
    Irregular,
}

pub struct Prices([UnitPrice; 2]);

impl Movement {
    /// `pricers` are the rules before and after the operand `source` moved.
    pub fn new(
        form: &Form,
        source: Option<ItemId>,
        pricers: [Pricer<'_>; 2],
        slots: &mut Slots,
    ) -> Self {
        let link = if form.values.is_empty() { source } else { form.link };
        let mut line = ItemProgram::of_price(link, &form.values);
        line.rounding = form.rounding;
        let [names, new_names] = pricers.map(|it| it.measures(&line, None));
        let prices =
            |measure: Option<&Text>| pricers.map(|it| it.in_measure(measure).price(&line, None));
        let mut moved = SmallVec::<[_; 1]>::from_buf([(None, prices(None))]);
        let others = names.iter().map(|name| (Some(name), prices(Some(name))));
        moved.extend(others.filter(|(_, [before, after])| before != after));
        if names != new_names {
            return Self::Irregular;
        }
        if matches!(&moved[..], [(_, [before, after])] if before == after) {
            return Self::None;
        }
        let rounding = pricers[0].rounding_of(&line);
        let prices = [0, 1].map(|side| {
            let prices = moved.iter().map(|(name, it)| Some((*name, &**it[side].as_ref().ok()?)));
            UnitPrice::new(prices, form.unit.as_ref(), rounding, slots)
        });
        match prices {
            [Some(before), Some(after)] if before.slots().eq(after.slots()) => {
                Self::Exact(Box::new(Prices([before, after])))
            }
            _ => Self::Irregular,
        }
    }
}

impl Prices {
    /// Adds the movement of one row to `difference`, and returns its totals before and after.
    #[inline]
    pub fn move_row(&self, row: &Row, difference: &mut Sum) -> Option<[i128; 2]> {
        let (digits, scale) = (row.quantity >> 4, (row.quantity & 15) as u32);
        let (mut before, mut after) = (SmallVec::new(), SmallVec::new());
        let totals = [
            self.0[0].extend(digits, scale, &mut before)?,
            self.0[1].extend(digits, scale, &mut after)?,
        ];
        for ((total, category), (before, after)) in self.0[0].slots().zip(before.iter().zip(&after))
        {
            difference.add_part(total, after - before, 0);
            category.into_iter().for_each(|slot| difference.add_part(slot, after - before, 0));
        }
        Some(totals)
    }
}

impl UnitPrice {
    fn new<'p>(
        prices: impl Iterator<Item = Option<(Option<&'p Text>, &'p [Term])>>,
        unit: Option<&Unit>,
        rounding: Rounding,
        slots: &mut Slots,
    ) -> Option<Self> {
        let places = |places: Option<u8>| places.map(|it| PLACES.min(it.into()));
        let mut price =
            Self { places: places(rounding.amount).unwrap_or(PLACES), ..Self::default() };
        let (mut parts, mut printed, mut size) = (SmallVec::<[_; 4]>::new(), None, Size::default());
        for measure in prices {
            let (measure, terms) = measure?;
            let amount = size.unit_amount(terms, unit)?;
            let has_rest = amount.categories.is_empty() || !amount.rest.is_zero();
            for (category, part) in amount.parts().filter(|it| it.0.is_some() || has_rest) {
                let category = category.map(|name| slots.slot(measure, Some(name)));
                parts.push((part, (slots.slot(measure, None), category)));
            }
            if measure.is_none() {
                price.money_parts = parts.len();
                let total = amount.total().ok()?;
                let rate = places(rounding.rate).map(|places| round(total, places));
                printed = rate.or(rounding.amount.map(|_| total));
            }
        }
        price.scale = size.scale;
        let digits = |number: Decimal| {
            let mut number = number;
            number.rescale(size.scale);
            number.mantissa()
        };
        // Rounding the rate may carry it one bit further.
        price.bits = size.bits.max(bits(digits(size.sum))) + 1;
        price.printed = printed.map(digits);
        price.parts.extend(parts.into_iter().map(|(it, slots)| Part { digits: digits(it), slots }));
        (price.scale <= MOST_PLACES).then_some(price)
    }

    #[inline]
    fn slots(&self) -> impl Iterator<Item = (Slot, Option<Slot>)> {
        self.parts.iter().map(|part| part.slots)
    }

    /// Fills in each part's amount for a quantity, and returns the total in money.
    #[inline]
    fn extend(&self, quantity: i64, scale: u32, amounts: &mut SmallVec<[i128; 8]>) -> Option<i128> {
        let (quantity, scale) = (i128::from(quantity), self.scale + scale);
        // A decimal place takes less than four bits.
        if self.bits + bits(quantity) + 4 * PLACES.saturating_sub(scale) > EXACT_BITS {
            return None;
        }
        for (at, part) in self.parts.iter().enumerate() {
            let places = if at < self.money_parts { self.places } else { PLACES };
            amounts.push(rounded(part.digits * quantity, scale, places));
        }
        let money = &mut amounts[..self.money_parts];
        let sum = money.iter().sum();
        let Some(rate) = self.printed else { return Some(sum) };
        let total = rounded(rate * quantity, scale, self.places);
        let categories = self.parts[..money.len()].iter().filter(|it| it.slots.1.is_some()).count();
        let largest = money[..categories.max(1)].iter_mut().rev().max_by_key(|it| it.abs())?;
        *largest += total - sum;
        Some(total)
    }
}

/// How large the numbers are that went into a price.
#[derive(Default)]
struct Size {
    /// The sum of all parts of all terms, without their signs.
    sum: Decimal,
    scale: u32,
    bits: u32,
}

impl Size {
    /// What one of `unit` comes to, unless that is incomplete or some digit of it was lost.
    fn unit_amount(&mut self, terms: &[Term], unit: Option<&Unit>) -> Option<Amount> {
        for term in terms {
            let basis = term.basis.as_ref().filter(|_| unit.is_some());
            let ratio = unit.zip(basis).map(|(unit, it)| Ratio::new(Decimal::ONE, unit, Some(it)));
            let ratio =
                ratio.transpose().ok()?.filter(|it| it.times != Decimal::ONE || it.over.is_some());
            for (_, mut part) in term.amount.parts() {
                if let Some(ratio) = ratio {
                    let product = self.product(part, ratio.times)?;
                    part = ratio.of(part).ok()?;
                    let over = ratio.over.unwrap_or(Decimal::ONE);
                    (self.product(part, over)? == product).then_some(())?;
                }
                self.scale = self.scale.max(part.normalize().scale());
                self.sum = self.sum.checked_add(part.abs())?;
            }
        }
        let amount = scaled(terms, unit.map(|unit| (Decimal::ONE, unit))).ok()?;
        (!amount.flags.incomplete && !amount.flags.once).then_some(amount)
    }

    fn product(&mut self, left: Decimal, right: Decimal) -> Option<Decimal> {
        let (left, right) = (left.normalize(), right.normalize());
        self.bits = self.bits.max(bits(left.mantissa()) + bits(right.mantissa()));
        let is_exact = self.bits <= EXACT_BITS && left.scale() + right.scale() <= MOST_PLACES;
        left.checked_mul(right).filter(|_| is_exact)
    }
}

#[inline]
fn bits(number: i128) -> u32 {
    i128::BITS - number.unsigned_abs().leading_zeros()
}

/// Digits of `scale` places, rounded half away from zero to `places`, in units of the tenth.
#[inline]
fn rounded(digits: i128, scale: u32, places: u32) -> i128 {
    let Some(dropped) = scale.checked_sub(places + 1) else {
        return digits * POWERS[(PLACES - scale) as usize];
    };
    let step = POWERS[dropped as usize + 1];
    let halfway = digits + digits.signum() * (step / 2);
    // Dividing in 64 bits is several times as quick.
    let kept = match (i64::try_from(halfway), i64::try_from(step)) {
        (Ok(halfway), Ok(step)) => i128::from(halfway / step),
        _ => halfway / step,
    };
    kept * POWERS[(PLACES - places) as usize]
}
