//! What a section's children come to, as a vector of fixed-point numbers by measure and category.
//!
//! It is kept by exact differences, so a section is never added up again, and money, carbon and
//! hours go up an edge in one addition.

use std::hash::BuildHasher;

use costgraph_model::number::PLACES;
use costgraph_model::{Cost, CowBox, Decimal, Fault, Text};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::pricing::ExactSum;
use crate::pricing::exact::POWERS;

/// Up to so many parts are searched one by one. More are gathered, and sorted in bulk.
const FEW: usize = 16;

/// Sums up to this, some 10^16, can be split and added again without running out of digits.
const ORDINARY: u128 = 1 << 88;

/// A place in the vector: the number of a measure and category, and three flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(u32);

impl Slot {
    /// The total in money.
    pub const MONEY: Self = Self(0);
    /// Holds the whole parts of terms that are too large for ten places.
    const WHOLE: u32 = 1;
    /// Counts the terms that are broken or incomplete.
    const INCOMPLETE: u32 = 2;
    const NOT_MONEY: u32 = 4;

    fn with(self, flag: u32) -> Self {
        Self(self.0 | flag)
    }

    fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }
}

/// A measure and a category. `None` is money, and the total.
type Name<T = Text> = (Option<T>, Option<T>);

/// Gives each measure and category its slot.
#[derive(Clone, Default)]
pub struct Slots {
    names: CowBox<Vec<Name>>,
    index: CowBox<HashTable<u32>>,
}

impl Slots {
    #[inline]
    pub fn slot(&mut self, measure: Option<&Text>, category: Option<&Text>) -> Slot {
        if measure.or(category).is_none() {
            return Slot::MONEY;
        }
        let at = self.find((measure, category)).unwrap_or_else(|| {
            let at = self.names.len() as u32;
            self.names.push((measure.cloned(), category.cloned()));
            let hash = |&at: &u32| FxBuildHasher.hash_one(&self.names[at as usize]);
            self.index.insert_unique(hash(&at), at, hash);
            at
        });
        Slot((at + 1) << 3 | measure.map_or(0, |_| Slot::NOT_MONEY))
    }

    #[inline]
    fn find(&self, name: Name<&Text>) -> Option<u32> {
        let is_it = |&at: &u32| self.name_at(at as usize) == name;
        self.index.find(FxBuildHasher.hash_one(name), is_it).copied()
    }

    #[inline]
    fn name_at(&self, at: usize) -> Name<&Text> {
        self.names.get(at).map_or((None, None), |it| (it.0.as_ref(), it.1.as_ref()))
    }

    /// The engine's own copy of a category of money, or else of a measure.
    pub fn kept(&self, name: &Text) -> Option<&Text> {
        let at = self.find((None, Some(name))).or_else(|| self.find((Some(name), None)))?;
        let (measure, category) = self.name_at(at as usize);
        category.or(measure)
    }

    /// Every measure that has had a slot.
    pub fn measures(&self) -> impl Iterator<Item = &Text> {
        self.names.iter().filter(|it| it.1.is_none()).filter_map(|it| it.0.as_ref())
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(8))]
struct Part {
    amount: i128,
    slot: Slot,
    /// How many terms have it. A category that sums to zero still exists.
    count: i32,
}

/// A sum or a difference of costs, in units of the tenth place.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    money: i128,
    parts: SmallVec<[Part; 4]>,
}

/// An amount in units of the tenth place, if a decimal holds it so.
#[inline]
pub fn decimal(amount: i128) -> Option<Decimal> {
    Decimal::try_from_i128_with_scale(amount, PLACES).ok()
}

impl Sum {
    /// The total in money of a sum that [`Self::is_cost`].
    #[inline]
    pub fn money(&self) -> Option<Decimal> {
        decimal(self.money)
    }

    /// The money of a difference that moves nothing else.
    #[inline]
    pub fn only_money(&self) -> Option<i128> {
        self.parts.is_empty().then_some(self.money)
    }

    /// Adds to the money and returns it, unless that would bring it near overflow.
    #[inline]
    pub fn add_money(&mut self, step: i128) -> Option<i128> {
        self.money = Some(self.money + step).filter(|sum| sum.unsigned_abs() < ORDINARY)?;
        Some(self.money)
    }

    /// The amount in one slot.
    #[inline]
    pub fn amount(&self, slot: Slot) -> i128 {
        match slot {
            Slot::MONEY => self.money,
            _ => self.parts.iter().find(|part| part.slot == slot).map_or(0, |part| part.amount),
        }
    }

    #[inline]
    pub fn is_complete(&self) -> bool {
        self.parts.iter().all(|part| part.slot != Slot::MONEY.with(Slot::INCOMPLETE))
    }

    /// How many categories and measures it holds.
    pub fn width(&self) -> usize {
        self.parts.iter().filter(|it| !it.slot.has(Slot::WHOLE | Slot::INCOMPLETE)).count()
    }

