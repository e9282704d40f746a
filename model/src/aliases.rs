//! Shared values and quantities that only stand for others, and where such a chain ends.

use crate::{
    Estimate, Id, Lazy, Quantity, Ref, Shared, SharedQuantityId, SharedValueId, Table, Value,
};

/// A chain is followed this far. Beyond that, the ends of all chains are found in one pass.
const FOLLOWED: usize = 8;

/// By entry: the end of its chain, unless that is a loop or leads to nothing.
type Ends<I> = Lazy<Vec<Option<I>>>;

/// The entry that a value or a quantity stands for.
type Next<I, T> = fn(&T) -> Option<&Ref<I>>;

/// Made on first need, and dropped when a shared entry changes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aliases {
    pub values: Ends<SharedValueId>,
    pub quantities: Ends<SharedQuantityId>,
}

impl Estimate {
    /// The value that `value` stands for, through any shared ones. `None` if that leads nowhere.
    pub fn resolve_value<'a>(&'a self, value: &'a Value) -> Option<&'a Value> {
        match value.terms().shared {
            Some(_) => Some(&self.shared_values.get(self.value_behind(value)?)?.content),
            None => Some(value),
        }
    }

    /// As [`Self::resolve_value`], for a quantity.
    pub fn resolve_quantity<'a>(&'a self, quantity: &'a Quantity) -> Option<&'a Quantity> {
        match quantity.terms().shared {
            Some(_) => Some(&self.shared_quantities.get(self.quantity_behind(quantity)?)?.content),
            None => Some(quantity),
        }
    }

    /// The shared value that `value` stands for, through any that only pass it on.
    pub fn value_behind(&self, value: &Value) -> Option<SharedValueId> {
        end(value, &self.shared_values, |it| it.terms().shared.as_ref(), &self.aliases.values)
    }

    /// As [`Self::value_behind`], for a quantity.
    pub fn quantity_behind(&self, quantity: &Quantity) -> Option<SharedQuantityId> {
        let (table, ends) = (&self.shared_quantities, &self.aliases.quantities);
        end(quantity, table, |it| it.terms().shared.as_ref(), ends)
    }
}

fn end<I: Id, T: Clone>(
    start: &T,
    table: &Table<I, Shared<T>>,
    next: Next<I, T>,
    ends: &Ends<I>,
) -> Option<I> {
    let mut id = next(start)?.id()?;
    for _ in 0..FOLLOWED {
        let Some(further) = next(&table.get(id)?.content) else { return Some(id) };
        id = further.id()?;
    }
    *ends.get_or_build(|| all_ends(table, next)).get(id.index())?
}

fn all_ends<I: Id, T: Clone>(table: &Table<I, Shared<T>>, next: Next<I, T>) -> Vec<Option<I>> {
    let (mut ends, mut is_seen) = (vec![None; table.bound()], vec![false; table.bound()]);
    let mut chain = Vec::new();
    for start in table.ids() {
        let mut follow = |mut id: I| loop {
            let content = &table.get(id)?.content;
            // An entry of this very chain has no end yet, which is right for a loop.
            if std::mem::replace(&mut is_seen[id.index()], true) {
                return ends[id.index()];
            }
            chain.push(id);
            let Some(further) = next(content) else { return Some(id) };
            id = further.id()?;
        };
        let end = follow(start);
        chain.drain(..).for_each(|id| ends[id.index()] = end);
    }
    ends
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Change, Decimal};

    #[test]
    fn a_long_chain_follows_a_change_of_its_links() {
        let id = SharedValueId::from_index;
        let entry = |at: usize, content| Shared { key: at.to_string().into(), content };
        let mut estimate = Estimate::default();
        for at in 0..50 {
            estimate.shared_values.push(entry(at, Value::shared(id(at + 1))));
        }
        let first = Value::shared(id(0));
        assert_eq!(estimate.value_behind(&first), None);
        for (at, content, end) in [
            (50, Decimal::ONE.into(), Some(id(50))),
            (30, Value::shared(id(20)), None),
            (25, Decimal::TWO.into(), Some(id(25))),
        ] {
            estimate.apply(Change::SharedValue(id(at), Some(entry(at, content))));
            assert_eq!(estimate.value_behind(&first), end);
        }
    }
}
