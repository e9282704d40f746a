//! Parents that share a child, leave their children out or count them twice.

use costgraph_model::{ALL_CATEGORIES, Code, Cost, Expr, Item, ItemId, Operator, Text};
use rustc_hash::FxHashSet;

use super::items::Inspector;
use crate::key::Key;

impl<'a> Inspector<'a, '_> {
    pub fn nesting(&mut self, id: ItemId, item: &Item) {
        let estimate = self.engine.estimate();
        for &child in &item.details().also_nests {
            if self.engine.share_a_cycle(Key::Item(id), Key::Item(child)) {
                continue;
            }
            let keeper =
                estimate.outline.owner(child).map(|owner| Key::from(owner).title(estimate));
            let (child_title, keeper) = (estimate.title(child), keeper.unwrap_or_default());
            let message = format!(
                "{child_title}: it is nested under both {keeper} and {}, and stays with the first",
                estimate.title(id),
            );
            let parents = estimate.outline.parent(child).into_iter().chain([id]);
            self.findings.add(Code::TwoParents, message, [child].into_iter().chain(parents));
        }
    }

    pub fn parent(&mut self, id: ItemId, item: &Item, children: &Cost, uses_children: bool) {
        let (key, outline) = (Key::Item(id), &self.engine.estimate().outline);
        self.base(id.into());
        let is_child =
            |operand: &Key| operand.item().is_some_and(|it| outline.parent(it) == Some(id));
        match children.total() {
            // Its own price does not need the sum, but is marked incomplete for it.
            Err(fault) => self.report(fault.code(), key, || {
                format!("its children have no sum: {}", fault.cause())
            }),
            Ok(_) if uses_children || self.engine.operands_of(key).iter().any(is_child) => {}
            Ok(sum) => self.report(Code::ChildrenIgnored, key, || {
                let sum = sum.normalize();
                format!("its own price stands, and its children, which come to {sum}, are left out")
            }),
        }
        let sums = self.added_sums(item);
        if let Some(all) = sums.iter().position(Option::is_none)
            && let Some((_, again)) = (sums.iter().enumerate())
                .find(|&(at, it)| at != all && it.is_none_or(|it| children.category(it).is_some()))
        {
            let again = again.map_or(ALL_CATEGORIES, |it| it);
            self.report(Code::DoubleCount, key, || {
                format!("it sums all its children, and {again:?} again")
            });
        }
    }

    /// The categories of children that an item adds to its total as they are.
    fn added_sums<'i>(&self, item: &'i Item) -> Vec<Option<&'i Text>>
    where
        'a: 'i,
    {
        let (pricer, mut sums, mut seen) = (self.engine.pricer(), Vec::new(), FxHashSet::default());
        let mut waiting: Vec<_> = item.prices().filter(|_| item.link.is_none()).collect();
        while let Some(value) = waiting.pop() {
            match pricer.expr(value, true) {
                Ok(Expr::Children(category)) => sums.push(category),
                Ok(Expr::Fold(Operator::Add, operands)) => waiting.extend(operands),
                Ok(Expr::Shared(shared)) => {
                    // Two visits show a double count, and more could take exponential time.
                    let is_wanted = |&id: &_| seen.insert((id, 1)) || seen.insert((id, 2));
                    let id = shared.id().filter(|&id| pricer.reads_children(id)).filter(is_wanted);
                    waiting.extend(
                        id.and_then(|id| self.engine.estimate().shared_values.get(id))
                            .map(|it| &it.content),
                    );
                }
                _ => {}
            }
        }
        sums
    }
}
