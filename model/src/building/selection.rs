//! What a live quantity asks of the elements, and what they answer.

use rust_decimal::Decimal;

use super::{Element, Selector, SelectorIndex, Survey};
use crate::number::PLACES;
use crate::{ElementId, Quantity, Text, Unit};

/// The elements of a selector, counted or summed in one unit. Many live quantities may ask for it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Selection {
    /// Which elements.
    pub selector: Selector,
    /// Their quantity to sum, unless they are counted.
    pub quantity: Option<Text>,
    /// The unit of the sum.
    pub unit: Unit,
}

impl Selection {
    /// What a quantity asks for, if it is live.
    #[inline]
    pub fn of(quantity: &Quantity) -> Option<Self> {
        let (live, unit) = (quantity.terms().live.as_deref()?, quantity.terms().unit.clone());
        Some(Self { selector: live.selector.clone(), quantity: live.quantity.clone(), unit })
    }
}

/// What some elements give a selection. It is exact, so an element can be taken out again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Takeoff {
    /// In units of the tenth place. Each amount is under 2^96, so 2^31 of them fit.
    sum: i128,
    count: i32,
    lacking: i32,
    /// Those of the lacking that have the quantity, in a unit of another kind.
    in_other_unit: i32,
    /// Those whose amount a decimal cannot hold to ten places.
    too_large: i32,
}

impl Takeoff {
    /// Adds what other elements give, or with a `sign` of -1 takes it out.
    pub fn add(&mut self, other: &Self, sign: i32) {
        self.sum = self.sum.wrapping_add(other.sum * i128::from(sign));
        self.count += other.count * sign;
        self.lacking += other.lacking * sign;
        self.in_other_unit += other.in_other_unit * sign;
        self.too_large += other.too_large * sign;
    }

    /// The sum, unless a decimal cannot hold it to ten places.
    pub fn amount(&self) -> Option<Decimal> {
        let sum = Decimal::try_from_i128_with_scale(self.sum, PLACES).ok();
        sum.filter(|_| self.too_large == 0).map(|sum| sum.normalize())
    }

    /// How many elements there are.
    pub fn count(&self) -> usize {
        self.count.try_into().unwrap_or_default()
    }

    /// How many of them lack the quantity, and so are not in the sum.
    pub fn lacking(&self) -> usize {
        self.lacking.try_into().unwrap_or_default()
    }

    /// Whether a sum in `unit` has yet to take the unit of its elements.
    pub fn needs_unit(&self, unit: &Unit) -> bool {
        self.in_other_unit > 0 && self.lacking == self.count && *unit == Unit::default()
    }
}

/// A selection, measured from all the elements.
#[derive(Clone, Debug)]
pub struct Selected {
    /// What was asked for.
    pub selection: Selection,
    /// What the elements give it.
    pub takeoff: Takeoff,
    /// The elements, in order.
    pub elements: Vec<ElementId>,
}

impl<'a> Survey<'a> {
    /// What one element gives a selection, if it is taken. Types are not built, so never are.
    pub fn part(self, selection: &Selection, element: &'a Element) -> Option<Takeoff> {
        if !self.selects(&selection.selector, element) || element.traits.class.is_type() {
            return None;
        }
        let (name, one) =
            (selection.quantity.as_deref(), Takeoff { count: 1, ..Takeoff::default() });
        let Some(amount) = self.amount(element, name, &selection.unit) else {
            let in_other_unit = name.is_some_and(|it| self.quantity(element, it).is_some()).into();
            return Some(Takeoff { lacking: 1, in_other_unit, ..one });
        };
        let sum = amount.mantissa().checked_mul(10_i128.pow(PLACES - amount.scale()));
        Some(match sum.filter(|it| it.unsigned_abs() >> 96 == 0) {
            Some(sum) => Takeoff { sum, ..one },
            None => Takeoff { too_large: 1, ..one },
        })
    }

    /// Measures `selections` in one pass over the elements, each of which meets only its candidates.
    pub fn take_off(self, selections: Vec<Selection>) -> Vec<Selected> {
        let mut index = SelectorIndex::default();
        (0..).zip(&selections).for_each(|(at, it)| index.insert(&it.selector, at));
        let mut all: Vec<_> = selections.into_iter().map(Selected::empty).collect();
        for (id, element) in self.elements.iter() {
            match &mut all[..] {
                [only] => only.offer(self, id),
                all => index
                    .candidates(self, element)
                    .iter()
                    .for_each(|&at| all[at as usize].offer(self, id)),
            }
        }
        all
    }
}

impl Selected {
    fn empty(selection: Selection) -> Self {
        Self { selection, takeoff: Takeoff::default(), elements: Vec::new() }
    }

    fn offer(&mut self, survey: Survey<'_>, id: ElementId) {
        if let Some(part) = survey.elements.get(id).and_then(|it| survey.part(&self.selection, it))
        {
            self.takeoff.add(&part, 1);
            self.elements.push(id);
        }
    }

    /// Measures it again in the unit of its elements, if it has none and they do.
    pub fn learn_unit(&mut self, survey: Survey<'_>) {
        let mut elements = self.elements.iter().filter_map(|&id| survey.elements.get(id));
        if self.takeoff.needs_unit(&self.selection.unit)
            && let Some(name) = &self.selection.quantity
            && let Some(unit) = elements.find_map(|it| survey.unit_for(it, name))
        {
            (self.selection.unit, self.takeoff) = (unit, Takeoff::default());
            std::mem::take(&mut self.elements).into_iter().for_each(|id| self.offer(survey, id));
        }
    }
}
