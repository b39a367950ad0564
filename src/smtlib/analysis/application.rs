//! Resolves an identifier or application to a declaration or an operator, and checks its arguments.

use super::checker::Checker;
use super::functions::applied;
use super::{BindingId, BindingKind};
use crate::smtlib::fitting::{Fit, Instance};
use crate::smtlib::node::Node;
use crate::smtlib::operators::{Op, Theory};
use crate::smtlib::script::Id;
use crate::smtlib::sort::{Builder, Sort};
use crate::smtlib::{extensions, literal};

/// How many declarations of one name are tried; the bound keeps checking linear.
const MAX_OVERLOADS: usize = 64;

struct Call {
    term: Id,
    /// The symbol that names the function.
    atom: Id,
    indices: Vec<Id>,
    /// The sort given by `as`.
    ascribed: Option<Sort>,
    arguments: Vec<Option<Sort>>,
}

impl Checker {
    /// Gives a sort to a term whose arguments already have theirs.
    pub fn application(&mut self, term: Id) {
        let Some(call) = self.call(term) else { return };
        let outcome = self.resolve(&call).and_then(|fit| match (fit.sort, call.ascribed) {
            (Some(sort), Some(ascribed)) if sort != ascribed => Err(format!("the term is {sort}, not {ascribed}")),
            (sort, ascribed) => Ok(Fit { sort: sort.or(ascribed), ..fit }),
        });
        match outcome {
            Ok(fit) => {
                self.out.coercions += usize::from(fit.coerced);
                self.out.entries[term].sort = fit.sort;
            }
            Err(cause) => self.fault(term, cause),
        }
    }

    fn call(&mut self, term: Id) -> Option<Call> {
        let node = self.out.node(term);
        let is_applied = node.is_list() && !matches!(node.head(), Some("_" | "as"));
        let arguments = self.out.children(term).skip(1).filter(|_| is_applied).map(|id| self.sort_at(id)).collect();
        if is_applied && node.items().len() == 1 && self.is_value(term + 1) {
            self.fault(term, format!("`{}` has a pair of parentheses too many", self.shown(term)));
            return None;
        }
        let mut call =
            Call { term, atom: term + usize::from(is_applied), indices: Vec::new(), ascribed: None, arguments };
        if self.out.node(call.atom).head() == Some("as") {
            let [_, identifier, sort] = self.children(call.atom)[..] else {
                self.malformed(call.atom, "(as NAME SORT)");
                return None;
            };
            (call.atom, call.ascribed) = (identifier, self.sort(sort));
        }
        if self.out.node(call.atom).head() == Some("_") && self.out.node(call.atom).items().len() > 2 {
            call.indices = self.children(call.atom).split_off(2);
            call.atom += 2;
        }
        let head = self.out.node(call.atom);
        if head.name().is_none() {
            if !head.is_list() || head.head() == Some("_") {
                self.malformed(call.atom, "a function");
                return None;
            }
            // A lambda, or another term that gives a function.
            return Some(call).filter(|call| self.out.sort(call.atom).is_some());
        }
        Some(call)
    }

    /// A term or a declared constant, in the place of a function.
    fn is_value(&self, head: Id) -> bool {
        let node = self.out.node(head);
        let named = node.name().and_then(|name| self.lookup(name, false).last()).map(|&it| self.out.binding(it));
        self.out.sort(head).is_some()
            || matches!(node.spelled_op(), Some(Op::True | Op::False))
            || named.is_some_and(|binding| binding.arguments.is_empty() && binding.kind != BindingKind::Extension)
    }

