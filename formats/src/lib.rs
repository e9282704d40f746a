//! Reads and writes the files of costgraph: bytes to the model and back, one module per format.
//!
//! A file that cannot be read at all is a [`ReadError`]. Damage within a readable file becomes a
//! fault on the lines that it concerns, so that no total is quietly wrong. Nothing here prices.

#![deny(clippy::expect_used, clippy::panic, clippy::unreachable, clippy::unwrap_used)]
#![cfg_attr(not(test), deny(clippy::arithmetic_side_effects))]

#[cfg(feature = "bc3")]
pub mod bc3;
mod cache_owner;
mod charset;
mod error;
pub mod html;
pub mod ifc;
pub mod json;
mod load;
mod parallel;
mod progress;
#[cfg(feature = "csv")]
pub mod sheet;
pub mod step;

pub use cache_owner::CacheOwner;
pub use error::ReadError;
pub use load::preload;
pub use progress::{Progress, Stage};
