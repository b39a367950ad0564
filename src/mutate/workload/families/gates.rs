//! Gates, equivalences and copies of gates, for what simplifies a clause set: elimination, subsumption, probing.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::{Sketch, filled};
use crate::smtlib::{Node, Op, Sort};

/// Each gate as a term, and as the clauses that tie it to its output `?3`.
const GATES: [(&str, &str); 6] = [
    ("(and ?0 ?1)", "((or (not ?3) ?0) (or (not ?3) ?1) (or ?3 (not ?0) (not ?1)))"),
    ("(or ?0 ?1 ?2)", "((or ?3 (not ?0)) (or ?3 (not ?1)) (or ?3 (not ?2)) (or (not ?3) ?0 ?1 ?2))"),
    ("(xor ?0 ?1)", "((or (not ?3) ?0 ?1) (or (not ?3) (not ?0) (not ?1)) (or ?3 (not ?0) ?1) (or ?3 ?0 (not ?1)))"),
    ("(ite ?0 ?1 ?2)", "((or (not ?3) (not ?0) ?1) (or (not ?3) ?0 ?2) (or ?3 (not ?0) (not ?1)) (or ?3 ?0 (not ?2)))"),
    ("?0", "((or (not ?3) ?0) (or ?3 (not ?0)))"),
    // An equivalence that shows only once `?1` is decided or resolved away.
    ("?0", "((or (not ?3) ?0 ?1) (or (not ?3) ?0 (not ?1)) (or ?3 (not ?0)))"),
];

pub fn write(sketch: &mut Sketch) -> Option<()> {
    sketch.setting.has(Topic::Booleans).then_some(())?;
    sketch.style.threshold = Some(sketch.random.pick([0.7, 1.2, 2.0]));
    sketch.open_with(&Sort::Bool, 3 + 2 * sketch.size)?;
    let as_clauses = sketch.random.pick([1, 1, 2, 8]);
    for _ in 0..3 + 2 * sketch.size {
        let (term, clauses) = sketch.random.pick(GATES);
        let mut wires: Vec<Node> = (0..3).map(|_| literal(sketch)).collect::<Option<_>>()?;
        let term = filled(term, &wires)?;
        for _ in 0..sketch.random.pick([1, 1, 1, 2]) {
            let output = if sketch.random.one_in(as_clauses) {
                let output = sketch.twin(&term, &Sort::Bool);
                wires.splice(3.., [output.clone()]);
                sketch.facts.extend_from_slice(filled(clauses, &wires)?.items());
                output
            } else {
                sketch.named(term.clone(), &Sort::Bool)
            };
            sketch.reusable(output, &Sort::Bool);
        }
    }
    add_rings(sketch)
}

/// Rings of implications, which make their literals equivalent, some with a chord that forces them all.
pub fn add_rings(sketch: &mut Sketch) -> Option<()> {
    for _ in 0..sketch.random.random_range(0..=2 + sketch.size / 4) {
        let value = if sketch.random.random() { literal(sketch)? } else { Op::True.atom() };
        let mut ring = Vec::new();
        for _ in 0..sketch.random.random_range(2..=5) {
            let is_positive = sketch.random.random();
            let signed = |term: &Node| if is_positive { term.clone() } else { Op::Not.of([term.clone()]) };
            ring.push(signed(&sketch.twin(&signed(&value), &Sort::Bool)));
        }
        let links = ring.iter().zip(ring.iter().cycle().skip(1));
        sketch.facts.extend(links.map(|(from, to)| Op::Implies.of([from.clone(), to.clone()])));
        // Like any fact, it is dropped unless it holds in all hidden solutions.
        sketch.facts.push(Op::Or.of(ring.choose_multiple(sketch.random, 2).cloned()));
        sketch.subject(ring.pop()?, &Sort::Bool);
    }
    Some(())
}

fn literal(sketch: &mut Sketch) -> Option<Node> {
    let wire = sketch.symbolic_leaf(&Sort::Bool)?;
    Some(if sketch.random.one_in(2) { Op::Not.of([wire]) } else { wire })
}
