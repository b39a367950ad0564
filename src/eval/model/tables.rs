//! Reads the tables in which Yices prints functions and arrays:
//! `(= f @fun_1) (function @fun_1 (type (-> Int Int)) (= (@fun_1 0) 5) (default 3))`.

use rustc_hash::FxHashMap;

use crate::smtlib::{Node, Op};

struct Table<'a> {
    arguments: &'a [Node],
    result: &'a Node,
    /// The arguments and the value.
    points: Vec<(&'a [Node], &'a Node)>,
    default: &'a Node,
}

/// A table of one argument gives both a function and an array, since its type may not say which it is.
pub fn definitions(items: &[Node]) -> Vec<Node> {
    let named = |item| Some((Node::items(item).get(1)?, Table::read(item)?));
    let tables: FxHashMap<&Node, Table> =
        items.iter().filter(|it| it.head() == Some("function")).filter_map(named).collect();
    let mut definitions = Vec::new();
    for item in items {
        let own = (item.head() == Some("function")).then(|| Table::read(item)).flatten();
        let (name, table) = match (item.head(), item.items()) {
            (Some("function"), [_, name, ..]) => (name, own.as_ref()),
            (Some("="), [_, name, value]) if name.name().is_some() => (name, tables.get(value)),
            _ => continue,
        };
        let is_helper = name.name().is_some_and(|name| name.starts_with('@'));
        definitions.extend(table.and_then(|table| table.as_array(name)));
        definitions.extend(table.filter(|_| !is_helper).map(|table| table.as_function(name)));
    }
    definitions
}

impl<'a> Table<'a> {
    /// `None` without a default, which Yices leaves out where it has no value for the rest.
    fn read(item: &'a Node) -> Option<Table<'a>> {
        let [_, _, sort, points @ .., default] = item.items() else { return None };
        let (result, arguments) = sort.items().get(1)?.items().get(1..)?.split_last()?;
        let point = |point: &'a Node| match point.items() {
            [_, call, value] if call.items().len() == arguments.len() + 1 => Some((&call.items()[1..], value)),
            _ => None,
        };
        let default = default.items().get(1).filter(|_| default.head() == Some("default") && !arguments.is_empty())?;
        Some(Table { arguments, result, points: points.iter().map(point).collect::<Option<_>>()?, default })
    }

    fn as_array(&self, name: &Node) -> Option<Node> {
        let [index] = self.arguments else { return None };
        let sort = Node::call("Array", [index.clone(), self.result.clone()]);
        let blank = Node::list([Node::call("as", [Op::ConstArray.atom(), sort.clone()]), self.default.clone()]);
        let body =
            self.points.iter().fold(blank, |rest, (key, value)| Op::Store.of([rest, key[0].clone(), (*value).clone()]));
        Some(Node::call("define-fun", [name.clone(), Node::list([]), sort, body]))
    }

    fn as_function(&self, name: &Node) -> Node {
        let parameter = |position: usize| Node::symbol(&format!("x!{position}"));
        let body = self.points.iter().fold(self.default.clone(), |rest, (keys, value)| {
            let tests = keys.iter().enumerate().map(|(position, key)| Op::Eq.of([parameter(position), key.clone()]));
            Op::Ite.of([Op::And.of(tests), (*value).clone(), rest])
        });
        let parameters =
            self.arguments.iter().enumerate().map(|(position, sort)| Node::list([parameter(position), sort.clone()]));
        Node::call("define-fun", [name.clone(), Node::list(parameters), self.result.clone(), body])
    }
}
