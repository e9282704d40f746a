//! Explanations, impacts and graphs, on the sample that has one of each kind of line.

use costgraph::{Budget, Decimal, Document, Format, Node};

fn sample() -> Document {
    Document::from_bytes(include_bytes!("frozen/version-1.json")).unwrap()
}

fn bill(top: &str, items: &str) -> Document {
    let text = format!(r#"{{"costgraph": 1, {top} "schedules": [{{"items": [{items}]}}]}}"#);
    Document::from_bytes(text).unwrap()
}

fn line(node: &Node) -> String {
    let amount = node.amount.map_or("-".to_owned(), |amount| amount.to_string());
    let why = node.left_out.as_deref().or(node.fault.as_ref().map(|fault| fault.cause()));
    let why = why.map(|why| format!(" !{why}")).unwrap_or_default();
    format!("{} {}: {amount} <{}>{why}", node.depth, node.label, node.working)
}

fn check(document: &Document, subject: &str, expected: &[&str]) {
    let nodes = document.explain(subject, Budget::default()).unwrap().nodes;
    let lines: Vec<_> = nodes.iter().map(line).collect();
    for expected in expected {
        assert!(lines.iter().any(|line| line.contains(expected)), "{expected} in {lines:#?}");
    }
}

#[test]
fn each_rule_is_spelt_out() {
    let document = sample();
    check(
        &document,
        "1.1",
        &["0 1.1 Walls: 2400 <40 m2 × 60>", "<wage * 2 = 30 × 2>", "2 wage: 30"],
    );
    check(&document, "1.3", &["1 Rate of R1 Door: 750"]);
    check(&document, "1.4", &["<4 m × 250 per 10 m>", "<5000 mm (5 m) + (-1) m>"]);
    check(
        &document,
        "1.5",
        &["180 <200 USD × 0.9", "\"winter\" is switched off", "until 2025-12-31"],
    );
    check(&document, "1.6", &["<10.5 (10 × 1.05), then its", "Trade discount: 9.45 <10.5 − 10%>"]);
    check(&document, "1.7", &["the rate of 10.4, rounded to a whole number"]);
    check(&document, "2", &["1.1 Walls to 1.2 Plaster: 2970"]);
    check(&document, "3", &["192 <8% of 2400>", "Before markups, Labor only: 2400"]);
    check(&document, "Damaged", &["D1: - <> !too large"]);
}

#[test]
fn awkward_lines_are_explained_too() {
    let document = bill(
        r#""settings": {"rounding": {"amount": 2}}, "parameters": {"n": 0},"#,
        r#"{"code": "own", "rate": 5, "items": [{"rate": 9}]},
           {"code": "cents", "quantity": 3, "rate": 0.335},
           {"code": "zero", "rate": "(1 + n) / n"},
           {"code": "a", "rate": "total(b)"}, {"code": "b", "rate": "total(a)"},
           {"code": "S", "items": [{"rate": 100}, {"code": "m1", "rate": 10, "markup": {}},
                                   {"code": "m2", "rate": 10, "markup": {}}]}"#,
    );
    check(&document, "own", &["Its items: 9 <sum> !the item has a price of its own"]);
    check(&document, "cents", &["1.01 <3 × 0.335 = 1.005, rounded to 2 places>"]);
    check(&document, "zero", &["= (1 + 0) ÷ 0> !its formula divides by zero", "n: 0"]);
    check(&document, "a", &["0 a: -", "2 b: -", "4 a: -"]);
    check(&document, "m2", &["11 <10% of 110>", "1 Running total: 110", "2 m1: 10"]);
}

#[test]
fn the_budget_is_spent_level_by_level() {
    let explanation = sample().explain("House", Budget::new(8)).unwrap();
    let depths: Vec<_> = explanation.nodes.iter().map(|node| node.depth).collect();
    assert_eq!(depths, [0, 1, 2, 2, 1, 1, 1, 1]);
    assert_eq!((explanation.cut, explanation.nodes[1].rest), (true, Some(3684.into())));
    assert_eq!(sample().explain("House", Budget::default().depth(1)).unwrap().nodes.len(), 6);
    assert!(!sample().explain("House", Budget::default()).unwrap().cut);
}

#[test]
fn stacked_diamonds_are_opened_once() {
    let level = |at: u32| {
        let below = format!(r#"{{"shared": "v{}"}}"#, at + 1);
        format!(r#""v{at}": {{"operator": "add", "components": [{below}, {below}]}},"#)
    };
    let levels: String = (0..60).map(level).collect();
    for bottom in [r#"{"amount": 1}"#, r#"{"category": "*"}"#] {
        let document = bill(
            &format!(r#""shared_values": {{{levels} "v60": {bottom}}},"#),
            r#"{"code": "1", "values": [{"shared": "v0"}], "items": [{"rate": 1}]}"#,
        );
        let explanation = document.explain("1", Budget::new(usize::MAX)).unwrap();
        assert_eq!(explanation.nodes[0].amount, Some(Decimal::from(1_u64 << 60)));
        assert!(explanation.nodes.len() < 130);
        for node in &explanation.nodes {
            assert!(node.same_as.is_none_or(|at| explanation.nodes[at].label == node.label));
        }
    }
}

#[test]
fn an_impact_is_what_the_edit_would_do_and_leaves_no_trace() {
    let mut document = sample();
    document.set_rate("G1", 1).unwrap();
    document.undo().unwrap();
    let before = document.to_bytes(Format::Json).unwrap();
    for (subject, percent, total) in
        [("wage", 10, "7826.2"), ("R1", 10, "7768"), ("1", -100, "697"), ("3", 50, "7639")]
    {
        let impact = document.impact(subject, percent, Budget::new(1)).unwrap();
        assert_eq!(impact.schedules[0].after.unwrap().to_string(), total, "{subject}");
        assert!(impact.cut);
    }
    let nodes = document.impact("wage", 10, Budget::default()).unwrap().nodes;
    let change = |label: &str| nodes.iter().find(|node| node.label == label).unwrap().change;
    assert_eq!([change("1.1 Walls"), change("2 Supervision")], [240, 24].map(|it| Some(it.into())));
    assert!(document.impact("D1", 10, Budget::default()).is_err());
    assert_eq!(document.to_bytes(Format::Json).unwrap(), before);
    assert!(!document.is_modified() && !document.can_undo() && document.can_redo());
}

#[test]
fn a_section_without_a_price_has_an_impact() {
    let document = bill(
        "",
        r#"{"code": "S", "quantity": 7, "items": [{"rate": 100}, {"rate": 10, "markup": {}}]},
           {"code": "a", "rate": "total(b)"}, {"code": "b", "rate": "total(a) + total(S)"}"#,
    );
    let before = document.to_bytes(Format::Json).unwrap();
    let impact = document.impact("S", 10, Budget::default()).unwrap();
    assert_eq!(impact.nodes[0].change, Some(11.into()));
    assert_eq!(document.to_bytes(Format::Json).unwrap(), before);
}

#[test]
fn a_graph_keeps_names_as_text_and_to_its_budget() {
    let document = bill("", r#"{"code": "1", "name": "a\"b\\n &lt;\n", "rate": 1}, {"link": "1"}"#);
    let whole = document.graphviz(None, Budget::default()).unwrap();
    assert!(whole.contains(r#"[label="1 a\"b\\n &amp;lt;\n1"]"#), "{whole}");
    assert_eq!((whole.matches("[label=").count(), whole.matches("->").count()), (3, 3));
    let part = document.graphviz(Some("1".into()), Budget::new(2)).unwrap();
    assert_eq!((part.matches("[label=").count(), part.contains("style=dashed")), (2, true));
}
