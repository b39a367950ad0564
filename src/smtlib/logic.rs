//! The features that a script uses, and the logics that allow them.

use std::ops::{BitOr, BitOrAssign};

use num_traits::Zero;

use super::analysis::{Analysis, BindingKind, Role};
use super::literal;
use super::operators::{Op, Theory};
use super::script::{Id, Script};
use super::sort::{Builder, Sort};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(u32);

impl Features {
    pub const NONE: Features = Features(0);
    pub const ALL: Features = Features(u32::MAX);
    pub const QUANTIFIERS: Features = Features(1);
    pub const ARRAYS: Features = Features(1 << 1);
    pub const UNINTERPRETED: Features = Features(1 << 2);
    pub const BIT_VECTORS: Features = Features(1 << 3);
    pub const FLOATS: Features = Features(1 << 4);
    pub const DATATYPES: Features = Features(1 << 5);
    pub const STRINGS: Features = Features(1 << 6);
    pub const SEQUENCES: Features = Features(1 << 7);
    pub const INTS: Features = Features(1 << 8);
    pub const REALS: Features = Features(1 << 9);
    pub const NONLINEAR: Features = Features(1 << 10);
    /// Anything that only the logic `ALL` allows.
    pub const OTHER: Features = Features(1 << 11);

    // Each of these comes with `OTHER`.
    pub const SETS: Features = Features(1 << 12);
    pub const BAGS: Features = Features(1 << 13);
    pub const TUPLES: Features = Features(1 << 14);
    pub const NULLABLES: Features = Features(1 << 15);
    pub const FIELDS: Features = Features(1 << 16);
    pub const CHARACTERS: Features = Features(1 << 17);
    pub const HIGHER_ORDER: Features = Features(1 << 18);
    const EXTENSIONS: Features = Features(0xff << 11);

    // These two only narrow the choice of a logic, and have no names.
    pub const DECLARED_SORTS: Features = Features(1 << 30);
    const ARRAYS_OF_DECLARED_SORTS: Features = Features(1 << 31);

    const NAMES: [&str; 19] = [
        "quantifiers",
        "arrays",
        "uninterpreted functions",
        "bit-vectors",
        "floats",
        "datatypes",
        "strings",
        "sequences",
        "integers",
        "reals",
        "non-linear arithmetic",
        "extensions",
        "sets",
        "bags",
        "tuples",
        "nullables",
        "finite fields",
        "characters",
        "higher-order functions",
    ];

    pub fn contains(self, other: Features) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn intersects(self, other: Features) -> bool {
        self.0 & other.0 != 0
    }

    pub fn common(self, other: Features) -> Features {
        Features(self.0 & other.0)
    }

    pub fn without(self, other: Features) -> Features {
        Features(self.0 & !other.0)
    }

    /// All that a lenient solver allows in a logic; `None` for `ALL`, and for a name that is not made in the usual way.
    pub fn allowed_in(logic: &str) -> Option<Features> {
        let (named, rest) = spelled_in(logic);
        let implied = [
            (Features::STRINGS, Features::INTS | Features::SEQUENCES),
            (Features::INTS | Features::REALS, Features::NONLINEAR),
            (Features::FLOATS, Features::BIT_VECTORS | Features::INTS | Features::REALS),
        ];
        let implied = implied.into_iter().filter(|(theory, _)| named.contains(*theory));
        matches!(rest, "" | "A" | "DL").then(|| implied.fold(named | Features::EXTENSIONS, |all, (_, more)| all | more))
    }

    /// Just what a logic's name spells; `None` for `ALL`, and for a name not made in the usual way.
    pub fn named_by(logic: &str) -> Option<Features> {
        let (named, rest) = spelled_in(logic);
        let has_numbers = named.intersects(Features::INTS | Features::REALS);
        let is_whole = if has_numbers { rest == "A" || is_difference_logic(logic) } else { rest.is_empty() };
        (is_whole && named.without(Features::QUANTIFIERS | Features::NONLINEAR) != Features::NONE).then_some(named)
    }

    /// What an operator may need beyond its sorts. A product needs more if two factors are not constant.
    pub fn of_operator(op: Op) -> Features {
        match op {
            // Linear logics allow these by a constant in some solvers only. Division by zero is a function.
            Op::RealDiv | Op::IntDiv | Op::Mod | Op::Abs => Features::NONLINEAR,
            Op::IsInt => Features::INTS,
            Op::IntPower => Features::NONLINEAR | Features::OTHER,
            _ if op.info().takes_function() => Features::HIGHER_ORDER | Features::OTHER,
            Op::StrReplaceAll | Op::StrReplaceRe | Op::StrReplaceReAll | Op::RePower | Op::Is => Features::NONE,
            _ if !op.info().portable || op.info().theory == Theory::Sequences => Features::OTHER,
            _ => Features::NONE,
        }
    }

