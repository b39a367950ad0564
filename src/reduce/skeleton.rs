//! What is left of a script when whole stretches of its text are given up.
//!
//! A term in such a stretch stays only where it joins what is kept, or changes its sort. So one pass
//! cuts wide lists, deep chains and long series of definitions alike, and leaves a well-formed script.

use super::mutators::terms::{declaration_of, default_values, fits, is_associative};
use super::tidy::kernel_of;
use crate::smtlib::{Analysis, BindingId, Id, Node, Op, Role, Script};

/// What a term holds of the kept text, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Nothing,
    /// Only through names, of which this is the latest. It is the likeliest to lead to the others.
    Named(u32),
    Own,
}

#[derive(Clone, Copy)]
struct Fate {
    content: Content,
    /// The term itself, or the one that takes its place.
    heir: u32,
}

/// Most terms are settled by this alone, which is far smaller than their part of the analysis.
#[derive(Clone, Copy)]
struct Term {
    id: u32,
    shape: Shape,
}

#[derive(Clone, Copy)]
enum Shape {
    /// Its arguments are the next so many of [`Skeleton::arguments`].
    List {
        arity: u32,
        is_binder: bool,
    },
    /// A name that `let` or a definition has given to a term.
    Name {
        name: u32,
        body: u32,
    },
    OtherAtom,
}

#[derive(Clone, Copy)]
struct Argument {
    id: u32,
    /// It may take the place of its list.
    fits: bool,
}

pub struct Skeleton<'a> {
    analysis: &'a Analysis,
    /// Each after its arguments and after the definitions that it uses.
    terms: Vec<Term>,
    /// Those of each list, in the order of `terms`.
    arguments: Vec<Argument>,
    fates: Vec<Fate>,
}

