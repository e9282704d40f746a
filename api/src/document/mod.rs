//! The front: `Document`, whose methods hand each question to its job. No job knows it.

mod editing;
mod files;
mod questions;
mod reading;
mod state;

pub use self::state::{Document, Snapshot};
