//! Uses of a theory that some solvers refuse although they have the theory.

use super::topics::Topic;

macro_rules! traits {
    ($($variant:ident $name:literal [$($topic:ident)*] $probe:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Trait { $($variant,)* }

        pub static TRAITS: &[Row] =
            &[$(Row { which: Trait::$variant, name: $name, needs: &[$(Topic::$topic),*], probe: $probe },)*];
    };
}

pub struct Row {
    pub which: Trait,
    pub name: &'static str,
    pub needs: &'static [Topic],
    /// A satisfiable script that does not simplify away. Its names start with `$`.
    pub probe: &'static str,
}

traits! {
    NonLinear "non-linear" [Reals] "(declare-fun $x () Real)(declare-fun $y () Real)(assert (> (* $x $y) 1.0))";
    NonLinearMixed "non-linear-with-other-theories" [Reals BitVectors]
        "(declare-fun $x () Real)(declare-fun $y () Real)(declare-fun $v () (_ BitVec 2))
         (assert (> (* $x $y) 1.0))(assert (bvult $v #b10))";
    LinearDivision "division-in-linear-logics" [Integers]
        "(set-logic QF_LIA)(declare-fun $n () Int)(assert (= (mod $n 3) (div $n (- 2))))";
    PowersOfTerms "variable-exponents" [Integers] "(declare-fun $n () Int)(assert (or (= $n 1) (= (^ 3 $n) 3)))";
    HalfFloats "float16" [Floats] "(declare-fun $f () (_ FloatingPoint 5 11))(assert (fp.isNormal $f))";
    OddFloats "odd-float-formats" [Floats] "(declare-fun $f () (_ FloatingPoint 3 4))(assert (fp.isNormal $f))";
    FloatsOfRealTerms "floats-of-real-terms" [Floats Reals]
        "(declare-fun $r () Real)(declare-fun $p () Bool)(assert (= $r (ite $p 1.0 2.0)))
         (assert (fp.isNormal ((_ to_fp 8 24) RNE $r)))";
    WideCharacters "wide-characters" [Strings] "(declare-fun $s () String)(assert (= $s \"\\u{2ffff}\"))";
    RegexChoices "ite-of-regexes" [Strings]
        "(declare-fun $p () Bool)(declare-fun $s () String)(assert (str.in_re $s (ite $p re.allchar re.all)))";
    RegexEqualities "equalities-of-regexes" [Strings]
        "(declare-fun $s () String)(assert (distinct (re.* (str.to_re $s)) re.allchar))";
    RangesOfTerms "ranges-of-terms" [Strings]
        "(declare-fun $s () String)(assert (str.in_re \"b\" (re.range $s \"c\")))";
    ConstantArraysOfTerms "constant-arrays-of-terms" [Arrays BitVectors]
        "(declare-fun $v () (_ BitVec 2))(declare-fun $a () (Array (_ BitVec 2) (_ BitVec 2)))
         (assert (= $a ((as const (Array (_ BitVec 2) (_ BitVec 2))) (bvnot $v))))";
    ArraysOfBool "arrays-of-bool" [Arrays]
        "(declare-fun $a () (Array Bool Bool))(declare-fun $p () Bool)(assert (select $a $p))";
    NestedArrays "nested-arrays" [Arrays BitVectors]
        "(declare-fun $a () (Array (_ BitVec 1) (Array (_ BitVec 1) (_ BitVec 1))))
         (assert (distinct (select $a #b0) (select $a #b1)))";
    ArraysAsIndices "arrays-as-indices" [Arrays BitVectors]
        "(declare-fun $a () (Array (Array (_ BitVec 1) (_ BitVec 1)) (_ BitVec 1)))
         (declare-fun $i () (Array (_ BitVec 1) (_ BitVec 1)))(declare-fun $j () (Array (_ BitVec 1) (_ BitVec 1)))
         (assert (distinct (select $a $i) (select $a $j)))";
    FunctionsOfArrays "functions-of-arrays" [Arrays Functions BitVectors]
        "(declare-fun $f ((Array (_ BitVec 1) (_ BitVec 1))) (Array (_ BitVec 1) (_ BitVec 1)))
         (declare-fun $a () (Array (_ BitVec 1) (_ BitVec 1)))(assert (distinct $a ($f $a)))";
    QuantifiedArrays "quantified-arrays" [Arrays Quantifiers BitVectors]
        "(assert (exists (($a (Array (_ BitVec 1) (_ BitVec 1)))) (= (select $a #b0) #b1)))";
    ArrayLambdas "lambdas-as-arrays" [Arrays HigherOrder]
        "(declare-fun $a () (Array Bool Bool))(assert (= $a (lambda (($x Bool)) $x)))";
    SizesOfFiniteSorts "sizes-of-sets-over-finite-sorts" [Sets Integers]
        "(declare-fun $s () (Set Bool))(assert (= (set.card $s) 1))";
    DeclaredSorts "uninterpreted-sorts" []
        "(declare-sort $U 0)(declare-fun $a () $U)(declare-fun $b () $U)(assert (distinct $a $b))";
    ParametricDatatypes "parametric-datatypes" [Datatypes]
        "(declare-datatypes (($L 1)) ((par ($T) (($n) ($c ($h $T) ($t ($L $T)))))))(declare-fun $x () ($L Bool))
         (assert ((_ is $c) $x))(assert (= $x ((as $c ($L Bool)) true (as $n ($L Bool)))))";
    NestedRecursion "datatypes-recursive-through-arrays" [Datatypes Arrays Integers]
        "(declare-datatypes (($D 0)) ((($n) ($c ($s (Array Int $D))))))(declare-fun $x () $D)(declare-fun $y () $D)
         (assert (distinct $x $y (select ($s $x) 0)))";
    Match "match" [Datatypes]
        "(declare-datatypes (($D 0)) ((($n) ($c ($s Bool)))))(declare-fun $x () $D)
         (assert (match $x ((($c $y) $y) ($z false))))";
    Patterns "patterns" [Quantifiers Functions]
        "(declare-fun $f (Bool) Bool)(assert (forall (($x Bool)) (! ($f $x) :pattern (($f $x)))))";
    Assumptions "check-sat-assuming" [] "(declare-fun $p () Bool)(check-sat-assuming ($p))";
    Recursion "recursive-functions" []
        "(define-fun-rec $f (($p Bool)) Bool (ite $p true ($f true)))(assert ($f true))";
}