    fn resolve(&mut self, call: &Call) -> Result<Fit, String> {
        let head = self.node(call.atom);
        let Some(name) = head.name() else { return applied(self.out.sort(call.atom), &call.arguments) };
        let op = head.spelled_op();
        if call.indices.is_empty() && !self.lookup(name, false).is_empty() {
            match self.declared(call, name) {
                Err(_) if op.is_some_and(|op| !op.info().theory.is_extension()) => {}
                outcome => return outcome,
            }
        }
        let known = |sort: Sort| Ok(Fit { sort: Some(sort), coerced: false });
        match op {
            Some(Op::Is) if call.indices.len() == 1 => self.tester(call),
            Some(Op::ArrayMap) if call.indices.len() == 1 => {
                self.refer_within(call.indices[0]);
                Ok(Fit { sort: self.mapped_sort(call.term, call.indices[0], &call.arguments), coerced: false })
            }
            Some(Op::Apply) if call.arguments.len() > 1 => {
                let fit = applied(call.arguments[0].as_ref(), &call.arguments[1..])?;
                self.out.entries[call.term].op = op;
                Ok(fit)
            }
            Some(op)
                if !op.info().theory.is_extension() || op.info().arguments.is_empty() || call.atom != call.term =>
            {
                self.operator(call, op)
            }
            None if call.arguments.is_empty() && literal::field_element(&head).is_some() => {
                match (literal::field_element(&head).and_then(|(_, order)| order), &call.ascribed) {
                    (Some(order), _) if order.bits() > 1 => known(Sort::Field(order.into())),
                    (None, Some(sort @ Sort::Field(_))) => known(sort.clone()),
                    _ => Err(format!("`{head}` needs a finite field, as in (as ff1 (_ FiniteField 5)) or #f1m5")),
                }
            }
            None if name.starts_with("bv") && call.indices.len() == 1 && call.arguments.is_empty() => {
                let width = self.out.node(call.indices[0]).as_u32().filter(|&width| width > 0);
                let has_digits = name.len() > 2 && name[2..].bytes().all(|byte| byte.is_ascii_digit());
                let cause = || format!("expected (_ bvVALUE WIDTH) with a width from 1 to {}", u32::MAX);
                known(Sort::BitVec(width.filter(|_| has_digits).ok_or_else(cause)?))
            }
            None if call.atom == call.term && literal::number(&head).is_some() => {
                known(if name.contains(['.', '/']) || self.numerals_are_real { Sort::Real } else { Sort::Int })
            }
            _ if extensions::is_term(name) && !(call.atom == call.term && extensions::needs_arguments(name)) => {
                call.indices.iter().for_each(|&index| self.refer_within(index));
                Ok(Fit { sort: None, coerced: false })
            }
            _ => Err(format!("`{}` is not declared", self.shown(call.atom))),
        }
    }

    /// Links the names in an extension's index, as in `(_ map f)`, so that renaming finds them.
    fn refer_within(&mut self, index: Id) {
        for id in self.out.span(index) {
            let Some(name) = self.out.node(id).name() else { continue };
            if let Some(&binding) = self.lookup(name, false).last().or(self.lookup(name, true).last()) {
                self.refer(id, binding);
            }
        }
    }

    fn link(&mut self, term: Id, atom: Id, binding: BindingId) {
        self.refer(atom, binding);
        self.out.entries[term].binding = binding as u32;
    }

    fn declared(&mut self, call: &Call, name: &str) -> Result<Fit, String> {
        let visible = self.lookup(name, false);
        let innermost = visible.last().copied().unwrap_or_default();
        let overloads = if self.out.binding(innermost).kind.is_local() { 1 } else { MAX_OVERLOADS };
        let fits = visible.iter().rev().take(overloads).filter_map(|&id| Some((id, self.fit_binding(call, id).ok()?)));
        match fits.min_by_key(|(id, fit)| (self.out.binding(*id).arguments.len() != call.arguments.len(), fit.coerced))
        {
            Some((binding, fit)) => {
                self.link(call.term, call.atom, binding);
                Ok(fit)
            }
            None => {
                if self.out.node(call.atom).spelled_op().is_none_or(|op| op.info().theory.is_extension()) {
                    self.link(call.term, call.atom, innermost);
                }
                self.fit_binding(call, innermost)
            }
        }
    }

    fn fit_binding(&self, call: &Call, binding: BindingId) -> Result<Fit, String> {
        let binding = self.out.binding(binding);
        let (wanted, given) = (binding.arguments.len(), call.arguments.len());
        let name = || self.shown(call.atom);
        // A function is a value anywhere in z3, and partly applied only in a higher-order logic.
        let is_value = given == 0
            && call.atom == call.term
            && !matches!(binding.kind, BindingKind::Constructor | BindingKind::Selector | BindingKind::Tester);
        let is_partial = given < wanted && (self.is_higher_order || is_value);
        let gives_function = matches!(binding.sort, None | Some(Sort::Array(_) | Sort::Built(Builder::Function, _)));
        if wanted != given && binding.kind == BindingKind::Extension {
            return Ok(Fit { sort: None, coerced: false });
        } else if wanted != given && !is_partial && !(given > wanted && gives_function) {
            return Err(format!("`{}` takes {wanted} arguments, not {given}", name()));
        }
        let (mut bound, mut instance) = (Vec::new(), Instance::default());
        if let (Some(result), Some(ascribed)) = (&binding.sort, &call.ascribed)
            && wanted == given
            && !result.unify(ascribed, &mut bound)
        {
            return Err(format!("`{}` is {result}, not {ascribed}", name()));
        }
        for (position, pair) in binding.arguments.iter().zip(&call.arguments).enumerate() {
            if let (Some(wanted), Some(given)) = pair
                && !wanted.unify(given, &mut bound)
            {
                let wanted = wanted.instantiated(&bound).unwrap_or_else(|| wanted.clone());
                if !instance.accepts(&wanted, given) {
                    return Err(format!("argument {} of `{}` is {given}, not {wanted}", position + 1, name()));
                }
            }
        }
        let sort = binding.sort_after(given.min(wanted)).and_then(|sort| sort.instantiated(&bound));
        let fit = applied(sort.as_ref(), call.arguments.get(wanted..).unwrap_or_default())?;
        Ok(Fit { coerced: fit.coerced || instance.coerced, ..fit })
    }

