//! The quantity, the unit and the rate of one row, against ours.

use costgraph_formats::sheet::read::Role;
use costgraph_formats::sheet::write::{Pricing, Printed, is_same};
use costgraph_model::edit::{LinkRate, SetQuantities, SetQuantity, SetUnit, SetValues};
use costgraph_model::{Amounts, Decimal, ItemId, Quantity, Ref, Text, Unit, Value};

use super::comparison::{Comparison, DerivedFigure};
use super::rates::{self, figure};
use super::sheet::printed;

impl Comparison<'_> {
    pub(super) fn compare_figures(&mut self, id: ItemId, row: ItemId, link: Option<Ref<ItemId>>) {
        let (Some((item, ours)), Some((_, mut theirs))) =
            (printed(self.bill, id), printed(&self.sheet.bill, row))
        else {
            return;
        };
        let is_known = !self.sheet.unknown_quantities.contains(&row);
        if is_known && self.sheet.has(row, Role::Quantity) && theirs.pricing != Pricing::Section {
            self.compare_quantity(id, row, &ours, &theirs);
        }
        let mut measures = self.compare_measures(id, row, &ours);
        let is_respelt = |one: &Unit, other: &Unit| {
            let [one, other] = [one, other].map(|it| it.symbol.trim());
            reads_as(one, other)
                || Unit::from(one) == Unit::from(other)
                || one == format!("1 {other}")
        };
        let units = ours.unit.as_ref().zip(theirs.unit.as_ref());
        if let Some((before, after)) = units.filter(|it| !is_respelt(it.0, it.1))
            && self.sheet.has(row, Role::Unit)
        {
            let mut edits = vec![SetUnit::new(id, after.clone()).into()];
            // The row's rate is for the row's unit, and must not be converted to it.
            if ours.pricing == Pricing::Own
                && item.values.iter().any(|it| it.terms().basis.is_some())
            {
                let typed = |(name, rate): &(Text, Decimal)| {
                    Value::from(theirs.measure(name).unwrap_or(*rate)).measure(name.clone())
                };
                let is_own = |it: &&(Text, _)| {
                    measures.iter().any(|own| own.terms().measure.as_ref() == Some(&it.0))
                };
                let own = ours
                    .measures
                    .iter()
                    .chain(theirs.measures.iter().filter(|it| ours.measure(&it.0).is_none()));
                measures = own.filter(is_own).map(typed).collect();
                let prices = rates::values(&ours, self.ours().has_children(id));
                edits.push(SetValues::new(id, [prices, measures.clone()].concat()).into());
            }
            self.change((id, Some(row)), "unit", [before.to_string(), after.to_string()], edits);
        }
        match link {
            Some(rate) if item.link.is_some() && item.link == rate.id() => {}
            Some(rate) => {
                let after = self.theirs().items.get(row).and_then(|it| it.link);
                let after = after.map(|it| format!("that of {}", self.theirs().title(it)));
                let texts = [rates::text(&ours), after.unwrap_or_default()];
                self.change((id, Some(row)), "rate", texts, vec![LinkRate::new(id, rate).into()]);
            }
            None if matches!(theirs.pricing, Pricing::Section | Pricing::BuiltUp) => {
                let is_priced = matches!(ours.pricing, Pricing::Own | Pricing::Linked(_));
                self.left_empty.extend((is_priced && ours.rate().is_some()).then_some(id));
            }
            None => {
                let [before, after] = [&ours, &theirs].map(|it| Unit::from(it.unit_text().trim()));
                let is_requoted = before != after && ours.quantity.is_none() && is_known;
                theirs.basis = theirs.basis.filter(|_| is_requoted && !ours.is_percentage);
                self.compare_rate(id, row, &ours, theirs, measures);
            }
        }
    }

    pub(super) fn compare_quantity(
        &mut self,
        id: ItemId,
        row: ItemId,
        ours: &Printed,
        theirs: &Printed,
    ) {
        let edit = match (ours.quantity, theirs.quantity) {
            (Some(before), Some(after)) if is_same(before, after) => return,
            (None, None) => return,
            (_, None) => SetQuantities::new(id, Vec::new()).into(),
            (Some(_), Some(after)) => SetQuantity::new(id, after).into(),
            (None, Some(after)) => {
                let quantity = Quantity::of(after, theirs.unit.clone().unwrap_or_default());
                SetQuantities::new(id, vec![quantity]).into()
            }
        };
        let estimate = self.ours();
        let quantities = estimate.items.get(id).into_iter().flat_map(|it| it.quantities.iter());
        let is_derived = quantities
            .filter_map(|it| estimate.resolve_quantity(it))
            .any(|it| it.terms().formula.is_some());
        let texts = [ours, theirs].map(|it| it.quantity.map(figure).unwrap_or_default());
        self.change((id, Some(row)), "quantity", texts, vec![edit]).derived = is_derived
            .then(|| DerivedFigure { item: id, is_quantity: true, theirs: theirs.clone() });
    }

    /// A basis in `theirs` is a new one. `measures` are the values that must stay beside the price.
    pub(super) fn compare_rate(
        &mut self,
        id: ItemId,
        row: ItemId,
        ours: &Printed,
        mut theirs: Printed,
        measures: Vec<Value>,
    ) {
        let Some(item) = self.ours().items.get(id) else { return };
        if self.sheet.unknown_rates.contains(&row) {
            let unknown = ours.parts.iter().filter(|it| theirs.part(it.0.as_ref()).is_none());
            let unknown: Vec<_> = unknown.cloned().collect();
            theirs.parts.extend(unknown);
        }
        if theirs.parts.is_empty() {
            let has_rates = [Role::Rate, Role::Category].iter().any(|&it| self.sheet.has(row, it));
            let is_priced =
                ours.pricing != Pricing::Section && ours.rate().is_some_and(|it| !it.is_zero());
            self.left_empty.extend((has_rates && is_priced).then_some(id));
            return;
        }
        let is_as_printed = || {
            let printed = self.bill.engine.figures(id).rate;
            matches!(theirs.parts[..], [(None, rate)] if printed == Some(rate))
        };
        if theirs.basis.is_none() && (rates::agree(ours, &theirs) || is_as_printed()) {
            return;
        }
        if let ([(category, _)], [(own @ None, _)]) = (&ours.parts[..], &mut theirs.parts[..]) {
            own.clone_from(category);
        }
        let edits = rates::edits(self.bill, id, item, ours, &theirs, measures);
        let per = |it: &Printed| theirs.basis.as_ref().map(|_| format!(" per {}", it.unit_text()));
        let texts = [ours, &theirs].map(|it| rates::text(it) + &per(it).unwrap_or_default());
        let is_derived = theirs.basis.is_none() && rates::is_derived(self.ours(), id, item);
        self.change((id, Some(row)), "rate", texts, edits).derived =
            is_derived.then_some(DerivedFigure { item: id, is_quantity: false, theirs });
    }
}

/// Whether two texts differ only in what a cell does not keep: white space and unseen characters.
pub fn reads_as(one: &str, other: &str) -> bool {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        let is_unseen = |it: char| {
            it.is_whitespace() || it.is_control() || "\u{feff}\u{200b}\u{200e}\u{200f}".contains(it)
        };
        text.split(is_unseen).filter(|word| !word.is_empty())
    }
    one == other || words(one).eq(words(other))
}
