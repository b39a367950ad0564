//! Reads sort expressions and declares sorts.

use super::checker::Checker;
use super::{BindingId, BindingKind, Role};
use crate::smtlib::node::AtomKind;
use crate::smtlib::script::Id;
use crate::smtlib::sort::{Builder, Sort};
use crate::smtlib::{extensions, literal};

const MAX_ARITY: u32 = 100;

impl Checker {
    /// The sort that a node spells, if it is known.
    pub fn sort(&mut self, id: Id) -> Option<Sort> {
        let mut parts = vec![id];
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            if self.out.node(part).head().is_some_and(|head| head != "_") {
                parts.extend(self.out.children(part).skip(1));
            }
            next += 1;
        }
        for part in parts.into_iter().rev() {
            let sort = self.sort_from_parts(part).and_then(Sort::bounded);
            self.out.entries[part].role = Role::Sort;
            self.out.entries[part].sort = sort;
        }
        self.sort_at(id)
    }

    fn sort_from_parts(&mut self, id: Id) -> Option<Sort> {
        let node = self.node(id);
        if node.head() == Some("_") {
            return self.indexed_sort(id);
        }
        let head = node.items().first().unwrap_or(&node);
        let Some(name) = head.name() else {
            // z3 prints a parametric datatype's head in parentheses.
            if !head.is_list() || node.items().is_empty() {
                self.malformed(id, "a sort");
            }
            return None;
        };
        let arguments: Vec<Option<Sort>> = self.out.children(id).skip(1).map(|part| self.sort_at(part)).collect();
        if let Some(&binding) = self.lookup(name, true).last() {
            self.refer(id + usize::from(node.is_list()), binding);
            let declared = self.out.binding(binding);
            let (arity, sort) = (declared.arguments.len(), declared.sort.clone());
            // In the old form of `declare-datatypes`, a datatype names itself without its parameters.
            if arity == 0 && arguments.is_empty()
                || declared.kind == BindingKind::Datatype
                    && arguments.is_empty()
                    && self.out.span(declared.scope.start).contains(&id)
            {
                return sort;
            }
            if arity != arguments.len() {
                self.fault(id, format!("the sort `{head}` takes {arity} arguments, not {}", arguments.len()));
            }
            return sort?.instantiated(&arguments);
        }
        let known = || arguments.iter().cloned().collect::<Option<Vec<Sort>>>();
        match (name, arguments.as_slice()) {
            (_, []) if Sort::named(name).is_some() => Sort::named(name),
            ("Array" | "=>", [index, element]) => Some(Sort::array(index.clone()?, element.clone()?)),
            ("Seq", [item]) => Some(Sort::sequence(item.clone()?)),
            ("Set", [item]) if self.are_sets_arrays => Some(Sort::array(item.clone()?, Sort::Bool)),
            ("Set" | "FiniteSet", [_]) => Some(Builder::Set.of(known()?)),
            ("Bag", [_]) => Some(Builder::Bag.of(known()?)),
            ("Nullable", [_]) => Some(Builder::Nullable.of(known()?)),
            ("Tuple", _) => Some(Builder::Tuple.of(known()?)),
            ("Relation", _) => Some(Builder::Set.of([Builder::Tuple.of(known()?)])),
            ("Table", _) => Some(Builder::Bag.of([Builder::Tuple.of(known()?)])),
            ("->", [_, _, ..]) => {
                known()?.split_last().map(|(result, rest)| Sort::function(rest.to_vec(), result.clone()))
            }
            ("RegEx", [Some(Sort::String)]) => Some(Sort::RegLan),
            ("Array" | "=>", [_, _, _, ..]) => None,
            _ if extensions::is_sort(name) => None,
            _ => {
                self.fault(id, format!("unknown sort `{}`", self.shown(id)));
                None
            }
        }
    }

    fn indexed_sort(&mut self, id: Id) -> Option<Sort> {
        let node = self.node(id);
        let indices = node.items().get(2..).unwrap_or_default();
        let values: Option<Vec<u32>> = indices.iter().map(|index| index.as_u32()).collect();
        match (node.items().get(1).and_then(|name| name.name()), values.as_deref()) {
            (Some("BitVec"), Some(&[width @ (1..)])) => return Some(Sort::BitVec(width)),
            (Some("FloatingPoint"), Some(&[exponent @ (2..), significand @ (2..)])) => {
                return Some(Sort::Float(exponent, significand));
            }
            (Some("FiniteField"), _) => match indices {
                [order] if literal::numeral(order).is_some_and(|order| order.bits() > 1) => {
                    return literal::numeral(order).map(|order| Sort::Field(order.into()));
                }
                _ => self.malformed(id, "(_ FiniteField PRIME)"),
            },
            (Some(name), _) if extensions::is_sort(name) => {}
            (Some("BitVec" | "FloatingPoint"), None) if indices.iter().all(|i| i.kind() == Some(AtomKind::Numeral)) => {
                self.fault(id, format!("`{}` is wider than the limit of {} bits", self.shown(id), u32::MAX));
            }
            _ => self.malformed(id, "(_ BitVec WIDTH) with a width from 1, or (_ FloatingPoint E S) with both from 2"),
        }
        None
    }

    pub fn declare_sort(&mut self, site: Id, kind: BindingKind, arity: u32, from: Id) -> Option<BindingId> {
        let name = self.out.node(site).as_symbol().filter(|_| arity <= MAX_ARITY)?;
        let sort = Sort::declared(name, (0..arity).map(Sort::Parameter).collect());
        self.declare(site, kind, from, vec![None; arity as usize], Some(sort))
    }

    /// For `declare-sort-parameter`. They are numbered after those of any one sort; too many count as unknown.
    pub fn global_parameter(&mut self) -> Option<Sort> {
        self.global_parameters = self.global_parameters.saturating_add(1);
        (self.global_parameters <= MAX_ARITY).then(|| Sort::Parameter(MAX_ARITY + self.global_parameters))
    }

    pub fn sort_parameters(&mut self, sites: &[Id], from: Id) {
        for (&site, index) in sites.iter().zip(0..) {
            self.declare(site, BindingKind::SortParameter, from, Vec::new(), Some(Sort::Parameter(index)));
        }
    }

    /// Reads `(name sort)` pairs: the site of each name, and its sort.
    pub fn sorted_variables(&mut self, pairs: &[Id]) -> Vec<(Id, Option<Sort>)> {
        let mut variables = Vec::with_capacity(pairs.len());
        for &pair in pairs {
            match self.children(pair)[..] {
                [name, sort] => variables.push((name, self.sort(sort))),
                _ => self.malformed(pair, "(NAME SORT)"),
            }
        }
        variables
    }

    pub fn declare_variables(
        &mut self,
        variables: &[(Id, Option<Sort>)],
        kind: BindingKind,
        from: Id,
    ) -> Vec<BindingId> {
        variables.iter().filter_map(|(site, sort)| self.declare(*site, kind, from, Vec::new(), sort.clone())).collect()
    }
}
