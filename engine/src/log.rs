//! Which items' totals moved, and from what.

use costgraph_model::{Decimal, Id, ItemId};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// An edit of one line moves no more than this, in any but the deepest bill.
const FEW: usize = 16;

/// An item whose total moved. `None` is a broken line, or one that was not there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Movement {
    /// The item.
    pub item: ItemId,
    /// Its total before.
    pub before: Option<Decimal>,
    /// Its total now.
    pub after: Option<Decimal>,
}

/// Each item once, with the total that it had before it first moved.
#[derive(Default)]
pub struct Log {
    noted: FixedBitSet,
    movements: Vec<Movement>,
    /// The last totals of those that moved more than once.
    again: FxHashMap<ItemId, Option<Decimal>>,
    /// How many moved last time, which is the best guess for the next.
    expected: usize,
}

impl Log {
    /// `before` and `after` differ.
    #[inline(always)]
    pub fn note(&mut self, item: ItemId, before: Option<Decimal>, after: Option<Decimal>) {
        if self.movements.len() == self.movements.capacity() {
            let is_long = self.movements.len() >= FEW;
            self.movements.reserve(if is_long { self.expected } else { FEW });
        }
        if item.index() >= self.noted.len() {
            self.noted.grow(item.index() + 1);
        }
        match self.noted.put(item.index()) {
            true => self.note_again(item, after),
            false => self.movements.push(Movement { item, before, after }),
        }
    }

    #[cold]
    fn note_again(&mut self, item: ItemId, after: Option<Decimal>) {
        self.again.insert(item, after);
    }

    pub fn take(&mut self) -> Vec<Movement> {
        let (mut movements, again) =
            (std::mem::take(&mut self.movements), std::mem::take(&mut self.again));
        movements.iter().for_each(|movement| self.noted.remove(movement.item.index()));
        if !again.is_empty() {
            movements.retain_mut(|movement| {
                movement.after = again.get(&movement.item).copied().unwrap_or(movement.after);
                movement.after != movement.before
            });
        }
        self.expected = movements.len();
        movements
    }
}
