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

use costgraph_engine::Engine;

pub use self::answer::{Explanation, Impact, Node, NodeKind};
pub(crate) use self::dot::graphviz;
pub(crate) use self::impact::impact;
pub use self::question::{Budget, Subject};
use self::topic::{Explainer, Topic};
use crate::error::Result;
use crate::figures::owned;

pub(crate) fn explain(
    engine: &Engine,
    subject: impl Into<Subject>,
    budget: Budget,
) -> Result<Explanation> {
    let key = subject.into().find(engine.estimate())?;
    let nodes: Vec<Node> = {
        let explainer = Explainer::new(engine);
        let grown = tree::grow(Topic::from(key), budget, |topic| explainer.describe(topic));
        grown.into_iter().map(|(_, node)| node).collect()
    };
    let currency = owned(&engine.estimate().settings.currency);
    Ok(Explanation { currency, cut: nodes.iter().any(|node| node.cut), nodes })
}
