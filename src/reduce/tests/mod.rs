//! Tests of the engine, with predicates that run no process.

mod haste;
mod large_scripts;
mod mutator_table;
mod properties;
mod search;

use std::io;

use super::mutators::{self, MutatorSet};
use super::{Check, Options, Predicate, Reduction, reduce};
use crate::smtlib::{Script, reader};
use crate::solver::Cancel;

struct Holds<F>(F);

impl<F: Fn(&Script) -> bool + Sync> Predicate for Holds<F> {
    fn check(&self, candidate: &Script, _: &Cancel) -> io::Result<Check> {
        Ok(if (self.0)(candidate) { Check::Holds } else { Check::Fails })
    }
}

fn script(text: &str) -> Script {
    reader::read(text).script
}

fn mentions(script: &Script, words: &[&str]) -> bool {
    words.iter().all(|word| script.root().walk().any(|node| node.is(word)))
}

fn needing<'a>(words: &'a [&'a str]) -> Holds<impl Fn(&Script) -> bool + Sync> {
    Holds(move |candidate: &Script| mentions(candidate, words))
}

fn reduced(input: &Script, predicate: &dyn Predicate, options: &Options) -> Reduction {
    reduce(input, predicate, options, &Cancel::new().unwrap(), &mut |_| {}).unwrap()
}

fn well_sorted() -> Options {
    Options { well_sorted_only: true, ..Options::default() }
}

fn only(names: &[&str]) -> Options {
    let mut mutators = MutatorSet::default();
    names.iter().for_each(|name| mutators.set(mutators::id_of(name), true));
    Options { mutators, ..Options::default() }
}
