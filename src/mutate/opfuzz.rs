//! Swaps operators for others of the same signature.

use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::formula::{Body, Formula};
use super::random::Random;
use crate::smtlib::{Edit, Id, Node, Op, Sort};

const BUILT_IN: &str = include_str!("../../config/operator_classes.txt");

/// An operator, or a quantifier.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Member {
    Operator(Op),
    Quantifier(&'static str),
}

struct Class {
    from: Vec<Member>,
    to: Vec<Member>,
    arity: std::ops::RangeInclusive<usize>,
}

pub struct OperatorClasses(Vec<Class>);

impl Member {
    fn named(name: &str) -> Option<Member> {
        let quantifier = ["forall", "exists"].into_iter().find(|&quantifier| quantifier == name);
        quantifier.map(Member::Quantifier).or_else(|| Op::named(name).map(Member::Operator))
    }
}

impl OperatorClasses {
    pub fn built_in() -> OperatorClasses {
        OperatorClasses::parse(BUILT_IN).0
    }

    /// The usable classes of a file, and a warning with its line for each one that is not.
    pub fn parse(text: &str) -> (OperatorClasses, Vec<(usize, String)>) {
        let (mut classes, mut warnings) = (Vec::new(), Vec::new());
        let lines = text.lines().map(|line| line.split(';').next().unwrap_or_default().trim()).zip(1..);
        for (line, number) in lines.filter(|(line, _)| !line.is_empty()) {
            match class(line) {
                Ok(class) => classes.push(class),
                Err(cause) => warnings.push((number, format!("class skipped: {cause}"))),
            }
        }
        (OperatorClasses(classes), warnings)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Another name for the head of the term at `id`, which is now `current`.
    fn swap(&self, body: &Body, id: Id, current: Member, excluded: &[Op], random: &mut Random) -> Option<Member> {
        let analysis = &body.analysis;
        let arguments: Vec<Option<Sort>> =
            analysis.arguments(id).map(|argument| analysis.sort(argument).cloned()).collect();
        let indices = analysis.indices(id);
        let fits = |op: Op| {
            let row = op.info();
            let is_standard =
                row.portable && (!row.variadic || arguments.len() == 2 || is_associative(op, arguments.len()));
            is_standard
                && op
                    .check(&indices, &arguments)
                    .is_ok_and(|fit| !fit.coerced && fit.sort.as_ref() == analysis.sort(id))
        };
        let is_possible = |member: &Member| match (*member, current) {
            (Member::Operator(op), Member::Operator(_)) => !excluded.contains(&op) && op.overloads().any(fits),
            (Member::Quantifier(_), Member::Quantifier(_)) => true,
            _ => false,
        };
        let classes =
            self.0.iter().filter(|class| class.from.contains(&current) && class.arity.contains(&arguments.len()));
        let others: Vec<Member> = classes
            .flat_map(|class| class.to.iter().copied())
            .filter(|&member| member != current)
            .filter(is_possible)
            .collect();
        others.choose(random).copied()
    }

    /// The edits that a chain of this many swaps comes to. A longer chain from the same numbers continues it.
    pub(super) fn chain(
        &self,
        body: &Body,
        places: &[Id],
        length: usize,
        excluded: &[Op],
        random: &mut Random,
    ) -> Vec<Edit> {
        let analysis = &body.analysis;
        let member = |id: Id| match analysis.op(id) {
            Some(op) => Member::named(op.name()),
            None => Member::named(analysis.node(id).head()?).filter(|member| matches!(member, Member::Quantifier(_))),
        };
        let has_class = |(_, member): &(Id, Member)| self.0.iter().any(|class| class.from.contains(member));
        let sites: Vec<(Id, Member)> =
            places.iter().filter_map(|&id| Some((id, member(id)?))).filter(has_class).collect();
        let mut swapped: FxHashMap<Id, Member> = FxHashMap::default();
        for _ in 0..length {
            let step = (0..20).find_map(|_| {
                let &(id, original) = sites.choose(random)?;
                Some((id, self.swap(body, id, swapped.get(&id).copied().unwrap_or(original), excluded, random)?))
            });
            swapped.extend(step);
        }
        let edit = |(id, member): (Id, Member)| {
            let name = match member {
                Member::Operator(op) => op.atom(),
                Member::Quantifier(name) => Node::atom(name),
            };
            let atom = analysis.span(id).find(|&part| !analysis.node(part).is_list() && !analysis.node(part).is("_"));
            Edit::replace(atom.unwrap_or(id), name)
        };
        swapped.into_iter().map(edit).collect()
    }

    pub(super) fn mutate(&self, body: &Body, length: usize, excluded: &[Op], random: &mut Random) -> Option<Formula> {
        let script = body.script().edited(&self.chain(body, body.places(), length, excluded, random));
        (script != *body.script()).then(|| Formula::of_unknown_status(Body::new(&script)))
    }
}

/// Whether z3 and cvc5 both take the variadic operator with this many arguments.
fn is_associative(op: Op, count: usize) -> bool {
    count > 2 && !matches!(op, Op::BvSub | Op::StrLt | Op::StrLe | Op::ReDiff)
}

/// `a, b, c`, or `a -> b`, with an optional `: arity: 2+` or `: arity: 1-`.
fn class(line: &str) -> Result<Class, String> {
    let (names, bound) = line
        .split_once(':')
        .map_or((line, ""), |(names, rest)| (names, rest.trim_start_matches(|c: char| !c.is_ascii_digit())));
    let number =
        |digits: &str| digits.trim().parse::<usize>().map_err(|_| format!("`{bound}` is no arity such as 2+ or 1-"));
    let arity = match (bound.strip_suffix('+'), bound.strip_suffix('-')) {
        (Some(least), _) => number(least)?..=usize::MAX,
        (_, Some(most)) => 0..=number(most)?,
        _ if line.contains(':') => number(bound)?..=number(bound)?,
        _ => 0..=usize::MAX,
    };
    let members = |list: &str| -> Result<Vec<Member>, String> {
        list.split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(|name| Member::named(name).ok_or(format!("`{name}` is no known operator")))
            .collect()
    };
    let (from, to) = names.split_once("->").unwrap_or((names, names));
    Ok(Class { from: members(from)?, to: members(to)?, arity })
}
