//! What BC3 could not hold.

use std::collections::BTreeMap;

use costgraph_model::{Item, Value};

use super::Writer;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    Schedules,
    Broken,
    Children,
    Headings,
    LumpSum,
    Links,
    Markups,
    Formulas,
    Categories,
    Measures,
    LineNames,
    Codes,
    Texts,
}

impl Loss {
    fn sentence(self) -> &'static str {
        match self {
            Self::Schedules => "BC3 holds one bill, so other priced schedules are left out",
            Self::Broken => "Broken lines are written without a price",
            Self::Children => {
                "Items whose price is not the sum of their children lose the children"
            }
            Self::Headings => "The headings of schedules of rates are left out",
            Self::LumpSum => "Lines whose amount is not quantity times rate become lump sums",
            Self::Links => "Lines that would get another rate from their link have their own price",
            Self::Markups => "Markups that no percentage line can stand for become fixed amounts",
            Self::Formulas => {
                "Formulas, dated prices and other currencies are written as their results"
            }
            Self::Categories => {
                "Categories are left out, but for a price that is all labour, plant or material"
            }
            Self::Measures => "Measures lose their categories, and broken ones are left out",
            Self::LineNames => "Linked lines take the name and the text of their rate",
            Self::Codes => "Codes that are taken, too long or hold reserved signs are changed",
            Self::Texts => "In text, |, \\, ~ and letters outside the character set are replaced",
        }
    }
}

#[derive(Default)]
pub struct Losses(BTreeMap<Loss, usize>);

impl Losses {
    pub fn add(&mut self, loss: Loss) {
        *self.0.entry(loss).or_default() += 1;
    }
}

impl Writer<'_> {
    pub(super) fn dropped(mut self) -> Vec<String> {
        let (estimate, mut counts) = (self.estimate, std::mem::take(&mut self.losses.0));
        let others = estimate.listed_schedules().into_iter().filter(|&id| {
            let is_bill = |it: &costgraph_model::Schedule| it.is_priced() && it.parent.is_none();
            estimate.schedules.get(id).is_some_and(is_bill) && estimate.main_schedule() != Some(id)
        });
        let derived =
            estimate.items.iter().filter(|&(id, it)| !self.is_untouched(id) && is_derived(it));
        let derived = derived.filter(|&(id, it)| {
            self.before(id)
                .is_none_or(|old| old.quantities != it.quantities || old.values != it.values)
        });
        counts.extend([
            (Loss::Schedules, others.count()),
            (Loss::Formulas, derived.count()),
            (Loss::Codes, self.wording.changed_codes),
            (Loss::Texts, self.wording.changed_texts),
        ]);
        let counts = counts.into_iter().filter(|&(_, count)| count > 0);
        let mut dropped: Vec<_> =
            counts.map(|(loss, count)| format!("{} ({count}).", loss.sentence())).collect();
        let has_new_parameters = match self.edited {
            Some(edited) => edited
                .baseline
                .parameters
                .keys()
                .any(|&it| Some(it) != edited.source.indirect_costs),
            None => estimate.parameters.ids().next().is_some(),
        };
        let before = self.edited.and_then(|it| it.baseline.settings);
        let has_new_rounding = before.is_some_and(|it| it.rounding != estimate.settings.rounding);
        let others = [
            (self.edited.is_none(), "Global ids and links to building elements are left out."),
            (has_new_parameters, "Parameters are left out."),
            (!estimate.scenarios.is_empty(), "Scenarios are left out."),
            (has_new_rounding, "The file keeps the rounding of its ~K record."),
        ];
        dropped.extend(others.into_iter().filter(|it| it.0).map(|it| it.1.to_owned()));
        dropped
    }
}

/// Whether there is more to an item's numbers than BC3 stores.
fn is_derived(item: &Item) -> bool {
    let is_derived = |value: &Value| {
        let terms = value.terms();
        let is_dated = terms.valid_from.is_some() || terms.valid_until.is_some();
        let is_limited = is_dated || terms.condition.is_some() || terms.currency.is_some();
        is_limited
            || terms.formula.is_some()
            || terms.operator.is_some()
            || terms.modifiers.is_some()
            || terms.shared.is_some()
    };
    item.values.iter().any(is_derived)
        || item.quantities.iter().any(|it| it.terms().formula.is_some())
}
