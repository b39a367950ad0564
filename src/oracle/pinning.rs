//! A query with a model's values written in. Whatever satisfies that also satisfies the query.

use rustc_hash::FxHashMap;

use super::test_case::TestCase;
use crate::eval::Model;
use crate::smtlib::{Node, Op, Script, outline, reader};

/// The values of the constants, asserted before the last query; `None` if there are none.
pub fn with_values_asserted(case: &TestCase, model: &Model) -> Option<Script> {
    let last = case.script.commands().iter().rposition(outline::is_query)?;
    let (before, after) = case.script.commands().split_at(last);
    let pins: Vec<Node> = model.pins(&case.formulas).into_iter().map(|pin| Node::call("assert", [pin])).collect();
    (!pins.is_empty()).then(|| Script::new(before.iter().chain(&pins).chain(after).cloned()))
}

/// The model's definitions in the place of the declarations, also of functions and of sorts that only the
/// solver knows; `None` if there are none.
pub fn with_definitions(case: &TestCase, model: &Model) -> Option<Script> {
    let entries = reader::parse(&model.to_string()).ok()?.commands().first()?.items().to_vec();
    let named = |name: &Node| -> Vec<&Node> {
        entries
            .iter()
            .filter(|entry| entry.head() == Some("define-fun") && entry.items().get(1) == Some(name))
            .collect()
    };
    let refers_to_entry =
        |entry: &Node| entry.items().last().is_some_and(|body| body.walk().any(|it| !named(it).is_empty()));

    let (flat, mut elements) = (outline::flattened(&case.script)?, Elements::default());
    let mut commands = Vec::new();
    for command in flat.commands() {
        let declared =
            command.items().get(1).filter(|_| matches!(command.head(), Some("declare-fun" | "declare-const")));
        match declared.map(named).as_deref() {
            Some(&[entry]) if !refers_to_entry(entry) && case.formulas.bindings_named(declared?.name()?).len() == 1 => {
                let definition = entry.rewritten(0, |_, node| elements.constant_for(node, &mut commands));
                commands.push(definition);
            }
            _ => commands.push(command.clone()),
        }
    }
    let query = commands.pop()?;
    // The script's options may be what lets the solver read it at all.
    let part = outline::last_part(&case.script);
    let options = part.commands().iter().filter(|command| command.head() == Some("set-option")).cloned();
    (commands != flat.commands()[..flat.commands().len() - 1])
        .then(|| Script::new(options.chain(commands).chain(elements.all_differ()).chain([query])))
}

/// The constants that stand for the abstract values of each sort.
#[derive(Default)]
struct Elements(FxHashMap<Node, Vec<Node>>);

impl Elements {
    /// For `(as @name Sort)`. A constant is declared when it is first met.
    fn constant_for(&mut self, node: &Node, commands: &mut Vec<Node>) -> Option<Node> {
        let [head, name, sort] = node.items() else { return None };
        let constant = Node::symbol(&format!("element!{}", name.name()?.strip_prefix('@').filter(|_| head.is("as"))?));
        let known = self.0.entry(sort.clone()).or_default();
        if !known.contains(&constant) {
            known.push(constant.clone());
            commands.push(Node::call("declare-const", [constant.clone(), sort.clone()]));
        }
        Some(constant)
    }

    fn all_differ(self) -> impl Iterator<Item = Node> {
        self.0.into_values().filter(|all| all.len() > 1).map(|all| Node::call("assert", [Op::Distinct.of(all)]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_and_abstract_values_are_written_in() {
        let text = "(declare-sort U 0)(declare-fun f (U) Int)(declare-const u U)(assert (> (f u) 0))(check-sat)";
        let model = "((define-fun f ((x U)) Int (ite (= x (as @U_1 U)) 1 0)) (define-fun u () U (as @U_0 U)))";
        let pinned = with_definitions(&TestCase::new(&reader::parse(text).unwrap()), &Model::parse(model).unwrap());
        let expected = "(declare-sort U 0)(declare-const element!U_1 U)(define-fun f ((x U)) Int (ite (= x element!U_1) 1 0))\
            (declare-const element!U_0 U)(define-fun u () U element!U_0)(assert (> (f u) 0))\
            (assert (distinct element!U_1 element!U_0))(check-sat)";
        assert_eq!(pinned.unwrap().to_string().replace('\n', ""), expected);
    }
}
