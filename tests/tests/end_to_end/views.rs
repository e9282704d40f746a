//! What an editor asks for, compared with the plain list of rows while random edits go on.

use std::cmp::Reverse;

use costgraph::internal::{engine, from_estimate};
use costgraph::{Decimal, Document, Filter, Request, Row, Schedule, View};
use costgraph_tests::judge::{Verdict, same};
use costgraph_tests::random::{Dice, kinds};
use serde_json::json;

use crate::properties::for_seeds;

const STEPS: usize = 30;
const STRUCTURAL: [&str; 7] =
    ["add_item", "move_item", "copy_item", "remove_item", "rename_item", "set_rate", "add_value"];

#[test]
fn views_searches_and_breakdowns_agree_with_the_plain_rows() {
    let (all_kinds, mut partial_views) = (kinds(), 0);
    for_seeds(0..40, |dice| {
        let size = 8 + dice.below(48);
        let mut document = from_estimate(dice.estimate(size));
        let mut view = View::default();
        for step in 0..STEPS {
            // A view that stays across edits is what tries the cache.
            if dice.chance(25) {
                view = random_view(dice, &document);
            }
            let kinds = if dice.chance(70) { &STRUCTURAL[..] } else { &all_kinds };
            let batch = dice.batch(engine(&document).estimate(), kinds);
            match dice.below(10) {
                0 => _ = document.undo(),
                1 => _ = document.redo(),
                2 => document
                    .preview(batch, |it, _| check(dice, it, &view).map(drop))
                    .unwrap_or(Ok(()))?,
                _ => _ = document.edit(batch),
            }
            let checked = check(dice, &document, &view);
            partial_views +=
                checked.map_err(|failure| format!("step {step}, {view:?}\n{failure}"))?;
        }
        Ok(())
    });
    assert!(partial_views > 100, "only {partial_views} views showed some rows and hid others");
}

/// A journal holds only the accepted steps, as JSON.
#[test]
fn replaying_the_accepted_steps_gives_the_same_document() {
    let kinds = kinds();
    for_seeds(0..40, |dice| {
        let estimate = dice.estimate(20);
        let (mut document, mut replayed) =
            (from_estimate(estimate.clone()), from_estimate(estimate));
        for _ in 0..STEPS {
            let edits = json!({"edits": dice.batch(engine(&document).estimate(), &kinds)});
            let others = ["undo", "undo", "redo", "begin", "commit", "roll_back", "generate_bill"];
            let (method, params) = match dice.below(20) {
                at @ 0..7 => (others[at], json!({})),
                7..10 => ("what_if", edits),
                _ => ("edit", edits),
            };
            let request = Request::parse(method, Some(&params.to_string())).unwrap();
            let (is_step, line) = (request.is_step(), json!(request));
            if document.handle(request).is_ok() && is_step {
                let request = Request::parse(method, Some(&line["params"].to_string()));
                request.and_then(|it| replayed.handle(it)).map_err(|it| format!("{line}: {it}"))?;
            }
            same("the summary", replayed.summary(), document.summary())?;
            same("the report", replayed.report(None).schedules, document.report(None).schedules)?;
        }
        Ok(())
    });
}

fn random_view(dice: &mut Dice, document: &Document) -> View {
    let rows: Vec<_> = document.schedules().flat_map(|it| it.rows(None)).collect();
    let mut view = View::default();
    view.depth = dice.chance(60).then(|| dice.below(4) as u32);
    view.toggled = rows.iter().filter(|_| dice.chance(20)).map(|it| it.id.clone()).collect();
    if let Some(row) = rows.get(dice.below(2 * rows.len() + 1)) {
        let mut filter = Filter::default();
        filter.text = dice.chance(60).then(|| piece(dice, row));
        filter.category = row.categories.keys().next().filter(|_| dice.chance(40)).cloned();
        filter.problems = dice.chance(25);
        view.filter = Some(filter);
    }
    view
}

/// A little of a row's code or name, in capitals.
fn piece(dice: &mut Dice, row: &Row) -> String {
    let text = row.code.as_ref().filter(|_| dice.chance(60)).unwrap_or(&row.name);
    text.to_uppercase().chars().skip(dice.below(2)).take(2).collect()
}

fn holds(row: &Row, text: &str) -> bool {
    let code = row.code.as_deref().unwrap_or_default();
    [code, &row.name].iter().any(|it| it.to_uppercase().contains(text))
}

