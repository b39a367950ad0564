//! Decides a query by trying every value of its symbols, where they have few.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::domains::{Count, Domains, Universes};
use super::judgement::{Judgement, check_query};
use super::limits::Work;
use super::model::Model;
use super::values::Value;
use crate::smtlib::{Analysis, Binding, BindingKind, Node, Op, Query, Sort};

#[derive(Clone, Debug)]
pub enum Enumerated {
    Sat(Model),
    Unsat,
    Unknown,
}

/// A declared symbol as a table with a cell for each tuple of arguments. A constant has one cell.
struct Table<'a> {
    symbol: &'a Binding,
    parameters: Node,
    sort: Node,
    /// For each cell, the tests on the parameters that lead to it.
    cells: Vec<Vec<Node>>,
    values: Vec<Node>,
}

/// Certain answers only. Symbols that would make more than `most_assignments` get no value, which
/// leaves the answer unknown unless it does not depend on them.
pub fn enumerate(script: &Analysis, query: &Query, most_assignments: u64) -> Enumerated {
    let symbols = symbols_of(script, query);
    let mut names = FxHashSet::default();
    // A model could not tell namesakes apart.
    if most_assignments == 0 || !symbols.iter().all(|symbol| names.insert(&symbol.name)) {
        return Enumerated::Unknown;
    }

    let (blank, work) = (Model::default(), Work::new());
    let domains = Domains::new(script, &blank, Universes::Unsure);
    let (mut tables, mut assignments) = (Vec::new(), 1u64);
    for &symbol in &symbols {
        if let Some((table, count)) = Table::new(symbol, most_assignments / assignments, &domains, &work) {
            tables.push(table);
            assignments *= count;
        }
    }

    let mut is_certain = true;
    for mut digits in 0..assignments {
        let definitions: Vec<Node> = tables.iter().map(|table| table.definition(&mut digits)).collect();
        let model = blank.extended(&definitions);
        match check_query(script, query, &model) {
            Judgement::Valid => return Enumerated::Sat(model.completed(script)),
            Judgement::Invalid { .. } => {}
            Judgement::Unknown(_) if tables.len() < symbols.len() => return Enumerated::Unknown,
            Judgement::Unknown(_) => is_certain = false,
        }
    }
    if is_certain { Enumerated::Unsat } else { Enumerated::Unknown }
}

/// The declared symbols that the query's formulas use, also through definitions.
fn symbols_of<'a>(script: &'a Analysis, query: &Query) -> Vec<&'a Binding> {
    let (mut pending, mut seen, mut symbols) = (query.formulas.clone(), FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        for binding in script.span(term).filter_map(|id| script.binding_at(id)).filter(|&it| seen.insert(it)) {
            let binding = script.binding(binding);
            match binding.kind {
                BindingKind::Declared => symbols.push(binding),
                BindingKind::Defined | BindingKind::Recursive | BindingKind::Label => pending.extend(binding.body),
                _ => {}
            }
        }
    }
    symbols
}

impl<'a> Table<'a> {
    /// With the number of ways to fill it, which is from 1 to `most`.
    fn new(symbol: &'a Binding, most: u64, domains: &Domains, work: &Work) -> Option<(Table<'a>, u64)> {
        // With two values or more for each cell, no more cells could be counted.
        const MAX_CELLS: u64 = 64;
        let values_of = |sort: &Sort, most: u64| {
            let is_few = matches!(domains.count(sort, work), Ok(Count::Finite(count)) if count <= most);
            let values: Rc<[Value]> = is_few.then(|| domains.values(sort, work).ok())??;
            values.iter().map(|value| value.to_term(sort)).collect::<Option<Vec<Node>>>().filter(|it| !it.is_empty())
        };
        let sort = symbol.sort.as_ref()?;
        let values = values_of(sort, most)?;

        let (mut parameters, mut cells) = (Vec::new(), vec![Vec::new()]);
        for (position, sort) in symbol.arguments.iter().enumerate() {
            let (name, sort) = (Node::symbol(&format!("x!{position}")), sort.as_ref()?);
            let keys = values_of(sort, MAX_CELLS / cells.len() as u64)?;
            let longer = |tests: &[Node], key: &Node| [tests, &[Op::Eq.of([name.clone(), key.clone()])]].concat();
            cells = cells.iter().flat_map(|tests| keys.iter().map(|key| longer(tests, key))).collect();
            parameters.push(Node::list([name, sort.to_node()]));
        }

        let count = (values.len() as u64).checked_pow(u32::try_from(cells.len()).ok()?).filter(|&it| it <= most)?;
        Some((Table { symbol, parameters: Node::list(parameters), sort: sort.to_node(), cells, values }, count))
    }

    /// Takes the digits that it needs from the number of an assignment.
    fn definition(&self, digits: &mut u64) -> Node {
        let mut next = || {
            let base = self.values.len() as u64;
            let value = self.values[(*digits % base) as usize].clone();
            *digits /= base;
            value
        };
        let mut body = next();
        for tests in self.cells.iter().skip(1).filter_map(|tests| Op::And.join(tests.iter().cloned())) {
            body = Op::Ite.of([tests, next(), body]);
        }
        Node::call("define-fun", [self.symbol.name.node(), self.parameters.clone(), self.sort.clone(), body])
    }
}
