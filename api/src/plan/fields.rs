//! Reading the fields of an edit.

use costgraph_model::Text;

use crate::error::{Error, Result};

/// Sets an optional text if a new one is given. An empty one clears it.
pub(super) fn set_text(field: &mut Option<Text>, new: Option<Text>) {
    if let Some(new) = new {
        *field = Some(new).filter(|new| !new.trim().is_empty());
    }
}

/// `text` without the space around it, unless nothing is left.
pub(super) fn required(text: &str, what: &str) -> Result<Text> {
    Text::non_empty(text.trim()).ok_or_else(|| Error::refused(format!("{what} cannot be empty")))
}

/// A changed copy, if it differs.
pub(super) fn altered<T: Clone + PartialEq>(
    old: Option<&T>,
    change: impl FnOnce(&mut T),
) -> Option<T> {
    let mut new = old?.clone();
    change(&mut new);
    (Some(&new) != old).then_some(new)
}
