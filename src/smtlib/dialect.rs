//! The spellings in which solvers differ: strings from before the standard, finite sets, higher-order logics.

use serde::{Deserialize, Serialize};

use super::literal;
use super::node::{AtomKind, Node};
use super::operators::Op;
use super::script::Script;

/// How a solver's text differs from SMT-LIB 2.6. The default is the standard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dialect {
    /// `str.in.re` for `str.in_re`, and so on.
    pub old_names: bool,
    /// Characters are bytes, written `\x41` or `\n`; `\u{41}` is no escape.
    pub byte_escapes: bool,
    /// `FiniteSet` for `Set`, `set.in` for `set.member`, and so on. Both spellings are always read.
    #[serde(default)]
    pub finite_sets: bool,
    /// Functions as values need the logic `HO_ALL` in the place of `ALL`.
    #[serde(default)]
    pub higher_order_logic: bool,
}

const SET_OPERATORS: [Op; 4] = [Op::SetInter, Op::SetMinus, Op::SetMember, Op::SetCard];

const RENAMED: [Op; 6] = [Op::StrToInt, Op::StrFromInt, Op::StrToRe, Op::StrInRe, Op::ReNone, Op::ReComp];

impl Dialect {
    pub const STANDARD: Dialect =
        Dialect { old_names: false, byte_escapes: false, finite_sets: false, higher_order_logic: false };

    pub fn has_old_strings(self) -> bool {
        self.old_names || self.byte_escapes
    }

    /// The standard script as this solver reads it; `None` if it holds a character that the solver lacks.
    pub fn spell(self, script: &Script) -> Option<Script> {
        let has = |test: fn(&Node) -> bool| script.root().walk().any(test);
        // Beside `FiniteSet`, or with no operator on finite sets, `Set` is the solver's own.
        let respells_sets = self.finite_sets && has(is_about_finite_sets) && !has(|node| node.is("FiniteSet"));
        let widens_logic = self.higher_order_logic && has(is_higher_order);
        if !self.has_old_strings() && !respells_sets && !widens_logic {
            return Some(script.clone());
        }
        let mut can_spell = true;
        let root = script.root().rewritten(0, |_, node| match node.spelled_op() {
            Some(op) if self.old_names && RENAMED.contains(&op) => Some(Node::atom(op.info().names[1])),
            Some(op) if respells_sets && SET_OPERATORS.contains(&op) => Some(Node::atom(op.info().names[1])),
            _ if respells_sets && node.is("Set") => Some(Node::atom("FiniteSet")),
            _ if widens_logic && node.head() == Some("set-logic") && node.items().get(1)?.is("ALL") => {
                Some(Node::call("set-logic", [Node::atom("HO_ALL")]))
            }
            _ if self.byte_escapes && has_backslash(node) => {
                let codes = literal::string(node).filter(|codes| codes.iter().all(|&code| code < 256));
                can_spell &= codes.is_some();
                Some(literal::string_term_with(&codes?, |code| format!("\\x{code:02x}")))
            }
            _ => None,
        });
        can_spell.then(|| Script::new(root.items().iter().cloned()))
    }

    /// A script or model of this solver, in the standard's spelling.
    pub fn standardize(self, script: &Script) -> Script {
        let has = |test: fn(&Node) -> bool| script.root().walk().any(test);
        let respells_sets = self.finite_sets && has(is_about_finite_sets) && !has(|node| node.is("Set"));
        if !self.has_old_strings() && !respells_sets {
            return script.clone();
        }
        let root = script.root().rewritten(0, |_, node| match node.spelled_op() {
            Some(op) if respells_sets && SET_OPERATORS.contains(&op) => Some(op.atom()),
            _ if respells_sets && node.is("FiniteSet") => Some(Node::atom("Set")),
            Some(op) if self.old_names && RENAMED.contains(&op) => Some(op.atom()),
            _ if self.byte_escapes && node.kind() == Some(AtomKind::String) => {
                Some(literal::string_term(&unescape_bytes(&literal::string_contents(node)?)))
            }
            _ => None,
        });
        Script::new(root.items().iter().cloned())
    }
}

fn is_about_finite_sets(node: &Node) -> bool {
    node.spelled_op().is_some_and(|op| op.name().starts_with("set."))
}

fn is_higher_order(node: &Node) -> bool {
    let head = node.items().first();
    head.is_some_and(|head| {
        head.is("lambda") || head.is("->") || head.spelled_op().is_some_and(|op| op.info().takes_function())
    })
}

fn has_backslash(node: &Node) -> bool {
    node.kind() == Some(AtomKind::String) && node.text().is_some_and(|text| text.contains('\\'))
}

/// The escapes of C, as z3 read and printed them up to 4.8.9.
fn unescape_bytes(contents: &str) -> Vec<u32> {
    let bytes = super::text::encode(contents);
    let number = |digits: &[u8], radix: u32| {
        digits.iter().try_fold(0, |value, &digit| Some(value * radix + char::from(digit).to_digit(radix)?))
    };
    let mut rest: &[u8] = &bytes;
    let mut codes = Vec::new();
    while let [first, ..] = rest {
        let (code, length) = match rest {
            [b'\\', b'x', high, low, ..] if number(&[*high, *low], 16).is_some() => (number(&[*high, *low], 16), 4),
            [b'\\', b'0'..=b'7', ..] => {
                let length = rest[1..].iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
                (number(&rest[1..=length], 8), length + 1)
            }
            [b'\\', b'e', ..] => (Some(27), 2),
            [b'\\', letter, ..] => {
                let control = b"abtnvfr".iter().zip(7..).find(|(known, _)| *known == letter);
                (Some(control.map_or(u32::from(*letter), |(_, code)| code)), 2)
            }
            _ => (Some(u32::from(*first)), 1),
        };
        codes.extend(code);
        rest = &rest[length..];
    }
    codes
}
