//! What an evaluation holds: its stacks, its memos, and the tasks that wait.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::eval::Unknown;
use crate::eval::domains::Domains;
use crate::eval::limits::Work;
use crate::eval::program::{Program, Term};
use crate::eval::values::{Array, Function, Outcome, Regexes, Value};
use crate::smtlib::{BindingId, Id, Node, Op, Sort};

/// How much is read into a model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// Only the values of declared symbols count. What a solver prints about division by zero, or
    /// about the size of an uninterpreted sort, is not always what it used.
    Certain,
    /// All that the model says counts.
    Stated,
    /// What the model leaves open gets a default.
    Completed,
}

#[derive(Default)]
pub struct State {
    pub tasks: Vec<Task>,
    pub results: Vec<Outcome>,
    /// The current value of each binding of the script, and of the model. `None` if not yet evaluated.
    pub slots: [Vec<Option<Outcome>>; 2],
    /// What the slots held before the binders that are being evaluated.
    pub trail: Vec<(Slot, Option<Outcome>)>,
    pub closed_terms: FxHashMap<Term, Outcome>,
    /// Keep the value of every closed term, not only of those that a binder would repeat.
    pub remembers_all: bool,
    pub calls: FxHashMap<Call, Outcome>,
    pub regexes: Regexes,
    /// For each probe, the values that it was compared with.
    pub probes: Vec<Vec<Value>>,
    pub samples: FxHashMap<Sort, Rc<[Value]>>,
    /// A value has rested on more than [`Reading::Certain`] allows.
    pub assumed: bool,
    /// Only in a search for values at open points.
    pub choices: Option<Choices>,
}

/// A function at arguments where its value is open.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Point {
    pub function: Node,
    pub arguments: Vec<Value>,
    pub sort: Sort,
    /// The values that it may have; empty for all.
    pub among: Vec<Value>,
}

#[derive(Clone, Default)]
pub struct Choices {
    /// The other points keep their defaults.
    pub made: FxHashMap<Point, Value>,
    /// Those that the evaluation has come to, in order.
    pub met: Vec<Point>,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub in_model: bool,
    pub binding: BindingId,
}

/// A step to take. All but `Evaluate` find the results that they wait for on top of the stack.
pub enum Task {
    Evaluate(Term),
    /// An operator or function, after so many arguments.
    Apply(Term, usize),
    /// `and`, `or` or `=>`, after the argument `last`; with the first unknown argument so far.
    Connect {
        term: Term,
        last: Id,
        doubt: Option<Box<Unknown>>,
    },
    Branch(Term),
    Match(Term),
    Remember(Term),
    Fill(Slot),
    /// Puts the slots back as they were when the trail had this length.
    Restore(usize),
    Return(Call),
    CheckSort(Sort),
    Quantify(Box<Search>),
    Tabulate(Box<Tabulation>),
    /// A function that is a term, after so many arguments.
    Call(Term, usize),
    /// An array or function, at this index.
    Select(Value),
    Iterate(Box<Iteration>),
    /// One step of a division with several divisors.
    Divide(Term, Op, Value),
}

/// One evaluation in progress.
pub struct Machine<'m, 'a> {
    pub program: &'m Program<'a>,
    pub domains: &'m Domains<'a>,
    pub reading: Reading,
    pub work: &'m Work,
    pub state: &'m mut State,
}

/// A step either gives its term's value, or leaves tasks that will.
pub type Step = Result<Option<Value>, Unknown>;

pub struct Search {
    pub body: Term,
    /// The truth value of the body that decides the quantifier.
    pub wanted: bool,
    pub variables: Vec<(BindingId, Rc<[Value]>)>,
    pub next: u64,
    pub end: u64,
    pub is_guessing: bool,
    /// Why finding nothing would decide nothing.
    pub doubt: Option<Unknown>,
}

pub struct Tabulation {
    pub function: Function,
    /// The function means the same wherever it is called.
    pub is_closed: bool,
    pub index: Sort,
    /// The argument whose result is awaited.
    pub current: Value,
    pub pending: Vec<Value>,
    pub array: Option<Array>,
}

pub struct Iteration {
    pub term: Term,
    pub op: Op,
    /// The operator's arguments after the function.
    pub arguments: Vec<Value>,
    /// The arguments of each call, without what a fold has reached.
    pub calls: Vec<Vec<Value>>,
    /// A fold starts again after so many calls.
    pub length: usize,
    pub results: Vec<Value>,
}

/// A function's body, and its arguments as far as they are known.
pub type Call = (Term, Vec<Option<Value>>);
