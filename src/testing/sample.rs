//! A random program with its query, as a tree that can be printed, reordered and shrunk.

use std::fmt;

use super::operations::{Feature, SUPPORT};
use super::types::{DECLARATIONS, Type};
use crate::search::options::Semantics;

/// An expression or a pattern.
#[derive(Clone, Debug)]
pub struct Node {
    /// The type of an expression. A pattern has none.
    pub of: Option<Type>,
    /// Curry text with a `#` for each part.
    pub template: String,
    pub parts: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub patterns: Vec<Node>,
    pub guard: Option<Node>,
    pub body: Node,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Type>,
    pub result: Type,
    pub is_tabled: bool,
    pub rules: Vec<Rule>,
    pub default: Option<Rule>,
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub features: Vec<Feature>,
    pub semantics: Semantics,
    pub functions: Vec<Function>,
    pub unknowns: Vec<String>,
    pub query: Node,
}

impl Node {
    pub fn new(of: Option<&Type>, template: impl Into<String>, parts: Vec<Self>) -> Self {
        Self { of: of.cloned(), template: template.into(), parts }
    }

    /// The first constant of a type.
    pub fn smallest(of: &Type) -> Self {
        let (template, fields) = of.constructors().remove(0);
        Self::new(Some(of), template, fields.iter().map(Self::smallest).collect())
    }

    /// Calls `visit` on this node and then on those that are below it afterwards.
    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.parts.iter_mut().for_each(|part| part.walk(visit));
    }
}

impl Function {
    pub fn all_rules(&mut self) -> impl Iterator<Item = &mut Rule> {
        self.rules.iter_mut().chain(&mut self.default)
    }
}

impl Sample {
    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// That equality makes different values equal. Which of them is the least of a set depends on the
    /// order of its elements, and the engines need not agree on that.
    fn has_own_equality(&self) -> bool {
        let ranks_a_set =
            || ["minValue", "sortValues"].iter().any(|it| self.own_text().contains(it));
        self.has(Feature::Classes) && self.has(Feature::Records) && !ranks_a_set()
    }

    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Node)) {
        self.query.walk(visit);
        for rule in self.functions.iter_mut().flat_map(Function::all_rules) {
            let nodes = rule.patterns.iter_mut().chain(&mut rule.guard).chain([&mut rule.body]);
            nodes.for_each(|node| node.walk(visit));
        }
    }

    /// The same with the rules, and the operands of these templates, in the opposite order.
    pub fn reordered(&self, templates: &[&str]) -> Self {
        let mut other = self.clone();
        other.functions.iter_mut().for_each(|function| function.rules.reverse());
        other.walk(&mut |node| {
            if templates.contains(&node.template.as_str()) {
                node.parts.reverse();
            }
        });
        other
    }

    pub fn program_text(&self) -> String {
        self.text_for(std::slice::from_ref(self))
    }

    fn own_text(&self) -> String {
        self.functions.iter().map(Function::to_string).chain([self.query_text()]).collect()
    }

    /// The program, with the support that `samples` need.
    pub fn text_for(&self, samples: &[Self]) -> String {
        let own: String = self.functions.iter().map(Function::to_string).collect();
        let all = samples.iter().map(Self::own_text).collect::<String>();
        let needed = SUPPORT.iter().filter(|(word, _)| all.contains(word));
        let (mut imports, support): (Vec<_>, Vec<_>) =
            needed.map(|(_, text)| *text).partition(|text| text.starts_with("import"));
        imports.dedup();
        let instance =
            self.has_own_equality().then_some("instance Eq Part where x == y = flag x == flag y");
        let lines = imports.into_iter().chain(DECLARATIONS).chain(instance).chain(support);
        lines.map(|line| format!("{line}\n")).chain([own]).collect()
    }

    pub fn query_text(&self) -> String {
        match self.unknowns.as_slice() {
            [] => self.query.to_string(),
            names => format!("{} where {} free", self.query, names.join(", ")),
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut parts = self.parts.iter();
        for text in self.template.split('#') {
            out.write_str(text)?;
            parts.next().map_or(Ok(()), |part| part.fmt(out))?;
        }
        Ok(())
    }
}

impl fmt::Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} :: ", self.name)?;
        self.parameters.iter().try_for_each(|parameter| write!(out, "{parameter} -> "))?;
        writeln!(out, "{}{}", if self.is_tabled { "TABLED " } else { "" }, self.result)?;
        self.rules.iter().try_for_each(|rule| writeln!(out, "{}{rule}", self.name))?;
        self.default.iter().try_for_each(|rule| writeln!(out, "{}'default{rule}", self.name))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.patterns.iter().try_for_each(|pattern| write!(out, " {pattern}"))?;
        self.guard.iter().try_for_each(|guard| write!(out, " | {guard}"))?;
        write!(out, " = {}", self.body)
    }
}
