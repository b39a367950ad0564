//! Reads models as z3, cvc4, cvc5 and Yices print them, and gives abstract values one spelling.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::tables;
use super::{Element, Model, element_in};
use crate::eval::values::literal;
use crate::smtlib::reader::{self, TextError};
use crate::smtlib::text::excerpt;
use crate::smtlib::{Dialect, Node, Script, Symbol};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ModelError {
    #[error("{0}")]
    Syntax(#[from] TextError),
    #[error("the solver gave `{0}` in the place of a model")]
    Refused(String),
    #[error("`{0}` is not a part of a model")]
    Malformed(String),
    #[error("there is no model")]
    Absent,
}

fn shown(node: &Node) -> String {
    excerpt(&node.to_string(), 120)
}

impl Model {
    /// From a solver's output in the standard's spelling. A leading `sat` is skipped.
    pub fn read(output: &Script) -> Result<Model, ModelError> {
        let (mut definitions, mut elements) = (Vec::new(), Vec::new());
        definitions.extend(tables::definitions(items(output)?));
        for item in items(output)? {
            match (item.head(), item.items()) {
                (Some("define-fun" | "define-fun-rec"), [_, name, parameters, _, _])
                    if name.name().is_some() && parameters.is_list() =>
                {
                    definitions.push(item.clone());
                }
                (Some("define-const"), [_, name, sort, body]) => definitions.push(constant(name, sort.clone(), body)),
                (Some("declare-fun"), [_, name, _, sort]) | (Some("declare-const"), [_, name, sort]) => {
                    elements.extend(abstract_name(name).map(|name| (name, sort.clone())));
                }
                // Yices, which gives no sorts.
                (Some("="), [_, name, value]) => {
                    let sort = literal::plain(value).filter(|_| !is_rounded(value)).and_then(|it| it.plain_sort());
                    definitions.extend(sort.map(|sort| constant(name, sort.to_node(), value)));
                }
                (Some("forall" | "function" | "define-sort" | "define-funs-rec"), _) => {}
                (Some(head), _) if head.starts_with("declare-") => {}
                _ => return Err(ModelError::Malformed(shown(item))),
            }
        }
        let definitions = with_uniform_abstract_values(&without_rivals(definitions), &elements);
        Ok(Model::assembled(Vec::new(), elements, &definitions))
    }

    pub fn parse(text: &str) -> Result<Model, ModelError> {
        Model::parse_in(text, Dialect::default())
    }

    /// Like [`Model::read`], with the elements of uninterpreted sorts that cvc4 and cvc5 list in comments.
    pub fn parse_in(text: &str, dialect: Dialect) -> Result<Model, ModelError> {
        let model = Model::read(&dialect.standardize(&reader::parse(&with_commas_apart(text))?))?;
        let listed = elements_in_comments(text);
        if listed.is_empty() {
            return Ok(model);
        }
        Ok(Model::new(model.0.entries.clone(), [&model.0.elements[..], &listed].concat()))
    }

    /// Whether a value looks as if a solver had rounded it, so that it may not be the one that was meant.
    pub fn may_be_rounded(&self) -> bool {
        self.0.entries.iter().any(|entry| entry.body.walk().any(is_rounded))
    }
}

/// In cvc5's `(_ real_algebraic_number <1*x^2 + (-2), (5/4, 3/2)>)`, a number with its comma is no token.
fn with_commas_apart(text: &str) -> Cow<'_, str> {
    static NUMBER: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"\(_ real_algebraic_number <[-+*^/(),x\d ]*>").ok());
    NUMBER
        .as_ref()
        .map_or(text.into(), |number| number.replace_all(text, |found: &Captures| found[0].replace(',', " ,")))
}

/// Yices prints an irrational number as C's `%f` does, with six places, and an exact one as a fraction.
fn is_rounded(node: &Node) -> bool {
    let places = node.text().and_then(|text| text.split_once('.'));
    places.is_some_and(|(_, places)| places.len() == 6) && crate::smtlib::literal::number(node).is_some()
}

/// `; cardinality of U is 2`, then `; rep: @uc_U_0` or `; rep: (as @U_0 U)` for each element.
fn elements_in_comments(text: &str) -> Vec<Element> {
    let only = |text: &str| reader::parse(text).ok()?.commands().first().cloned();
    let (mut elements, mut sort) = (Vec::new(), None);
    for comment in text.lines().filter_map(|line| line.trim_start().strip_prefix("; ")) {
        if let Some(rest) = comment.strip_prefix("cardinality of ") {
            sort = only(rest);
        } else if let Some(element) = comment.strip_prefix("rep: ").and_then(only) {
            let bare = || Some((abstract_name(&element)?, sort.clone()?));
            elements.extend(element_in(&mended(&element).unwrap_or_else(|| element.clone())).or_else(bare));
        }
    }
    elements
}

