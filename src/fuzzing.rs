//! Entry points for the targets in `fuzz/`. Each takes any bytes, and panics if a promise is broken.

use std::sync::LazyLock;

use crate::eval::{self, Evaluator, Judgement, Model};
use crate::oracle::{CLAIMS, Observation, TestCase};
use crate::smtlib::logic::Features;
use crate::smtlib::{Analysis, Dialect, Query, conformance, outline, printer, reader, text};
use crate::solver::{Ending, Solver, stack};

const OLD_DIALECT: Dialect = Dialect { old_names: true, byte_escapes: true, ..Dialect::STANDARD };

/// Bytes survive decoding, and a well-formed script survives printing.
pub fn read(bytes: &[u8]) {
    assert_eq!(text::encode(&text::decode(bytes)), bytes);
    let reading = reader::read(&text::decode_file(bytes));
    assert_eq!(reading.offsets.len(), reading.script.root().count());
    if reading.errors.is_empty() {
        assert_eq!(reader::parse(&printer::plain(&reading.script)).as_ref(), Ok(&reading.script));
        assert_eq!(reader::parse(&printer::pretty(&reading.script, 40)).as_ref(), Ok(&reading.script));
    }
    OLD_DIALECT.spell(&OLD_DIALECT.standardize(&reading.script));
}

/// Each fault has a place, and each use spells the name that it refers to.
pub fn check_sorts(bytes: &[u8]) {
    let text = text::decode_file(bytes);
    let reading = reader::read(&text);
    let analysis = Analysis::of(&reading.script);
    assert_eq!(reading.located(&text, &analysis).len(), analysis.faults().len());
    assert!(conformance::faults(&analysis).is_sorted_by_key(|fault| fault.id));
    for binding in analysis.bindings() {
        assert!(binding.uses.iter().all(|&atom| analysis.node(atom).name() == Some(binding.name.name())));
    }
    assert!(Query::first(&analysis).formulas.iter().all(|formula| analysis.ids().contains(formula)));
    Features::of(&analysis).narrowest_logic();
}

/// A model that is read can be printed and read again.
pub fn read_model(bytes: &[u8]) {
    let text = text::decode_file(bytes);
    for model in [Model::parse(&text), Model::parse_in(&text, OLD_DIALECT)].into_iter().flatten() {
        let changed = model.merged(&model.renamed(|name| (name.len() == 1).then(|| format!("{name} 2"))));
        for model in [model, changed] {
            assert!(Model::parse(&model.to_string()).is_ok(), "{model}");
        }
    }
}

/// The bytes are a script, `;model`, and a model. No completion rescues an invalid model, or spoils a valid one.
pub fn evaluate(bytes: &[u8]) {
    let text = text::decode_file(bytes);
    let (script, model) = text.split_once(";model").unwrap_or((&text, ""));
    let (script, model) = (Analysis::of(&reader::read(script).script), Model::parse(model).unwrap_or_default());
    match (eval::check(&script, &model), eval::check(&script, &model.completed(&script).restricted(&script))) {
        (Judgement::Valid, Judgement::Invalid { .. }) | (Judgement::Invalid { .. }, Judgement::Valid) => {
            panic!("completing the model reversed the judgement");
        }
        _ => drop(model.pins(&script)),
    }
    let mut evaluator = Evaluator::new(&script, &model);
    for term in script.terms_in(0).step_by(script.ids().len() / 8 + 1) {
        if let (Ok(value), Some(sort)) = (evaluator.value(term), script.sort(term)) {
            value.to_term(sort);
        }
    }
}

/// The bytes are a script, `;stdout`, what a solver prints for it, `;stderr`, and what it prints there.
/// No query gets two answers, and a core or other response is judged without a panic.
pub fn read_reply(bytes: &[u8]) {
    const ENDINGS: [Ending; 5] =
        [Ending::Exited(0), Ending::Exited(1), Ending::Exited(114), Ending::Signaled(11), Ending::TimedOut];
    static SOLVER: LazyLock<Solver> = LazyLock::new(|| Solver::on_paper("z3").expect("z3 has a profile"));

    let text = text::decode(bytes);
    let (script, printed) = text.split_once(";stdout").unwrap_or(("(check-sat)", &text));
    let (stdout, stderr) = printed.split_once(";stderr").unwrap_or((printed, ""));
    let (case, ending) = (TestCase::new(&reader::read(script).script), ENDINGS[stderr.len() % ENDINGS.len()]);
    let reply = SOLVER.reply_of(&case.script, ending, &text::encode(stdout), &text::encode(stderr));
    assert!(reply.answers.len() <= Query::count(&case.script).max(1) + usize::from(reply.complaint.is_some()));
    stack::top_frames(&reply.output);

    let seen = Observation::on_last(&SOLVER, &case.script, &reply, &case.formulas);
    let part = outline::last_part(&case.script);
    for denied in CLAIMS.iter().flat_map(|claim| claim.denied_queries(&part, &seen)) {
        let denied = TestCase::new(&denied);
        eval::holds_certainly(&denied.formulas, &denied.query(), &seen.model.clone().unwrap_or_default());
    }
}
