//! A command after a script's last query, with the solver's response and all that is in force there.

use crate::eval::Model;
use crate::oracle::observation::Observation;
use crate::smtlib::{Answer, Node, Script, outline, reader};
use crate::solver::Profile;

pub struct Exchange<'a> {
    pub command: &'a Node,
    pub response: Node,
    /// The commands before it.
    pub earlier: &'a [Node],
    pub query: &'a Node,
    /// Unknown once anything but a question has followed the query.
    pub answer: Answer,
    /// The one that the solver has printed for the query.
    pub model: Option<Model>,
    pub profile: &'a Profile,
    /// The logic, the declarations and the definitions.
    pub declarations: Vec<Node>,
    pub assertions: Vec<Node>,
}

fn responds(command: &Node) -> bool {
    command.head().is_some_and(|name| {
        name.starts_with("get-") || matches!(name, "simplify" | "apply" | "eval" | "echo" | "display")
    })
}

impl<'a> Exchange<'a> {
    /// None unless each command has one response. `has_unasked_model` if the run may have put a model before them.
    pub fn all(commands: &'a [Node], seen: &'a Observation, has_unasked_model: bool) -> Option<Vec<Exchange<'a>>> {
        let abilities = &seen.solver.abilities;
        let last = commands.iter().rposition(outline::is_query).filter(|_| seen.answer != Answer::Unknown)?;
        let asking: Vec<usize> = (last..commands.len()).filter(|&position| responds(&commands[position])).collect();
        let is_readable = abilities.escapes_in_models || !seen.tail.contains('\\');
        let printed = reader::parse(&seen.tail).ok().filter(|_| is_readable)?;
        let printed: Vec<&Node> = printed.commands().iter().filter(|item| !item.is("success")).collect();
        let unasked =
            printed.len().checked_sub(asking.len()).filter(|&extra| extra <= usize::from(has_unasked_model))?;
        // A run that was cut short has lost its last responses, and that model must not make up for one.
        let starts_with_model = seen.model.is_some() || printed.first().is_some_and(|it| it.head() == Some("error"));
        let asks_for_model = asking.first().is_some_and(|&first| commands[first].head() == Some("get-model"));
        if has_unasked_model && unasked == 0 && (seen.crash.is_some() || (starts_with_model && !asks_for_model)) {
            return None;
        }
        let pairs = || asking.iter().copied().zip(&printed[unasked..]);

        let model = pairs().find(|&(position, _)| commands[position].head() == Some("get-model"));
        let model = seen.model.clone().or_else(|| seen.solver.model_in(&model?.1.to_string()));
        let exchange = |(position, response): (usize, &&Node)| {
            let earlier = &commands[..position];
            let flat = outline::flattened(&Script::new(earlier.iter().cloned().chain([Node::call("check-sat", [])])))?;
            let (assertions, declarations): (Vec<&Node>, _) =
                flat.commands().split_last()?.1.iter().partition(|command| command.head() == Some("assert"));
            Some(Exchange {
                command: &commands[position],
                response: abilities
                    .dialect
                    .standardize(&Script::new([(*response).clone()]))
                    .commands()
                    .first()?
                    .clone(),
                earlier,
                query: &commands[last],
                answer: if earlier[last + 1..].iter().all(responds) { seen.answer } else { Answer::Unknown },
                model: model.clone(),
                profile: &abilities.profile,
                declarations: declarations.into_iter().cloned().collect(),
                assertions: assertions.iter().filter_map(|command| command.items().get(1).cloned()).collect(),
            })
        };
        // The script may have a symbol of the same name, and the response does not say which is meant.
        let has_own_word = |node: &Node| node.walk().filter_map(Node::name).any(|it| abilities.profile.is_own_word(it));
        let pairs = pairs().filter(|(_, response)| response.head() != Some("error") && !has_own_word(response));
        Some(pairs.filter_map(exchange).collect())
    }

    /// Whether the term is a value: a name of the script's in it would be one of the solver's own words.
    pub fn is_value(&self, term: &Node) -> bool {
        let constants =
            self.declarations.iter().filter(|it| matches!(it.head(), Some("declare-const" | "declare-fun")));
        constants.filter_map(|it| it.items().get(1)?.name()).all(|name| term.walk().all(|it| it.name() != Some(name)))
    }

    /// A script that asks for just these formulas.
    pub fn query_of(&self, formulas: Vec<Node>) -> Script {
        let assertions = formulas.into_iter().map(|formula| Node::call("assert", [formula]));
        Script::new(self.declarations.iter().cloned().chain(assertions).chain([Node::call("check-sat", [])]))
    }

    /// The assertions, and then these.
    pub fn assertions_and(&self, more: impl IntoIterator<Item = Node>) -> Vec<Node> {
        self.assertions.iter().cloned().chain(more).collect()
    }
}
