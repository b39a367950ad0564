//! What the report and the page both say of a finding.

use crate::findings::exhibit::ContrastRun;
use crate::findings::finding::Finding;
use crate::oracle::{self, Basis, Kind, Rebuttal};
use crate::smtlib::Answer;

pub fn kind(kind: Kind) -> &'static str {
    match kind {
        Kind::WrongUnsat => "Wrong unsat",
        Kind::WrongSat => "Wrong sat",
        Kind::Contradiction => "Contradicting answers",
        Kind::InvalidModel => "Invalid model",
        Kind::WrongRewrite => "Wrong rewrite",
        Kind::WrongCore => "Wrong unsat core",
        Kind::WrongOptimum => "Wrong optimum",
        Kind::WrongValue => "Wrong value",
        Kind::WrongImplication => "Wrong interpolant or abduct",
        Kind::Crash => "Crash",
        Kind::GivesUp => "Gives up",
        Kind::Slowdown => "Slowdown",
    }
}

pub fn expected(finding: &Finding) -> &'static str {
    match finding.kind {
        _ if finding.basis == Basis::OtherPose => "the same answer however it is asked; either may be the wrong one",
        Kind::Contradiction => "the same answer from both solvers; either may be the wrong one",
        Kind::WrongUnsat => "sat",
        Kind::WrongSat if !finding.may_show_only_an_invalid_model() => "unsat",
        Kind::WrongSat | Kind::InvalidModel => "a model that satisfies every assertion, or unsat if there is none",
        Kind::WrongRewrite => "a result that is equal to the input under all values",
        Kind::WrongCore => "a core that is unsatisfiable",
        Kind::WrongOptimum => "the best value, and a model that reaches it",
        Kind::WrongValue => "the values that the model gives the terms",
        Kind::WrongImplication => "a formula for which the defining implications hold",
        Kind::Crash => "an answer or an error message, and no crash",
        Kind::GivesUp => "sat or unsat, as from the baseline",
        Kind::Slowdown => "an answer in about the baseline's time",
    }
}

/// Why the solver is wrong.
pub fn grounds(finding: &Finding) -> String {
    const LIMITATION: &str = " But the solver says that this part of it lacks what the script uses, or is not meant \
                              for such scripts, so this is a limitation and counts as no bug.";
    let grounds = oracle::grounds(finding.oracle_kind(), &finding.basis);
    grounds.to_owned() + if finding.signature.is_limitation { LIMITATION } else { "" }
}

pub fn model_owner(finding: &Finding) -> &'static str {
    match finding.oracle_kind() {
        Kind::WrongUnsat => "A model that satisfies it",
        kind if kind.is_claim() => "Values that contradict the response",
        _ => "The solver's model",
    }
}

/// The model, unless the solver's output shows it.
pub fn unprinted_model(finding: &Finding) -> Option<&str> {
    let exhibit = finding.exhibit.as_ref()?;
    exhibit.model.as_deref().filter(|_| finding.oracle_kind().answer() != Answer::Sat || !exhibit.output.contains('('))
}

pub fn contrast(finding: &Finding, run: &ContrastRun) -> &'static str {
    match run.how {
        Rebuttal::OtherPose => "Asked like this, the same solver gives the opposite answer",
        Rebuttal::Pinned if finding.oracle_kind() == Kind::WrongUnsat => {
            "With values written in, the same solver says sat"
        }
        Rebuttal::Pinned => "With its own model written in, the same solver says unsat",
        Rebuttal::Counter => "If the response were right this would be unsat, yet the same solver says sat",
        Rebuttal::Baseline => "The baseline decides it",
        Rebuttal::OtherSolver => "Another solver gives the opposite answer",
    }
}

/// What the solver printed, and how it ended.
pub fn output(finding: &Finding) -> Option<String> {
    let ending = finding.signature.signal.iter().map(|signal| format!("[the process ends with {signal}]"));
    let stop = finding.timing().filter(|it| it.was_stopped).map(|it| format!("[stopped after {:.1} s]", it.own));
    let ending = ending.chain(stop);
    let lines: Vec<String> = finding.exhibit.as_ref()?.output.lines().map(str::to_owned).chain(ending).collect();
    Some(lines.join("\n"))
}

pub fn times(finding: &Finding) -> Option<String> {
    let timing = finding.timing().filter(|_| finding.kind == Kind::Slowdown)?;
    let over = if timing.was_stopped { "over " } else { "" };
    Some(format!("It takes {over}{:.1} s, and the baseline {:.2} s.", timing.own, timing.baseline))
}

pub fn intermittence(finding: &Finding) -> Option<String> {
    let seen = finding.frequency().filter(|seen| seen.is_intermittent())?;
    Some(format!("It is intermittent: it showed in {} of {} runs.", seen.shown, seen.runs))
}

/// The sentences on what the bug needs and what cures it. `quoted` marks up a name.
pub fn needs(finding: &Finding, quoted: fn(&str) -> String) -> Vec<String> {
    let list = |names: &std::collections::BTreeSet<String>| {
        (!names.is_empty()).then(|| names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", "))
    };
    let (traits, is_reduced) = (&finding.signature.traits, finding.reduced_command.is_some());
    let options = match list(&traits.options) {
        None => "The bug needs no solver options.".into(),
        Some(options) if is_reduced && !finding.kind.is_setback() => format!("The bug needs these options: {options}."),
        Some(options) => format!("It was found with these options, which may not be needed: {options}."),
    };
    let steps = list(&traits.steps).filter(|_| is_reduced);
    let steps = steps.map(|steps| format!("It does not show without what the script names: {steps}."));
    let cures = finding.signature.cures.as_ref().and_then(list);
    let cures =
        cures.map(|cures| format!("With any one of these switches, the solver gets this script right: {cures}."));
    std::iter::once(options).chain(steps).chain(cures).collect()
}
