//! A fusion function as written: variables with sort patterns, and equations over them.

use rustc_hash::FxHashMap;

use crate::mutate::formula::declaration;
use crate::mutate::underspecified::{doubtful_divisors, is_division, zero};
use crate::smtlib::{Analysis, AtomKind, Edit, Id, Node, Op, Script, Sort};

/// A name in the block, and its sort as written.
#[derive(Clone)]
pub struct Slot {
    pub name: Node,
    pub sort: Node,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    AnySort,
    /// An uninterpreted sort or a datatype.
    DeclaredSort,
    Width,
}

#[derive(Clone)]
pub struct Template {
    pub parameters: FxHashMap<Node, Parameter>,
    /// The variables taken from the seeds.
    pub inputs: Vec<Slot>,
    /// The fused variables, in the order of `fusions`, then those that stay unconstrained.
    pub fresh: Vec<Slot>,
    pub constants: Vec<Slot>,
    pub fusions: Vec<Node>,
    /// One for each input.
    pub inversions: Vec<Node>,
}

/// The sorts and widths that the parameters stand for.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Sorts {
    parameters: Vec<(Node, Node)>,
    inputs: Vec<Sort>,
}

/// A template at particular sorts: well-sorted, and still with the block's own names.
pub struct Shape {
    pub input_sorts: Vec<Sort>,
    pub fresh_sorts: Vec<Sort>,
    pub constant_sorts: Vec<Sort>,
    pub terms: Instance,
    /// No values are known on which a guarded inversion fails.
    pub always_inverts: bool,
}

/// The terms that take the places of a template's names.
pub struct Names {
    pub inputs: Vec<Node>,
    pub fresh: Vec<Node>,
    pub constants: Vec<Node>,
}

pub struct Instance {
    pub fusions: Vec<Node>,
    /// The inversions as written.
    pub bare: Vec<Node>,
    /// The inversions, falling back on the variable itself where a divisor is zero.
    pub guarded: Vec<Node>,
}

impl Template {
    /// Whether the next input may have this sort; binds the parameters in its pattern.
    pub fn bind(&self, input: usize, sort: &Sort, sorts: &mut Sorts) -> bool {
        sorts.inputs.push(sort.clone());
        self.bind_pattern(&self.inputs[input].sort, sort, sorts)
    }

    fn bind_pattern(&self, pattern: &Node, sort: &Sort, sorts: &mut Sorts) -> bool {
        let mut bind = |name: &Node, value: Node| match sorts.parameters.iter().find(|(bound, _)| bound == name) {
            Some((_, bound)) => *bound == value,
            None => {
                sorts.parameters.push((name.clone(), value));
                true
            }
        };
        let mut width = |pattern: &Node, width: u32| match self.parameters.get(pattern) {
            Some(_) => bind(pattern, Node::numeral(width)),
            None => pattern.as_u32() == Some(width),
        };
        match (pattern.items(), sort) {
            ([_, name, size], Sort::BitVec(bits)) if name.is("BitVec") => width(size, *bits),
            ([_, name, e, s], Sort::Float(exponent, significand)) if name.is("FloatingPoint") => {
                width(e, *exponent) && width(s, *significand)
            }
            ([_, name, size], Sort::Field(order)) if name.is("FiniteField") => {
                (&**order).try_into().is_ok_and(|it| width(size, it))
            }
            ([head, parts @ ..], Sort::Array(_) | Sort::Seq(_) | Sort::Built(..)) => {
                sort.to_node().items().first() == Some(head)
                    && parts.len() == sort.arguments().len()
                    && parts.iter().zip(sort.arguments()).all(|(part, sort)| self.bind_pattern(part, sort, sorts))
            }
            _ => match self.parameters.get(pattern) {
                Some(Parameter::DeclaredSort) if !matches!(sort, Sort::Declared(_)) => false,
                Some(_) => bind(pattern, sort.to_node()),
                None => pattern.name().and_then(Sort::named).as_ref() == Some(sort),
            },
        }
    }

