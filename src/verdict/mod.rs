//! Is a run a bug, of what kind, on what evidence; what tells it from other bugs; what keeps it while reducing.

mod bug;
mod examiner;
mod investigation;
mod keeper;
mod language;
mod opinion;
mod sharpen;
mod short_names;
mod signature;

pub use bug::{Basis, Bug, Evidence, Kind, Proof};
pub use examiner::{Examination, Examiner, Panel};
pub use keeper::Keeper;
pub use language::lacks;
pub use opinion::Opinion;
pub use signature::Signature;
