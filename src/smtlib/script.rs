//! A script, the numbering of its nodes, and edits by number.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::node::Node;
use super::{printer, text};

/// A node's position in preorder. The list of commands is 0, and the nodes below `id` are
/// `id + 1 .. id + node.count()`.
pub type Id = usize;

#[derive(Clone)]
pub struct Script {
    root: Node,
    /// Printed at most once, since a reducer runs a script and then saves it.
    bytes: Arc<OnceLock<Vec<u8>>>,
}

impl PartialEq for Script {
    fn eq(&self, other: &Script) -> bool {
        self.root == other.root
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root.fmt(formatter)
    }
}

/// Puts any number of nodes in the place of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub id: Id,
    pub nodes: Vec<Node>,
}

impl Edit {
    pub fn replace(id: Id, node: Node) -> Edit {
        Edit { id, nodes: vec![node] }
    }

    pub fn remove(id: Id) -> Edit {
        Edit { id, nodes: Vec::new() }
    }
}

impl Script {
    pub fn new(commands: impl IntoIterator<Item = Node>) -> Script {
        Script { root: Node::list(commands), bytes: Arc::default() }
    }

    /// The list of commands.
    pub fn root(&self) -> &Node {
        &self.root
    }

    pub fn commands(&self) -> &[Node] {
        self.root.items()
    }

    /// The contents of the script's file.
    pub fn bytes(&self) -> &[u8] {
        self.bytes.get_or_init(|| {
            let printed = printer::plain(self);
            match text::encode(&printed) {
                Cow::Borrowed(_) => printed.into_bytes(),
                Cow::Owned(bytes) => bytes,
            }
        })
    }

    /// Applies all edits at once; see [`Node::edited`].
    pub fn edited(&self, edits: &[Edit]) -> Script {
        Script { root: self.root.edited(0, edits), bytes: Arc::default() }
    }
}

impl Node {
    /// Applies the edits to this node, whose number is `base`, and shares all that they leave alone.
    ///
    /// The edits may come in any order. One that lies outside this node, or at or below the place
    /// of another, is ignored. The node itself can only be replaced by exactly one node.
    pub fn edited(&self, base: Id, edits: &[Edit]) -> Node {
        let mut sorted: Vec<&Edit> = edits.iter().collect();
        sorted.sort_by_key(|edit| edit.id);
        let mut pending = sorted.into_iter().peekable();
        let mut built: Vec<Node> = Vec::new();
        // The lists being rebuilt: their remaining items, and where their new items start.
        let mut open: Vec<(std::slice::Iter<'_, Node>, usize)> = Vec::new();
        let mut id = base;
        let mut next = Some(self);
        loop {
            if let Some(node) = next {
                while pending.next_if(|edit| edit.id < id).is_some() {}
                let end = id.saturating_add(node.count());
                match pending.peek() {
                    Some(edit) if edit.id == id => {
                        built.extend(edit.nodes.iter().cloned());
                        id = end;
                    }
                    Some(edit) if edit.id < end => {
                        open.push((node.items().iter(), built.len()));
                        id += 1;
                    }
                    _ => {
                        built.push(node.clone());
                        id = end;
                    }
                }
            } else if let Some((_, start)) = open.pop() {
                let list = Node::list(built.drain(start..));
                built.push(list);
            }
            match open.last_mut() {
                Some((items, _)) => next = items.next(),
                None => return <[Node; 1]>::try_from(built).map_or_else(|_| self.clone(), |[node]| node),
            }
        }
    }

    /// Rebuilds the tree from the leaves up. `rewrite` gets each node's number, counted from
    /// `base`, and the node with its items already rewritten; `None` keeps it.
    pub fn rewritten(&self, base: Id, mut rewrite: impl FnMut(Id, &Node) -> Option<Node>) -> Node {
        let mut built: Vec<Node> = Vec::new();
        let mut open: Vec<(&Node, Id, usize)> = Vec::new();
        for (node, id) in self.walk().zip(base..) {
            open.push((node, id, built.len()));
            while let Some(&(node, id, start)) = open.last()
                && built.len() - start == node.items().len()
            {
                open.pop();
                let same = |(old, new): (&Node, &Node)| old.fingerprint() == new.fingerprint();
                let unchanged = node.items().iter().zip(&built[start..]).all(same);
                let node = if unchanged { node.clone() } else { Node::list(built.drain(start..)) };
                built.truncate(start);
                built.push(rewrite(id, &node).unwrap_or(node));
            }
        }
        built.pop().unwrap_or_else(|| self.clone())
    }
}