    fn tester(&mut self, call: &Call) -> Result<Fit, String> {
        // z3 also writes the constructor with its signature: `(_ is (C (Int) T))`.
        let atom = call.indices[0] + usize::from(self.out.node(call.indices[0]).head().is_some());
        let fit = Op::Is.check(&[0], &call.arguments)?;
        match self.constructor_of(atom, call.arguments[0].as_ref()) {
            Some((constructor, _)) => {
                self.link(call.term, atom, constructor);
                self.out.entries[call.term].op = Some(Op::Is);
            }
            None if call.arguments[0].is_none() => {}
            None => return Err(format!("`{}` is not a constructor of the argument's sort", self.shown(atom))),
        }
        Ok(fit)
    }

    fn operator(&mut self, call: &Call, first: Op) -> Result<Fit, String> {
        let index = |node: &Node| match first {
            Op::Char => literal::bit_vector(node).and_then(|(code, _)| u32::try_from(code).ok()),
            Op::CharOfCode => node.as_u32().or_else(|| u32::try_from(literal::bit_vector(node)?.0).ok()),
            _ => node.as_u32(),
        };
        let indices: Option<Vec<u32>> = call.indices.iter().map(|&id| index(self.out.node(id))).collect();
        if indices.is_none() && first.info().theory == Theory::PseudoBooleans {
            return Ok(Fit { sort: Some(Sort::Bool), coerced: false });
        }
        let indices =
            indices.ok_or_else(|| format!("the indices of `{}` must be numerals up to {}", first.name(), u32::MAX))?;
        let mut causes = Vec::new();
        for op in first.overloads().filter(|op| op.info().takes(call.arguments.len())) {
            match op.check(&indices, &call.arguments) {
                Ok(fit) => {
                    match (op, &call.ascribed) {
                        (Op::ConstArray, Some(Sort::Array(parts))) => {
                            self.expect_sort(self.end(call.term + 1), Some(&parts[1]), "the array's element");
                        }
                        (Op::SeqEmpty, Some(Sort::Seq(_) | Sort::String)) => {}
                        (_, Some(Sort::Built(builder, _))) if builder.empty() == Some(op) => {}
                        (_, Some(sort)) if op == Op::ConstArray || op.info().needs_ascription() => {
                            return Err(format!("`{}` cannot be {sort}", op.name()));
                        }
                        _ => {}
                    }
                    self.out.entries[call.term].op = Some(op);
                    return Ok(fit);
                }
                Err(cause) => causes.push(cause),
            }
        }
        if is_solver_overload(first, &call.arguments) {
            return Ok(Fit { sort: None, coerced: false });
        }
        causes.into_iter().next().map_or_else(|| first.check(&indices, &call.arguments), Err)
    }
}

/// Uses of a standard name that only z3 or cvc5 know.
fn is_solver_overload(op: Op, arguments: &[Option<Sort>]) -> bool {
    match op {
        Op::Select | Op::Store => matches!(arguments, [None, _, ..]) || has_several_indices(arguments),
        Op::Tuple => arguments.is_empty(),
        Op::SeqMap | Op::SeqMapIndexed | Op::SeqFold | Op::SeqFoldIndexed => arguments.contains(&Some(Sort::String)),
        Op::FpFromBits => arguments.len() == 3,
        Op::Distinct => arguments.len() == 1,
        Op::Xor => matches!(arguments, [None | Some(Sort::Bool)]),
        Op::BvXnor => arguments.len() > 2 && matches!(arguments[0], None | Some(Sort::BitVec(_))),
        _ => op.info().theory == Theory::Strings && arguments.iter().any(|sort| matches!(sort, Some(Sort::Seq(_)))),
    }
}

/// z3 takes a function of several arguments for an array.
fn has_several_indices(arguments: &[Option<Sort>]) -> bool {
    matches!(arguments, [Some(Sort::Built(Builder::Function, parts)), ..] if parts.len() > 2)
}
