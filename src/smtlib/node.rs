//! The tree: immutable S-expressions that share their parts and never recurse.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::operators::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomKind {
    /// Simple or `|quoted|`.
    Symbol,
    Keyword,
    Numeral,
    Decimal,
    Hexadecimal,
    Binary,
    String,
    /// Not a token of SMT-LIB, such as a stray parenthesis. Kept, since a bug may need it.
    Junk,
}

/// An atom or a list. Cloning is a reference count; equality and hashing go by the text.
#[derive(Clone)]
pub struct Node(Arc<Data>);

struct Data {
    fingerprint: u64,
    count: usize,
    tokens: usize,
    bytes: usize,
    body: Body,
}

enum Body {
    Atom { kind: AtomKind, op: Option<Op>, text: Box<str> },
    List(Box<[Node]>),
}

impl Node {
    /// An atom with exactly this text; its kind follows from the text.
    pub fn atom(text: &str) -> Node {
        let kind = kind_of(text);
        let op = (kind == AtomKind::Symbol).then(|| Op::named(unquoted(text))).flatten();
        Node(Arc::new(Data {
            fingerprint: xxh3_64(text.as_bytes()),
            count: 1,
            tokens: 1,
            bytes: text.len(),
            body: Body::Atom { kind, op, text: text.into() },
        }))
    }

    /// The symbol with this name, between bars if it needs them.
    pub fn symbol(name: &str) -> Node {
        if is_simple_symbol(name) { Node::atom(name) } else { Node::atom(&format!("|{name}|")) }
    }

    pub fn numeral(value: impl fmt::Display) -> Node {
        Node::atom(&value.to_string())
    }

    pub fn list(items: impl IntoIterator<Item = Node>) -> Node {
        let items: Box<[Node]> = items.into_iter().collect();
        let (mut count, mut tokens, mut bytes) = (1usize, 2usize, 1 + items.len().max(1));
        let mut fingerprint = 0x9e37_79b9_7f4a_7c15;
        for item in &items {
            fingerprint = mix(fingerprint, item.0.fingerprint);
            count = count.saturating_add(item.0.count);
            tokens = tokens.saturating_add(item.0.tokens);
            bytes = bytes.saturating_add(item.0.bytes);
        }
        Node(Arc::new(Data { fingerprint, count, tokens, bytes, body: Body::List(items) }))
    }

    /// `(head arguments…)`
    pub fn call(head: &str, arguments: impl IntoIterator<Item = Node>) -> Node {
        Node::list(std::iter::once(Node::atom(head)).chain(arguments))
    }

    /// `(_ name indices…)`
    pub fn indexed(name: &str, indices: &[u32]) -> Node {
        Node::call("_", std::iter::once(Node::atom(name)).chain(indices.iter().map(Node::numeral)))
    }

    /// The atom's kind; `None` for a list.
    pub fn kind(&self) -> Option<AtomKind> {
        match self.0.body {
            Body::Atom { kind, .. } => Some(kind),
            Body::List(_) => None,
        }
    }

    /// The atom's text as written; `None` for a list.
    pub fn text(&self) -> Option<&str> {
        match &self.0.body {
            Body::Atom { text, .. } => Some(text),
            Body::List(_) => None,
        }
    }

    /// A symbol's name, without bars.
    pub fn name(&self) -> Option<&str> {
        match &self.0.body {
            Body::Atom { kind: AtomKind::Symbol, text, .. } => Some(unquoted(text)),
            _ => None,
        }
    }

    pub fn as_symbol(&self) -> Option<Symbol> {
        self.name().map(|_| Symbol(self.clone()))
    }

    /// The operator that this symbol spells. A declaration may hide it: see `Analysis::op`.
    pub fn spelled_op(&self) -> Option<Op> {
        match self.0.body {
            Body::Atom { op, .. } => op,
            Body::List(_) => None,
        }
    }

    pub fn as_u32(&self) -> Option<u32> {
        self.text().filter(|_| self.kind() == Some(AtomKind::Numeral))?.parse().ok()
    }

    pub fn is(&self, text: &str) -> bool {
        self.text() == Some(text)
    }

    pub fn is_list(&self) -> bool {
        matches!(self.0.body, Body::List(_))
    }

    /// A list's items; empty for an atom.
    pub fn items(&self) -> &[Node] {
        match &self.0.body {
            Body::List(items) => items,
            Body::Atom { .. } => &[],
        }
    }

    /// The text of a list's first item, if that is an atom.
    pub fn head(&self) -> Option<&str> {
        self.items().first()?.text()
    }

