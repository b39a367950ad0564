//! The sorts and symbols that one formula declares.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::palette::Palette;
use super::sorts;
use super::topics::Topic;
use super::traits::Trait;
use crate::mutate::random::Random;
use crate::smtlib::{Node, Sort, Symbol};

#[derive(Clone)]
pub struct Function {
    pub name: Node,
    pub arguments: Vec<Sort>,
    pub result: Sort,
}

impl Function {
    pub fn of(&self, arguments: impl IntoIterator<Item = Node>) -> Node {
        if self.arguments.is_empty() {
            return self.name.clone();
        }
        Node::list(std::iter::once(self.name.clone()).chain(arguments))
    }
}

#[derive(Clone)]
pub struct Constructor {
    /// As testers and patterns write it.
    pub name: Node,
    /// As terms write it, with its sort if the datatype has a parameter.
    pub function: Function,
    pub selectors: Vec<Function>,
}

pub struct Symbols {
    prefix: String,
    names: usize,
    /// The palette's and its own. One that is listed twice is drawn twice as often.
    pub sorts: Vec<Sort>,
    pub sort_declarations: Vec<Node>,
    /// A datatype's stand together, and the first of them is not recursive.
    pub constructors: Vec<Constructor>,
    /// Constants that stand for the different values of an uninterpreted sort.
    pub elements: Vec<Function>,
    /// Declared constants, added as terms need them.
    pub constants: Vec<Function>,
    /// Declared functions with arguments.
    pub functions: Vec<Function>,
}

/// The sort of a field, in terms of its datatype.
enum Field {
    Own,
    Parameter,
    ArrayOfOwn(Sort),
    SequenceOfOwn,
    Other(Sort),
}

impl Field {
    fn sort(&self, own: &Sort) -> Sort {
        match self {
            Field::Own => own.clone(),
            Field::Parameter => own.arguments().first().unwrap_or(&Sort::Bool).clone(),
            Field::ArrayOfOwn(index) => Sort::array(index.clone(), own.clone()),
            Field::SequenceOfOwn => Sort::Seq(own.clone().into()),
            Field::Other(sort) => sort.clone(),
        }
    }
}

impl Symbols {
    pub fn draw(palette: &Palette, prefix: &str, random: &mut Random) -> Option<Symbols> {
        let mut symbols = Symbols {
            prefix: prefix.to_owned(),
            names: 0,
            sorts: palette.sorts.clone(),
            sort_declarations: Vec::new(),
            constructors: Vec::new(),
            elements: Vec::new(),
            constants: Vec::new(),
            functions: Vec::new(),
        };
        let (functions, arrays) = (palette.is_about(Topic::Functions), palette.is_about(Topic::Arrays));
        let needs_indices = arrays && !palette.sorts.iter().any(sorts::holds_array);
        let wants_sort =
            needs_indices || ((functions || arrays) && random.random_ratio(1, if functions { 3 } else { 8 }));
        if wants_sort && palette.allowance.has(Trait::DeclaredSorts) {
            symbols.declare_sort(random);
        }
        if palette.is_about(Topic::Datatypes) {
            for _ in 0..*[1, 1, 2].choose(random)? {
                symbols.declare_datatype(palette, random)?;
            }
        }

        for &topic in &palette.topics {
            if !symbols.sort_declarations.is_empty() && (needs_indices || random.random_ratio(2, 3)) {
                let sort = sorts::compound(topic, &symbols.sorts, &palette.allowance, random);
                symbols.sorts.extend(sort);
            }
        }
        if functions {
            for _ in 0..random.random_range(1..=3) {
                let function = symbols.draw_function("f", palette, random);
                symbols.functions.extend(function);
            }
        }
        Some(symbols)
    }

    pub fn name(&mut self, stem: &str) -> Node {
        self.names += 1;
        Node::symbol(&format!("{}{stem}{}", self.prefix, self.names))
    }

    pub fn bound_name(&mut self) -> Node {
        self.names += 1;
        Node::atom(&format!("v_{}", self.names))
    }

    pub fn declare_constant(&mut self, sort: &Sort) -> Node {
        let name = self.name("x");
        self.constants.push(Function { name: name.clone(), arguments: Vec::new(), result: sort.clone() });
        name
    }

    pub fn constructors_of(&self, sort: &Sort) -> &[Constructor] {
        let mut datatypes = self.constructors.chunk_by(|a, b| a.function.result == b.function.result);
        datatypes.find(|datatype| datatype[0].function.result == *sort).unwrap_or_default()
    }

