//! Scripts that ask for more than their answers: for models, statistics and the reasons of unknowns.

use crate::smtlib::{Node, Script, outline};

pub(super) fn produce_models() -> Node {
    Node::call("set-option", [Node::atom(":produce-models"), Node::atom("true")])
}

pub(super) fn get_model() -> Node {
    Node::call("get-model", [])
}

pub(super) fn get_reason() -> Node {
    Node::call("get-info", [Node::atom(":reason-unknown")])
}

pub(super) fn get_statistics() -> Node {
    Node::call("get-info", [Node::atom(":all-statistics")])
}

pub fn with_statistics_request(script: &Script) -> Script {
    Script::new(script.commands().iter().cloned().chain([get_statistics()]))
}

pub fn with_reason_requests(script: &Script) -> Script {
    let asking = |command: &Node| std::iter::once(command.clone()).chain(outline::is_query(command).then(get_reason));
    Script::new(script.commands().iter().flat_map(asking))
}

pub(super) fn is_models_option(command: &Node) -> bool {
    command.head() == Some("set-option") && command.items().get(1).is_some_and(|name| name.is(":produce-models"))
}

/// The script with models turned on, and `get-model` after each query that is wanted and lacks one.
pub fn with_model_requests(script: &Script, is_wanted: impl Fn(usize) -> bool) -> Script {
    let (mut commands, mut query) = (vec![produce_models()], 0);
    let mut rest = script.commands().iter().filter(|command| !is_models_option(command)).peekable();
    while let Some(command) = rest.next() {
        commands.push(command.clone());
        if command.head() == Some("reset") {
            commands.push(produce_models());
        } else if outline::is_query(command) {
            commands.extend((is_wanted(query) && rest.peek() != Some(&&get_model())).then(get_model));
            query += 1;
        }
    }
    Script::new(commands)
}

/// The script with a request for the model of its last query. What precedes its last `reset` stays as it is.
pub fn with_model_request(script: &Script) -> Script {
    let part = outline::last_part(script);
    let earlier = &script.commands()[..script.commands().len() - part.commands().len()];
    let queries = part.commands().iter().filter(|command| outline::is_query(command)).count();
    let asking = with_model_requests(&part, |query| query + 1 == queries);
    Script::new(earlier.iter().chain(asking.commands()).cloned())
}
