//! Live quantities, each measured by trying every element.

use costgraph_model::{Code, Decimal, ElementId, Estimate, Quantity};

use super::Outcome;
use super::arithmetic::Sum;

/// What a live quantity comes to.
pub struct Scan {
    /// The sum.
    pub amount: Outcome<Decimal>,
    /// The elements that its selector takes.
    pub elements: Vec<ElementId>,
    /// How many of them are not in the sum.
    pub lacking: usize,
}

/// Measures a quantity, if it is live. Its stored amount is not looked at.
pub fn scan(estimate: &Estimate, quantity: &Quantity) -> Option<Scan> {
    let live = quantity.terms().live.as_ref()?;
    let (survey, selector) = (estimate.survey(), live.selector().parse().ok()?);
    let (mut amounts, mut elements) = (Vec::new(), Vec::new());
    for (id, element) in survey.select(&selector).filter(|it| !it.1.traits().class.is_type()) {
        elements.push(id);
        amounts.extend(survey.amount(element, live.quantity(), &quantity.terms().unit));
    }
    let fits = |sum: &Decimal| sum.abs() <= Decimal::from_i128_with_scale((1 << 96) - 1, 10);
    let lacking = elements.len() - amounts.len();
    Some(Scan {
        amount: Sum::of(amounts).ok().filter(fits).ok_or(Code::Overflow),
        elements,
        lacking,
    })
}
