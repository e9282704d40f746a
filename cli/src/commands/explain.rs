//! `explain`: how an amount comes about, or what depends on it, as a tree.

use std::io::{self, Write};

use costgraph::{Budget, Decimal, Document, Explanation, Impact, Node, NodeKind};

use crate::failure::{Failure, Outcome, Status};
use crate::input::Input;
use crate::output::{self, page_width};
use crate::style::{ERROR, FAINT, PLAIN, STRONG, WARNING};
use crate::text::{safe, width, wrap};
use crate::{json, measures, number};

const EXAMPLES: &str = "\
Examples:
  costgraph explain house.ifc 1.2                     From the total down to the numbers typed
  costgraph explain extension.json wage --dependents  What a 10% rise would move
  costgraph explain house.ifc --format dot > a.dot    For Graphviz";

/// Deeper levels are not indented further.
const DEEPEST_DRAWN: usize = 24;
/// A longer label does not push the other rows' amounts aside.
const WIDEST_LABEL: usize = 56;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// An item's code or id, a parameter or a schedule [default: the whole estimate]
    item: Option<String>,
    /// The form of the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Form,
    /// Work it out in a measure such as kgCO2e, and not in money
    #[arg(long, value_name = "NAME", conflicts_with = "dependents")]
    measure: Option<String>,
    /// Show what depends on it, and how far each would move if it rose
    #[arg(long, requires = "item")]
    dependents: bool,
    /// The rise to try. -100 gives what it contributes
    #[arg(long, value_name = "PERCENT", default_value = "10", requires = "dependents")]
    #[arg(allow_negative_numbers = true)]
    by: Decimal,
    /// Show at most this many amounts
    #[arg(long, value_name = "N", default_value_t = 200)]
    budget: usize,
    /// Go at most this many levels deep
    #[arg(long, value_name = "N")]
    depth: Option<u32>,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Form {
    #[default]
    Text,
    Json,
    /// The dependency graph, for Graphviz
    Dot,
}

pub fn run(Args { input, item, format, measure, dependents, by, budget, depth }: Args) -> Outcome {
    let document = input.open()?;
    let budget = Budget::new(budget).depth(depth.unwrap_or(u32::MAX));
    let (subject, places) = (item.as_deref().map(Into::into), number::amount_places(document));
    match (format, subject) {
        (Form::Dot, _) if measure.is_some() => {
            return Err(
                Failure::new("the graph is drawn in money alone").with_hint("Leave out --measure.")
            );
        }
        (Form::Dot, subject) => {
            let graph = document.graphviz(subject, budget)?;
            output::data(|out| out.write_all(graph.as_bytes()))?;
        }
        (Form::Json, Some(it)) if dependents => json::print(&document.impact(it, by, budget)?)?,
        (Form::Text, Some(it)) if dependents => {
            let impact = document.impact(it, by, budget)?;
            output::text(|out| write_impact(out, &impact, places))?;
        }
        (format, subject) => {
            let subject = subject.map_or_else(|| whole(document), Ok)?;
            let explanation = match &measure {
                Some(measure) => document.explain_in(subject, measure, budget)?,
                None => document.explain(subject, budget)?,
            };
            let places = measure.map_or(places, |_| measures::PLACES);
            match format {
                Form::Json => json::print(&explanation)?,
                _ => output::text(|out| write_explanation(out, &explanation, places))?,
            }
        }
    }
    Ok(Status::of(document))
}

fn whole(document: &Document) -> Result<costgraph::Subject, Failure> {
    let schedule = document.main_schedule().map(|schedule| schedule.id().into());
    schedule.ok_or_else(|| Failure::new("it has no priced schedule").with_hint("Name an item."))
}

fn write_explanation(out: &mut impl Write, answer: &Explanation, places: u32) -> io::Result<()> {
    write_tree(out, &answer.nodes, places)?;
    let others = answer.measures.totals.iter().filter(|it| Some(it.0) != answer.measure.as_ref());
    let others = others.map(|(name, total)| {
        let caveat = if answer.measures.is_complete(name) { "" } else { " (incomplete)" };
        let total = total.map(|it| number::amount(it, measures::PLACES));
        total.map_or_else(
            || format!("a broken amount of {name}"),
            |it| format!("{it} {name}{caveat}"),
        )
    });
    match others.reduce(|all, next| format!("{all} and {next}")) {
        Some(all) => writeln!(out, "\nIt also comes to {}. --measure NAME shows how.", safe(&all)),
        None => Ok(()),
    }
}

fn write_impact(out: &mut impl Write, impact: &Impact, places: u32) -> io::Result<()> {
    let subject = safe(impact.nodes.first().map_or("", |node| &node.label));
    let way = if impact.percent < Decimal::ZERO { "fell" } else { "rose" };
    writeln!(out, "If {subject} {way} by {}%:\n", number::exact(impact.percent.abs()))?;
    write_tree(out, &impact.nodes, places)?;
    writeln!(out)?;
    let money = |it: Option<_>| it.map_or("no amount".to_owned(), |it| number::amount(it, places));
    for schedule in &impact.schedules {
        let (before, after) = (money(schedule.before), money(schedule.after));
        let caveat = if schedule.complete { "" } else { " (incomplete)" };
        let name = safe(&schedule.name);
        writeln!(out, "{STRONG}{name} would go from {before} to {after}{caveat}.{STRONG:#}")?;
        let mut others = schedule.measures.iter();
        others.try_for_each(|(name, it)| writeln!(out, "  {}", measures::moved(name, it)))?;
    }
    if impact.schedules.is_empty() {
        writeln!(out, "No schedule's total would move.")?;
    }
    Ok(())
}

