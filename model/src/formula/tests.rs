use super::*;

#[test]
fn a_syntax_error_points_at_its_column() {
    for (text, column, cause) in [
        ("", 1, "expected a number, a name or a bracket but the formula ends"),
        ("2 * * 3", 5, "expected a number, a name or a bracket but found \"*\""),
        ("höhe 2", 6, "expected an operator but found \"2\""),
        ("3 * -2^2", 7, "a minus before a power needs brackets: -(a^b) or (-a)^b"),
        ("2^3^2", 4, "a power of a power needs brackets: (a^b)^c or a^(b^c)"),
        ("(1 + 2", 1, "this bracket is never closed"),
        ("1 + 2)", 6, "this bracket closes nothing"),
        ("12,50", 3, "a comma only separates arguments; write numbers as 1234.56"),
        ("1 + 1.2.3", 5, "1.2.3 is not a number"),
        ("1e40", 1, "1e40 is too large for exact arithmetic"),
        ("rond(1)", 1, "there is no function rond (did you mean round?)"),
        ("if(1, 2)", 3, "if takes a test and two numbers"),
        ("total()", 7, "expected an item's code but found \")\""),
        ("rate(\"A)", 6, "this quote is never closed"),
        ("rate(A, B)", 7, "expected \")\" but found \",\""),
    ] {
        let error = text.parse::<Formula>().unwrap_err();
        assert_eq!((error.column, error.cause.as_str()), (column, cause), "{text}");
    }
}

#[test]
fn names_are_rewritten_and_the_rest_stays_as_typed() {
    let mut formula: Formula = "= 8%*total( 1.1 : \"a \"\"b\"\"\" ) + wage".parse().unwrap();
    assert_eq!(formula.target(1), Some(&Target::Item("a \"b\"".into())));
    *formula.targets_mut().next().unwrap() = Target::Item("W 1".into());
    assert_eq!(formula.to_string(), "= 8%*total( \"W 1\" : \"a \"\"b\"\"\" ) + wage");
}

#[test]
fn deep_brackets_need_no_stack() {
    let text = format!("{}1{}", "(".repeat(200_000), ")".repeat(200_000));
    assert_eq!(text.parse::<Formula>().unwrap().steps(), [Step::Number(Decimal::ONE)]);
}
