//! What a writer asks about, to learn which of a file's stored amounts the edits have overtaken.

use costgraph_model::{ItemId, ParameterId, SharedQuantityId, SharedValueId};

/// Something whose values or quantities may store a copy of a derived amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CacheOwner {
    /// An item.
    Item(ItemId),
    /// A shared value.
    Value(SharedValueId),
    /// A shared quantity.
    Quantity(SharedQuantityId),
    /// A parameter.
    Parameter(ParameterId),
}
