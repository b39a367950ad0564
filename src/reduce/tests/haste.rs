//! Predicates whose quick word may be wrong.

use std::sync::atomic::{AtomicBool, Ordering};

use super::*;

/// In haste, it overlooks that `abs` is needed too.
struct Careless {
    is_hasty: AtomicBool,
}

impl Predicate for Careless {
    fn check(&self, candidate: &Script, _: &Cancel) -> io::Result<Check> {
        let holds = mentions(candidate, if self.is_hasty() { &["mod"] } else { &["mod", "abs"] });
        Ok(if holds { Check::Holds } else { Check::Fails })
    }

    fn is_hasty(&self) -> bool {
        self.is_hasty.load(Ordering::Relaxed)
    }

    fn confirm(&self, script: &Script, _: &Cancel) -> io::Result<bool> {
        let holds = mentions(script, &["mod", "abs"]);
        self.is_hasty.fetch_and(holds, Ordering::Relaxed);
        Ok(holds)
    }
}

#[test]
fn what_only_a_hasty_check_has_passed_is_never_reported() {
    let input = script("(declare-const x Int)(assert (> (abs x) 1))(assert (< x 9))(assert (= 2 (mod x 3)))");
    for confirms_each_step in [false, true] {
        let (predicate, options) =
            (Careless { is_hasty: true.into() }, Options { confirms_each_step, ..well_sorted() });
        let mut observe = |progress: &crate::reduce::Progress| assert!(mentions(progress.best, &["mod", "abs"]));
        let result = reduce(&input, &predicate, &options, &Cancel::new().unwrap(), &mut observe).unwrap();
        assert!(result.finished && mentions(&result.script, &["mod", "abs"]) && !mentions(&result.script, &["x"]));
    }
}
