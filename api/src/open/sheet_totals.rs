//! Compares the figures that a spreadsheet works out itself with ours.

use std::cell::OnceCell;

use costgraph_formats::sheet::read::{Scope, Source, Stated};
use costgraph_model::limits::LISTED_DIAGNOSTICS;
use costgraph_model::{Code, Decimal, Diagnostic, Estimate, Id, ItemId, number};

use crate::bill::Bill;

/// What a sheet's own totals are compared with, each made in one pass on first need.
#[derive(Default)]
struct Sums {
    running: OnceCell<Vec<[Decimal; 2]>>,
    cents: OnceCell<Vec<Decimal>>,
}

/// Notes each figure that differs. It runs once, on the sheet as it was opened.
pub(super) fn differences(bill: &Bill, source: &mut Source) -> Vec<Diagnostic> {
    let mut stated = std::mem::take(&mut source.stated);
    let sums = Sums::default();
    stated.retain(|it| disagreement(bill, it, &sums).is_some());
    stated.sort_by_key(|it| (it.sheet, it.row));
    let listed = stated.iter().take(LISTED_DIAGNOSTICS);
    let mut notes: Vec<_> = listed.filter_map(|it| difference(bill, source, it, &sums)).collect();
    if let more @ 1.. = stated.len() - notes.len() {
        notes.push(Diagnostic::summary(Code::StaleAmount, more));
    }
    notes
}

/// Before each item, the sum of all earlier ones: exact, and with each line rounded to cents.
fn running_sums(bill: &Bill) -> Vec<[Decimal; 2]> {
    let (estimate, mut sums) = (bill.estimate(), vec![[Decimal::ZERO; 2]]);
    let total = |id| bill.engine.total(id).unwrap_or_default();
    for id in estimate.items.ids() {
        let own = estimate.outline.children(id).map(total).fold(total(id), Decimal::saturating_sub);
        let [exact, rounded] = sums[sums.len() - 1];
        sums.push([exact.saturating_add(own), rounded.saturating_add(number::round(own, 2))]);
    }
    sums
}

/// By item, the sum of the lines under it with each rounded to cents.
fn sums_of_cents(bill: &Bill) -> Vec<Decimal> {
    let Estimate { items, outline, schedules, .. } = bill.estimate();
    let mut sums = vec![Decimal::ZERO; items.bound()];
    let rows: Vec<_> = schedules.ids().flat_map(|it| outline.descendants(it)).collect();
    for (id, _) in rows.into_iter().rev() {
        let of_children = outline.children(id).map(|it| sums[it.index()]);
        let own = || number::round(bill.engine.total(id).unwrap_or_default(), 2);
        sums[id.index()] = of_children.reduce(Decimal::saturating_add).unwrap_or_else(own);
    }
    sums
}

/// Our figure, if it is not the sheet's. A broken line has its own diagnostic.
fn disagreement(bill: &Bill, stated: &Stated, sums: &Sums) -> Option<Decimal> {
    let item = |index: u32| ItemId::from_index(index as usize);
    let differs = |ours: &Decimal| *ours != stated.figure && !number::agrees(stated.figure, *ours);
    let (ours, rounded) = match &stated.scope {
        Scope::Rate(index) => return bill.item(item(*index)).ok()?.rate().filter(differs),
        Scope::Total(index) => {
            let ours = bill.engine.total(item(*index)).filter(differs)?;
            (ours, *sums.cents.get_or_init(|| sums_of_cents(bill)).get(*index as usize)?)
        }
        Scope::Run(run) => {
            let sums = sums.running.get_or_init(|| running_sums(bill));
            let (first, last) = (sums.get(run.start as usize)?, sums.get(run.end as usize)?);
            (last[0].saturating_sub(first[0]), last[1].saturating_sub(first[1]))
        }
    };
    Some(ours).filter(|ours| differs(ours) && differs(&rounded))
}

fn difference(bill: &Bill, source: &Source, stated: &Stated, sums: &Sums) -> Option<Diagnostic> {
    let (ours, theirs) = (disagreement(bill, stated, sums)?.normalize(), stated.figure);
    let column = Some(stated.column as usize);

    let place = source.place(stated.sheet, stated.row, column);
    let (item, verb) = match stated.scope {
        Scope::Total(index) => (Some(ItemId::from_index(index as usize)), "comes to"),
        Scope::Rate(index) => (Some(ItemId::from_index(index as usize)), "is linked to a rate of"),
        Scope::Run(_) => (None, "add up to"),
    };
    let subject = item.map_or("its rows".to_owned(), |item| bill.estimate().title(item));
    let message = format!("{place} says {theirs}, but {subject} {verb} {ours}");
    let mut note = Diagnostic::new(Code::StaleAmount, message);
    note.help = "The computed amount is used. Check the cell's formula in the sheet.".to_owned();
    if item.is_none() {
        let row = source.row_key(stated.sheet, stated.row);
        note.help += &format!(" If the row is no total, give --rows {row}=line.");
    }
    note.line = Some(stated.row.into());
    note.items.extend(item.map(|item| bill.estimate().global_id(item).into()));
    Some(note)
}
