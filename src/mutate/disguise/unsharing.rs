//! Puts the terms that `let` and `define-fun` have named back in their places.

use rand::Rng;

use crate::mutate::formula::Body;
use crate::mutate::random::Random;
use crate::smtlib::{Analysis, BindingKind, Edit, Id, Node, Script};

/// How many nodes a script may gain.
const MAX_GROWTH: usize = 5000;

pub fn inlined(body: &Body, random: &mut Random) -> Option<Script> {
    let analysis = &body.analysis;
    // An integer that is passed for a real would stay an integer under `let`.
    (analysis.coercions() == 0).then_some(())?;
    let (mut edits, mut growth) = (Vec::new(), 0);
    for &id in body.places() {
        if let Some(meaning) = meaning(analysis, id).filter(|it| random.random() && !it.walk().any(|part| part.is("!")))
        {
            growth += meaning.count();
            if growth > MAX_GROWTH {
                break;
            }
            edits.push(Edit::replace(id, meaning));
        }
    }
    (!edits.is_empty()).then(|| body.script().edited(&edits))
}

/// What the name or the call at this place stands for, if that can be written here.
fn meaning(analysis: &Analysis, id: Id) -> Option<Node> {
    let (head, arguments) = analysis.node(id).items().split_first().map_or((id, &[][..]), |(_, rest)| (id + 1, rest));
    let binding = analysis.binding(analysis.binding_at(head).filter(|_| !analysis.node(head).is_list())?);
    let term = binding.body.filter(|_| matches!(binding.kind, BindingKind::Let | BindingKind::Defined))?;
    let is_kept = |(_, used): (Id, _)| binding.members.contains(&used) || analysis.is_visible(used, id);
    if arguments.len() != binding.members.len() || !analysis.free_uses(term).all(is_kept) {
        return None;
    }

    let bind =
        |(&parameter, argument): (_, &Node)| Node::list([analysis.binding(parameter).name.node(), argument.clone()]);
    let (binders, term) = (Node::list(binding.members.iter().zip(arguments).map(bind)), analysis.node(term).clone());
    Some(if arguments.is_empty() { term } else { Node::call("let", [binders, term]) })
}
