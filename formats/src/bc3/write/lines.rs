//! Each line as a concept and a yield.
//!
//! A line keeps its link if a reader will get the line's rate from it. Otherwise it becomes a
//! concept of its own.

use costgraph_model::number::round;
use costgraph_model::{Decimal, Item, ItemId, Markup, Owner};

use super::losses::Loss;
use super::{Draft, Use, Writer};
use crate::bc3::book::Rank;
use crate::bc3::rules::Nature;

/// Categories are rounded apart, which can move the tenth place of an amount.
pub(super) const TOLERANCE: Decimal = Decimal::from_parts(1, 0, 0, false, 7);
/// Deeper chapters give their measurements no position, which would grow with the depth.
const DEEPEST_PATH: usize = 64;

/// What the bill prints for a line.
#[derive(Clone, Copy)]
struct Printed {
    quantity: Decimal,
    rate: Decimal,
    total: Decimal,
    in_chapter: bool,
}

impl Writer<'_> {
    pub(super) fn fill_lines(&mut self, parent: usize) {
        let Some(node) = self.drafts[parent].node else { return };
        let item = node.item().and_then(|id| Some((id, self.estimate.items.get(id)?)));
        if item.is_some_and(|(id, item)| !self.sums(id, item)) {
            return;
        }
        let children = self.children(node);
        let is_markup = |child: &Owner| {
            child.item().and_then(|id| self.estimate.items.get(id)).is_some_and(Item::is_markup)
        };
        let tail = children.iter().rposition(|child| !is_markup(child)).map_or(0, |at| at + 1);
        for (at, child) in children.into_iter().enumerate() {
            let own = self.by_node.get(&child).copied();
            let line = match child.item().and_then(|id| Some((id, self.estimate.items.get(id)?))) {
                Some((id, item)) => self.line(parent, id, item, at >= tail),
                None => Use { concept: own, quantity: Some(Decimal::ONE), ..Use::default() },
            };
            if let Some(own) = own.filter(|&own| self.drafts[own].rank == Rank::Chapter) {
                let above = self.drafts[parent].path.as_ref().filter(|it| it.len() < DEEPEST_PATH);
                self.drafts[own].path = above.map(|above| [above, &[at + 1][..]].concat());
            }
            self.drafts[parent].lines.push(line);
        }
        self.add_extras(parent, node);
    }

    fn line(&mut self, parent: usize, id: ItemId, item: &Item, is_last: bool) -> Use {
        let (original, figures) = (self.origin(id).line, self.amounts.figures(id));
        let in_chapter = self.drafts[parent].rank != Rank::Plain;
        let own = self.by_node.get(&id.into()).copied();
        let total = self.amounts.cost(id).total().ok();
        let is_kept = !self.is_reached(id)
            || total.is_none()
            || self.edited.is_some_and(|it| it.baseline.settings.is_some());
        let was_percentage = self.concept_before(id).filter(|&it| self.drafts[it].is_percentage());
        let was_in_chapter = original.map(|(at, _)| self.book.concepts[at].rank != Rank::Plain);
        let is_as_before = was_in_chapter == Some(in_chapter) && self.is_untouched(id);
        if is_as_before && is_kept && was_percentage.is_none() {
            return Use {
                concept: self.concept_before(id),
                quantity: None,
                original,
                measured: Some(id),
            };
        }
        if let Some(line) = self.percentage(id, item, was_percentage, is_last && !in_chapter) {
            return line;
        }
        let quantity = figures.quantity.filter(|_| item.has_price());
        let measured = quantity.map(|_| id);
        let mut line =
            Use { concept: own, quantity: quantity.or(Some(Decimal::ONE)), original, measured };
        if own.is_some_and(|own| self.drafts[own].nature == Nature::Chapter) {
            return line;
        }
        let Some(total) = total else {
            self.losses.add(Loss::Broken);
            line.concept = Some(self.own_concept(parent, id, item, None));
            return line;
        };
        let rate = figures.rate.filter(|_| quantity.is_some()).unwrap_or(total);
        let printed =
            Printed { quantity: quantity.unwrap_or(Decimal::ONE), rate, total, in_chapter };
        line.concept = match own {
            Some(own) => Some(own).filter(|&own| self.fits(&self.drafts[own], printed)),
            None => self.linked(parent, id, item, printed),
        };
        if line.concept.is_none() {
            let mut price = self.price_for(rate, in_chapter);
            if self.edited.is_none() && !self.fits(&Draft::new(String::new(), "", price), printed) {
                self.losses.add(Loss::LumpSum);
                (price, line.quantity, line.measured) = (Some(total), Some(Decimal::ONE), None);
            }
            let concept = self.own_concept(parent, id, item, price);
            if line.measured.is_none() {
                self.drafts[concept].measures = self.measures_of(id, true);
            }
            line.concept = Some(concept);
        }
        line
    }

    /// The draft of the concept that a line had in the opened file.
    fn concept_before(&self, id: ItemId) -> Option<usize> {
        let (parent, at) = self.origin(id).line?;
        let concept = self.book.find(self.book.concepts[parent].lines[at].code)?;
        self.by_node.get(&crate::bc3::read::item_of(concept).into()).copied()
    }

    /// The draft of the rate that an item is linked to.
    fn target(&self, item: &Item) -> Option<usize> {
        let rate = item.link?;
        self.by_node.get(&self.origin(rate).loads.unwrap_or(rate).into()).copied()
    }

    /// A percentage line, for what was one, or for a markup that BC3 works out in the same way.
    fn percentage(
        &mut self,
        id: ItemId,
        item: &Item,
        was: Option<usize>,
        may_be_new: bool,
    ) -> Option<Use> {
        let is_as_before = self.before(id).is_some_and(|before| {
            before.quantities == item.quantities && before.details().markup == item.details().markup
        });
        let was = was.filter(|_| is_as_before);
        let is_new = may_be_new && item.details().markup == Some(Markup::default());
        if was.is_none() && !is_new {
            return None;
        }
        let (percent, original) = (self.amounts.figures(id).rate, self.origin(id).line);
        let quantity = percent.and_then(|it| it.checked_div(Decimal::ONE_HUNDRED));
        quantity.or(was.map(|_| Decimal::ZERO))?;
        let linked = self.target(item).filter(|&it| self.drafts[it].code.starts_with('%'));
        let concept = linked.or(was).unwrap_or_else(|| self.percentage_concept(item, percent));
        Some(Use { concept: Some(concept), quantity, original, measured: None })
    }

    fn percentage_concept(&mut self, item: &Item, percent: Option<Decimal>) -> usize {
        let last = item.label.code().rsplit('/').next().unwrap_or_default();
        let key = (format!("%{}", last.replace(['%', '&'], "")), item.label.name().to_owned());
        if let Some(&known) = self.percentages.get(&key) {
            return known;
        }
        let code = self.wording.code(&key.0, true);
        let draft = self.add(Draft { unit: "%".into(), ..Draft::new(code, &key.1, percent) });
        self.percentages.insert(key, draft);
        draft
    }

    /// The line's rate. If the line has words of its own, a concept of them that holds the rate.
    fn linked(
        &mut self,
        parent: usize,
        id: ItemId,
        item: &Item,
        printed: Printed,
    ) -> Option<usize> {
        let target = self.target(item).filter(|_| item.measure_values().next().is_none());
        let target = target.filter(|&it| self.fits(&self.drafts[it], printed))?;
        let rate = &self.drafts[target];
        if self.edited.is_none() && !self.gives_measures(rate, id, printed.quantity) {
            return None;
        }
        if !self.has_own_words(id, item, rate) {
            return Some(target);
        }
        let price = self.rate_of(rate, false).map(|it| round(it, self.rules.component.into()));
        let holder = Draft { nature: Nature::Work, ..Draft::new(String::new(), "", price) };
        if !printed.in_chapter || rate.rank != Rank::Plain || !self.fits(&holder, printed) {
            self.losses.add(Loss::LineNames);
            return Some(target);
        }
        let code = self.code_for(parent, item);
        let lines =
            vec![Use { concept: Some(target), quantity: Some(Decimal::ONE), ..Use::default() }];
        let draft = Draft { price, lines, ..self.draft_of(id, item, code, Nature::Work) };
        Some(self.add(draft))
    }

    pub(super) fn has_own_words(&self, id: ItemId, item: &Item, rate: &Draft) -> bool {
        let (name, description) = (item.label.name(), &item.details().description);
        let is_as_before = self.before(id).is_some_and(|before| {
            before.label.name() == name && before.details().description == *description
        });
        let differs = (!name.is_empty() && name != rate.name)
            || description.as_deref().is_some_and(|it| it != rate.description);
        differs && !is_as_before
    }

    fn own_concept(
        &mut self,
        parent: usize,
        id: ItemId,
        item: &Item,
        price: Option<Decimal>,
    ) -> usize {
        if item.is_markup() {
            self.losses.add(Loss::Markups);
        } else if item.link.is_some() {
            self.losses.add(Loss::Links);
        }
        let code = self.code_for(parent, item);
        let draft = Draft { price, ..self.draft_of(id, item, code, Nature::Simple) };
        self.add(draft)
    }

    /// The line's code, less that of its parent where the reader put it in front.
    fn code_for(&mut self, parent: usize, item: &Item) -> String {
        let code = item.label.code();
        let short =
            code.strip_prefix(&self.drafts[parent].code).and_then(|it| it.strip_prefix('/'));
        self.wording.code(short.unwrap_or(code), false)
    }

    /// Whether a reader gets the printed figures from this concept. An opened file keeps its own
    /// rounding, so there the rate is enough.
    fn fits(&self, concept: &Draft, printed: Printed) -> bool {
        let is_near =
            |one: Decimal, other| one.checked_sub(other).is_some_and(|it| it.abs() <= TOLERANCE);
        let Some(rate) = self.rate_of(concept, printed.in_chapter) else { return false };
        if self.edited.is_some() {
            let places = self.rules.rate.into();
            return round(rate, places) == round(printed.rate, places);
        }
        let places = if printed.in_chapter { self.rules.amount } else { self.rules.component };
        let total = rate.checked_mul(printed.quantity).map(|it| round(it, places.into()));
        is_near(rate, printed.rate) && total.is_some_and(|total| is_near(total, printed.total))
    }

    /// The rate that a reader gives a line of this concept.
    fn rate_of(&self, concept: &Draft, in_chapter: bool) -> Option<Decimal> {
        let (price, rules) = (concept.price.filter(|_| !concept.is_percentage())?, &self.rules);
        let cut = |places: Option<u8>| places.map_or(price, |places| round(price, places.into()));
        if !in_chapter || concept.nature == Nature::Chapter {
            return Some(cut(rules.in_decomposition(concept.nature)));
        }
        let direct = cut(rules.before_indirect_costs(concept.nature));
        Some(round(direct.checked_mul(self.loading()?)?, rules.rate.into()))
    }

    /// The shortest price that gives `rate` once indirect costs are added, or else the nearest.
    pub(super) fn price_for(&self, rate: Decimal, in_chapter: bool) -> Option<Decimal> {
        if !in_chapter || self.rules.indirect_costs.is_zero() {
            return Some(rate);
        }
        let exact = rate.checked_div(self.loading()?)?;
        let mut prices = (0..4).map(|more| round(exact, u32::from(self.rules.rate) + more));
        let nearest = prices.clone().next();
        let gives = |price| self.rate_of(&Draft::new(String::new(), "", Some(price)), true);
        prices.find(|&price| gives(price) == Some(rate)).or(nearest)
    }

    fn loading(&self) -> Option<Decimal> {
        self.rules.indirect_costs.checked_div(Decimal::ONE_HUNDRED)?.checked_add(Decimal::ONE)
    }
}