/// Gives the number of schedules in which the view shows some rows and hides others.
fn check(dice: &mut Dice, document: &Document, view: &View) -> Result<usize, String> {
    let mut partial = 0;
    // More schedules than there are kept views would leave nothing cached.
    for schedule in document.schedules().take(3) {
        let all: Vec<_> = schedule.rows(None).collect();
        let expected = visible(&all, view);
        partial += usize::from((1..all.len()).contains(&expected.len()));
        let (offset, limit) = (dice.below(expected.len() + 2), dice.below(40));
        let window = schedule.window_in(view, offset, limit);
        same("row_count", window.row_count, expected.len())?;
        let rows: Vec<_> = window.rows.iter().map(|it| (&it.row, it.children, it.folded)).collect();
        same("the window", rows, expected.iter().copied().skip(offset).take(limit).collect())?;
        let Some(at) = (!all.is_empty()).then(|| dice.below(all.len())) else { continue };
        let Ok(item) = document.item(all[at].id.as_str()) else { continue };
        let location = item.locate(view);
        if location.schedule.as_deref() == schedule.global_id() {
            same("the offset", location.offset, expected.iter().position(|it| *it.0 == all[at]))?;
            let above = (0..at).filter(|&it| below(&all, it).contains(&at));
            same(
                "the ancestors",
                location.ancestors,
                above.map(|it| all[it].id.clone()).collect(),
            )?;
        }
        let (text, limit) = (piece(dice, &all[at]), dice.below(4));
        let found = document.search(&text, Some(schedule), Some(item.id()), limit);
        let matches: Vec<_> = all[at + 1..].iter().filter(|it| holds(it, &text)).collect();
        same("more", found.more, matches.len() > limit)?;
        let rows: Vec<_> = found.rows.iter().map(|it| &it.row).collect();
        same("what is found", rows, matches.into_iter().take(limit).collect())?;
        breakdown(schedule, &all, dice.below(4))?;
    }
    Ok(partial)
}

/// The positions of a row's descendants.
fn below(all: &[Row], at: usize) -> std::ops::Range<usize> {
    at + 1..at + 1 + all[at + 1..].iter().take_while(|it| it.depth > all[at].depth).count()
}

/// Each visible row, with its number of children and whether it is folded.
fn visible<'a>(all: &'a [Row], view: &View) -> Vec<(&'a Row, usize, bool)> {
    let filter = view.filter.as_ref().filter(|it| {
        it.problems || [&it.text, &it.category].into_iter().flatten().any(|it| !it.is_empty())
    });
    let matches = |row: &Row, filter: &Filter| {
        filter.text.iter().all(|text| holds(row, text))
            && filter.category.iter().all(|name| row.categories.contains_key(name))
            && !(filter.problems && row.complete)
    };
    let children = |at| below(all, at).filter(|&it| all[it].depth == all[at].depth + 1).count();
    let is_folded = |at: usize| {
        let by_depth = view.depth.is_some_and(|depth| all[at].depth >= depth);
        filter.is_none() && children(at) > 0 && by_depth != view.toggled.contains(&all[at].id)
    };
    let is_visible = |&at: &usize| match filter {
        Some(filter) => all[at..below(all, at).end].iter().any(|row| matches(row, filter)),
        None => !(0..at).any(|above| below(all, above).contains(&at) && is_folded(above)),
    };
    (0..all.len()).filter(is_visible).map(|at| (&all[at], children(at), is_folded(at))).collect()
}

fn breakdown(schedule: Schedule<'_>, all: &[Row], limit: usize) -> Verdict {
    let breakdown = schedule.breakdown(limit);
    let mut roots: Vec<_> = all.iter().filter(|it| it.depth == 1).collect();
    roots.sort_by_key(|it| Reverse(it.total));
    let rest = roots.split_off(limit.min(roots.len()));
    same("the parts", breakdown.parts.iter().map(|it| &it.row).collect::<Vec<_>>(), roots)?;
    same("the rest", breakdown.rest.as_ref().map_or(0, |it| it.count), rest.len())?;
    // Near the limit of 28 digits, the sums here would round.
    let is_modest = |it: &Row| it.total.unwrap_or_default().abs() < Decimal::from(10_i64.pow(15));
    let Some(total) = breakdown.total.filter(|_| all.iter().all(is_modest)) else { return Ok(()) };
    let rest_total = breakdown.rest.and_then(|it| it.total).unwrap_or_default();
    same("the rest's total", rest_total, rest.iter().filter_map(|it| it.total).sum())?;
    let parts: Decimal = breakdown.parts.iter().filter_map(|it| it.row.total).sum();
    same("the sum of the parts", parts + rest_total + breakdown.own.unwrap_or_default(), total)?;
    same("the sum of the categories", breakdown.categories.iter().map(|it| it.total).sum(), total)
}
