//! How an amount comes about, and what depends on it.
//!
//! Every number here is asked of the engine's pricing rules. These modules only choose what to
//! show, and put it into words.

mod answer;
mod dot;
mod formulas;
mod impact;
mod items;
mod quantities;
mod question;
mod sums;
mod topic;
mod tree;
mod values;
mod words;

use costgraph_engine::Key;
use costgraph_model::Text;

pub use self::answer::{Explanation, Impact, Node, NodeKind};
pub(crate) use self::dot::graphviz;
pub(crate) use self::impact::impact;
pub use self::question::{Budget, Subject};
use self::topic::{Explainer, Topic};
use self::tree::Branch;
use crate::bill::{Bill, measures};
use crate::error::{Result, unknown};
use crate::figures::owned;

pub(crate) fn explain(
    bill: &Bill,
    subject: Subject,
    measure: Option<&Text>,
    budget: Budget,
) -> Result<Explanation> {
    let (engine, key) = (&bill.engine, subject.find(bill.estimate())?);
    let measures = match key {
        Key::Schedule(id) => bill.schedule(id)?.measures(),
        _ => measures(engine, key),
    };
    if let Some(name) = measure.filter(|it| !measures.totals.contains_key(it.as_str())) {
        let known = bill.measures();
        if !known.contains(name) {
            return Err(unknown("measure", name, known.iter().map(Text::as_str)));
        }
    }
    // Below a quantity, the tree is in money again.
    let explainers = [Explainer::new(engine, measure), Explainer::new(engine, None)];
    let grown = tree::grow((false, Topic::from(key)), budget, |(was_money, topic)| {
        let Branch { mut node, below, identity, is_sum, in_money } =
            explainers[usize::from(was_money)].describe(topic);
        let is_number = matches!(node.kind, NodeKind::Quantity | NodeKind::Parameter);
        let in_money = measure.is_some() && (was_money || in_money || is_number);
        if !in_money && node.kind != NodeKind::Value {
            node.unit = node.unit.or(measure.map(Text::to_string));
        }
        let below = Box::new(below.map(move |topic| (in_money, topic)));
        Branch { node, below, identity: identity.map(|it| (in_money, it)), is_sum, in_money }
    });
    let nodes: Vec<_> = grown.into_iter().map(|(_, node)| node).collect();
    let (currency, measure) = (owned(&bill.settings().currency), measure.map(Text::to_string));
    Ok(Explanation { currency, measure, measures, cut: nodes.iter().any(|node| node.cut), nodes })
}
