//! A formula in the making: its terms, values for its symbols, and the script that declares what is used.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::definitions::{self, definition};
use super::palette::Palette;
use super::symbols::{Function, Symbols};
use super::systems;
use super::terms::{Sorted, Terms, number};
use crate::eval::{Evaluator, Model};
use crate::mutate::formula::{Body, Parts, declaration};
use crate::mutate::random::Random;
use crate::smtlib::{Analysis, Id, Node, Op, Script, Sort};

pub struct Draft<'a> {
    pub terms: Terms<'a>,
    definitions: Vec<Node>,
    depth: u32,
    /// If there are any, the formulas are clauses over these, which makes a solver search and backtrack.
    atoms: Vec<Node>,
    /// How many assertions the formula should have.
    pub length: usize,
}

/// A value for a declared symbol. A constant has no parameters.
pub struct Meaning {
    pub function: Function,
    pub parameters: Vec<Sorted>,
    pub body: Node,
}

/// Terms with values drawn for their symbols, ready to be evaluated.
pub struct Trial {
    pub analysis: Analysis,
    /// Where each term stands in the analysis.
    pub places: Vec<Id>,
    pub meanings: Vec<Meaning>,
    pub model: Model,
}

impl<'a> Draft<'a> {
    pub fn new(palette: &'a Palette, prefix: &str, random: &'a mut Random) -> Option<Draft<'a>> {
        let symbols = Symbols::draw(palette, prefix, random)?;
        let &(depth, most) = [(2, 8), (3, 4), (3, 6), (4, 3)].choose(random)?;
        let length = random.random_range(most / 2..=most);
        let mut terms = Terms::new(palette, symbols, random);
        let definitions = definitions::draw(&mut terms);
        let count = if terms.chance(1, 4) { terms.random.random_range(4..=8) } else { 0 };
        let atoms: Vec<Node> = match palette.system {
            Some(system) => systems::atoms(system, &mut terms)?,
            None => (0..count).map(|_| terms.formula(depth.min(3) - u32::from(count > 5))).collect::<Option<_>>()?,
        };
        let least = if palette.system.is_some() { atoms.len() * 3 / 2 } else { atoms.len() };
        Some(Draft { terms, definitions, depth, atoms, length: length.max(least) })
    }

    pub fn formula(&mut self) -> Option<Node> {
        if self.atoms.is_empty() {
            return self.terms.formula(self.depth);
        }
        let random = &mut *self.terms.random;
        let width = *[1, 2, 2, 2, 3].choose(random)?;
        let atoms: Vec<Node> = self.atoms.choose_multiple(random, width).cloned().collect();
        let literals = atoms.into_iter().map(|atom| if random.random() { Op::Not.of([atom]) } else { atom });
        let literals: Vec<Node> = literals.collect();
        [Op::Or, Op::Or, Op::Or, Op::Xor].choose(random)?.join(literals)
    }

    /// A formula or, one time in `odds`, a term of another sort, whose exact value says more than a truth value.
    pub fn subject(&mut self, odds: u32) -> Option<Sorted> {
        if self.terms.palette.system.is_some() || !self.terms.chance(1, odds) {
            return Some((self.formula()?, Sort::Bool));
        }
        let sort = self.terms.sort()?;
        Some((self.terms.term(&sort, self.depth - 1)?, sort))
    }

    pub fn trial(&mut self, subjects: &[Sorted]) -> Option<Trial> {
        // `let` takes a term of any sort.
        let held = |(term, _): &Sorted| {
            Node::call("let", [Node::list([Node::list([Node::atom("v_"), term.clone()])]), Op::True.atom()])
        };
        let parts = self.parts(subjects.iter().map(held).collect());
        let assertions = parts.formulas.into_iter().map(|formula| Node::call("assert", [formula]));
        let script = Script::new(parts.declarations.into_iter().chain(parts.definitions).chain(assertions));
        let analysis = Analysis::of(&script);
        let assertions = analysis.commands().filter(|&id| analysis.node(id).head() == Some("assert"));
        let place = |command: Id| [1, 1, 0, 1].into_iter().try_fold(command, |id, step| analysis.child(id, step));
        let places = assertions.map(place).collect::<Option<_>>()?;

        let symbols = &self.terms.symbols;
        let is_used =
            |function: &&Function| function.name.name().is_some_and(|it| !analysis.bindings_named(it).is_empty());
        let unvalued: Vec<Function> =
            symbols.constants.iter().chain(&symbols.functions).filter(is_used).cloned().collect();
        let mut meanings: Vec<Meaning> = Vec::new();
        for function in unvalued {
            meanings.push(self.meaning(function, &meanings)?);
        }
        let model = self.model(&meanings);
        analysis.faults().is_empty().then_some(Trial { analysis, places, meanings, model })
    }

    fn meaning(&mut self, function: Function, earlier: &[Meaning]) -> Option<Meaning> {
        let parameters = self.terms.variables(&function.arguments);
        let alike = |other: &&Meaning| other.parameters.is_empty() && other.function.result == function.result;
        // Equal values are a boundary too.
        let mut body = match (earlier.iter().rfind(alike), self.terms.palette.range.clone()) {
            (Some(other), _) if self.terms.chance(1, 5) => other.body.clone(),
            (_, Some(range)) if function.result == Sort::Int => {
                number(self.terms.random.random_range(range), &Sort::Int)
            }
            _ => self.terms.value(&function.result)?,
        };
        for (name, sort) in &parameters {
            let is_special = Op::Eq.of([name.clone(), self.terms.value(sort)?]);
            let (special, usual) = (self.terms.value(&function.result)?, body);
            let usual = if *sort == function.result && self.terms.chance(1, 2) { name.clone() } else { usual };
            body = Op::Ite.of([is_special, special, usual]);
        }
        Some(Meaning { function, parameters, body })
    }

    fn model(&self, meanings: &[Meaning]) -> Model {
        let element = |element: &Function| {
            let name = Node::symbol(&format!("@{}", element.name.name().unwrap_or_default()));
            definition("define-fun", element, &[], Node::call("as", [name, element.result.to_node()]))
        };
        let meaning = |it: &Meaning| definition("define-fun", &it.function, &it.parameters, it.body.clone());
        let elements = self.terms.symbols.elements.iter().map(element);
        Model::default().extended(&elements.chain(meanings.iter().map(meaning)).collect::<Vec<_>>())
    }

    /// The term's value, if it has one that may be written in a formula.
    pub fn written_value(&self, evaluator: &mut Evaluator, place: Id, sort: &Sort) -> Option<Node> {
        const MAX_BYTES: usize = 400;
        const MAX_STEPS: u64 = 6_000;
        let value = evaluator
            .value_within(place, MAX_STEPS)
            .ok()?
            .to_model_term(sort)
            .filter(|value| value.bytes() <= MAX_BYTES)?;
        let element = |_, node: &Node| match node.items() {
            [head, name, _] if head.is("as") => Some(Node::symbol(name.name()?.strip_prefix('@')?)),
            _ => None,
        };
        let value = if self.terms.symbols.elements.is_empty() { value } else { value.rewritten(0, element) };
        self.terms.palette.allowance.has_value(&value).then_some(value)
    }

    /// `None` if the formulas are not within the scope after all.
    pub fn body(&self, formulas: Vec<Node>) -> Option<Arc<Body>> {
        let mut parts = (!formulas.is_empty()).then(|| self.parts(formulas))?;
        parts.formulas.splice(..0, self.bounds(&parts.declarations));
        Some(parts.into_body()).filter(|body| self.terms.palette.allowance.admits(body))
    }

    /// They keep the declared integer constants within the palette's range.
    fn bounds(&self, declarations: &[Node]) -> Vec<Node> {
        let Some(range) = &self.terms.palette.range else { return Vec::new() };
        let [low, high] = [range.start(), range.end()].map(|&bound| number(bound, &Sort::Int));
        let is_declared = |name: &&Node| declarations.contains(&declaration((*name).clone(), &[], &Sort::Int));
        let names = self.terms.symbols.constants.iter().map(|constant| &constant.name).filter(is_declared);
        names.flat_map(|it| [Op::Le.of([low.clone(), it.clone()]), Op::Le.of([it.clone(), high.clone()])]).collect()
    }

    fn parts(&self, formulas: Vec<Node>) -> Parts {
        fn names(node: &Node) -> impl Iterator<Item = u64> {
            node.walk().filter(|part| !part.is_list() && part.spelled_op().is_none()).map(Node::fingerprint)
        }
        let mut used: FxHashSet<u64> = formulas.iter().flat_map(names).collect();
        let mut definitions = Vec::new();
        for command in self.definitions.iter().rev() {
            if command.items().get(1).is_some_and(|name| used.contains(&name.fingerprint())) {
                used.extend(names(command));
                definitions.insert(0, command.clone());
            }
        }

        let symbols = &self.terms.symbols;
        let declared = symbols.elements.iter().chain(&symbols.constants).chain(&symbols.functions);
        let declared = declared.filter(|symbol| used.contains(&symbol.name.fingerprint()));
        let declared = declared.map(|symbol| declaration(symbol.name.clone(), &symbol.arguments, &symbol.result));
        Parts {
            declarations: symbols.sort_declarations.iter().cloned().chain(declared).collect(),
            definitions,
            formulas,
        }
    }
}
