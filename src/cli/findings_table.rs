//! Findings as lines for the terminal.

use crate::findings::{Finding, Reduction};
use crate::smtlib::text::excerpt;

/// A heading and one line for each entry; then the same for the setbacks.
pub fn table(findings: &[Finding]) -> Vec<String> {
    let width = findings.iter().map(|finding| finding.id.chars().count()).max().unwrap_or(0).min(60);
    let row = |finding: &Finding| {
        let state = match finding.reduction {
            Reduction::Done if finding.is_unfinished => " (reduction unfinished)",
            Reduction::Done => "",
            Reduction::Waiting | Reduction::None => " (not reduced)",
        };
        let needs: Vec<&str> = finding.signature.traits.configuration().map(String::as_str).collect();
        let needs = if needs.is_empty() { String::new() } else { format!(" [{}]", excerpt(&needs.join(" "), 80)) };
        let what = excerpt(&finding.signature.to_string(), 100) + &needs;
        let notes = [
            finding.releases.in_short(),
            finding
                .frequency()
                .filter(|seen| seen.is_intermittent())
                .map(|it| format!("shows in {} of {} runs", it.shown, it.runs)),
            (!finding.members.is_empty()).then(|| format!("a family of {}", finding.family().count())),
            finding.is_ignored.then(|| "ignored".into()),
        ];
        let notes: String = notes.into_iter().flatten().map(|note| format!(" ({})", excerpt(&note, 80))).collect();
        format!(
            "{:width$}  {:11} {:>6} {:>6}  {what}{state}{notes}",
            finding.id, finding.evidence, finding.hits, finding.tokens
        )
    };
    let (setbacks, bugs): (Vec<&Finding>, Vec<&Finding>) = findings.iter().partition(|it| it.kind.is_setback());
    let part = |title: &str, findings: Vec<&Finding>| {
        let heading = format!("{title:width$}  {:11} {:>6} {:>6}  what", "evidence", "hits", "tokens");
        (!findings.is_empty()).then_some(heading).into_iter().chain(findings.into_iter().map(row)).collect::<Vec<_>>()
    };
    [part("finding", bugs), part("setback", setbacks)].concat()
}
