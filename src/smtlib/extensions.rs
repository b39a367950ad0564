//! Names that z3 or cvc5 know beyond the operator table. They are carried through with unknown sort.

const TERM_PREFIXES: [&str; 15] = [
    "set.",
    "bag.",
    "rel.",
    "table.",
    "tuple.",
    "nullable.",
    "ff.",
    "sep.",
    "char.",
    "int.",
    "real.",
    "fmf.",
    "dt.",
    "@",
    "#f",
];

const TERMS: &str = "sin cos tan csc sec cot asin acos atan arcsin arccos arctan arccsc arcsec arccot sinh cosh tanh \
    asinh acosh atanh exp sqrt pi euler iand piand pow2 power div0 mod0 rem0 /0 ^0 div_total mod_total /_total \
    tuple update update-field eqrange sep pto wand emp lambda default as-array array-ext \
    member insert singleton card emptyset nil cons head tail is-nil is-insert is-cons \
    transitive-closure equals equiv ~ if_then_else \
    bit2bool mkbv bit0 bit1 ext_rotate_left ext_rotate_right bvite bvultbv bvsltbv \
    bvumul_noovfl bvsmul_noovfl bvsmul_noudfl \
    bvudiv_i bvsdiv_i bvurem_i bvsrem_i bvsmod_i bvudiv0 bvsdiv0 bvurem0 bvsrem0 bvsmod0 \
    fp.to_ieee_bv to_ieee_bv to_fp_bv to_fp_fp to_fp_real to_fp_signed re Unit";

const SORTS: &str = "List RegEx StringSequence bv";

const COMMANDS: &str = "simplify eval apply check-sat-using display minimize maximize assert-soft get-objectives \
    get-consequences get-proof-graph labels help include query rule declare-rel declare-var declare-map \
    declare-tactic declare-heap declare-pool declare-codatatype declare-codatatypes declare-sort-parameter \
    declare-type-var declare-oracle-fun declare-funs declare-preds declare-sorts block-model block-model-values \
    get-abduct get-abduct-next get-interpolant get-interpolant-next get-interpol get-qe get-qe-disjunct \
    get-learned-literals get-difficulty get-timeout-core get-timeout-core-assuming get-unsat-core-lemmas \
    get-model-domain-elements find-synth find-synth-next synth-fun synth-inv check-synth check-synth-next \
    constraint assume inv-constraint set-feature set-simplifier set-initial-value prefer reset-preferences \
    mbp mbi euf-project model-add model-del infer del";

fn listed(list: &str, name: &str) -> bool {
    list.split_ascii_whitespace().any(|word| word == name)
}

pub fn is_term(name: &str) -> bool {
    // The string theories have many operators, and a misspelt one should still be a fault.
    const STRING_TERMS: &str = "str.rev str.update str.to_lower str.to_upper str.tolower str.toupper \
        str.indexof_re str.last_indexof str.from_ubv str.from_sbv str.unit re.empty re.full re.reverse re.of.pred \
        re.derivative seq.last_indexof seq.nth_i \
        seq.nth_u seq.in.re seq.to.re seq.in_re seq.to_re seq.replace_re seq.replace_re_all";
    if ["str.", "re.", "seq."].iter().any(|prefix| name.starts_with(prefix)) {
        return listed(STRING_TERMS, name);
    }
    TERM_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) || listed(TERMS, name)
}

/// An extension with a plain name that needs arguments. Alone, such a word is an undeclared constant.
pub fn needs_arguments(name: &str) -> bool {
    listed(TERMS, name) && !listed("pi euler emp nil bit0 bit1 emptyset tuple Unit", name)
}

pub fn is_sort(name: &str) -> bool {
    listed(SORTS, name)
}

pub fn is_command(name: &str) -> bool {
    listed(COMMANDS, name) || name.starts_with("dbg-")
}

/// Binds variables like a quantifier, but gives no formula.
pub fn is_binder(name: &str) -> bool {
    matches!(name, "lambda" | "witness" | "choice" | "set.comprehension")
}
