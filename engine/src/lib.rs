//! Keeps every amount of an estimate current.
//!
//! Each thing with an amount is compiled to a [`program`]. A petgraph DAG holds who depends on whom,
//! and in what order. A change marks its direct dependents, and a wave visits them in that order:
//! what is shared runs a salsa query, lines move as rows of their rate's table, and sections take
//! exact differences. An output that did not change ends the wave there.
//!
//! Invariants:
//! - Sections, schedules and whatever is read have a node. Other lines have none.
//! - A section's sum holds the present cost of each child that is not withdrawn.
//! - After [`Engine::settle`], every amount equals that of an engine built afresh.
//! - A query reads only salsa's inputs and calls no other. Nothing recurses on the estimate.
//! - The rules in [`pricing`] are pure functions that know neither salsa nor petgraph.

#![deny(clippy::expect_used, clippy::panic, clippy::unreachable, clippy::unwrap_used)]
#![cfg_attr(not(test), deny(clippy::arithmetic_side_effects))]

mod apply;
mod breadth;
mod db;
mod diagnose;
mod engine;
mod graph;
mod invariant;
mod key;
mod lines;
mod live;
mod log;
mod open;
pub mod pricing;
pub mod program;
mod queue;
mod reach;
mod read;
mod selections;
mod state;
mod sum;
mod table;
mod wave;
mod wiring;

pub use diagnose::{describe_cycle, name_once, supply_normalizer};
pub use engine::{Engine, Work};
pub use key::Key;
pub use log::Movement;
pub use reach::Reach;
