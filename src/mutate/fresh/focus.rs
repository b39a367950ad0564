//! What a formula is to be like, so that it suits the tactic or the option that it will meet.

use std::str::FromStr;

use super::topics::Topic;

/// Many constraints of one plain form over a few unknowns, as the engines made for that form want them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Differences,
    Sums,
    Polynomials,
    Counts,
}

/// The default leaves everything to chance.
#[derive(Clone, Debug, Default)]
pub struct Focus {
    pub(super) topics: Vec<Topic>,
    pub(super) system: Option<System>,
    pub(super) is_non_linear: bool,
    /// Each integer constant gets a few values.
    pub(super) is_bounded: bool,
    /// Some terms become functions that an axiom defines.
    pub(super) has_axioms: bool,
    pub(super) is_sat: bool,
}

impl FromStr for Focus {
    type Err = String;

    fn from_str(words: &str) -> Result<Focus, String> {
        let mut focus = Focus::default();
        for word in words.split_whitespace() {
            match word {
                "differences" => focus.system = Some(System::Differences),
                "sums" => focus.system = Some(System::Sums),
                "polynomials" => (focus.system, focus.is_non_linear) = (Some(System::Polynomials), true),
                "counts" => focus.system = Some(System::Counts),
                "non-linear" => focus.is_non_linear = true,
                "bounded" => focus.is_bounded = true,
                "axioms" => focus.has_axioms = true,
                "sat" => focus.is_sat = true,
                _ if Topic::named(word).next().is_some() => focus.topics.extend(Topic::named(word)),
                _ => {
                    return Err(format!(
                        "`{word}` is neither a theory nor one of differences, sums, polynomials, counts, non-linear, \
                         bounded, axioms and sat"
                    ));
                }
            }
        }
        Ok(focus)
    }
}
