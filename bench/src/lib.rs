//! The bills that the benchmarks run on, and the edits made to them.

pub mod building;
pub mod cycles;
pub mod dated;
mod formulas;
mod irregular;
mod realistic;
mod shapes;

pub use realistic::{CARBON, carbon};
pub use shapes::{Bill, Shape, quantity, rate};

use costgraph::{Decimal, ItemId};

/// The sizes, in lines, that the criterion benchmarks compare.
pub const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];

/// An endless, seeded run of new rates for items drawn from `targets`.
pub fn edits(targets: &[ItemId]) -> impl Iterator<Item = (ItemId, Decimal)> + use<> {
    let (targets, mut random) = (targets.to_vec(), fastrand::Rng::with_seed(1));
    std::iter::repeat_with(move || {
        (targets[random.usize(..targets.len())], Decimal::new(random.i64(1..100_000), 2))
    })
}
