//! Reports each cycle once, with its members in order.

use std::collections::BTreeSet;

use costgraph_model::{Code, Estimate};
use rustc_hash::FxHashSet;

use super::Findings;
use crate::engine::Engine;
use crate::key::Key;

/// How many members a message names.
const NAMED: usize = 50;

/// A cycle as `A → B → C → A`, where each uses the next.
pub fn describe_cycle(estimate: &Estimate, path: &[Key]) -> String {
    let mut titles: Vec<_> = path.iter().take(NAMED).map(|key| key.title(estimate)).collect();
    if path.len() > NAMED {
        titles.push(format!("{} more", path.len() - NAMED));
    }
    titles.extend(path.first().map(|key| key.title(estimate)));
    titles.join(" → ")
}

/// Leaves out each key of an item that came before, by its total, its quantity or its resources.
pub fn name_once(keys: &mut Vec<Key>, named: &mut FxHashSet<Key>) {
    keys.retain(|key| named.insert(key.item().map_or(*key, Key::Item)));
}

pub(super) fn report(engine: &Engine, findings: &mut Findings<'_>) {
    let graph = &engine.state.graph;
    let mut cycles: Vec<Vec<_>> = graph.cycles().map(<[_]>::to_vec).collect();
    cycles.iter_mut().for_each(|members| members.sort_by_key(|&node| graph[node].key()));
    cycles.sort_by_key(|members| graph[members[0]].key());
    let mut seen: FxHashSet<_> = cycles.iter().flatten().map(|&node| graph[node].key()).collect();
    let mut reported = FxHashSet::default();
    for nodes in cycles {
        let Some(&edge) = graph.cycle_edges(nodes[0]).first() else { continue };
        let mut others: Vec<_> = nodes.iter().map(|&node| graph[node].key()).collect();
        // Crews that are part of each other also take each other's price, which is no second cycle.
        if !reported.insert(BTreeSet::from_iter(others.iter().map(|key| key.without_work()))) {
            continue;
        }
        let (mut path, mut named) = (graph.cycle_through(edge), FxHashSet::default());
        let mut spoiled = spoiled_by(engine, &others, &mut seen);
        for keys in [&mut path, &mut others, &mut spoiled] {
            name_once(keys, &mut named);
        }
        let mut message = format!("a cycle: {}", describe_cycle(engine.estimate(), &path));
        message += &list("; tangled with it: ", &others, engine.estimate());
        message += &list("; it leaves no amount for ", &spoiled, engine.estimate());
        let items = path.iter().chain(&others).chain(&spoiled).filter_map(|key| key.item());
        findings.add(Code::Cycle, message, items);
    }
}

/// The items outside the cycle that are broken, in some measure, because they refer to it.
fn spoiled_by(engine: &Engine, members: &[Key], seen: &mut FxHashSet<Key>) -> Vec<Key> {
    let (mut waiting, mut spoiled) = (members.to_vec(), Vec::new());
    while let Some(key) = waiting.pop() {
        for reader in engine.readers_of(key).filter(|&reader| seen.insert(reader)) {
            let cost = engine.cost_of(reader);
            let mut parts = cost.measures().iter().map(|it| &it.1).chain([&cost]);
            let is_broken = parts.any(|it| it.total().is_err_and(|it| it.code() == Code::Cycle));
            match reader {
                Key::Item(_) if is_broken => spoiled.push(reader),
                Key::Item(_) => continue,
                _ => {}
            }
            waiting.push(reader);
        }
    }
    spoiled.sort_unstable();
    spoiled
}

fn list(lead: &str, keys: &[Key], estimate: &Estimate) -> String {
    let titles: Vec<_> = keys.iter().take(5).map(|key| key.title(estimate)).collect();
    match keys.len() - titles.len() {
        _ if keys.is_empty() => String::new(),
        0 => format!("{lead}{}", titles.join(", ")),
        more => format!("{lead}{} and {more} more", titles.join(", ")),
    }
}