    /// The number of nodes, this one included.
    pub fn count(&self) -> usize {
        self.0.count
    }

    /// The number of atoms and parentheses.
    pub fn tokens(&self) -> usize {
        self.0.tokens
    }

    /// The length when printed on one line.
    pub fn bytes(&self) -> usize {
        self.0.bytes
    }

    /// A hash of the text.
    pub fn fingerprint(&self) -> u64 {
        self.0.fingerprint
    }

    /// This node and all below it, in preorder.
    pub fn walk(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.items().iter().rev());
            Some(node)
        })
    }
}

fn mix(state: u64, value: u64) -> u64 {
    let mut x = (state.rotate_left(23) ^ value).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 29)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 32)
}

fn unquoted(text: &str) -> &str {
    text.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).unwrap_or(text)
}

pub(super) fn is_simple_symbol(name: &str) -> bool {
    const RESERVED: [&str; 8] = ["_", "!", "as", "let", "forall", "exists", "match", "par"];
    let allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte);
    name.bytes().next().is_some_and(|first| !first.is_ascii_digit())
        && name.bytes().all(allowed)
        && !RESERVED.contains(&name)
}

fn kind_of(text: &str) -> AtomKind {
    let all = |part: &[u8], test: fn(&u8) -> bool| !part.is_empty() && part.iter().all(test);
    let is_fraction = |above: &str, below: &str| {
        [above, below].iter().all(|part| all(part.as_bytes(), u8::is_ascii_digit))
            && below.bytes().any(|digit| digit != b'0')
    };
    match text.as_bytes() {
        [b'"', inside @ .., b'"'] if inside.iter().filter(|&&b| b == b'"').count() % 2 == 0 => AtomKind::String,
        [b'|', .., b'|'] => AtomKind::Symbol,
        [b':', _, ..] => AtomKind::Keyword,
        [b'#', b'x', digits @ ..] if all(digits, u8::is_ascii_hexdigit) => AtomKind::Hexadecimal,
        [b'#', b'b', digits @ ..] if all(digits, |b| matches!(b, b'0' | b'1')) => AtomKind::Binary,
        // cvc5's elements of finite fields, such as `#f1m5`.
        [b'#', b'f', b'0'..=b'9', ..] => AtomKind::Symbol,
        digits @ [b'0'..=b'9', ..] => match text.split_once('.') {
            None if all(digits, u8::is_ascii_digit) => AtomKind::Numeral,
            Some((whole, part)) if whole.bytes().chain(part.bytes()).all(|b| b.is_ascii_digit()) => AtomKind::Decimal,
            // cvc5's fractions, such as `1/3`.
            None if text.split_once('/').is_some_and(|(above, below)| is_fraction(above, below)) => AtomKind::Decimal,
            _ => AtomKind::Junk,
        },
        [] | [b'"' | b'|' | b'(' | b')' | b'#' | b':', ..] => AtomKind::Junk,
        bytes if bytes.iter().any(u8::is_ascii_control) => AtomKind::Junk,
        _ => AtomKind::Symbol,
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        let mut pending = Vec::new();
        let mut next = Some((self, other));
        while let Some((a, b)) = next {
            if !Arc::ptr_eq(&a.0, &b.0) {
                if a.0.fingerprint != b.0.fingerprint || a.text() != b.text() || a.items().len() != b.items().len() {
                    return false;
                }
                pending.extend(a.items().iter().zip(b.items()));
            }
            next = pending.pop();
        }
        true
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.fingerprint);
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        // Small trees cannot be deep, and the compiler's recursive drop is faster.
        const SHALLOW: usize = 200;
        let Body::List(items) = &mut self.body else { return };
        if self.count <= SHALLOW {
            return;
        }
        let mut pending = std::mem::take(items).into_vec();
        while let Some(Node(shared)) = pending.pop() {
            if let Some(mut data) = Arc::into_inner(shared)
                && data.count > SHALLOW
                && let Body::List(items) = &mut data.body
            {
                pending.extend(std::mem::take(items));
            }
        }
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// A name: `x` and `|x|` are the same symbol.
#[derive(Clone, Debug)]
pub struct Symbol(Node);

impl Symbol {
    pub fn new(name: &str) -> Symbol {
        Symbol(Node::symbol(name))
    }

    pub fn name(&self) -> &str {
        self.0.name().unwrap_or_default()
    }

    pub fn node(&self) -> Node {
        self.0.clone()
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Symbol) -> bool {
        Arc::ptr_eq(&self.0.0, &other.0.0) || self.name() == other.name()
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl std::borrow::Borrow<str> for Symbol {
    fn borrow(&self) -> &str {
        self.name()
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