impl<'a> Skeleton<'a> {
    pub fn new(analysis: &'a Analysis) -> Skeleton<'a> {
        let (mut terms, mut arguments, mut open) = (Vec::new(), Vec::new(), Vec::new());
        let mut close = |id: Id| {
            let shape = if analysis.span(id).len() > 1 {
                let earlier = arguments.len();
                let argument = |child: Id| Argument { id: child as u32, fits: fits(analysis, child, id) };
                arguments.extend(analysis.arguments(id).map(argument));
                let is_binder = analysis.op(id).is_none() && analysis.binding_at(id).is_none();
                Shape::List { arity: (arguments.len() - earlier) as u32, is_binder }
            } else if let Some((name, body)) = definition(analysis, id) {
                Shape::Name { name: name as u32, body: body as u32 }
            } else {
                Shape::OtherAtom
            };
            terms.push(Term { id: id as u32, shape });
        };
        for id in analysis.terms_in(0) {
            while let Some(ended) = open.pop_if(|outer: &mut Id| analysis.span(*outer).end <= id) {
                close(ended);
            }
            open.push(id);
        }
        open.into_iter().rev().for_each(close);
        let fates = analysis.ids().map(|id| Fate { content: Content::Own, heir: id as u32 }).collect();
        Skeleton { analysis, terms, arguments, fates }
    }

    /// `is_given_up` has an entry for each node.
    pub fn without(&mut self, is_given_up: &[bool]) -> Script {
        let mut passed = 0;
        for &Term { id, shape } in &self.terms {
            let first = passed;
            if let Shape::List { arity, .. } = shape {
                passed += arity as usize;
            }
            self.fates[id as Id] = match (shape, is_given_up[id as Id]) {
                (Shape::Name { name, body }, _) => self.fate_of_name(id, name, body as Id, is_given_up),
                (Shape::List { is_binder, .. }, true) => {
                    self.fate_of_list(id, &self.arguments[first..passed], is_binder)
                }
                (Shape::OtherAtom, true) => Fate { content: Content::Nothing, heir: id },
                (_, false) => Fate { content: Content::Own, heir: id },
            };
        }
        let analysis = self.analysis;
        let asserted =
            |command: Id| analysis.child(command, 1).filter(|_| analysis.node(command).head() == Some("assert"));
        // Assertions are the arguments of one conjunction.
        let mut spent: Vec<Id> = analysis.commands().filter(|&id| is_given_up[id]).filter_map(asserted).collect();
        spent.retain(|&formula| self.fates[formula].content != Content::Own);
        let latest = spent.iter().copied().max_by_key(|&formula| self.fates[formula].content);
        for formula in spent.into_iter().filter(|&formula| Some(formula) != latest) {
            self.fates[formula].content = Content::Nothing;
        }
        self.build(is_given_up)
    }

    fn fate_of_list(&self, id: u32, arguments: &[Argument], is_binder: bool) -> Fate {
        let stays = |content| Fate { content, heir: id };
        let (mut best, mut holders, mut has_name) = (None, 0, false);
        for argument in arguments {
            let content = self.fates[argument.id as Id].content;
            holders += usize::from(content == Content::Own);
            has_name |= matches!(content, Content::Named(_));
            best = best.max(Some((content, argument.fits, argument.id)));
        }
        match best {
            None => stays(Content::Nothing),
            Some((_, true, argument)) if holders + usize::from(has_name) < 2 && !is_binder => {
                self.fates[argument as Id]
            }
            Some((content, ..)) => stays(content),
        }
    }

    /// A name that has come to stand for another gives way to it.
    fn fate_of_name(&self, id: u32, name: u32, body: Id, is_given_up: &[bool]) -> Fate {
        let analysis = self.analysis;
        let value = self.fates[body];
        let can_stand_here = |&other: &BindingId| {
            analysis.is_visible(other, id as Id)
                || analysis.binding(other).name == analysis.binding(name as BindingId).name
        };
        let heir = value.heir as Id;
        if is_given_up[body]
            && analysis.span(heir).len() == 1
            && analysis.binding_at(heir).as_ref().is_none_or(can_stand_here)
        {
            return value;
        }
        let content = if value.content == Content::Nothing { Content::Nothing } else { Content::Named(name) };
        Fate { content, heir: id }
    }

    /// Goes from right to left, so that it meets every use of a name before the declaration.
    fn build(&self, is_given_up: &[bool]) -> Script {
        enum Task {
            Open(Id),
            Close { id: Id, start: usize },
        }
        let analysis = self.analysis;
        let mut is_used = vec![false; analysis.bindings().len()];
        let next_change = self.next_changes(is_given_up);
        let mut tasks: Vec<Task> = analysis.commands().map(Task::Open).collect();
        let mut built: Vec<Node> = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Open(place) => {
                    let id = self.fates[place].heir as Id;
                    let is_atom = analysis.span(id).len() == 1;
                    let is_plain = is_atom && definition(analysis, id).is_none();
                    let is_untouched =
                        analysis.role(id) == Role::Term && next_change[id] as Id >= analysis.span(id).end;
                    if self.fates[place].content == Content::Nothing
                        && !is_plain
                        && let Some(value) = self.filler(place)
                    {
                        built.push(value);
                    } else if is_atom || is_untouched {
                        let uses = analysis.span(id).filter(|&inner| analysis.role(inner) != Role::Name);
                        uses.filter_map(|inner| analysis.binding_at(inner)).for_each(|name| is_used[name] = true);
                        built.push(analysis.node(id).clone());
                    } else if !self.is_needless(id, &is_used, is_given_up[id]) {
                        tasks.push(Task::Close { id, start: built.len() });
                        tasks.extend(self.remaining_children(id).map(Task::Open));
                    }
                }
                Task::Close { id, start } => {
                    let (old, new) = (analysis.node(id), &built[start..]);
                    let node = if old.items().iter().eq(new.iter().rev()) {
                        built.truncate(start);
                        old.clone()
                    } else {
                        let list = Node::list(built.drain(start..).rev());
                        kernel_of(&list).filter(|_| analysis.role(id) == Role::Term).unwrap_or(list)
                    };
                    built.push(node);
                }
            }
        }
        Script::new(built.into_iter().rev())
    }

    /// For each node, the first from it on that may not stay as it is.
    fn next_changes(&self, is_given_up: &[bool]) -> Vec<u32> {
        let mut next_changes = vec![0; self.fates.len()];
        let mut next = u32::MAX;
        for (id, fate) in self.fates.iter().enumerate().rev() {
            if is_given_up[id] || fate.content == Content::Nothing || fate.heir as Id != id {
                next = id as u32;
            }
            next_changes[id] = next;
        }
        next_changes
    }

    /// The value that takes the place of a term with nothing in it.
    fn filler(&self, id: Id) -> Option<Node> {
        default_values(self.analysis, self.analysis.sort(id)?).into_iter().next()
    }

    /// An assertion with nothing in it, or a declaration that has lost its uses or is given up and had none.
    fn is_needless(&self, id: Id, is_used: &[bool], is_given_up: bool) -> bool {
        let analysis = self.analysis;
        match analysis.role(id) {
            Role::Term => false,
            Role::Command if analysis.node(id).head() == Some("assert") => {
                analysis.child(id, 1).is_some_and(|formula| self.fates[formula].content == Content::Nothing)
            }
            _ => {
                let site = analysis.children(id).take(2).find(|&child| analysis.role(child) == Role::Name);
                site.and_then(|site| analysis.binding_at(site)).is_some_and(|name| {
                    !is_used[name]
                        && (is_given_up || !analysis.binding(name).uses.is_empty())
                        && declaration_of(analysis, name) == Some(id)
                })
            }
        }
    }

    /// All children, but for the arguments with nothing in them that an associative operator can do without.
    fn remaining_children(&self, id: Id) -> impl Iterator<Item = Id> {
        let is_empty = |child: Id| self.fates[child].content == Content::Nothing;
        let can_erase = self.analysis.op(id).is_some_and(|op| op != Op::Concat && is_associative(op));
        let spared = (can_erase && self.analysis.arguments(id).all(is_empty)).then_some(id + 2);
        self.analysis.children(id).filter(move |&child| !(can_erase && is_empty(child)) || Some(child) == spared)
    }
}

/// The name that this atom uses, and the finished term that it stands for.
fn definition(analysis: &Analysis, id: Id) -> Option<(BindingId, Id)> {
    let name = analysis.binding_at(id)?;
    Some((name, analysis.binding(name).body.filter(|&body| analysis.span(body).end <= id)?))
}