fn constant(name: &Node, sort: Node, body: &Node) -> Node {
    Node::call("define-fun", [name.clone(), Node::list([]), sort, body.clone()])
}

/// Leaves a symbol open that has two different definitions. Yices also prints the values of symbols that were popped,
/// and nothing tells those from a later symbol of the same name.
fn without_rivals(mut definitions: Vec<Node>) -> Vec<Node> {
    let (mut bodies, mut disputed) = (FxHashMap::default(), FxHashSet::default());
    for definition in &definitions {
        let (signature, body) = (&definition.items()[1..4], &definition.items()[4]);
        if bodies.insert(signature, body).is_some_and(|earlier| earlier != body) {
            disputed.insert(signature[0].clone());
        }
    }
    definitions.retain(|definition| !disputed.contains(&definition.items()[1]));
    definitions
}

/// The parts of the first model in the output.
fn items(output: &Script) -> Result<&[Node], ModelError> {
    let all = output.commands();
    if let Some(refusal) = all.iter().find(|item| item.head() == Some("error") || item.is("unsat")) {
        return Err(ModelError::Refused(shown(refusal)));
    }
    let is_answer = |item: &&Node| matches!(item.text(), Some("sat" | "unknown" | "success" | "unsupported"));
    let rest = &all[all.iter().take_while(is_answer).count()..];
    let first = rest.first().ok_or(ModelError::Absent)?;
    match first.head() {
        Some("model") => Ok(&first.items()[1..]),
        None if first.is_list() => Ok(first.items()),
        _ => Ok(rest),
    }
}

/// For z3's `U!val!0`, and for any name that starts with `@`.
fn abstract_name(node: &Node) -> Option<Symbol> {
    match node.name()? {
        name if name.starts_with('@') => node.as_symbol(),
        name if name.contains("!val!") => Some(Symbol::new(&format!("@{name}"))),
        _ => None,
    }
}

/// The sort that is spelled in `U!val!0` or `@uc_U_0`.
fn sort_in_name(name: &str) -> Option<Node> {
    let of_constant = || name.strip_prefix("@uc_")?.rsplit_once('_');
    let (sort, _) = name.strip_prefix('@')?.rsplit_once("!val!").or_else(of_constant)?;
    Some(Node::symbol(sort))
}

/// cvc5 does not quote the name in `(as @(List U)_0 (List U))`, so it falls into three parts.
fn mended(node: &Node) -> Option<Node> {
    match node.items() {
        [head, at, _, number, sort] if head.is("as") && at.name()?.starts_with('@') => {
            Some(Node::call("as", [Node::symbol(&format!("@{}", number.name()?)), sort.clone()]))
        }
        _ => None,
    }
}

/// Writes each abstract value as `(as @name Sort)`, or as `@name` if nothing tells its sort.
fn with_uniform_abstract_values(definitions: &[Node], elements: &[Element]) -> Vec<Node> {
    let defined: FxHashSet<&str> = definitions.iter().filter_map(|definition| definition.items()[1].name()).collect();
    let name_of = |node: &Node| abstract_name(node).filter(|_| !node.name().is_some_and(|name| defined.contains(name)));
    let whole_bodies = definitions.iter().filter_map(|it| Some((name_of(&it.items()[4])?, it.items()[3].clone())));
    let sorts: FxHashMap<Symbol, Node> = whole_bodies.chain(elements.iter().cloned()).collect();
    let uniform = |_, node: &Node| {
        if let [head, inner, sort] = node.items()
            && head.is("as")
        {
            // The name inside has just been given a sort, but this one is the solver's word.
            return element_in(inner).map(|(name, _)| Node::call("as", [name.node(), sort.clone()]));
        }
        let Some(name) = name_of(node) else { return mended(node) };
        let sort = sorts.get(&name).cloned().or_else(|| sort_in_name(name.name()));
        Some(sort.map_or_else(|| name.node(), |sort| Node::call("as", [name.node(), sort])))
    };
    let rewrite = |definition: &Node| {
        let (body, signature) = (&definition.items()[4], &definition.items()[..4]);
        if !body.walk().any(|node| abstract_name(node).is_some()) {
            return definition.clone();
        }
        Node::list(signature.iter().cloned().chain([body.rewritten(0, uniform)]))
    };
    definitions.iter().map(rewrite).collect()
}
