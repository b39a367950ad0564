//! Findings as lines for the terminal.

use crate::findings::{Finding, Reduction};
use crate::smtlib::text::excerpt;

/// A heading and one line for each finding.
pub fn table(findings: &[Finding]) -> Vec<String> {
    let width = findings.iter().map(|finding| finding.id.chars().count()).max().unwrap_or(0).min(60);
    let row = |finding: &Finding| {
        let state = if finding.reduction == Reduction::Done { "" } else { " (not reduced)" };
        let what = excerpt(&finding.signature.to_string(), 100);
        format!(
            "{:width$}  {:11} {:>6} {:>6}  {what}{state}",
            finding.id, finding.evidence, finding.hits, finding.tokens
        )
    };
    let heading = format!("{:width$}  {:11} {:>6} {:>6}  what", "finding", "evidence", "hits", "tokens");
    std::iter::once(heading).chain(findings.iter().map(row)).collect()
}
