//! Explains sums: schedules, children, and what markups are on.

use costgraph_engine::Key;
use costgraph_model::{ItemId, Owner, ScheduleId};

use super::answer::{Node, NodeKind};
use super::topic::{Branch, Explainer, Identity, Only, Topic};
use super::words::{operand, title};

impl<'a> Explainer<'a> {
    pub fn schedule(&self, id: ScheduleId) -> Option<Branch<'a>> {
        let schedule = self.estimate.schedules.get(id)?;
        let mut node = Node::new(NodeKind::Schedule, schedule.name.as_str())
            .costing(&self.cost(Key::Schedule(id)), None)
            .worked("sum of its items");
        node.fault = node.fault.or_else(|| schedule.fault.clone());
        if !schedule.is_priced() {
            node = Node { amount: None, ..node.worked("a schedule of rates has no total") };
        }
        let roots = self.estimate.rows(id, 1).map(|(root, _)| Topic::Item(root, None));
        let parts = self.estimate.schedules.iter();
        let parts = parts.filter(move |(_, part)| part.parent == Some(id) && part.is_priced());
        Some(Branch::new(node, roots.chain(parts.map(|(id, _)| Topic::Schedule(id)))).summing())
    }

    /// One category of an item's total.
    pub fn share(&self, id: ItemId, category: &'a str) -> Branch<'a> {
        let cost = &self.cost(Key::Item(id));
        let node = self.node(NodeKind::Item, title(self.estimate, id), Some(id));
        let node = node.costing(cost, Some(category));
        match cost.total().ok() {
            Some(_) if cost.category(category).is_none() => {
                Branch::new(node.worked(format!("it has nothing in {category}")), None)
            }
            total => {
                let working = format!("the {category} in its total of {}", operand(total));
                Branch::new(node.worked(working), [Topic::Item(id, None)])
            }
        }
    }

    pub fn children(&self, id: ItemId, only: Only<'a>) -> Option<Branch<'a>> {
        let node = self.node(NodeKind::Sum, "Its items", Some(id));
        let node = node.costing(&self.part(&self.engine.children(id)?), only).worked("sum");
        let branch = Branch::new(node, self.each_child(id, only));
        Some(branch.summing().known_as(Identity::Children(id, only)))
    }

    pub fn each_child(
        &self,
        id: ItemId,
        only: Only<'a>,
    ) -> impl Iterator<Item = Topic<'a>> + use<'a> {
        let strays =
            self.estimate.items.get(id).into_iter().flat_map(|it| &it.details().also_nests);
        let strays = strays.map(|&stray| {
            Topic::LeftOut(Topic::Item(stray, None).into(), "it stands elsewhere in the bill")
        });
        self.estimate.outline.children(id).map(move |child| Topic::Item(child, only)).chain(strays)
    }

    pub fn base(&self, owner: Owner, only: Only<'a>) -> Branch<'a> {
        let (estimate, key) = (self.estimate, Key::Base(owner));
        let node = self.node(NodeKind::Sum, "Before markups", owner.item());
        let node = node.costing(&self.cost(key), only).worked("sum");
        let is_line = |id: &ItemId| estimate.items.get(*id).is_some_and(|it| !it.is_markup());
        let lines = estimate.outline.children(owner).filter(is_line);
        let branch = Branch::new(node, lines.map(move |line| Topic::Item(line, only)));
        branch.summing().known_as(Identity::Key(key, only))
    }

    pub fn running(&self, markup: ItemId, only: Only<'a>) -> Option<Branch<'a>> {
        let program = self.engine.program(markup)?.markup?;
        let Some(previous) = program.previous else {
            return Some(self.base(program.owner, only));
        };
        let node = Node::new(NodeKind::Sum, "Running total").worked("sum");
        let node = match self.pricer.running_before(&program) {
            Ok(cost) => node.costing(&self.part(&cost), only),
            Err(fault) => node.coming_to(Err(fault)),
        };
        let branch =
            Branch::new(node, [Topic::Running(previous, only), Topic::Item(previous, only)]);
        Some(branch.summing().known_as(Identity::Running(markup, only)))
    }
}
