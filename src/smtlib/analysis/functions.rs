//! Functions as values: lambdas, their application, and z3's `map`.

use super::BindingKind;
use super::checker::Checker;
use crate::smtlib::fitting::{Fit, Instance};
use crate::smtlib::operators::Op;
use crate::smtlib::script::Id;
use crate::smtlib::sort::{Builder, Sort};

/// Applies a function or an array to some arguments. An argument of unknown sort fits everywhere.
pub fn applied(function: Option<&Sort>, arguments: &[Option<Sort>]) -> Result<Fit, String> {
    let (mut instance, mut sort) = (Instance::default(), function.cloned());
    for (argument, position) in arguments.iter().zip(1..) {
        let Some(function) = sort else { break };
        let (wanted, rest) = match (&function, function.arguments()) {
            (Sort::Array(_) | Sort::Built(Builder::Function, _), [wanted, result]) => (wanted, result.clone()),
            (Sort::Built(Builder::Function, _), [wanted, rest @ ..]) => (wanted, Builder::Function.of(rest.to_vec())),
            _ => return Err(format!("argument {position} is given to {function}, which is no function")),
        };
        if let Some(given) = argument.as_ref().filter(|given| !instance.accepts(wanted, given)) {
            return Err(format!("argument {position} of the function is {given}, not {wanted}"));
        }
        sort = Some(rest);
    }
    Ok(Fit { sort, coerced: instance.coerced })
}

impl Checker {
    /// A constant of a function's sort is a function like any other.
    pub fn declare_function(&mut self, name: Id, mut arguments: Vec<Option<Sort>>, mut sort: Option<Sort>, from: Id) {
        if let Some((result, more)) = sort.as_ref().and_then(|it| it.parts_as(Builder::Function)?.split_last()) {
            arguments.extend(more.iter().cloned().map(Some));
            sort = Some(result.clone());
        }
        self.declare(name, BindingKind::Declared, from, arguments, sort);
    }

    pub fn lambda_sort(&self, id: Id) -> Option<Sort> {
        let [_, list, body] = self.children(id)[..] else { return None };
        let parameter = |pair: Id| self.sort_at(self.out.child(pair, 1)?);
        let parameters: Vec<Sort> = self.out.children(list).map(parameter).collect::<Option<_>>()?;
        Sort::function(parameters, self.sort_at(body)?).bounded().filter(|sort| sort.arguments().len() > 1)
    }

    /// The sort of `((_ map f) …)`, where `f` is at `index`, perhaps with its signature.
    pub fn mapped_sort(&mut self, term: Id, index: Id, arrays: &[Option<Sort>]) -> Option<Sort> {
        let atom = index + usize::from(self.out.node(index).is_list());
        let parts = |sort: &Option<Sort>| match &*sort.as_ref()?.as_array() {
            Sort::Array(parts) => Some((parts[0].clone(), Some(parts[1].clone()))),
            _ => None,
        };
        let (indices, elements): (Vec<Sort>, Vec<Option<Sort>>) = arrays.iter().map(parts).collect::<Option<_>>()?;
        let head = self.out.entries.get(atom).filter(|_| atom < self.end(index))?.node.clone();
        let element = match self.lookup(head.name()?, false) {
            [] => head.spelled_op()?.overloads().find_map(|op| op.check(&[], &elements).ok()?.sort)?,
            &[only] => Some(self.out.binding(only)).filter(|it| it.arguments == elements)?.sort.clone()?,
            _ => return None,
        };
        let index_sort = indices.first().filter(|first| indices.iter().all(|other| other == *first))?;
        self.out.entries[term].op = Some(Op::ArrayMap);
        Sort::array(index_sort.clone(), element).bounded()
    }
}
