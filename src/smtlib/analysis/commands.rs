//! Checks commands, and keeps the declarations that they make.

use super::checker::Checker;
use super::{BindingId, BindingKind, Role};
use crate::smtlib::node::AtomKind;
use crate::smtlib::script::Id;
use crate::smtlib::sort::Sort;
use crate::smtlib::{extensions, logic};

/// What follows the name of each standard command, for messages.
fn form_of(command: &str) -> Option<&'static str> {
    Some(match command {
        "assert" => " TERM",
        "check-sat-assuming" | "get-value" => " (TERM…)",
        "declare-const" => " NAME SORT",
        "declare-fun" => " NAME (SORT…) SORT",
        "declare-sort" => " NAME ARITY",
        "declare-datatype" => " NAME (CONSTRUCTOR…)",
        "declare-datatypes" => " ((NAME ARITY)…) ((CONSTRUCTOR…)…)",
        "define-const" => " NAME SORT TERM",
        "define-fun" | "define-fun-rec" => " NAME ((NAME SORT)…) SORT TERM",
        "define-funs-rec" => " ((NAME ((NAME SORT)…) SORT)…) (TERM…)",
        "define-sort" => " NAME (NAME…) SORT",
        "push" | "pop" => " NUMERAL",
        "set-logic" => " NAME",
        "set-info" | "set-option" => " :KEYWORD VALUE",
        "get-info" | "get-option" => " :KEYWORD",
        "echo" => " STRING",
        "check-sat"
        | "exit"
        | "reset"
        | "reset-assertions"
        | "get-assertions"
        | "get-assignment"
        | "get-model"
        | "get-proof"
        | "get-unsat-assumptions"
        | "get-unsat-core" => "",
        _ => return None,
    })
}

impl Checker {
    pub fn command(&mut self, id: Id) {
        self.out.entries[id].role = Role::Command;
        let node = self.node(id);
        let Some(name) = node.head() else { return self.malformed(id, "a command") };
        let arguments = self.children(id).split_off(1);
        match form_of(name) {
            Some(form) if self.standard_command(id, name, &arguments).is_none() => {
                self.malformed(id, &format!("({name}{form})"));
            }
            Some(_) => {}
            None => self.other_command(id, name, &arguments),
        }
    }

    /// `None` if the command does not have its form.
    fn standard_command(&mut self, id: Id, name: &str, arguments: &[Id]) -> Option<()> {
        let end = self.end(id);
        let is_keyword = |id: Id| self.out.node(id).kind() == Some(AtomKind::Keyword);
        match (name, arguments) {
            ("assert", &[term]) => self.formulas(&[term], "an assertion"),
            ("check-sat", assumptions) => self.formulas(assumptions, "an assumption"),
            ("check-sat-assuming", &[list]) => self.formulas(&self.list(list)?, "an assumption"),
            ("get-value", &[list]) => self.list(list)?.into_iter().for_each(|term| self.term(term)),
            ("declare-const", &[name, sort]) => {
                let sort = self.sort(sort);
                self.declare_function(name, Vec::new(), sort, end);
            }
            ("declare-fun", &[name, list, sort]) => {
                let arguments = self.list(list)?.into_iter().map(|sort| self.sort(sort)).collect();
                let sort = self.sort(sort);
                self.declare_function(name, arguments, sort, end);
            }
            ("define-const", &[name, sort, body]) => self.define(name, &[], sort, body, end),
            ("define-fun", &[name, list, sort, body]) => self.define(name, &self.list(list)?, sort, body, end),
            ("define-fun-rec", &[name, list, sort, body]) => self.define_recursive(id, &[[name, list, sort, body]])?,
            ("define-funs-rec", &[signatures, bodies]) => {
                let (signatures, bodies) = (self.list(signatures)?, self.list(bodies)?);
                let function = |(&signature, &body): (&Id, &Id)| match self.children(signature)[..] {
                    [name, list, sort] => Some([name, list, sort, body]),
                    _ => None,
                };
                let functions: Option<Vec<_>> = signatures.iter().zip(&bodies).map(function).collect();
                self.define_recursive(id, &functions.filter(|_| signatures.len() == bodies.len())?)?;
            }
            ("declare-sort", &[name]) => self.declare_sort(name, BindingKind::DeclaredSort, 0, end).map(drop)?,
            ("declare-sort", &[name, arity]) => {
                self.declare_sort(name, BindingKind::DeclaredSort, self.out.node(arity).as_u32()?, end)?;
            }
            ("define-sort", &[name, list, sort]) => {
                let (parameters, mark) = (self.list(list)?, self.local_mark());
                self.sort_parameters(&parameters, sort);
                let sort = self.sort(sort);
                self.close_locals(mark, end);
                self.declare(name, BindingKind::DefinedSort, end, vec![None; parameters.len()], sort);
            }
            ("declare-datatype", &[name, body]) => self.datatype(id, name, body)?,
            ("declare-datatypes", &[heads, bodies]) => self.datatypes(id, heads, bodies)?,
            ("push", [] | [_]) => self.level = self.level.saturating_add(self.levels(arguments)?),
            ("pop", [] | [_]) => self.pop(id, self.levels(arguments)?),
            ("reset", []) => {
                self.close_globals(0, end);
                (self.level, self.global_declarations, self.numerals_are_real) = (0, false, false);
            }
            ("reset-assertions", []) => self.reset_assertions(id),
            ("set-logic", &[logic]) => {
                let logic = self.out.node(logic).name()?;
                (self.numerals_are_real, self.is_higher_order) =
                    (logic::numerals_are_real(logic), logic.starts_with("HO_"));
            }
            ("set-option", &[option, value]) if is_keyword(option) => {
                if matches!(self.out.node(option).text(), Some(":global-declarations" | ":global-decls")) {
                    self.global_declarations = self.out.node(value).is("true");
                }
            }
            ("set-info" | "set-option" | "get-info" | "get-option", &[keyword, ..]) if is_keyword(keyword) => {}
            ("echo", [] | [_]) | ("get-model", _) => {}
            (_, []) if form_of(name) == Some("") => {}
            _ => return None,
        }
        Some(())
    }

