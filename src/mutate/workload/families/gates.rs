//! Gates, equivalences and copies of gates, for what simplifies a clause set: elimination, subsumption, probing.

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
    Some(())
}

fn literal(sketch: &mut Sketch) -> Option<Node> {
    let wire = sketch.symbolic_leaf(&Sort::Bool)?;
    Some(if sketch.random.one_in(2) { Op::Not.of([wire]) } else { wire })
}
