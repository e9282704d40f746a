//! The expressions of a measurement sheet: numbers, `+ - * / ^` and brackets.

use costgraph_model::{Decimal, number};

/// The standard fixes these digits.
const PI: &str = "3.1415926";
const NEGATE: char = '_';

/// The expression with numbers in place of the variables `a` to `d` and the constant `p`.
pub fn substitute(expression: &str, variables: [Decimal; 4]) -> String {
    let mut text = String::new();
    for letter in expression.chars().filter(|letter| !letter.is_whitespace()) {
        match letter.to_ascii_lowercase() {
            'p' => text.push_str(PI),
            ',' => text.push('.'),
            name @ 'a'..='d' => match variables[name as usize - 'a' as usize] {
                number if number.is_sign_negative() => text.push_str(&format!("({number})")),
                number => text.push_str(&number.to_string()),
            },
            _ => text.push(letter),
        }
    }
    text
}

/// What an expression of numbers comes to, unless it is malformed or has no result.
pub fn evaluate(mut text: &str) -> Option<Decimal> {
    let (mut stacks, mut operand_is_due) = (Stacks::default(), true);
    while let Some(next) = text.chars().next() {
        let mut length = next.len_utf8();
        match (next, operand_is_due) {
            ('+', true) => {}
            ('-', true) => stacks.operators.push(NEGATE),
            ('(', true) => stacks.operators.push('('),
            (_, true) => {
                length =
                    text.find(|it: char| !it.is_ascii_digit() && it != '.').unwrap_or(text.len());
                stacks.numbers.push(number::parse(&text[..length]).ok()?);
                operand_is_due = false;
            }
            (')', false) => {
                stacks.reduce(1)?;
                stacks.operators.pop()?;
            }
            ('+' | '-' | '*' | '/' | '^', false) => {
                stacks.reduce(binding(next) + u8::from(next == '^'))?;
                stacks.operators.push(next);
                operand_is_due = true;
            }
            _ => return None,
        }
        text = &text[length..];
    }
    stacks.reduce(1)?;
    stacks.numbers.pop().filter(|_| !operand_is_due && stacks.operators.is_empty())
}

#[derive(Default)]
struct Stacks {
    numbers: Vec<Decimal>,
    operators: Vec<char>,
}

impl Stacks {
    /// Applies the waiting operators that bind at least this tightly.
    fn reduce(&mut self, least: u8) -> Option<()> {
        while let Some(operator) = self.operators.pop_if(|it| binding(*it) >= least) {
            let right = self.numbers.pop()?;
            let result = match operator {
                NEGATE => -right,
                '+' => self.numbers.pop()?.checked_add(right)?,
                '-' => self.numbers.pop()?.checked_sub(right)?,
                '*' => self.numbers.pop()?.checked_mul(right)?,
                '/' => self.numbers.pop()?.checked_div(right)?,
                _ => number::power(self.numbers.pop()?, right).ok()?,
            };
            self.numbers.push(result);
        }
        Some(())
    }
}

fn binding(operator: char) -> u8 {
    match operator {
        '+' | '-' => 1,
        '*' | '/' => 2,
        NEGATE => 3,
        '^' => 4,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expressions_are_evaluated_or_refused() {
        for (expression, expected) in [
            ("a * (b + c) / 2", Some("-1")),
            ("p*B^2", Some("28.2743334")),
            ("-a^2 + 2^3^2", Some("508")),
            ("(b^2 + c^2)^0,5", Some("5")),
            ("d^0.5", Some("0")),
            ("c^0.5", None),
            ("d^-1", None),
            ("a / d", None),
            ("(a", None),
            ("a)", None),
            ("a +", None),
            ("sin(a)", None),
            ("", None),
        ] {
            let text = substitute(expression, [2, 3, -4, 0].map(Decimal::from));
            assert_eq!(evaluate(&text), expected.map(|it| it.parse().unwrap()), "{expression}");
        }
    }
}
