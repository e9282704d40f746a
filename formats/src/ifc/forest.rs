//! Makes a forest of whatever nesting a file states.

use std::iter::successors;

use costgraph_model::{Id, ItemId, Outline};
use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::relations::Relations;

/// Puts each item under its first parent. Returns the nestings set aside, as parent and child: a
/// second parent, or one that closes a loop.
pub(super) fn nest(relations: &mut Relations, outline: &mut Outline) -> Vec<(ItemId, ItemId)> {
    let parents = choose_parents(relations);
    let (mut set_aside, mut seen) = (Vec::new(), FxHashSet::default());
    let (mut children, mut placed) = (Vec::new(), FixedBitSet::with_capacity(parents.len()));
    for run in std::mem::take(&mut relations.nestings).chunk_by(|left, right| left.0 == right.0) {
        for &(parent, child) in run {
            if parents[child.index()] == Some(parent) {
                children.extend((!placed.put(child.index())).then_some(child));
            } else if seen.insert((parent, child)) {
                set_aside.push((parent, child));
            }
        }
        outline.attach_all(&children, run[0].0.into());
        children.clear();
    }
    set_aside
}

fn choose_parents(relations: &Relations) -> Vec<Option<ItemId>> {
    let count = relations.links.len() + relations.missing.len();
    let (mut parents, mut trees) = (vec![None; count], UnionFind::<u32>::new(count));
    let mut join = |a: ItemId, b: ItemId| trees.union(a.index() as u32, b.index() as u32);
    let (mut on_loops, mut later_parents) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
    for &(parent, child) in &relations.nestings {
        if parents[child.index()].is_some() {
            later_parents.entry(child).or_default().push(parent);
            continue;
        }
        parents[child.index()] = Some(parent);
        if !join(parent, child) {
            on_loops.push(child);
        }
    }
    if on_loops.is_empty() {
        return parents;
    }
    let assigned: FxHashSet<_> = relations.assignments.iter().map(|&(_, item)| item).collect();
    for start in on_loops {
        let above = |item: &ItemId| parents[item.index()].filter(|&parent| parent != start);
        let mut members: Vec<_> = successors(Some(start), above).collect();
        members.sort_unstable();
        // The loop is opened where that keeps it in the bill: at a root, or under an outside parent.
        let as_root = members.iter().find(|it| assigned.contains(it)).map(|&root| (root, None));
        let opening = as_root.or_else(|| {
            members.iter().find_map(|&member| {
                let outside = later_parents.get(&member)?.iter().find(|&&it| join(it, member))?;
                Some((member, Some(*outside)))
            })
        });
        let (member, parent) = opening.unwrap_or((members[0], None));
        parents[member.index()] = parent;
    }
    parents
}
