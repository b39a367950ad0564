//! Small facts about terms and declarations that several mutators need.

use num_bigint::BigUint;

use super::{Proposal, Proposals, View};
use crate::smtlib::{Analysis, BindingId, BindingKind, Builder, Edit, Id, Node, Op, Sort, literal};

/// One proposal for each of the nodes, to stand in the place of `id`.
pub(super) fn replacements(id: Id, nodes: impl IntoIterator<Item = Node>) -> Proposals {
    Some(nodes.into_iter().map(|node| vec![Edit::replace(id, node)]).collect())
}

pub fn is_associative(op: Op) -> bool {
    use Op::*;
    matches!(op, And | Or | Xor | Add | Mul | BvAnd | BvOr | BvXor | BvAdd | BvMul | Concat)
        || matches!(op, StrConcat | SeqConcat | ReConcat | ReUnion | ReInter)
}

pub(super) fn is_quantifier(node: &Node) -> bool {
    matches!(node.head(), Some("forall" | "exists"))
}

pub(super) fn is_binder(node: &Node) -> bool {
    is_quantifier(node) || node.head() == Some("let")
}

/// Whether the node is a binder that is the body of a binder. Its chain is dealt with from the top.
pub(super) fn is_inner_binder(analysis: &Analysis, id: Id) -> bool {
    is_binder(analysis.node(id)) && analysis.parent(id).is_some_and(|parent| is_binder(analysis.node(parent)))
}

/// Whether the node is a binder without which its body would not be well-formed.
pub fn binds_something_used(analysis: &Analysis, id: Id) -> bool {
    let is_used =
        |site: Id| analysis.binding_at(site).is_some_and(|binding| !analysis.binding(binding).uses.is_empty());
    match analysis.node(id).items() {
        [head, ..] if head.is("match") || head.is("lambda") => true,
        [_, _, ..] if is_binder(analysis.node(id)) => {
            analysis.children(id + 2).filter_map(|pair| analysis.child(pair, 0)).any(is_used)
        }
        _ => false,
    }
}

/// The lists on the way down from a node through its largest children.
pub fn spine(analysis: &Analysis, id: Id) -> impl Iterator<Item = Id> {
    let largest_child = |&id: &Id| analysis.children(id).max_by_key(|&child| analysis.node(child).count());
    std::iter::successors(largest_child(&id), largest_child).filter(|&id| analysis.node(id).is_list())
}

/// The command or pair that makes this binding and no other.
pub fn declaration_of(analysis: &Analysis, binding: BindingId) -> Option<Id> {
    use BindingKind::*;
    let binding = analysis.binding(binding);
    let parent = analysis.parent(binding.site)?;
    let is_alone = match binding.kind {
        Declared | Defined | Recursive | DeclaredSort | DefinedSort => analysis.parent(parent) == Some(0),
        Let => true,
        Quantified => is_quantifier(analysis.node(analysis.ancestors(parent).nth(1)?)),
        _ => false,
    };
    is_alone.then_some(parent)
}