    pub fn names(self) -> Vec<&'static str> {
        Self::NAMES.iter().enumerate().filter(|(bit, _)| self.0 >> bit & 1 == 1).map(|(_, &name)| name).collect()
    }

    pub fn of_sort(sort: &Sort) -> Features {
        let own = match sort {
            Sort::Bool | Sort::Parameter(_) | Sort::Declared(_) => Features::default(),
            Sort::Int => Features::INTS,
            Sort::Real => Features::REALS,
            Sort::String | Sort::RegLan => Features::STRINGS,
            Sort::RoundingMode | Sort::Float(..) => Features::FLOATS,
            Sort::BitVec(_) => Features::BIT_VECTORS,
            Sort::Seq(_) => Features::SEQUENCES,
            Sort::Char => Features::OTHER | Features::CHARACTERS | Features::STRINGS,
            Sort::Field(_) => Features::OTHER | Features::FIELDS,
            Sort::Built(Builder::Set, _) => Features::OTHER | Features::SETS,
            Sort::Built(Builder::Bag, _) => Features::OTHER | Features::BAGS,
            Sort::Built(Builder::Tuple, _) => Features::OTHER | Features::TUPLES,
            Sort::Built(Builder::Nullable, _) => Features::OTHER | Features::NULLABLES,
            Sort::Built(Builder::Function, _) => Features::OTHER | Features::HIGHER_ORDER,
            // The standard logics have arrays from integers to numbers, and between bit-vectors.
            Sort::Array(parts) => match &**parts {
                [Sort::Int, Sort::Int] | [Sort::BitVec(_), Sort::BitVec(_)] => Features::ARRAYS,
                [Sort::Declared(_), Sort::Declared(_)] => Features::ARRAYS | Features::ARRAYS_OF_DECLARED_SORTS,
                _ => Features::ARRAYS | Features::OTHER,
            },
        };
        sort.arguments().iter().fold(own, |all, argument| all | Features::of_sort(argument))
    }

    pub fn of(analysis: &Analysis) -> Features {
        let mut features = Features::default();
        for binding in analysis.bindings() {
            features |= match binding.kind {
                BindingKind::Declared if !binding.arguments.is_empty() => Features::UNINTERPRETED,
                BindingKind::DeclaredSort => Features::DECLARED_SORTS,
                BindingKind::Datatype => Features::DATATYPES,
                BindingKind::Quantified => Features::QUANTIFIERS,
                BindingKind::Recursive => Features::QUANTIFIERS | Features::UNINTERPRETED | Features::OTHER,
                _ => Features::default(),
            };
        }
        let is_formula = |&id: &Id| !matches!(analysis.node(id).head(), Some("check-sat-using" | "set-simplifier"));
        let ids = analysis.commands().filter(is_formula).flat_map(|command| analysis.span(command));
        for id in ids.filter(|&id| matches!(analysis.role(id), Role::Term | Role::Sort)) {
            features |= analysis.sort(id).map_or(Features::OTHER, Features::of_sort);
            features |= analysis.op(id).map_or(Features::default(), |op| of_application(analysis, id, op));
        }
        features
    }

    /// The narrowest logic that allows these features and that both z3 and cvc5 know.
    pub fn narrowest_logic(self) -> &'static str {
        LOGICS.split_ascii_whitespace().find(|name| spelled_in(name).0.contains(self)).unwrap_or("ALL")
    }

    /// The well-known logics that allow these features, the narrowest first.
    pub fn logics(self) -> impl Iterator<Item = &'static str> {
        LOGICS.split_ascii_whitespace().filter(move |name| spelled_in(name).0.contains(self))
    }

    /// The features that the name of a logic spells.
    pub fn spelled_by(logic: &str) -> Features {
        spelled_in(logic).0
    }
}

/// Each before those that contain it.
const LOGICS: &str = "QF_UF QF_BV QF_LIA QF_LRA QF_S QF_SLIA QF_FP QF_BVFP QF_AX QF_ABV QF_UFBV QF_AUFBV \
    QF_UFLIA QF_UFLRA QF_ALIA QF_AUFLIA QF_NIA QF_NRA QF_UFNIA QF_UFNRA QF_ANIA QF_AUFNIA QF_LIRA QF_NIRA QF_DT \
    QF_AUFLIRA QF_UFNIRA QF_AUFNIRA \
    UF BV LIA LRA FP UFBV UFLIA UFLRA ALIA AUFLIA NIA NRA UFNIA UFNRA AUFLIRA AUFNIRA";

/// The features that a logic's name spells, and the rest of the name.
fn spelled_in(logic: &str) -> (Features, &str) {
    let (mut features, mut rest) = match logic.strip_prefix("QF_") {
        Some(rest) => (Features::default(), rest),
        None => (Features::QUANTIFIERS, logic),
    };
    let parts = [
        ("AX", Features::ARRAYS | Features::DECLARED_SORTS),
        ("A", Features::ARRAYS),
        ("UF", Features::UNINTERPRETED | Features::DECLARED_SORTS),
        ("BV", Features::BIT_VECTORS),
        ("FP", Features::FLOATS),
        ("DT", Features::DATATYPES),
        ("S", Features::STRINGS),
        ("L", Features::default()),
        ("N", Features::NONLINEAR),
        ("I", Features::INTS),
        ("R", Features::REALS),
    ];
    for (letters, feature) in parts {
        if let Some(after) = rest.strip_prefix(letters) {
            (features, rest) = (features | feature, after);
        }
    }
    // z3 allows only arrays between bit-vectors in the logics that have bit-vectors.
    if features.contains(Features::ARRAYS) && !features.contains(Features::BIT_VECTORS) {
        features |= Features::ARRAYS_OF_DECLARED_SORTS;
    }
    (features, rest)
}

