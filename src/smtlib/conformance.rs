//! Mistakes that leave a script's meaning clear, but that z3 and cvc5 both refuse.
//!
//! They are kept out of [`Analysis::faults`], since fusion and reduction replace or drop the logic,
//! the options and the names anyway.

use rustc_hash::FxHashSet;

use super::analysis::{Analysis, Binding, BindingKind, Fault};
use super::logic::Features;
use super::node::{AtomKind, Node, is_simple_symbol};
use super::operators::{Op, Theory};
use super::script::Id;
use super::sort::Sort;
use super::text::excerpt;

/// How many declarations of one name are compared; the bound keeps checking linear.
const MAX_NAMESAKES: usize = 64;

/// In the order of the text. Meant for a script without other faults.
pub fn faults(script: &Analysis) -> Vec<Fault> {
    let mut faults = Vec::new();
    let (mut logic, mut beyond_logic): (Option<&str>, _) = (None, false);
    // At `reset-assertions`, z3 keeps the declarations and cvc5 drops them.
    let mut last_reset = 0;
    for command in script.commands() {
        let node = script.node(command);
        match (node.head(), node.items()) {
            (Some("set-logic"), _) if logic.is_some() => faults.push((command, "the logic is already set".into())),
            (Some("set-logic"), [_, name]) => logic = name.name(),
            (Some("reset"), _) => (logic, beyond_logic) = (None, false),
            (Some("reset-assertions"), _) => last_reset = command,
            (Some("exit"), _) => break,
            _ => faults.extend(of_command(node).map(|cause| (command, cause))),
        }
        let allowed = logic.and_then(Features::allowed_in);
        for id in script.span(command) {
            faults.extend(of_node(script, id, allowed, last_reset).map(|cause| (id, cause)));
            // Once is enough: the cure is another logic.
            if let Some((allowed, logic)) = allowed.zip(logic).filter(|_| !beyond_logic)
                && let Some(feature) = needed_at(script, id).without(allowed).names().first()
            {
                faults.push((id, format!("the logic {logic} does not allow {feature}")));
                beyond_logic = true;
            }
        }
    }
    faults.into_iter().map(|(id, cause)| Fault { id, cause }).collect()
}

fn of_command(command: &Node) -> Option<String> {
    let is_among = |value: &Node, words: &[&str]| words.iter().any(|word| value.is(word));
    let is_switch =
        |option: &Node| option.text().is_some_and(|it| it.starts_with(":produce-") || it == ":print-success");
    let expected = match (command.head()?, &command.items()[1..]) {
        ("set-option", [option, values @ ..]) if is_switch(option) => match values {
            [value] if is_among(value, &["true", "false"]) || value.kind() == Some(AtomKind::String) => return None,
            _ => "true or false after this option",
        },
        ("set-info", [key, values @ ..]) if key.is(":status") => match values {
            [value] if ["sat", "unsat", "unknown"].map(Some).contains(&value.name()) => return None,
            _ => "sat, unsat or unknown after :status",
        },
        ("set-info", [_, _, _, ..]) => "one value after the keyword",
        ("get-info", [_, _, ..]) => "one keyword",
        ("get-value", [terms]) if terms.items().is_empty() => "at least one term",
        ("echo", [text]) if text.kind() != Some(AtomKind::String) => "a string",
        _ => return None,
    };
    Some(format!("expected {expected}"))
}

fn declared_at(script: &Analysis, id: Id) -> Option<&Binding> {
    script.binding_at(id).map(|binding| script.binding(binding)).filter(|binding| binding.site == id)
}

fn of_node(script: &Analysis, id: Id, allowed: Option<Features>, since: Id) -> Option<String> {
    let node = script.node(id);
    match (declared_at(script, id), node.head()) {
        (Some(binding), _) => of_declaration(script, binding, allowed),
        (_, Some("!")) if script.sort(id).is_some() => of_attributes(node),
        (_, Some("match")) if script.sort(id).is_some() => of_match(script, id),
        _ if is_ambiguous(script, id, since) => {
            Some(format!("`{node}` is declared with several sorts: write (as {node} SORT)"))
        }
        _ => None,
    }
}

fn of_declaration(script: &Analysis, binding: &Binding, allowed: Option<Features>) -> Option<String> {
    let node = script.node(binding.site);
    let body_sort = binding.body.and_then(|body| script.sort(body));
    let complaint = match binding.kind {
        BindingKind::Pattern if node.is("_") => return None,
        _ if !is_legal_symbol(node) => "is not a symbol of SMT-LIB",
        kind if !kind.is_local() && is_predefined(binding, allowed) => "is predefined",
        BindingKind::Defined if binding.sort == Some(Sort::Real) && body_sort == Some(&Sort::Int) => {
            "is Real, but its body is Int"
        }
        BindingKind::Label if binding.body.is_some_and(|body| has_quantified_name(script, body)) => {
            "names a term with a bound variable"
        }
        BindingKind::Datatype if !has_base_case(script, binding) => "has no finite value",
        _ => return None,
    };
    Some(format!("`{}` {complaint}", excerpt(node.text()?, 60)))
}

