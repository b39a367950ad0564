//! Is a run a bug, of what kind, on what evidence; what tells it from other bugs; what keeps it while reducing.

mod bug;
mod caller;
mod examiner;
mod foreign_options;
mod hearing;
mod inquiry;
mod investigation;
mod keeper;
pub mod language;
mod meaning;
mod opinion;
mod oracles;
mod panel;
mod pinning;
mod rephrasing;
mod shrinking;
mod signature;
mod subject;
mod traits;
mod trimming;

pub use bug::{Basis, Bug, Evidence, Kind};
pub use caller::Caller;
pub use examiner::{Examination, Examiner, Manner};
pub use keeper::Keeper;
pub use opinion::Opinion;
pub use oracles::grounds;
pub use panel::Panel;
pub use rephrasing::Rephrasing;
pub use shrinking::{Shrinker, Shrunk};
pub use signature::Signature;
pub use subject::Subject;
pub use traits::Traits;
