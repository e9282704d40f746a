//! The building model: its elements, their quantities, and the items that follow them.

mod costs;
mod generate;
mod takeoff;

use costgraph_engine::Engine;
use costgraph_model::building::{Element, Selector};

pub use self::costs::{ElementCost, ElementShare, LineShare};
pub(crate) use self::costs::{element_cost, line_elements};
pub use self::generate::{Generated, PricedTwice};
pub(crate) use self::generate::{MatchingRate, generated, matching_rates};
pub use self::takeoff::{ElementName, Takeoff};
pub(crate) use self::takeoff::{measured_by, takeoff};
use crate::error::{Result, no_element};

pub(crate) fn select(engine: &Engine, selector: &str) -> Result<Vec<Element>> {
    let survey = engine.estimate().survey();
    let selector: Selector = selector.parse()?;
    Ok(survey.select(&selector).map(|(_, element)| survey.detached(element)).collect())
}

pub(crate) fn element(engine: &Engine, id: &str) -> Result<Element> {
    let survey = engine.estimate().survey();
    Ok(survey.detached(survey.by_id(id).ok_or_else(|| no_element(id))?))
}