fn is_legal_symbol(node: &Node) -> bool {
    // z3 also takes a comma, and of the reserved words all but these.
    let is_plain = |text: &str| text != "_" && text != "as" && is_simple_symbol(&format!("x{}", text.replace(',', "")));
    node.text().is_some_and(|text| text.starts_with('|') || is_plain(text))
}

fn is_predefined(binding: &Binding, allowed: Option<Features>) -> bool {
    let is_in_logic = |sort: &Sort| allowed.is_none_or(|allowed| allowed.contains(Features::of_sort(sort)));
    if binding.kind.is_sort() {
        let is_basic = |sort: &Sort| matches!(sort, Sort::Bool | Sort::Int | Sort::Real | Sort::String);
        return Sort::named(binding.name.name()).is_some_and(|sort| is_basic(&sort) && is_in_logic(&sort));
    }
    let Some(op) = Op::named(binding.name.name()).filter(|op| op.name() == binding.name.name()) else { return false };
    let has_same_signature = op.info().portable
        && binding.arguments.iter().chain([&binding.sort]).all(|sort| sort.as_ref().is_some_and(is_in_logic))
        && op.check(&[], &binding.arguments).is_ok_and(|fit| fit.sort == binding.sort);
    let is_common = op.info().theory == Theory::Core || allowed.is_none();
    (is_common && has_same_signature) || matches!(op, Op::True | Op::False | Op::And | Op::Or | Op::Xor | Op::Distinct)
}

/// Looks only at the start of the term, so that nested labels do not make checking quadratic.
fn has_quantified_name(script: &Analysis, term: Id) -> bool {
    let mut bindings = script.span(term).take(200).filter_map(|id| script.binding_at(id)).map(|it| script.binding(it));
    bindings.any(|binding| binding.kind == BindingKind::Quantified && binding.site < term)
}

/// Whether some constructor has no field of the datatype itself.
fn has_base_case(script: &Analysis, datatype: &Binding) -> bool {
    let is_codatatype = script.node(datatype.scope.start).head().is_some_and(|head| head.contains("codatatype"));
    is_codatatype || datatype.members.iter().any(|&it| !script.binding(it).arguments.contains(&datatype.sort))
}

/// Declarations before `since` do not count.
fn is_ambiguous(script: &Analysis, id: Id, since: Id) -> bool {
    let Some(own) = script.binding_at(id).map(|binding| script.binding(binding)) else { return false };
    let namesakes = script.bindings_named(own.name.name());
    let is_rival = |other: &Binding| {
        other.is_free_constant() && other.site > since && other.scope.contains(&id) && other.sort != own.sort
    };
    own.is_free_constant()
        && script.sort(id).is_some()
        && !script.node(id).is_list()
        && namesakes.iter().take(MAX_NAMESAKES).any(|&other| is_rival(script.binding(other)))
}

fn of_attributes(annotation: &Node) -> Option<String> {
    let attributes = annotation.items().get(2..)?;
    if attributes.first()?.kind() != Some(AtomKind::Keyword) {
        return Some("expected a :KEYWORD after the annotated term".into());
    }
    attributes.last()?.is(":named").then(|| "expected a name after :named".into())
}

fn of_match(script: &Analysis, id: Id) -> Option<String> {
    let sort = script.sort(script.child(id, 1)?)?;
    if !matches!(sort, Sort::Declared(_)) {
        return Some(format!("`match` needs a datatype, not {sort}"));
    }
    let heads = script.children(script.child(id, 2)?).map(|case| script.child(case + 1, 0).unwrap_or(case + 1));
    let covered: FxHashSet<_> = heads.filter_map(|head| script.binding_at(head)).collect();
    if covered.iter().any(|&binding| script.binding(binding).kind == BindingKind::Pattern) {
        return None;
    }
    let missing = script.datatype(sort)?.members.iter().find(|constructor| !covered.contains(constructor))?;
    Some(format!("`match` has no case for `{}`", script.binding(*missing).name))
}

/// What this node surely needs of the logic. Solvers let much else pass.
fn needed_at(script: &Analysis, id: Id) -> Features {
    let is_unknown = |&factor: &Id| script.binding_at(factor).is_some_and(|it| script.binding(it).is_free_constant());
    match declared_at(script, id) {
        Some(binding) if binding.kind == BindingKind::Declared => {
            let own = if binding.arguments.is_empty() { Features::default() } else { Features::UNINTERPRETED };
            binding.arguments.iter().chain([&binding.sort]).flatten().fold(own, |all, it| all | Features::of_sort(it))
        }
        _ if !script.node(id).is_list() || script.sort(id).is_none() => Features::default(),
        _ if matches!(script.node(id).head(), Some("forall" | "exists")) => Features::QUANTIFIERS,
        _ if script.op(id) == Some(Op::Mul) && script.arguments(id).filter(is_unknown).count() > 1 => {
            Features::NONLINEAR
        }
        _ => Features::default(),
    }
}
