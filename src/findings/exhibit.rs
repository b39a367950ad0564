//! What a report shows of a bug beside its script, as the record keeps it.

use serde::{Deserialize, Serialize};

use crate::oracle::{Frequency, Proof, Rebuttal, Timing};

/// A longer text is cut; a longer script is left out.
const MAX_BYTES: usize = 12_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Exhibit {
    /// What the solver prints for the quoted script.
    pub output: String,
    /// The witness, or the solver's own model.
    pub model: Option<String>,
    /// The assertion that the solver's model falsifies.
    pub broken: Option<String>,
    pub contrast: Option<ContrastRun>,
    pub frequency: Option<Frequency>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timing: Option<Timing>,
}

/// A run whose answer contradicts the wrong one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ContrastRun {
    pub how: Rebuttal,
    pub command: Vec<String>,
    pub script: String,
    pub output: String,
}

pub fn cut(text: &str) -> String {
    let end = (0..=MAX_BYTES).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    if end == text.len() { text.into() } else { format!("{}…", &text[..end]) }
}

impl Exhibit {
    pub fn of(proof: &Proof) -> Exhibit {
        let contrast = proof.contrast.as_ref().filter(|run| run.script.root().bytes() <= MAX_BYTES);
        Exhibit {
            output: cut(&proof.output),
            model: proof.model.as_ref().map(|model| cut(&model.to_string())).filter(|it| it.contains("define-fun")),
            broken: proof.broken.as_ref().map(|broken| cut(&broken.to_string())),
            contrast: contrast.map(|run| ContrastRun {
                how: run.how,
                command: run.command.words().to_vec(),
                script: run.script.to_string(),
                output: cut(&run.output),
            }),
            frequency: proof.frequency,
            timing: proof.timing,
        }
    }
}
