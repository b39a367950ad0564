//! The theories that a formula may be about, as users name them.

use crate::smtlib::logic::Features;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Booleans,
    Integers,
    Reals,
    BitVectors,
    Floats,
    Strings,
    Sequences,
    Arrays,
    Datatypes,
    Functions,
    Quantifiers,
}

pub struct Row {
    pub topic: Topic,
    /// Its name, then aliases.
    pub names: &'static [&'static str],
    pub features: Features,
    /// How often it is drawn.
    pub weight: u32,
    /// A satisfiable script that a solver without the theory refuses. Its names start with `$`.
    pub probe: &'static str,
}

pub static TOPICS: [Row; 11] = [
    Row {
        topic: Topic::Booleans,
        names: &["booleans", "bool", "core"],
        features: Features::NONE,
        weight: 1,
        probe: "(declare-fun $p () Bool)(assert $p)",
    },
    Row {
        topic: Topic::Integers,
        names: &["integers", "int", "ints", "lia", "nia", "arithmetic", "arith"],
        features: Features::INTS,
        weight: 10,
        probe: "(declare-fun $n () Int)(assert (> $n 1))",
    },
    Row {
        topic: Topic::Reals,
        names: &["reals", "real", "lra", "nra", "arithmetic", "arith"],
        features: Features::REALS,
        weight: 8,
        probe: "(declare-fun $r () Real)(assert (> $r 1.0))",
    },
    Row {
        topic: Topic::BitVectors,
        names: &["bit-vectors", "bv", "bitvectors", "bitvec"],
        features: Features::BIT_VECTORS,
        weight: 10,
        probe: "(declare-fun $v () (_ BitVec 2))(assert (bvult $v #b10))",
    },
    Row {
        topic: Topic::Floats,
        names: &["floats", "fp", "float", "floating-point"],
        features: Features::FLOATS,
        weight: 8,
        probe: "(declare-fun $f () (_ FloatingPoint 8 24))(assert (fp.isNormal $f))",
    },
    Row {
        topic: Topic::Strings,
        names: &["strings", "str", "string", "regex"],
        features: Features::STRINGS,
        weight: 9,
        probe: "(declare-fun $s () String)(assert (= $s \"a\"))",
    },
    Row {
        topic: Topic::Sequences,
        names: &["sequences", "seq", "sequence"],
        features: Features::SEQUENCES,
        weight: 8,
        probe: "(declare-fun $q () (Seq Int))(assert (= $q (seq.unit 1)))",
    },
    Row {
        topic: Topic::Arrays,
        names: &["arrays", "array", "ax"],
        features: Features::ARRAYS,
        weight: 12,
        probe: "(declare-fun $a () (Array (_ BitVec 1) (_ BitVec 1)))(assert (= (select $a #b0) #b1))",
    },
    Row {
        topic: Topic::Datatypes,
        names: &["datatypes", "dt", "datatype", "adt"],
        features: Features::DATATYPES,
        weight: 8,
        probe: "(declare-datatypes (($T 0)) ((($a) ($b))))(declare-fun $t () $T)(assert ((_ is $a) $t))",
    },
    Row {
        topic: Topic::Functions,
        names: &["functions", "uf", "uninterpreted"],
        features: Features::UNINTERPRETED,
        weight: 7,
        probe: "(declare-fun $g (Bool) Bool)(assert ($g true))",
    },
    Row {
        topic: Topic::Quantifiers,
        names: &["quantifiers", "quant", "quantified"],
        features: Features::QUANTIFIERS,
        weight: 7,
        // Some solvers take only the prefix exists-forall.
        probe: "(assert (forall (($x (_ BitVec 1))) (exists (($y (_ BitVec 1))) (distinct $x $y))))",
    },
];

impl Topic {
    pub fn row(self) -> &'static Row {
        &TOPICS[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.row().names[0]
    }

    /// Several, for a name such as `arithmetic`.
    pub fn named(name: &str) -> impl Iterator<Item = Topic> {
        TOPICS.iter().filter(|row| row.names.iter().any(|own| own.eq_ignore_ascii_case(name))).map(|row| row.topic)
    }
}
