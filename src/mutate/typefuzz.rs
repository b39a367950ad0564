//! Replaces terms by new well-sorted ones.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::formula::{Body, Formula};
use super::generator::Generator;
use super::random::Random;
use crate::smtlib::{Edit, Id};

/// A new term for one of the places.
pub fn replacement(body: &Body, places: &[Id], generator: &Generator, random: &mut Random) -> Option<Edit> {
    // The smaller of two, so that most of the seed stays.
    let id = *[places.choose(random)?, places.choose(random)?]
        .into_iter()
        .min_by_key(|&&id| body.analysis.node(id).count())?;
    let term = generator.term(body.analysis.sort(id)?, random.random_range(1..=2), id, random)?;
    Some(Edit::replace(id, term))
}

pub fn mutate(body: &Body, generator: &Generator, random: &mut Random) -> Option<Formula> {
    let count = *[1, 1, 2, 2, 3, 5].choose(random)?;
    let edits: Vec<Edit> = (0..count).filter_map(|_| replacement(body, body.places(), generator, random)).collect();
    let script = body.script().edited(&edits);
    (script != *body.script()).then(|| Formula::of_unknown_status(Body::new(&script)))
}
