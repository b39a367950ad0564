//! Searches for values at the open points, such as a division by zero, with which a model satisfies its query.
//!
//! A solver seldom prints the values that it has used there.

use num_bigint::{BigInt, BigUint};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::domains::{Count, Domains, Universes, construct};
use super::judgement::is_well_defined;
use super::limits::Work;
use super::machine::{Choices, Evaluator};
use super::model::Model;
use super::theories::arrays;
use super::values::{Base, Format, Value};
use crate::smtlib::{Analysis, Builder, Query, Sort};

const TRIES: usize = 150;
const MOST_WORK: u64 = 300_000;
/// Of the script's terms of one sort, so many lend their values.
const MOST_TERMS: usize = 40;

/// If so, the query is satisfiable. The same on every call.
pub fn has_completion(script: &Analysis, query: &Query, model: &Model) -> bool {
    let random = &mut ChaCha8Rng::seed_from_u64(script.script().root().fingerprint());
    let (mut choices, mut best, mut spent) = (Choices::default(), (0, Choices::default()), 0);
    let mut candidates: FxHashMap<Sort, Vec<Value>> = FxHashMap::default();
    for _ in 0..TRIES {
        let mut evaluator = Evaluator::choosing(script, model, choices);
        let holding =
            query.formulas.iter().take_while(|&&id| evaluator.value_on_budget(id) == Ok(Value::Bool(true))).count();
        if holding == query.formulas.len() {
            return is_well_defined(script, query);
        } else if holding >= best.0 {
            best = (holding, evaluator.choices());
        }
        spent += evaluator.spent() + script.ids().len() as u64;
        if best.1.met.is_empty() || spent > MOST_WORK {
            break;
        }

        choices = best.1.clone();
        for _ in 0..random.random_range(1..=2) {
            // The formula that fails is the last that was evaluated.
            let start = if random.random() { choices.met.len().saturating_sub(2) } else { 0 };
            let Some(point) = choices.met[start..].choose(random) else { continue };
            let likely =
                candidates.entry(point.sort.clone()).or_insert_with(|| likely_values(script, model, &point.sort));
            let value = (if point.among.is_empty() { &likely[..] } else { &point.among[..] }).choose(random);
            choices.made.extend(value.map(|value| (point.clone(), value.clone())));
        }
    }
    false
}

/// The values of the script's terms of this sort, the numbers beside them, and a few others.
fn likely_values(script: &Analysis, model: &Model, sort: &Sort) -> Vec<Value> {
    let (mut evaluator, domains) =
        (Evaluator::completing(script, model), Domains::new(script, model, Universes::Unsure));
    let terms = script.terms_in(0).filter(|&id| script.sort(id) == Some(sort)).take(MOST_TERMS);
    let mut values: Vec<Value> = terms.filter_map(|id| evaluator.value_within(id, 2_000).ok()).collect();
    let beside = |value: &Value| {
        value
            .rational()
            .ok()
            .filter(|_| sort.is_numeric())
            .map(|it| [&it + BigInt::from(1), &it - BigInt::from(1), -it])
    };
    values.extend(values.iter().filter_map(beside).flatten().map(Value::number).collect::<Vec<_>>());
    values.extend(some_values(&domains, sort, 2));
    values.retain(|value| value.measure().canonical);
    values.sort();
    values.dedup();
    values
}

/// All of a small sort, and else some that differ.
fn some_values(domains: &Domains, sort: &Sort, depth: u32) -> Vec<Value> {
    let work = &Work::new();
    if let Ok(Count::Finite(..=16)) = domains.count(sort, work) {
        return domains.values(sort, work).map_or(Vec::new(), |values| values.to_vec());
    }
    let parts = |part: &Sort| if depth == 0 { Vec::new() } else { some_values(domains, part, depth - 1) };
    // Each field in turn goes through its values, while the others keep their defaults.
    let varied = |fields: &[Sort]| {
        let defaults: Vec<Value> =
            fields.iter().map(|field| domains.default(field, work)).collect::<Result<_, _>>().ok()?;
        let with =
            |position: usize, value: Value| [&defaults[..position], &[value], &defaults[position + 1..]].concat();
        let all = fields
            .iter()
            .enumerate()
            .flat_map(|(position, field)| parts(field).into_iter().map(move |it| (position, it)));
        Some(all.map(|(position, value)| with(position, value)).chain([defaults.clone()]).collect::<Vec<_>>())
    };
    let of_last = || sort.arguments().last().map_or(Vec::new(), parts).into_iter();
    let others: Vec<_> = match *sort {
        Sort::Int | Sort::Real => [1, -1, 2, 1_000_000, -1_000_000].map(|number| Ok(Value::integer(number))).into(),
        Sort::Char | Sort::Field(_) => vec![Ok(Value::integer(1))],
        Sort::String => vec![Ok(Value::String([97].into())), Ok(Value::String([48, 49].into()))],
        Sort::BitVec(width @ ..=512) => {
            [0, 1, width - 1].map(|bit| Value::bits(BigUint::from(1u8) << bit, width)).into()
        }
        Sort::Float(exponent, precision) => {
            let specials = Format::new(exponent, precision)
                .map(|it| [it.nan(), it.zero(true), it.infinity(true), it.infinity(false)]);
            specials.into_iter().flatten().map(|float| Ok(Value::float(float))).collect()
        }
        Sort::Seq(_) | Sort::Built(Builder::Nullable, _) => of_last().map(|item| Value::sequence(vec![item])).collect(),
        Sort::Built(builder, _) if builder.unit_and_union().is_some() => {
            of_last().map(|element| Value::set([element])).collect()
        }
        Sort::Built(Builder::Tuple, ref fields) => varied(fields).into_iter().flatten().map(Value::sequence).collect(),
        Sort::Array(ref parts) => {
            of_last().map(|it| Ok(arrays::over(&parts[0], Base::Constant(it), domains, work)?.into_value())).collect()
        }
        _ => {
            let variants = domains.variants(sort).ok().flatten().unwrap_or_default();
            let made = variants.iter().enumerate().flat_map(|(position, (constructor, fields))| {
                varied(fields).into_iter().flatten().map(move |fields| construct(position, constructor, fields))
            });
            made.take(MOST_TERMS).collect()
        }
    };
    others.into_iter().chain([domains.default(sort, work)]).flatten().collect()
}
