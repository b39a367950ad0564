//! The values of literals, and literals for values.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::node::{AtomKind, Node};

/// Longer numerals are carried through as text, but have no value: converting is quadratic.
pub const MAX_DIGITS: usize = 100_000;

/// The last character of the theory of strings.
pub const MAX_CHAR: u32 = 0x2_ffff;

fn digits(text: &str, radix: u32) -> Option<BigUint> {
    let plain = text.len() <= MAX_DIGITS || radix != 10;
    (plain && text.chars().all(|c| c.is_digit(radix))).then(|| BigUint::parse_bytes(text.as_bytes(), radix))?
}

pub fn numeral(node: &Node) -> Option<BigUint> {
    digits(node.text()?, 10)
}

/// The value of a numeral or decimal. z3 also reads `-1` and `-1.5` as numbers, and cvc5 `1/3`.
pub fn number(node: &Node) -> Option<BigRational> {
    let text = node.text()?;
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    if let Some((above, below)) = text.split_once('/') {
        let below = digits(below, 10).filter(|below| !below.is_zero())?;
        return Some(BigRational::new(BigInt::from(digits(above, 10)?) * sign, below.into()));
    }
    let (whole, part) = text.split_once('.').unwrap_or((text, ""));
    if whole.is_empty() {
        return None;
    }
    let numerator = BigInt::from(digits(&format!("{whole}{part}"), 10)?) * sign;
    Some(BigRational::new(numerator, BigInt::from(10).pow(u32::try_from(part.len()).ok()?)))
}

/// The value of `ff3` or `#f3m7`, and the order of the field if it is written there.
pub fn field_element(node: &Node) -> Option<(BigInt, Option<BigUint>)> {
    let (value, order) = match node.text()?.strip_prefix("#f") {
        Some(rest) => rest.split_once('m').and_then(|(value, order)| Some((value, Some(digits(order, 10)?))))?,
        None => (node.text()?.strip_prefix("ff")?, None),
    };
    let (sign, value) = value.strip_prefix('-').map_or((1, value), |rest| (-1, rest));
    Some((BigInt::from(digits(value, 10)?) * sign, order))
}

/// Whether the term is an irrational number as z3 or cvc5 print one. Its parts are no terms.
pub fn is_algebraic(node: &Node) -> bool {
    let name = if node.head() == Some("_") { node.items().get(1).and_then(Node::text) } else { node.head() };
    matches!(name, Some("root-obj" | "real_algebraic_number" | "root-of-with-interval"))
}

/// The value and width of `#b…`, `#x…` or `(_ bvN width)`.
pub fn bit_vector(node: &Node) -> Option<(BigUint, u32)> {
    let (radix, bits) = match node.kind() {
        Some(AtomKind::Binary) => (2, 1),
        Some(AtomKind::Hexadecimal) => (16, 4),
        _ => {
            let [underscore, name, width] = node.items() else { return None };
            let value = digits(name.name()?.strip_prefix("bv").filter(|_| underscore.is("_"))?, 10)?;
            let width = width.as_u32().filter(|&width| width > 0)?;
            let fits = value.bits() <= u64::from(width);
            return Some((if fits { value } else { value % (BigUint::one() << width) }, width));
        }
    };
    let text = node.text()?.get(2..)?;
    Some((digits(text, radix)?, u32::try_from(text.len() * bits).ok()?))
}

/// The text between a string literal's quotes, with `""` made one quote.
pub fn string_contents(node: &Node) -> Option<String> {
    let text = node.text().filter(|_| node.kind() == Some(AtomKind::String))?;
    Some(text.get(1..text.len() - 1)?.replace("\"\"", "\""))
}

/// The characters of a string literal, with the escapes of SMT-LIB 2.6.
/// `None` for a character outside ASCII, on whose meaning solvers differ.
pub fn string(node: &Node) -> Option<Vec<u32>> {
    let contents = string_contents(node).filter(|contents| contents.is_ascii())?;
    let mut rest = contents.as_str();
    let mut codes = Vec::with_capacity(rest.len());
    while let Some(first) = rest.bytes().next() {
        let (code, length) = unicode_escape(rest).unwrap_or((u32::from(first), 1));
        codes.push(code);
        rest = &rest[length..];
    }
    Some(codes)
}

/// The character and the length of the escape at the start of the text.
fn unicode_escape(text: &str) -> Option<(u32, usize)> {
    let rest = text.strip_prefix("\\u")?;
    let (hex, length) = match rest.strip_prefix('{') {
        Some(inside) => {
            let end = inside.bytes().take(6).position(|byte| byte == b'}')?;
            (inside.get(..end)?, end + 4)
        }
        None => (rest.get(..4)?, 6),
    };
    let code = u32::from_str_radix(hex, 16).ok().filter(|_| !hex.starts_with('+'))?;
    (code <= MAX_CHAR).then_some((code, length))
}

/// A string literal; `escape` spells the backslash and what is not printable ASCII.
pub(super) fn string_term_with(codes: &[u32], escape: fn(u32) -> String) -> Node {
    let mut text = String::from('"');
    for &code in codes {
        match char::from_u32(code) {
            Some('"') => text.push_str("\"\""),
            Some(c @ ' '..='~') if c != '\\' => text.push(c),
            _ => text.push_str(&escape(code)),
        }
    }
    text.push('"');
    Node::atom(&text)
}

pub fn string_term(codes: &[u32]) -> Node {
    string_term_with(codes, |code| format!("\\u{{{code:x}}}"))
}

pub fn bool_term(value: bool) -> Node {
    Node::atom(if value { "true" } else { "false" })
}

fn negated_if(negative: bool, magnitude: Node) -> Node {
    if negative { Node::call("-", [magnitude]) } else { magnitude }
}

pub fn int_term(value: &BigInt) -> Node {
    negated_if(value.is_negative(), Node::numeral(value.magnitude()))
}

/// A term of sort Real in every logic.
pub fn real_term(value: &BigRational) -> Node {
    let decimal = |integer: &BigInt| Node::atom(&format!("{}.0", integer.magnitude()));
    let numerator = negated_if(value.is_negative(), decimal(value.numer()));
    if value.is_integer() { numerator } else { Node::call("/", [numerator, decimal(value.denom())]) }
}

/// `#b…` or `#x…` for usual widths; `(_ bvN width)` for wide ones, where digits would waste space.
pub fn bit_vector_term(value: &BigUint, width: u32) -> Node {
    let length = width as usize;
    match width {
        65.. => Node::indexed(&format!("bv{value}"), &[width]),
        _ if width.is_multiple_of(4) => Node::atom(&format!("#x{value:0digits$x}", digits = length / 4)),
        _ => Node::atom(&format!("#b{value:0length$b}")),
    }
}