    /// A name and sorts for a function, which is neither declared nor defined yet.
    pub fn draw_function(&mut self, stem: &str, palette: &Palette, random: &mut Random) -> Option<Function> {
        let takes_arrays = palette.allowance.has(Trait::FunctionsOfArrays);
        let usable: Vec<&Sort> = self.sorts.iter().filter(|sort| takes_arrays || !sorts::holds_array(sort)).collect();
        let count = *[1, 1, 1, 2, 2, 3].choose(random)?;
        let arguments = (0..count).map(|_| usable.choose(random).map(|&sort| sort.clone())).collect::<Option<_>>()?;
        let result = if random.random_ratio(1, 5) { Sort::Bool } else { (*usable.choose(random)?).clone() };
        Some(Function { name: self.name(stem), arguments, result })
    }

    fn declare_sort(&mut self, random: &mut Random) {
        let name = self.name("U");
        let Some(sort) = name.as_symbol().map(|name| Sort::declared(name, Vec::new())) else { return };
        self.sort_declarations.push(Node::call("declare-sort", [name, Node::numeral(0)]));
        for _ in 0..random.random_range(1..=3) {
            let name = self.name("e");
            self.elements.push(Function { name, arguments: Vec::new(), result: sort.clone() });
        }
        self.sorts.push(sort);
    }

    fn declare_datatype(&mut self, palette: &Palette, random: &mut Random) -> Option<()> {
        let name = self.name("D").as_symbol()?;
        let is_parametric = palette.allowance.has(Trait::ParametricDatatypes) && random.random_ratio(1, 5);
        let parameter = Symbol::new("v_T");
        let applied_to = |sort: Sort| Sort::declared(name.clone(), is_parametric.then_some(sort).into_iter().collect());
        let own = applied_to(self.sorts.choose(random)?.clone());
        let generic = applied_to(Sort::declared(parameter.clone(), Vec::new()));

        let (mut written, mut nested) = (Vec::new(), Vec::new());
        for position in 0..*[1, 2, 2, 2, 3].choose(random)? {
            let constructor = self.name("c");
            let (mut selectors, mut items) = (Vec::new(), vec![constructor.clone()]);
            for _ in 0..*[0, 0, 1, 1, 2, 2].choose(random)? {
                let field = self.draw_field(position > 0, is_parametric, palette, random)?;
                let selector =
                    Function { name: self.name("s"), arguments: vec![own.clone()], result: field.sort(&own) };
                items.push(Node::list([selector.name.clone(), field.sort(&generic).to_node()]));
                nested.extend(matches!(field, Field::ArrayOfOwn(_) | Field::SequenceOfOwn).then(|| field.sort(&own)));
                selectors.push(selector);
            }
            let head = if is_parametric {
                Node::call("as", [constructor.clone(), own.to_node()])
            } else {
                constructor.clone()
            };
            let arguments = selectors.iter().map(|selector| selector.result.clone()).collect();
            let function = Function { name: head, arguments, result: own.clone() };
            self.constructors.push(Constructor { name: constructor, function, selectors });
            written.push(Node::list(items));
        }

        let mut body = Node::list(written);
        if is_parametric {
            body = Node::call("par", [Node::list([parameter.node()]), body]);
        }
        let header = Node::list([name.node(), Node::numeral(u8::from(is_parametric))]);
        self.sort_declarations.push(Node::call("declare-datatypes", [Node::list([header]), Node::list([body])]));
        self.sorts.extend([own.clone(), own].into_iter().chain(nested));
        Some(())
    }

    fn draw_field(
        &self,
        may_recur: bool,
        is_parametric: bool,
        palette: &Palette,
        random: &mut Random,
    ) -> Option<Field> {
        let may_nest = may_recur && !is_parametric && palette.allowance.has(Trait::NestedRecursion);
        let other = self.sorts.choose(random)?.clone();
        Some(match random.random_range(0..10) {
            0..=3 if may_recur => Field::Own,
            4 if may_nest && palette.is_about(Topic::Arrays) && !sorts::holds_array(&other) => Field::ArrayOfOwn(other),
            5 if may_nest && palette.is_about(Topic::Sequences) => Field::SequenceOfOwn,
            _ if is_parametric && random.random_ratio(2, 3) => Field::Parameter,
            _ => Field::Other(other),
        })
    }
}
