//! Is a run a bug, of what kind, on what evidence; what tells it from other bugs; what keeps it while reducing.

mod bug;
mod caller;
mod cures;
mod examination;
mod examiner;
mod foreign_options;
mod hearing;
mod inquiry;
mod investigation;
mod keeper;
mod kinship;
pub mod language;
mod meaning;
mod opinion;
mod oracles;
mod panel;
mod pinning;
mod rephrasing;
mod replay;
mod shrinking;
mod signature;
mod subject;
mod traits;
mod trimming;

pub use bug::{Basis, Bug, Contradiction, Evidence, Frequency, Kind, Proof, Timing};
pub use caller::Caller;
pub use examination::Examination;
pub use examiner::{Examiner, Manner};
pub use keeper::Keeper;
pub use kinship::{Kinship, is_bare, kinship};
pub use opinion::Opinion;
#[cfg(fuzzing)]
pub use oracles::CLAIMS;
pub use oracles::{grounds, is_refuted, is_still_slow};
pub use panel::Panel;
pub use rephrasing::Rephrasing;
pub use replay::quoted_script;
pub use shrinking::{Shrinker, Shrunk};
pub use signature::Signature;
pub use subject::Subject;
pub use traits::Traits;
