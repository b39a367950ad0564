//! What a warm process has been sent, and which scripts may follow each other without a `reset`.

use super::requests::is_models_option;
use crate::smtlib::{Node, Script, outline};

/// One script as its process got it, with our requests.
#[derive(Clone)]
pub struct Sent {
    pub(super) script: Script,
    /// The `pop` that came after it in the place of a `reset`.
    pub(super) pop: Option<Node>,
}

/// What can be said only once between two resets.
pub(super) fn is_head(command: &Node) -> bool {
    command.head() == Some("set-logic") || is_models_option(command)
}

/// The levels that are open at the script's end, if it does nothing outside a `push` but set its logic.
/// A `pop` then undoes it, which costs a solver far less than a `reset`.
pub(super) fn open_levels(script: &Script) -> Option<u32> {
    let (mut level, mut has_pushed) = (0u32, false);
    for command in script.commands().iter().skip_while(|command| is_head(command)) {
        let levels = || command.items().get(1)?.as_u32();
        match command.head()? {
            "push" => (level, has_pushed) = (level.checked_add(levels()?)?, true),
            "pop" => level = level.checked_sub(levels()?)?,
            "assert" | "check-sat" | "check-sat-assuming" if level > 0 => {}
            _ if level > 0 && outline::is_declaration(command) => {}
            _ => return None,
        }
    }
    has_pushed.then_some(level)
}

/// The script after those that its process had been sent before. `None` if there are none.
pub fn transcript(history: &[Sent], script: &Script) -> Option<Script> {
    let (mut commands, mut has_head) = (Vec::new(), false);
    let mut add = |script: &Script, end: Option<&Option<Node>>| {
        commands.extend(script.commands().iter().filter(|command| !(has_head && is_head(command))).cloned());
        commands.extend(end.map(|pop| pop.clone().unwrap_or_else(|| Node::call("reset", []))));
        has_head = end.is_some_and(Option::is_some);
    };
    history.iter().for_each(|sent| add(&sent.script, Some(&sent.pop)));
    add(script, None);
    (!history.is_empty()).then(|| Script::new(commands))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smtlib::reader;

    fn script(text: &str) -> Script {
        reader::parse(text).unwrap()
    }

    #[test]
    fn only_what_a_pop_undoes_may_go_without_a_reset() {
        let levels = |text: &str| open_levels(&script(text));
        assert_eq!(levels("(set-logic L)(push 1)(declare-const a Bool)(push 2)(assert a)(check-sat)"), Some(3));
        assert_eq!(levels("(push 1)(check-sat)(pop 1)(push 1)(check-sat)(pop 1)"), Some(0));
        for lasting in ["(declare-const a Bool)(push 1)", "(push 1)(pop 1)(assert a)", "(push 1)(maximize a)", ""] {
            assert_eq!(levels(lasting), None, "{lasting}");
        }
    }

    #[test]
    fn a_transcript_sets_the_logic_once_between_two_resets() {
        let sent = |text: &str, pop: Option<&str>| Sent {
            script: script(text),
            pop: pop.map(|pop| script(pop).commands()[0].clone()),
        };
        let history = [sent("(set-logic K)(a)", None), sent("(set-logic L)(push 1)(b)", Some("(pop 1)"))];
        assert_eq!(
            transcript(&history, &script("(set-logic L)(push 1)(c)")),
            Some(script("(set-logic K)(a)(reset)(set-logic L)(push 1)(b)(pop 1)(push 1)(c)"))
        );
    }
}