/// Whether the script sets a logic whose name says non-linear.
pub fn sets_non_linear(script: &Script) -> bool {
    let mut settings = script.commands().iter().filter(|command| command.head() == Some("set-logic"));
    settings.any(|command| {
        command
            .items()
            .last()
            .and_then(|name| name.name())
            .is_some_and(|name| spelled_in(name).0.contains(Features::NONLINEAR))
    })
}

pub fn is_difference_logic(logic: &str) -> bool {
    matches!(logic, "QF_IDL" | "QF_RDL" | "QF_UFIDL" | "UFIDL")
}

/// `QF_IDL` or `QF_RDL`, if the formulas fit it and have numbers.
pub fn difference_logic(analysis: &Analysis) -> Option<&'static str> {
    let name = match Features::of(analysis) {
        Features::INTS => "QF_IDL",
        Features::REALS => "QF_RDL",
        _ => return None,
    };
    has_only_differences(analysis).then_some(name)
}

/// Whether all that the formulas do with numbers is to name and to bound constants and their differences.
pub fn has_only_differences(analysis: &Analysis) -> bool {
    let is_constant = |id: Id| analysis.binding_at(id).is_some_and(|it| analysis.binding(it).is_free_constant());
    let is_difference =
        |id: Id| analysis.op(id) == Some(Op::Sub) && analysis.arguments(id).map(is_constant).eq([true, true]);
    let is_whole =
        |id: Id| is_coefficient(analysis, id) && analysis.span(id).all(|it| analysis.op(it) != Some(Op::RealDiv));
    let is_bound = |left: Id, right: Id| (is_constant(left) || is_difference(left)) && is_whole(right);
    let is_number = |id: Id| analysis.role(id) == Role::Term && analysis.sort(id).is_some_and(Sort::is_numeric);
    let mut holders = analysis.ids().filter(|&id| !is_number(id) && analysis.children(id).any(is_number));
    let is_atom = |id: Id| match analysis.arguments(id).collect::<Vec<_>>()[..] {
        [a, b] => analysis.op(id).is_some() && (is_bound(a, b) || is_bound(b, a) || (is_constant(a) && is_constant(b))),
        _ => false,
    };
    let is_binder = |id: Id| {
        analysis.role(id) != Role::Term
            && analysis.children(id).filter(|&it| is_number(it)).all(|it| is_constant(it) || is_difference(it))
    };
    holders.all(|id| is_atom(id) || is_binder(id))
}

/// Whether the logic has reals and no integers, so that `2` means `2.0`.
pub fn numerals_are_real(logic: &str) -> bool {
    let logic = logic.strip_suffix('T').unwrap_or(logic);
    ["LRA", "NRA", "RDL"].iter().any(|arithmetic| logic.ends_with(arithmetic)) && !logic.contains('S')
}

/// What this application of the operator needs beyond its sorts.
pub fn of_application(analysis: &Analysis, id: Id, op: Op) -> Features {
    let mut arguments = analysis.arguments(id);
    match op {
        Op::Mul if arguments.by_ref().filter(|&factor| !is_coefficient(analysis, factor)).count() > 1 => {
            Features::NONLINEAR
        }
        Op::RealDiv if is_coefficient(analysis, id) => Features::default(),
        _ => Features::of_operator(op),
    }
}

/// A number as the linear logics write it: `2`, `(- 2)`, `(/ 1 2)`, `(/ (- 1) 2)` or `(- (/ 1 2))`.
pub fn is_coefficient(analysis: &Analysis, id: Id) -> bool {
    let unsigned = |id: Id| if analysis.op(id) == Some(Op::Neg) { id + 2 } else { id };
    let value = |id: Id| literal::number(analysis.node(id));
    let is_number =
        |id: Id| analysis.node(id).text().is_some_and(|text| text.starts_with(|c: char| c.is_ascii_digit()));
    let id = unsigned(id);
    if analysis.op(id) != Some(Op::RealDiv) {
        return is_number(id);
    }
    let parts: Vec<Id> = analysis.arguments(id).collect();
    matches!(parts[..], [above, below] if is_number(unsigned(above)) && value(below).is_some_and(|value| !value.is_zero()))
}

impl BitOr for Features {
    type Output = Features;

    fn bitor(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }
}

impl BitOrAssign for Features {
    fn bitor_assign(&mut self, other: Features) {
        self.0 |= other.0;
    }
}