    fn other_command(&mut self, id: Id, name: &str, arguments: &[Id]) {
        if !extensions::is_command(name) {
            self.fault(id, format!("unknown command `{}`", self.shown(id + 1)));
        }
        let end = self.end(id);
        self.lenient = true;
        match (name, arguments) {
            ("declare-codatatypes", &[heads, bodies]) => self.datatypes(id, heads, bodies).unwrap_or_default(),
            ("declare-codatatype", &[name, body]) => self.datatype(id, name, body).unwrap_or_default(),
            ("declare-sort-parameter" | "declare-type-var", &[name]) => {
                let sort = self.global_parameter();
                self.declare(name, BindingKind::DefinedSort, end, Vec::new(), sort);
            }
            (_, [first, rest @ ..]) if name.starts_with("declare-") || name.starts_with("synth-") => {
                rest.iter().for_each(|&argument| self.term(argument));
                self.declare(*first, BindingKind::Extension, end, Vec::new(), None);
            }
            _ => arguments.iter().for_each(|&argument| self.term(argument)),
        }
        self.lenient = false;
    }

    /// The children of a node that must be a list.
    pub fn list(&self, id: Id) -> Option<Vec<Id>> {
        self.out.node(id).is_list().then(|| self.children(id))
    }

    fn formulas(&mut self, terms: &[Id], what: &str) {
        for &term in terms {
            self.term(term);
            self.expect_sort(term, Some(&Sort::Bool), what);
        }
    }

    fn levels(&self, arguments: &[Id]) -> Option<u64> {
        arguments.first().map_or(Some(1), |&count| self.out.node(count).as_u32().map(u64::from))
    }

    fn pop(&mut self, id: Id, levels: u64) {
        if levels > self.level {
            self.fault(id, format!("cannot pop {levels} levels: {} were pushed", self.level));
        }
        self.level = self.level.saturating_sub(levels);
        if !self.global_declarations {
            self.close_globals(self.level + 1, self.end(id));
        }
    }

    /// The standard ends the declarations of the lowest level too, but z3 keeps them.
    /// So they stay in scope, and may be declared again.
    fn reset_assertions(&mut self, id: Id) {
        self.pop(id, self.level);
        self.redeclarable_before = id;
    }

    fn define(&mut self, name: Id, parameters: &[Id], sort: Id, body: Id, end: Id) {
        let (variables, sort) = (self.sorted_variables(parameters), self.sort(sort));
        let members = self.function_body(&variables, sort.as_ref(), body);
        let arguments = variables.into_iter().map(|(_, sort)| sort).collect();
        let binding = self.declare(name, BindingKind::Defined, end, arguments, sort);
        self.attach_body(binding, members, body);
    }

    /// Each function is its name, parameter list, sort and body.
    fn define_recursive(&mut self, command: Id, functions: &[[Id; 4]]) -> Option<()> {
        let mut declared = Vec::new();
        for &[name, list, sort, body] in functions {
            let (variables, sort) = (self.sorted_variables(&self.list(list)?), self.sort(sort));
            let arguments = variables.iter().map(|(_, sort)| sort.clone()).collect();
            let binding = self.declare(name, BindingKind::Recursive, command, arguments, sort.clone());
            declared.push((binding, variables, sort, body));
        }
        for (binding, variables, sort, body) in declared {
            let members = self.function_body(&variables, sort.as_ref(), body);
            self.attach_body(binding, members, body);
        }
        Some(())
    }

    fn function_body(&mut self, variables: &[(Id, Option<Sort>)], sort: Option<&Sort>, body: Id) -> Vec<BindingId> {
        let mark = self.local_mark();
        let members = self.declare_variables(variables, BindingKind::Parameter, body);
        self.term(body);
        self.expect_sort(body, sort, "the body");
        self.close_locals(mark, self.end(body));
        members
    }

    fn attach_body(&mut self, binding: Option<BindingId>, members: Vec<BindingId>, body: Id) {
        if let Some(binding) = binding {
            self.out.bindings[binding].members = members;
            self.out.bindings[binding].body = Some(body);
        }
    }
}
