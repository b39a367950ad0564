//! `report.md`: a finding, ready to paste into the solver's tracker.

use super::finding::Finding;
use crate::smtlib::text::{excerpt, printable};
use crate::smtlib::{Answer, Query, Script, outline};
use crate::solver::{SolverCommand, with_model_request};
use crate::verdict::{Bug, Kind, grounds};

/// A longer script is named, not quoted.
const MAX_QUOTED_BYTES: usize = 30_000;

/// More backticks than the text has in a row, so that it cannot end its own quotation.
fn backticks(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(|run| run.len() + 1).max().unwrap_or(0).max(least))
}

fn block(language: &str, text: &str) -> String {
    let fence = backticks(text, 3);
    format!("{fence}{language}\n{}\n{fence}", printable(text).trim_end())
}

fn code(text: &str) -> String {
    let (ticks, text) = (backticks(text, 1), printable(&excerpt(text, 300)));
    let space = if text.contains('`') { " " } else { "" };
    format!("{ticks}{space}{text}{space}{ticks}")
}

pub fn report(finding: &Finding, bug: &Bug, spelled: &Script) -> String {
    let (file, command) = finding.best();
    let line = |words: &[String]| SolverCommand::quote(&[words, &[file.to_owned()]].concat());
    let what = match finding.kind {
        Kind::WrongUnsat => "Wrong unsat",
        Kind::WrongSat => "Wrong sat",
        Kind::InvalidModel => "Invalid model",
        Kind::Crash => "Crash",
    };
    let mut parts =
        vec![format!("# {what} in {}: {}", code(&finding.signature.solver), code(&finding.signature.to_string()))];
    parts.push(format!("**Evidence: {}.** {}", finding.evidence, grounds(finding.kind, &finding.basis)));
    if finding.reduced_command.is_some() && finding.may_show_only_an_invalid_model() {
        parts.push("The unreduced formula is unsat by construction. It was reduced without a second solver, so this one may show only an invalid model.".into());
    }
    if spelled.commands().iter().any(|command| command.head() == Some("reset")) && Query::count(spelled) > 1 {
        parts.push("It shows only after earlier scripts in the same process, so the file holds those too. The last answer is the one in question.".into());
    }
    let queries = Query::count(&outline::last_part(spelled));
    if queries > 1 && finding.kind != Kind::Crash {
        parts.push(format!("The answer in question is the last of {queries}."));
    }
    if bug.transcript.is_some() {
        parts.push("`transcript.smt2` holds all that the process had been sent by then.".into());
    }
    // Whoever pastes the script is to see the model, not take our word for it.
    let shows_model = bug.proof.model.is_some() && finding.kind.answer() == Answer::Sat;
    parts.push(if spelled.root().bytes() <= MAX_QUOTED_BYTES {
        block("smt2", &if shows_model { with_model_request(spelled) } else { spelled.clone() }.to_string())
    } else {
        format!("The script is in `{file}`.")
    });
    let signal = finding.signature.signal.iter().map(|signal| format!("[the process ends with {signal}]"));
    let printed: Vec<String> = bug.proof.output.lines().map(str::to_owned).chain(signal).collect();
    parts.push(block("console", &format!("$ {}\n{}", line(command), printed.join("\n"))));
    if !finding.signature.frames.is_empty() {
        parts.push(format!("The top of its stack:\n\n{}", block("", &finding.signature.frames.join("\n"))));
    }
    if let Some((command, script)) = bug.proof.contrast.as_ref().filter(|(_, it)| it.root().bytes() <= MAX_QUOTED_BYTES)
    {
        let script = finding.dialect.spell(script).unwrap_or_else(|| script.clone());
        let asked = format!("Asked like this, {} gives the opposite answer:", code(&command.to_string()));
        parts.push(format!("{asked}\n\n{}", block("smt2", &script.to_string())));
    }
    let options: Vec<String> = finding.signature.traits.options.iter().map(|option| code(option)).collect();
    parts.push(match (&finding.reduced_command, options.is_empty()) {
        (_, true) => "The bug needs no solver options.".into(),
        (Some(_), false) => format!("The bug needs these options: {}.", options.join(", ")),
        (None, false) => format!("It was found with these options, which may not be needed: {}.", options.join(", ")),
    });
    let steps: Vec<String> = finding.signature.traits.steps.iter().map(|step| code(step)).collect();
    if finding.reduced_command.is_some() && !steps.is_empty() {
        parts.push(format!("It does not show without what the script names: {}.", steps.join(", ")));
    }
    if let Some(model) = bug.proof.model.as_ref().map(ToString::to_string).filter(|model| model.contains("define-fun"))
    {
        let whose = if finding.kind == Kind::WrongUnsat { "The witness" } else { "The solver's model" };
        parts.push(format!("{whose}:\n\n{}", block("smt2", &model)));
    }
    parts.extend(
        bug.proof
            .broken
            .iter()
            .map(|broken| format!("The assertion that it breaks:\n\n{}", block("smt2", &broken.to_string()))),
    );
    parts.extend(
        finding
            .other_command
            .iter()
            .map(|other| format!("{} gives the opposite answer.", code(&SolverCommand::quote(other)))),
    );
    if finding.dialect.byte_escapes && spelled.to_string().contains("\\x") {
        parts.push(
            "The script spells characters as this solver reads them (`\\x41`); newer solvers write `\\u{41}`.".into(),
        );
    }
    parts.push(format!("Found by yinyang {} ({}).\n", env!("CARGO_PKG_VERSION"), finding.strategy));
    parts.join("\n\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_text_cannot_end_its_quotation_or_steer_a_terminal() {
        assert_eq!(block("", "a\n```\n<script>\x1b[2J"), "````\na\n```\n<script>\\u{1b}[2J\n````");
        assert_eq!(code("`a`\n# b"), "`` `a` # b ``");
    }
}
