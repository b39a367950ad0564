//! A query with a model's values written in. Whatever satisfies that also satisfies the query.

use rustc_hash::FxHashMap;

use super::test_case::TestCase;
use crate::eval::{Evaluator, Model};
use crate::smtlib::{Binding, Node, Op, Script, outline, reader};

/// A larger term is hardly a value.
const MAX_VALUE_NODES: usize = 40;

/// The values of the constants, asserted before the last query; `None` if there are none.
pub fn with_values_asserted(case: &TestCase, model: &Model) -> Option<Script> {
    with_asserted(case, model.pins(&case.formulas))
}

/// The same for the constants that stand in this formula.
pub fn with_values_of(formula: &Node, case: &TestCase, model: &Model) -> Option<Script> {
    let is_in_formula = |pin: &Node| pin.items().get(1).is_some_and(|name| formula.walk().any(|part| part == name));
    with_asserted(case, model.pins(&case.formulas).into_iter().filter(is_in_formula).collect())
}

/// The values that the last query's own equations give to constants. Every model of it has them.
pub fn asserted_values(case: &TestCase) -> Model {
    let (formulas, mut model) = (&case.formulas, Model::default());
    for equation in case.query().formulas.into_iter().filter(|&id| formulas.op(id) == Some(Op::Eq)) {
        let [name, term] = formulas.arguments(equation).collect::<Vec<_>>()[..] else { continue };
        let constant = formulas.binding_at(name).map(|it| formulas.binding(it));
        let is_unambiguous = |it: &&Binding| formulas.bindings_named(it.name.name()).len() == 1;
        if let Some(constant) = constant.filter(|it| it.is_free_constant()).filter(is_unambiguous)
            && let Some(sort) = formulas.sort(name).filter(|&sort| formulas.sort(term) == Some(sort))
            && formulas.node(term).count() <= MAX_VALUE_NODES
            && let Ok(value) = Evaluator::certain(formulas, &Model::default()).value(term)
            && let Some(value) = value.to_term(sort)
        {
            model = model.with_constant(&constant.name, sort, value);
        }
    }
    model
}

fn with_asserted(case: &TestCase, pins: Vec<Node>) -> Option<Script> {
    let last = case.script.commands().iter().rposition(outline::is_query)?;
    let (before, after) = case.script.commands().split_at(last);
    let pins: Vec<Node> = pins.into_iter().map(|pin| Node::call("assert", [pin])).collect();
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
    fn only_an_equation_in_force_gives_a_constant_a_value_and_only_a_certain_one() {
        let text = "(declare-const a Int)(declare-const b Int)(declare-const c Int)(declare-const d Int)\
            (push 1)(assert (= b 1))(pop 1)(assert (= a (- 2)))(assert (= c (div 1 0)))(assert (not (= d 3)))(check-sat)";
        let case = TestCase::new(&reader::parse(text).unwrap());
        assert_eq!(
            asserted_values(&case).to_string(),
            Model::parse("((define-fun a () Int (- 2)))").unwrap().to_string()
        );
    }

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