    /// The template at these sorts, or why it is ill-sorted there.
    pub fn shape(&self, sorts: &Sorts) -> Result<Shape, String> {
        let concrete = |node: &Node| {
            let bound =
                |node: &Node| sorts.parameters.iter().find(|(name, _)| name == node).map(|(_, value)| value.clone());
            node.rewritten(0, |_, node| bound(node).or_else(|| with_indices_computed(node)))
        };
        let slots = || self.inputs.iter().chain(&self.fresh).chain(&self.constants);
        let declarations = slots().map(|slot| Node::call("declare-const", [slot.name.clone(), concrete(&slot.sort)]));
        let equations = self.fresh.iter().zip(&self.fusions).chain(self.inputs.iter().zip(&self.inversions));
        let assertions =
            equations.map(|(slot, term)| Node::call("assert", [Op::Eq.of([slot.name.clone(), concrete(term)])]));
        let analysis =
            Analysis::of(&Script::new(opaque_sorts(&sorts.inputs).into_iter().chain(declarations).chain(assertions)));
        if let Some(fault) = analysis.faults().first() {
            return Err(fault.cause.clone());
        }
        let declared = analysis.bindings().iter().filter(|binding| binding.is_free_constant());
        let mut input_sorts: Vec<Sort> =
            declared.map(|binding| binding.sort.clone()).collect::<Option<_>>().ok_or("a sort is not known")?;
        let mut fresh_sorts = input_sorts.split_off(self.inputs.len());
        let constant_sorts = fresh_sorts.split_off(self.fresh.len());
        let asserts = analysis.commands().filter(|&id| analysis.node(id).head() == Some("assert"));
        let terms: Vec<Id> = asserts.filter_map(|id| analysis.child(id + 2, 2)).collect();
        let (fusions, inversions) = terms.split_at(self.fusions.len());
        let term = |&id: &Id| with_real_numerals(&analysis, id);
        let guarded = |(inversion, input): (&Id, &Slot)| {
            let all = fusions.iter().chain([inversion]).flat_map(|&id| analysis.span(id));
            let divisors = all
                .filter(|&id| analysis.op(id).is_some_and(is_division))
                .flat_map(|id| doubtful_divisors(&analysis, id));
            let tests = divisors
                .filter(|&id| analysis.can_move(id, *inversion))
                .map(|id| Op::Eq.of([term(&id), zero(analysis.sort(id))]));
            Op::Or
                .join(tests)
                .map_or(term(inversion), |is_zero| Op::Ite.of([is_zero, input.name.clone(), term(inversion)]))
        };
        let terms = Instance {
            fusions: fusions.iter().map(term).collect(),
            bare: inversions.iter().map(term).collect(),
            guarded: inversions.iter().zip(&self.inputs).map(guarded).collect(),
        };
        Ok(Shape { input_sorts, fresh_sorts, constant_sorts, terms, always_inverts: false })
    }

    /// The block's own names, with these values for its constants.
    pub fn own_names(&self, constants: Vec<Node>) -> Names {
        let names = |slots: &[Slot]| slots.iter().map(|slot| slot.name.clone()).collect();
        Names { inputs: names(&self.inputs), fresh: names(&self.fresh), constants }
    }

    pub fn instantiate(&self, shape: &Shape, names: &Names) -> Instance {
        let pairs = || {
            self.inputs
                .iter()
                .zip(&names.inputs)
                .chain(self.fresh.iter().zip(&names.fresh))
                .chain(self.constants.iter().zip(&names.constants))
        };
        let named = |term: &Node| {
            term.rewritten(0, |_, node| pairs().find(|(slot, _)| slot.name == *node).map(|(_, new)| new.clone()))
        };
        let all = |terms: &[Node]| terms.iter().map(named).collect();
        Instance {
            fusions: all(&shape.terms.fusions),
            bare: all(&shape.terms.bare),
            guarded: all(&shape.terms.guarded),
        }
    }
}

impl Shape {
    pub fn declarations(&self, names: &Names) -> impl Iterator<Item = Node> {
        let pairs = names.inputs.iter().zip(&self.input_sorts).chain(names.fresh.iter().zip(&self.fresh_sorts));
        pairs.map(|(name, sort)| declaration(name.clone(), &[], sort))
    }
}

/// A `declare-sort` for each declared sort within these.
pub fn opaque_sorts(sorts: &[Sort]) -> Vec<Node> {
    let (mut pending, mut commands): (Vec<&Sort>, Vec<Node>) = (sorts.iter().collect(), Vec::new());
    while let Some(sort) = pending.pop() {
        pending.extend(sort.arguments());
        if let Sort::Declared(declared) = sort {
            let command = Node::call("declare-sort", [declared.0.node(), Node::numeral(declared.1.len())]);
            commands.extend((!commands.contains(&command)).then_some(command));
        }
    }
    commands
}

/// `(_ extract (- 8 1) 0)` as `(_ extract 7 0)`.
fn with_indices_computed(node: &Node) -> Option<Node> {
    let compute = |index: &Node| {
        index.rewritten(0, |_, part| {
            let numbers: Vec<u32> = part.items().get(1..)?.iter().map(Node::as_u32).collect::<Option<_>>()?;
            let step = match part.head()? {
                "+" => u32::checked_add,
                "-" => u32::checked_sub,
                "*" => u32::checked_mul,
                _ => return None,
            };
            numbers.get(1..)?.iter().copied().try_fold(numbers[0], step).map(Node::numeral)
        })
    };
    (node.head() == Some("_")).then(|| Node::list(node.items().iter().map(compute)))
}

/// The term with `2.0` for each `2` that stands among reals.
fn with_real_numerals(analysis: &Analysis, term: Id) -> Node {
    let is_among_reals = |id: Id| {
        let parent = analysis.ancestors(id).find(|&parent| analysis.op(parent) != Some(Op::Neg));
        parent.is_some_and(|parent| {
            analysis.op(parent) == Some(Op::RealDiv)
                || analysis.arguments(parent).any(|other| analysis.sort(other) == Some(&Sort::Real))
        })
    };
    let numerals =
        analysis.terms_in(term).filter(|&id| analysis.node(id).kind() == Some(AtomKind::Numeral) && is_among_reals(id));
    let edits: Vec<Edit> =
        numerals.map(|id| Edit::replace(id, Node::atom(&format!("{}.0", analysis.node(id))))).collect();
    analysis.node(term).edited(term, &edits)
}
