//! Old solvers' names and escapes.

use super::script;
use crate::smtlib::Dialect;

const OLD: Dialect = Dialect { old_names: true, byte_escapes: true, ..Dialect::STANDARD };

#[test]
fn a_script_is_spelled_for_an_old_solver_and_back() {
    let standard = script(r#"(str.in_re "\u{a}\u{5c}x41""" (re.comp re.none))"#);
    let old = script(r#"(str.in.re "\x0a\x5cx41""" (re.complement re.nostr))"#);
    assert_eq!(OLD.spell(&standard).as_ref(), Some(&old));
    assert_eq!(OLD.standardize(&old), standard);
}

#[test]
fn the_escapes_of_c_are_read_only_in_the_old_dialect() {
    let printed = script(r#""\n\\\101\xff""#);
    assert_eq!(OLD.standardize(&printed), script(r#""\u{a}\u{5c}A\u{ff}""#));
    assert_eq!(Dialect::default().standardize(&printed), printed);
}

#[test]
fn a_character_beyond_a_byte_cannot_be_spelled() {
    assert_eq!(OLD.spell(&script(r#""\u{100}""#)), None);
}
