//! Which items are concepts: sections are chapters, and rates are the rest.

use costgraph_model::{Decimal, Item, ItemId, Owner, ScheduleId, ScheduleKind};
use rustc_hash::FxHashSet;

use super::losses::Loss;
use super::{Draft, Writer};
use crate::bc3::book::Rank;
use crate::bc3::rules::Nature;

/// What an item stands in.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Chapter,
    PriceList,
    Decomposition,
}

impl Writer<'_> {
    pub(super) fn declare_concepts(&mut self) {
        let estimate = self.estimate;
        let linked: FxHashSet<_> = estimate.items.iter().filter_map(|(_, it)| it.link).collect();
        let mut waiting = Vec::new();
        for (id, schedule) in estimate.schedules.iter().rev() {
            if schedule.kind == ScheduleKind::Rates {
                self.push_children(&mut waiting, id.into(), Within::PriceList);
            }
        }
        let root = estimate.main_schedule().map(|main| self.root_of(main));
        waiting.extend(root.map(|root| (root, Within::Chapter)));
        while let Some((node, within)) = waiting.pop() {
            let below = match node {
                _ if self.by_node.contains_key(&node) => None,
                Owner::Schedule(id) => self.declare_schedule(id),
                Owner::Item(id) => self.declare_item(id, within, linked.contains(&id)),
            };
            if let Some(below) = below {
                self.push_children(&mut waiting, node, below);
            }
        }
        match root.and_then(|root| self.by_node.get(&root)) {
            Some(&root) => self.crown(root),
            None if self.edited.is_none() => self.list_under_a_root(),
            None => {}
        }
    }

    fn push_children(&self, waiting: &mut Vec<(Owner, Within)>, node: Owner, within: Within) {
        let is_wanted = |child: &Owner| within != Within::PriceList || child.item().is_some();
        let children = self.children(node).into_iter().rev().filter(is_wanted);
        waiting.extend(children.map(|child| (child, within)));
    }

    pub(super) fn children(&self, node: Owner) -> Vec<Owner> {
        let estimate = self.estimate;
        let Owner::Schedule(id) = node else {
            return estimate.outline.children(node).map(Owner::Item).collect();
        };
        let nested = self.parts.get(&id).into_iter().flatten().copied();
        let items = estimate.rows(id, 1).map(|(item, _)| Owner::Item(item));
        items.chain(nested.map(Owner::Schedule)).collect()
    }

    /// The schedule, unless its one section was a root before.
    fn root_of(&self, main: ScheduleId) -> Owner {
        let [Owner::Item(only)] = self.children(main.into())[..] else { return main.into() };
        let code = self.estimate.schedules.get(main).and_then(|it| it.code.as_deref());
        let was_root = self.rank_before(only) == Some(Rank::Root);
        let is_root = self.estimate.items.get(only).is_some_and(|item| {
            let is_named = Some(item.label.code()) == code && self.sums(only, item);
            (was_root || is_named) && item.quantities.is_empty() && item.link.is_none()
        });
        if is_root { only.into() } else { main.into() }
    }

    fn crown(&mut self, root: usize) {
        let renamed = self.estimate.main_schedule().and_then(|main| {
            let before = (*self.edited?.baseline.schedules.get(&main)?)?;
            self.estimate.schedules.get(main).filter(|now| now.name != before.name)
        });
        let draft = &mut self.drafts[root];
        (draft.rank, draft.path) = (Rank::Root, Some(Vec::new()));
        if let Some(schedule) = renamed {
            draft.name = schedule.name.to_string();
        }
    }

    /// Other programs show only what hangs from the root.
    fn list_under_a_root(&mut self) {
        let is_listed = |draft: &Draft| {
            let parent = draft.node.and_then(|it| self.estimate.outline.parent(it.item()?));
            !draft.is_percentage() && parent.is_none_or(|it| !self.by_node.contains_key(&it.into()))
        };
        let listed = self.drafts.iter().enumerate().filter(|(_, draft)| is_listed(draft));
        let quantity = Some(Decimal::ZERO);
        let lines =
            listed.map(|(at, _)| super::Use { concept: Some(at), quantity, ..Default::default() });
        let lines = lines.collect();
        let name = self.estimate.schedules.iter().next().map_or("", |(_, it)| &it.name);
        let root = Draft::new(self.wording.code("ROOT", false), name, quantity);
        self.drafts.push(Draft { rank: Rank::Root, nature: Nature::Chapter, lines, ..root });
    }

    fn declare_schedule(&mut self, id: ScheduleId) -> Option<Within> {
        let schedule = self.estimate.schedules.get(id)?;
        let code = self.wording.code(schedule.code.as_deref().unwrap_or("ROOT"), false);
        let price = self.amounts.schedule_cost(id).total().ok();
        self.add(Draft {
            rank: Rank::Chapter,
            nature: Nature::Chapter,
            description: schedule.description.as_deref().unwrap_or_default().to_owned(),
            node: Some(id.into()),
            ..Draft::new(code, &schedule.name, price)
        });
        Some(Within::Chapter)
    }

    /// Drafts an item if it is a concept, and says what its children stand in if they count.
    fn declare_item(&mut self, id: ItemId, within: Within, is_linked: bool) -> Option<Within> {
        let (item, origin) = (self.estimate.items.get(id)?, self.origin(id));
        if origin.loads.is_some() {
            return None;
        }
        let sums = self.sums(id, item);
        if !sums && self.estimate.outline.first_child(id).is_some() {
            self.losses.add(Loss::Children);
        }
        let is_chapter = match self.rank_before(id) {
            Some(rank) => rank != Rank::Plain && item.link.is_none(),
            None if within == Within::PriceList => {
                if sums && item.values.is_empty() && !is_linked {
                    self.losses.add(Loss::Headings);
                    return Some(Within::PriceList);
                }
                false
            }
            None if sums => within == Within::Chapter,
            None => return None,
        };
        let original = origin.concept.map(|at| &self.book.concepts[at]);
        let code = match (original, item.label.code()) {
            (Some(original), code) if original.code == code => code.to_owned(),
            (Some(original), code) => self.wording.code(code, original.is_percentage()),
            (None, code) => {
                let is_percentage = code.starts_with('%') && !sums && item.quantities.is_empty();
                self.wording.code(code, is_percentage)
            }
        };
        let nature = match original.map(|it| it.nature()) {
            _ if is_chapter => Nature::Chapter,
            _ if !sums => Nature::Simple,
            Some(Nature::Auxiliary) => Nature::Auxiliary,
            _ => Nature::Work,
        };
        let rank = if is_chapter { Rank::Chapter } else { Rank::Plain };
        let draft = self.draft_of(id, item, code, nature);
        self.add(Draft { rank, node: Some(id.into()), original: origin.concept, ..draft });
        sums.then_some(if is_chapter { Within::Chapter } else { Within::Decomposition })
    }

    /// A concept with the item's words, and its price for one unit.
    pub(super) fn draft_of(
        &mut self,
        id: ItemId,
        item: &Item,
        code: String,
        nature: Nature,
    ) -> Draft {
        let (figures, cost) = (self.amounts.figures(id), self.amounts.cost(id));
        let mut price = cost.total().ok().map(|total| figures.rate.unwrap_or(total));
        if let Some(basis) = figures.basis.as_ref().filter(|it| it.amount != Decimal::ONE) {
            price = price.and_then(|price| price.checked_div(basis.amount));
        }
        let category = match cost.categories() {
            _ if nature != Nature::Simple => None,
            [(name, amount)] if cost.total() == Ok(*amount) => type_of(name),
            _ => None,
        };
        if nature == Nature::Simple && category.is_none() && !cost.categories().is_empty() {
            self.losses.add(Loss::Categories);
        }
        Draft {
            nature,
            category,
            measures: self.measures_of(id, false),
            unit: figures.unit.or(figures.basis.map(|it| it.unit)).unwrap_or_default(),
            description: item.details().description.as_deref().unwrap_or_default().to_owned(),
            ..Draft::new(code, item.label.name(), price)
        }
    }

    pub(super) fn add(&mut self, draft: Draft) -> usize {
        self.by_node.extend(draft.node.map(|node| (node, self.drafts.len())));
        self.drafts.push(draft);
        self.drafts.len() - 1
    }

    fn rank_before(&self, id: ItemId) -> Option<Rank> {
        self.origin(id).concept.map(|at| self.book.concepts[at].rank)
    }
}

/// The category, if BC3 has a type of concept for it.
fn type_of(category: &str) -> Option<&'static str> {
    match category.to_lowercase().as_str() {
        "labor" | "labour" => Some("Labor"),
        "plant" | "equipment" => Some("Plant"),
        "material" | "materials" => Some("Material"),
        _ => None,
    }
}
