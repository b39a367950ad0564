//! What people read of a finding: `report.md` and the page.

mod card;
pub mod html;
pub(super) mod markdown;
mod wording;