/// The simplest values of a sort.
pub fn default_values(analysis: &Analysis, sort: &Sort) -> Vec<Node> {
    let atoms = |texts: &[&str]| texts.iter().map(|text| Node::atom(text)).collect();
    match sort {
        Sort::Bool => atoms(&["true", "false"]),
        Sort::Int => atoms(&["0", "1"]),
        Sort::Real => atoms(&["0.0", "1.0"]),
        Sort::String => atoms(&["\"\"", "\"a\""]),
        Sort::RegLan => atoms(&["re.all", "re.allchar"]),
        Sort::RoundingMode => atoms(&["RNE"]),
        Sort::BitVec(width) => [0u8, 1].map(|value| literal::bit_vector_term(&BigUint::from(value), *width)).into(),
        Sort::Float(exponent, significand) => {
            [Op::PlusZero, Op::NaN].map(|op| op.indexed_of(&[*exponent, *significand], [])).into()
        }
        Sort::Seq(_) => vec![Node::call("as", [Op::SeqEmpty.atom(), sort.to_node()])],
        Sort::Declared(declared) => {
            let constructors = analysis.datatype(sort).map_or(&[][..], |datatype| &datatype.members);
            let constants = constructors.iter().map(|&id| analysis.binding(id)).filter(|c| c.arguments.is_empty());
            let term = |name: Node| if declared.1.is_empty() { name } else { Node::call("as", [name, sort.to_node()]) };
            constants.take(2).map(|constructor| term(constructor.name.node())).collect()
        }
        Sort::Char => vec![Op::CharOfCode.indexed_of(&[97], [])],
        Sort::Field(order) => [0, 1].map(|value| Node::atom(&format!("#f{value}m{order}"))).into(),
        Sort::Built(builder, _) if builder.empty().is_some() => {
            builder.empty().iter().map(|empty| Node::call("as", [empty.atom(), sort.to_node()])).collect()
        }
        Sort::Built(Builder::Tuple, fields) if !fields.is_empty() => {
            let values: Option<Vec<Node>> =
                fields.iter().map(|field| default_values(analysis, field).into_iter().next()).collect();
            values.map(|values| Op::Tuple.of(values)).into_iter().collect()
        }
        Sort::Array(_) | Sort::Built(..) | Sort::Parameter(_) => Vec::new(),
    }
}

/// Whether a term may stand in the place of another, as far as their sorts are known.
pub fn fits(analysis: &Analysis, term: Id, place: Id) -> bool {
    match (analysis.sort(term), analysis.sort(place)) {
        (Some(given), Some(wanted)) => given == wanted || (*given == Sort::Int && *wanted == Sort::Real),
        _ => true,
    }
}

/// `a` to `z`, then `a0` and on. None is a word of SMT-LIB.
pub(super) fn short_names() -> impl Iterator<Item = String> {
    let suffixes = std::iter::once(String::new()).chain((0u64..).map(|number| number.to_string()));
    suffixes.flat_map(|suffix| ('a'..='z').map(move |letter| format!("{letter}{suffix}")))
}

/// Gives a binding another name. A constructor takes its tester `is-C` along.
pub(super) fn renaming(analysis: &Analysis, id: BindingId, name: &Node) -> Proposal {
    let binding = analysis.binding(id);
    let places = std::iter::once(&binding.site).chain(&binding.uses);
    let mut edits: Proposal = places.map(|&place| Edit::replace(place, name.clone())).collect();
    if binding.kind == BindingKind::Constructor {
        let testers = analysis.bindings_named(&format!("is-{}", binding.name.name())).iter();
        let testers = testers.map(|&tester| analysis.binding(tester)).filter(|tester| tester.owner == Some(id));
        let name = Node::symbol(&format!("is-{}", name.name().unwrap_or_default()));
        edits.extend(testers.flat_map(|tester| &tester.uses).map(|&place| Edit::replace(place, name.clone())));
    }
    edits
}

pub(super) fn declare_const(name: Node, sort: Node) -> Node {
    Node::call("declare-const", [name, sort])
}

/// `(not t)`, without making a double negation.
pub(super) fn negation(view: &View, id: Id) -> Node {
    view.exactly(id, Op::Not).map_or_else(|| Op::Not.of([view.copy(id)]), |[inner]| view.copy(inner))
}

/// The term without all leading pairs of this unary operator, if it has any.
pub(super) fn without_double(view: &View, id: Id, op: Op) -> Option<Node> {
    let below_pair = |&id: &Id| Some(view.exactly::<1>(view.exactly::<1>(id, op)?[0], op)?[0]);
    std::iter::successors(below_pair(&id), below_pair).last().map(|inner| view.copy(inner))
}

/// Smaller values to try for a number, the smallest first. Long numbers lose half their digits at once.
pub(super) fn smaller_numbers(value: &BigUint) -> Vec<BigUint> {
    let mut numbers = vec![0u8.into(), 1u8.into(), 2u8.into()];
    numbers.extend((value.bits() > 8).then(|| value >> (value.bits() / 2)));
    numbers.extend([value / 10u8, value / 2u8]);
    numbers.retain(|number| number < value);
    numbers.sort();
    numbers.dedup();
    numbers
}