/// One line of the drawing.
struct Row<'a> {
    depth: usize,
    label: String,
    amount: String,
    /// The row for what was cut has none.
    node: Option<&'a Node>,
}

fn write_tree(out: &mut impl Write, nodes: &[Node], places: u32) -> io::Result<()> {
    let rows = rows(nodes, places);
    let twigs = twigs(&rows);
    let label_width =
        |(row, (twig, _)): (&Row<'_>, &(String, String))| width(twig) + width(&row.label);
    let labels = rows.iter().zip(&twigs).map(label_width).max().unwrap_or(0).min(WIDEST_LABEL);
    let amounts = rows.iter().map(|row| width(&row.amount)).max().unwrap_or(0);
    let margin = labels + amounts + 4;
    for (row, drawn @ (twig, stem)) in rows.iter().zip(&twigs) {
        let (style, tone) = match row.node {
            Some(node) if node.fault.is_some() => (PLAIN, ERROR),
            Some(node) if node.left_out.is_some() => (FAINT, FAINT),
            Some(node) if !node.complete => (PLAIN, WARNING),
            Some(node) => (if node.depth == 0 { STRONG } else { PLAIN }, PLAIN),
            None => (FAINT, FAINT),
        };
        write!(out, "{FAINT}{twig}{FAINT:#}{style}{}", row.label)?;
        let mut used = label_width((row, drawn));
        if used > labels {
            write!(out, "\n{FAINT}{stem}{FAINT:#}{style}")?;
            used = width(stem);
        }
        let gap = (margin - 2).saturating_sub(used + width(&row.amount)).max(2);
        write!(out, "{:gap$}{}{style:#}", "", row.amount)?;
        let remarks = row.node.map(|node| remarks(node, places)).unwrap_or_default();
        let remarks = safe(&remarks);
        for (at, line) in wrap(&remarks, page_width().saturating_sub(margin).max(30)).enumerate() {
            let lead = if at == 0 { "  ".to_owned() } else { format!("\n{stem:margin$}") };
            write!(out, "{FAINT}{lead}{FAINT:#}{tone}{line}{tone:#}")?;
        }
        writeln!(out)?;
    }
    if nodes.iter().any(|node| node.cut) {
        writeln!(out, "\nNot all is shown. Raise --budget or --depth, or explain an item below.")?;
    }
    Ok(())
}

/// The nodes, with a row for what was cut after the last that is listed under each.
fn rows(nodes: &[Node], places: u32) -> Vec<Row<'_>> {
    let (mut rows, mut cut) = (Vec::new(), Vec::<&Node>::new());
    for at in 0..=nodes.len() {
        let depth = nodes.get(at).map_or(0, |node| node.depth);
        while let Some(parent) = cut.pop_if(|parent| parent.depth >= depth) {
            let amount = parent.rest.map(|rest| number::rate(rest, places)).unwrap_or_default();
            let depth = parent.depth as usize + 1;
            rows.push(Row { depth, label: "… the rest".into(), amount, node: None });
        }
        let Some(node) = nodes.get(at) else { break };
        let (label, amount) = (safe(&node.label).into_owned(), amount(node, node.amount, places));
        rows.push(Row { depth: depth as usize, label, amount, node: Some(node) });
        if node.cut && nodes.get(at + 1).is_some_and(|next| next.depth > depth) {
            cut.push(node);
        }
    }
    rows
}

/// For each row, the lines that lead to it, and those that pass on below it.
fn twigs(rows: &[Row<'_>]) -> Vec<(String, String)> {
    // Going upward: at which depths a later row hangs from the same parent.
    let mut continues = Vec::<bool>::new();
    let upward = rows.iter().rev().map(|row| {
        continues.resize(row.depth + 2, false);
        let bars = |levels: &[bool]| -> String {
            levels.iter().map(|&it| if it { "│  " } else { "   " }).collect()
        };
        let first = row.depth.saturating_sub(DEEPEST_DRAWN) + 1;
        let twig = match row.depth {
            0 => String::new(),
            at => bars(&continues[first..at]) + if continues[at] { "├─ " } else { "└─ " },
        };
        let stem = bars(&continues[first..]);
        continues.truncate(row.depth);
        continues.push(true);
        (twig, stem)
    });
    upward.collect::<Vec<_>>().into_iter().rev().collect()
}

fn amount(node: &Node, amount: Option<Decimal>, places: u32) -> String {
    match (amount, node.kind) {
        (None, _) => "–".to_owned(),
        (Some(amount), NodeKind::Quantity | NodeKind::Parameter) => number::quantity(amount),
        (Some(amount), _) => number::rate(amount, places),
    }
}

fn remarks(node: &Node, places: u32) -> String {
    let change = node.change.map(|change| {
        let sign = if change > Decimal::ZERO { "+" } else { "" };
        format!("{sign}{}", amount(node, Some(change), places))
    });
    let remarks = [
        change,
        node.unit.clone(),
        Some(node.working.clone()).filter(|working| !working.is_empty()),
        node.left_out.as_ref().map(|why| format!("left out: {why}")),
        node.fault.as_ref().map(|fault| format!("error[{}]: {}", fault.code(), fault.cause())),
        (!node.complete && node.fault.is_none()).then(|| "incomplete".to_owned()),
        node.same_as.map(|_| "worked out elsewhere in this tree".to_owned()),
        node.cut.then(|| "not all shown".to_owned()),
    ];
    remarks.into_iter().flatten().collect::<Vec<_>>().join("; ")
}