    /// Whether a difference that is [`Self::tidy`] moves nothing.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.money == 0 && self.parts.is_empty()
    }

    /// Whether a plain section costs just this: it is far from overflow, and rounding its money to
    /// `places` changes nothing.
    #[inline]
    pub fn is_cost(&self, places: Option<u8>) -> bool {
        let step =
            places.and_then(|it| PLACES.checked_sub(it.into())).map(|it| POWERS[it as usize]);
        let holds = |slot: Slot, amount: i128| {
            let is_round = slot.has(Slot::NOT_MONEY) || step.is_none_or(|step| amount % step == 0);
            is_round && !slot.has(Slot::WHOLE) && amount.unsigned_abs() < ORDINARY
        };
        holds(Slot::MONEY, self.money) && self.parts.iter().all(|it| holds(it.slot, it.amount))
    }

    /// Adds to the amount of one slot, and to the count of the terms that have it.
    #[inline]
    pub fn add_part(&mut self, slot: Slot, amount: i128, count: i32) {
        if slot == Slot::MONEY {
            return self.money += amount;
        }
        match self.parts.iter_mut().take(FEW).find(|part| part.slot == slot) {
            Some(part) => (part.amount, part.count) = (part.amount + amount, part.count + count),
            None => self.push(Part { amount, slot, count }),
        }
    }

    #[inline]
    fn push(&mut self, part: Part) {
        if self.parts.len() > FEW && self.parts.len() == self.parts.capacity() {
            self.tidy();
            self.parts.reserve(self.parts.len());
        }
        self.parts.push(part);
    }

    /// Adds another sum, or with a `sign` of -1 takes it away.
    #[inline]
    pub fn add(&mut self, other: &Self, sign: i32) {
        self.money += other.money * i128::from(sign);
        for part in &other.parts {
            self.add_part(part.slot, part.amount * i128::from(sign), part.count * sign);
        }
    }

    /// As [`Self::add`], for one cost.
    #[inline]
    pub fn add_cost(&mut self, cost: &Cost, sign: i32, slots: &mut Slots) {
        if let Some(total) = cost.plain() {
            return self.add_term(Slot::MONEY, total, sign);
        }
        let others = cost.measures().iter().map(|(name, cost)| (Some(name), cost));
        for (measure, cost) in [(None, cost)].into_iter().chain(others) {
            let total = slots.slot(measure, None);
            self.add_term(total, cost.total().unwrap_or_default(), sign);
            if !cost.is_complete() {
                self.add_part(total.with(Slot::INCOMPLETE), 0, sign);
            }
            for (category, amount) in cost.categories() {
                self.add_term(slots.slot(measure, Some(category)), *amount, sign);
            }
        }
    }

    #[inline]
    fn add_term(&mut self, slot: Slot, term: Decimal, sign: i32) {
        let ExactSum { fine, whole } = ExactSum::of(if sign < 0 { -term } else { term });
        self.add_part(slot, fine, sign);
        if whole != 0 {
            self.add_part(slot.with(Slot::WHOLE), whole, sign);
        }
    }

    /// Leaves each slot once, and none that nothing holds. A sum is read only when it is tidy.
    #[inline]
    pub fn tidy(&mut self) {
        if self.parts.len() > FEW
            || self.parts.iter().any(|part| part.count == 0 && part.amount == 0)
        {
            self.compact();
        }
    }

    fn compact(&mut self) {
        if self.parts.len() > FEW {
            self.parts.sort_by_key(|part| part.slot);
            self.parts.dedup_by(|part, first| {
                let is_same = part.slot == first.slot;
                if is_same {
                    (first.amount, first.count) =
                        (first.amount + part.amount, first.count + part.count);
                }
                is_same
            });
        }
        self.parts.retain(|part| part.amount != 0 || part.count != 0);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.money = 0;
        self.parts.clear();
    }

    /// The sum by name. It is incomplete unless `is_whole`.
    #[inline]
    pub fn cost(&self, slots: &Slots, is_whole: bool) -> Cost {
        if let Some(total) = self.money().filter(|_| is_whole && self.parts.is_empty()) {
            return total.into();
        }
        let name = |part: &Part| slots.name_at((part.slot.0 as usize >> 3).wrapping_sub(1));
        let money = Part { amount: self.money, slot: Slot::MONEY, count: 0 };
        let all = [money].into_iter().chain(self.parts.iter().copied());
        let mut parts: SmallVec<[_; 8]> = all.map(|part| (name(&part), part)).collect();
        parts.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        let mut measures = parts.chunk_by(|left, right| left.0.0 == right.0.0);
        let cost = |parts, is_whole| measure_cost(parts, is_whole).unwrap_or_else(Cost::broken);
        let money = cost(measures.next().unwrap_or_default(), is_whole);
        let named = measures.filter_map(|parts| Some((parts[0].0.0?.clone(), cost(parts, true))));
        money.with_measures(named.collect())
    }
}

/// The cost that the sorted parts of one measure make.
fn measure_cost(parts: &[(Name<&Text>, Part)], mut complete: bool) -> Result<Cost, Fault> {
    let (mut total, mut categories) = (Decimal::ZERO, Vec::with_capacity(parts.len() - 1));
    for parts in parts.chunk_by(|left, right| left.1.slot.0 >> 3 == right.1.slot.0 >> 3) {
        let mut sum = ExactSum::default();
        for (_, Part { amount, slot, .. }) in parts.iter().copied() {
            *(if slot.has(Slot::WHOLE) { &mut sum.whole } else { &mut sum.fine }) += amount;
            complete &= !slot.has(Slot::INCOMPLETE);
        }
        match parts[0].0.1 {
            Some(category) => categories.push((category.clone(), sum.total()?)),
            None => total = sum.total()?,
        }
    }
    Ok(Cost::new(total, categories, complete))
}
