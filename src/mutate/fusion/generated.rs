//! Fusion functions composed from invertible steps.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::mutate::random::Random;

const BLOCKS_PER_SORT: usize = 25;

/// The terms are patterns: `T` is the term so far, `C` a random constant, `O` the other operand.
struct Family {
    sort: &'static str,
    /// A step and what undoes it.
    steps: &'static [[&'static str; 2]],
    /// A way to join `T` and `O`, what gives back the first from it and the second, and the reverse.
    joins: &'static [[&'static str; 3]],
}

const FAMILIES: [Family; 5] = [
    Family {
        sort: "Int",
        steps: &[
            ["(+ T C)", "(- T C)"],
            ["(- C T)", "(- C T)"],
            ["(- T)", "(- T)"],
            ["(* 2 T)", "(div T 2)"],
            ["(* (- 3) T)", "(div T (- 3))"],
        ],
        joins: &[
            ["(+ T O)", "(- T O)", "(- T O)"],
            ["(- T O)", "(+ T O)", "(- O T)"],
            ["(* T O)", "(div T O)", "(div T O)"],
        ],
    },
    Family {
        sort: "Real",
        steps: &[
            ["(+ T C)", "(- T C)"],
            ["(- C T)", "(- C T)"],
            ["(- T)", "(- T)"],
            ["(* 2.0 T)", "(/ T 2.0)"],
            ["(/ T 3.0)", "(* 3.0 T)"],
        ],
        joins: &[
            ["(+ T O)", "(- T O)", "(- T O)"],
            ["(- T O)", "(+ T O)", "(- O T)"],
            ["(* T O)", "(/ T O)", "(/ T O)"],
        ],
    },
    Family {
        sort: "Bool",
        steps: &[["(not T)", "(not T)"], ["(xor T C)", "(xor T C)"], ["(= C T)", "(= C T)"]],
        joins: &[["(xor T O)", "(xor T O)", "(xor T O)"], ["(= T O)", "(= T O)", "(= T O)"]],
    },
    Family {
        sort: "(_ BitVec n)",
        steps: &[
            ["(bvadd T C)", "(bvsub T C)"],
            ["(bvxor T C)", "(bvxor T C)"],
            ["(bvnot T)", "(bvnot T)"],
            ["(bvneg T)", "(bvneg T)"],
            ["((_ rotate_left 1) T)", "((_ rotate_right 1) T)"],
        ],
        joins: &[["(bvadd T O)", "(bvsub T O)", "(bvsub T O)"], ["(bvxor T O)", "(bvxor T O)", "(bvxor T O)"]],
    },
    Family {
        sort: "String",
        steps: &[
            ["(str.++ C T)", "(let ((v_t T)) (str.substr v_t (str.len C) (str.len v_t)))"],
            ["(str.++ T C)", "(let ((v_t T)) (str.substr v_t 0 (- (str.len v_t) (str.len C))))"],
        ],
        joins: &[[
            "(str.++ T O)",
            "(let ((v_t T)) (str.substr v_t 0 (- (str.len v_t) (str.len O))))",
            "(let ((v_t T)) (str.substr v_t (str.len O) (str.len v_t)))",
        ]],
    },
];

/// Blocks in the form of the file, each `z = outer(join(left(x), right(y)))` with this many operators.
pub fn blocks(operators: usize, random: &mut Random) -> Vec<String> {
    let families = FAMILIES.iter().flat_map(|family| std::iter::repeat_n(family, BLOCKS_PER_SORT));
    families.filter_map(|family| block(family, operators, random)).collect()
}

fn block(family: &Family, operators: usize, random: &mut Random) -> Option<String> {
    let mut chains: [Vec<[String; 2]>; 3] = Default::default();
    let mut names = vec!["x".to_owned(), "y".into(), "z".into()];
    for number in 1..operators {
        names.push(format!("c{number}"));
        let step = family.steps.choose(random)?.map(|pattern| pattern.replace('C', &format!("c{number}")));
        chains[random.random_range(0..3)].push(step);
    }
    let apply = |chain: &[[String; 2]], term: &str| {
        chain.iter().fold(term.to_owned(), |term, step| step[0].replace('T', &term))
    };
    let undo = |chain: &[[String; 2]], term: &str| {
        chain.iter().rfold(term.to_owned(), |term, step| step[1].replace('T', &term))
    };
    let fill = |pattern: &str, term: &str, other: &str| pattern.replace('T', term).replace('O', other);
    let [left, right, outer] = &chains;
    let [join, first, second] = family.joins.choose(random)?;
    let (x, y, joined) = (apply(left, "x"), apply(right, "y"), undo(outer, "z"));
    let declarations: String = names.iter().map(|name| format!("(declare-const {name} {})", family.sort)).collect();
    Some(format!(
        "(declare-width n){declarations}(assert (= z {}))(assert (= x {}))(assert (= y {}))",
        apply(outer, &fill(join, &x, &y)),
        undo(left, &fill(first, &joined, &y)),
        undo(right, &fill(second, &joined, &x)),
    ))
}
