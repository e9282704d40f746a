//! A price list: its rows are known by their codes, and only change figures.

use costgraph_formats::sheet::write::{Pricing, Printed};
use costgraph_model::{Basis, Decimal, Dimension, Estimate, ItemId};
use rustc_hash::FxHashMap;

use super::comparison::Comparison;
use super::rates;
use super::sheet::printed;
use crate::error::{Error, ErrorKind, Result};

/// The items that have each code, and whether each is in a schedule of rates.
type Codes<'a> = FxHashMap<&'a str, Vec<(ItemId, bool)>>;

impl Comparison<'_> {
    pub(super) fn match_by_code(&mut self) -> Result<()> {
        let mut codes = Codes::default();
        for (id, code, is_rate) in coded(self.ours()).filter(|it| !it.1.is_empty()) {
            codes.entry(code).or_default().push((id, is_rate));
        }
        let mut matched = FxHashMap::<ItemId, ItemId>::default();
        for (row, code, is_rate) in coded(self.theirs()) {
            let Some((_, theirs)) = printed(&self.sheet.bill, row) else { continue };
            if theirs.pricing == Pricing::Section {
                continue;
            }
            let Some((id, is_rate)) = codes.get(code).and_then(|it| choose(it, is_rate)) else {
                let name = if code.is_empty() { self.sheet.row(row) } else { code.to_owned() };
                let is_heading = theirs.parts.is_empty() && self.sheet.check(row).is_ok();
                self.found.unmatched.extend((!is_heading).then_some(name));
                continue;
            };
            self.sheet.check(row)?;
            match matched.insert(id, row) {
                Some(first) => self.refuse_two_prices(first, row, &theirs)?,
                None => self.update(id, row, theirs, is_rate),
            }
        }
        if matched.is_empty() {
            return Err(Error::new(
                ErrorKind::NotFound,
                "no row has the id or the code of an item",
            )
            .with_hint("Check that it belongs to this estimate, and has a column of codes."));
        }
        if self.theirs().items.iter().any(|(_, item)| !item.label.id().is_empty()) {
            let warning = "the sheet's ids are not this estimate's, so rows are matched by code, and none is added, moved or removed";
            self.found.warnings.push(warning.to_owned());
        }
        Ok(())
    }

    fn refuse_two_prices(&self, first: ItemId, row: ItemId, theirs: &Printed) -> Result<()> {
        let is_same = |it: &Printed| rates::agree(it, theirs) && it.quantity == theirs.quantity;
        if printed(&self.sheet.bill, first).is_some_and(|it| is_same(&it.1)) {
            return Ok(());
        }
        let (one, other) = (self.sheet.row(first), self.sheet.row(row));
        Err(Error::new(ErrorKind::Ambiguous, format!("{one} and {other} have one code and differ"))
            .with_hint("Delete one of the rows."))
    }

    fn update(&mut self, id: ItemId, row: ItemId, mut theirs: Printed, is_rate: bool) {
        let Some((_, ours)) = printed(self.bill, id) else { return };
        // Beside a rate, a quantity says how much the price buys.
        if is_rate
            && ours.quantity.is_none()
            && let Some(amount) = theirs.quantity.take()
        {
            let unit = theirs.unit.take().unwrap_or_default();
            theirs.basis = Some(Basis::new(amount, unit)).filter(|_| amount > Decimal::ZERO);
        }
        let own = ours.unit.clone().map(|it| Basis::new(1, it)).or(ours.basis.clone());
        let listed = theirs.basis.take().or(theirs.unit.clone().map(|it| Basis::new(1, it)));
        let [own, listed] = [own, listed].map(|it| it.unwrap_or_else(|| Basis::new(1, "")));
        let is_counted = [&own, &listed].iter().any(|it| it.unit.dimension == Dimension::Count);
        let is_converted = !is_counted && own.unit != listed.unit;
        if is_converted
            && (own.unit.dimension != listed.unit.dimension || theirs.quantity.is_some())
        {
            let (place, item) = (self.sheet.row(row), self.ours().title(id));
            let (theirs, ours) = (listed.unit, own.unit);
            self.found
                .warnings
                .push(format!("{place} is in {theirs} and {item} in {ours}, so it is not used"));
            return;
        }
        let is_quoted = theirs.quantity.is_none() && listed != Basis::new(1, "");
        theirs.basis = Some(listed.clone())
            .filter(|_| is_quoted && (is_converted || own.amount != listed.amount));
        if theirs.quantity.is_some() {
            self.compare_quantity(id, row, &ours, &theirs);
        }
        let measures = self.compare_measures(id, row, &ours);
        self.compare_rate(id, row, &ours, theirs, measures);
    }
}

fn coded(estimate: &Estimate) -> impl Iterator<Item = (ItemId, &str, bool)> {
    estimate.schedules.iter().flat_map(move |(id, schedule)| {
        estimate.outline.descendants(id).filter_map(move |(id, _)| {
            Some((id, estimate.items.get(id)?.label.code().trim(), !schedule.is_priced()))
        })
    })
}

/// The only item, or else the only one in a schedule of the row's own kind.
fn choose(items: &[(ItemId, bool)], is_rate: bool) -> Option<(ItemId, bool)> {
    let mut alike = items.iter().filter(|it| it.1 == is_rate || items.len() == 1);
    alike.next().copied().filter(|_| alike.next().is_none())
}
