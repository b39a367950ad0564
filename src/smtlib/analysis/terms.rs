//! Walks terms with an explicit stack: literals, binders, `match` and annotations.

use super::checker::Checker;
use super::{BindingId, BindingKind, Role};
use crate::smtlib::node::AtomKind;
use crate::smtlib::script::Id;
use crate::smtlib::sort::Sort;
use crate::smtlib::{extensions, literal};

enum Task {
    Visit(Id),
    Apply(Id),
    /// The values of a `let` are checked; its names come into scope.
    EnterLet(Id),
    /// The pattern of a case binds its variables, given the matched term.
    EnterCase {
        case: Id,
        matched: Id,
    },
    Leave {
        mark: usize,
        body: Id,
    },
    /// The parts of a binder, `match` or annotation are checked; it gets its sort.
    Finish(Id),
}

impl Checker {
    pub fn term(&mut self, id: Id) {
        let mut tasks = vec![Task::Visit(id)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(id) => self.visit(id, &mut tasks),
                Task::Apply(id) => self.application(id),
                Task::EnterLet(id) => self.enter_let(id, &mut tasks),
                Task::EnterCase { case, matched } => self.enter_case(case, matched, &mut tasks),
                Task::Leave { mark, body } => self.close_locals(mark, self.end(body)),
                Task::Finish(id) => self.out.entries[id].sort = self.finish(id),
            }
        }
    }

    fn visit(&mut self, id: Id, tasks: &mut Vec<Task>) {
        self.out.entries[id].role = Role::Term;
        let node = self.out.node(id);
        match (node.kind(), node.head()) {
            (None, _) if literal::is_algebraic(node) => self.out.entries[id].sort = Some(Sort::Real),
            (Some(AtomKind::Symbol), _) | (None, Some("_" | "as")) => self.application(id),
            (Some(kind), _) => self.out.entries[id].sort = self.literal(id, kind),
            (None, Some("let")) => self.visit_let(id, tasks),
            (None, Some("forall" | "exists")) => self.visit_binder(id, tasks),
            (None, Some("match")) => self.visit_match(id, tasks),
            (None, Some("!")) => self.visit_annotation(id, tasks),
            (None, Some(head)) if extensions::is_binder(head) && self.lookup(head, false).is_empty() => {
                self.visit_binder(id, tasks);
            }
            (None, _) if node.items().is_empty() => self.malformed(id, "a term"),
            (None, _) => {
                // A head that is no identifier, such as a lambda, is a term of its own.
                let head = &node.items()[0];
                let head_is_term = head.is_list() && !matches!(head.head(), Some("_" | "as"));
                tasks.push(Task::Apply(id));
                let start = tasks.len();
                tasks.extend(self.out.children(id).skip(usize::from(!head_is_term)).map(Task::Visit));
                tasks[start..].reverse();
            }
        }
    }

    fn literal(&mut self, id: Id, kind: AtomKind) -> Option<Sort> {
        let digits = self.out.node(id).bytes().saturating_sub(2);
        match kind {
            AtomKind::Numeral if !self.numerals_are_real => Some(Sort::Int),
            AtomKind::Numeral | AtomKind::Decimal => Some(Sort::Real),
            AtomKind::Binary => u32::try_from(digits).ok().map(Sort::BitVec),
            AtomKind::Hexadecimal => u32::try_from(digits * 4).ok().map(Sort::BitVec),
            AtomKind::String => Some(Sort::String),
            AtomKind::Symbol | AtomKind::Keyword | AtomKind::Junk => {
                self.malformed(id, "a term");
                None
            }
        }
    }

    /// The pairs in the list at this position of a three-item form, if it is a list of pairs.
    fn pairs(&self, id: Id, position: usize) -> Option<Vec<(Id, Id)>> {
        let list = self.out.child(id, position).filter(|_| self.out.node(id).items().len() == 3)?;
        let pair = |pair: Id| match self.out.node(pair).items() {
            [first, _] => Some((pair + 1, pair + 1 + first.count())),
            _ => None,
        };
        self.list(list)?.into_iter().map(pair).collect()
    }

    fn visit_let(&mut self, id: Id, tasks: &mut Vec<Task>) {
        let Some(pairs) = self.pairs(id, 1) else { return self.malformed(id, "(let ((NAME TERM)…) TERM)") };
        tasks.extend([Task::Finish(id), Task::EnterLet(id)]);
        tasks.extend(pairs.into_iter().rev().map(|(_, value)| Task::Visit(value)));
    }

    fn enter_let(&mut self, id: Id, tasks: &mut Vec<Task>) {
        let (Some(pairs), Some(body)) = (self.pairs(id, 1), self.out.child(id, 2)) else { return };
        tasks.extend([Task::Leave { mark: self.local_mark(), body }, Task::Visit(body)]);
        for (name, value) in pairs {
            if let Some(binding) = self.declare(name, BindingKind::Let, body, Vec::new(), self.sort_at(value)) {
                self.out.bindings[binding].body = Some(value);
            }
        }
    }

    fn visit_binder(&mut self, id: Id, tasks: &mut Vec<Task>) {
        let children = self.children(id);
        let is_quantifier = matches!(self.out.node(id).head(), Some("forall" | "exists"));
        let (list, bodies) = match &children[..] {
            [_, list, bodies @ ..] if bodies.len() == 1 || (!is_quantifier && bodies.len() > 1) => (*list, bodies),
            _ => return self.malformed(id, "(BINDER ((NAME SORT)…) TERM)"),
        };
        if self.out.node(list).items().is_empty() {
            self.malformed(list, "((NAME SORT)…)");
        }
        tasks.extend([Task::Finish(id), Task::Leave { mark: self.local_mark(), body: id }]);
        tasks.extend(bodies.iter().rev().copied().map(Task::Visit));
        let variables = self.sorted_variables(&self.children(list));
        self.declare_variables(&variables, BindingKind::Quantified, bodies[0]);
    }

    fn visit_match(&mut self, id: Id, tasks: &mut Vec<Task>) {
        let cases = self.pairs(id, 2).filter(|cases| !cases.is_empty());
        let (Some(cases), Some(matched)) = (cases, self.out.child(id, 1)) else {
            return self.malformed(id, "(match TERM ((PATTERN TERM)…))");
        };
        tasks.push(Task::Finish(id));
        tasks.extend(cases.into_iter().rev().map(|(pattern, _)| Task::EnterCase { case: pattern - 1, matched }));
        tasks.push(Task::Visit(matched));
    }

    fn enter_case(&mut self, case: Id, matched: Id, tasks: &mut Vec<Task>) {
        let [pattern, body] = self.children(case)[..] else { return };
        tasks.extend([Task::Leave { mark: self.local_mark(), body }, Task::Visit(body)]);
        let (parts, sort) = (self.children(pattern), self.sort_at(matched));
        let (&head, variables) = parts.split_first().unwrap_or((&pattern, &[]));
        let Some((constructor, bound)) = self.constructor_of(head, sort.as_ref()) else {
            if self.out.node(pattern).is_list() && sort.is_some() {
                self.fault(head, format!("`{}` is not a constructor of the matched term's sort", self.shown(head)));
            }
            let unknown = variables.iter().map(|&site| (site, None));
            let variables: Vec<_> = if parts.is_empty() { vec![(pattern, sort)] } else { unknown.collect() };
            self.declare_variables(&variables, BindingKind::Pattern, body);
            return;
        };
        self.refer(head, constructor);
        let fields = &self.out.binding(constructor).arguments;
        let field = |position: usize| fields.get(position)?.as_ref()?.instantiated(&bound);
        let variables: Vec<_> = variables.iter().enumerate().map(|(position, &site)| (site, field(position))).collect();
        if fields.len() != variables.len() {
            self.fault(pattern, format!("`{}` has {} fields, not {}", self.shown(head), fields.len(), variables.len()));
        }
        self.declare_variables(&variables, BindingKind::Pattern, body);
    }

    /// The constructor of this sort that an atom names, and the sort's arguments.
    pub fn constructor_of(&self, atom: Id, sort: Option<&Sort>) -> Option<(BindingId, Vec<Option<Sort>>)> {
        self.lookup(self.out.node(atom).name()?, false).iter().rev().find_map(|&binding| {
            let (candidate, mut bound) = (self.out.binding(binding), Vec::new());
            let fits = candidate.kind == BindingKind::Constructor
                && candidate.sort.as_ref().zip(sort).is_none_or(|(own, sort)| own.unify(sort, &mut bound));
            fits.then_some((binding, bound))
        })
    }

    /// The keywords of an annotation, each with the node after it.
    fn attributes(&self, id: Id, keywords: &[&str]) -> Vec<Id> {
        let children = self.children(id);
        let has_keyword = |pair: &&[Id]| keywords.iter().any(|keyword| self.out.node(pair[0]).is(keyword));
        children.windows(2).skip(2).filter(has_keyword).map(|pair| pair[1]).collect()
    }

    fn visit_annotation(&mut self, id: Id, tasks: &mut Vec<Task>) {
        let Some(body) = self.out.child(id, 1) else { return self.malformed(id, "(! TERM ATTRIBUTE…)") };
        tasks.push(Task::Finish(id));
        for value in self.attributes(id, &[":pattern", ":no-pattern"]).into_iter().rev() {
            // z3 takes a single term in the place of a list of terms.
            let is_one_term = self.out.node(value - 1).is(":no-pattern") || self.out.node(value).head().is_some();
            let terms = if is_one_term { vec![value] } else { self.children(value) };
            tasks.extend(terms.into_iter().rev().map(Task::Visit));
        }
        tasks.push(Task::Visit(body));
    }

    fn finish(&mut self, id: Id) -> Option<Sort> {
        match self.node(id).head()? {
            "let" => self.sort_at(self.out.child(id, 2)?),
            "forall" | "exists" => {
                self.expect_sort(self.out.child(id, 2)?, Some(&Sort::Bool), "a quantifier's body");
                Some(Sort::Bool)
            }
            "lambda" => self.lambda_sort(id),
            "match" => {
                let bodies: Vec<Id> = self.pairs(id, 2)?.into_iter().map(|(_, body)| body).collect();
                let sorts = || bodies.iter().filter_map(|&body| self.sort_at(body));
                let sort = sorts().find(|sort| *sort != Sort::Int).or_else(|| sorts().next());
                bodies.iter().for_each(|&body| self.expect_sort(body, sort.as_ref(), "this case"));
                sort
            }
            "!" => {
                let body = self.out.child(id, 1)?;
                for name in self.attributes(id, &[":named"]) {
                    let label = self.declare(name, BindingKind::Label, self.end(id), Vec::new(), self.sort_at(body))?;
                    self.out.bindings[label].body = Some(body);
                }
                self.sort_at(body)
            }
            _ => None,
        }
    }
}
