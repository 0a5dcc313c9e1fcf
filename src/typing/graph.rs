//! Dependency graphs over declarations that are numbered in the order of the text.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The graph on `0..nodes` in which each edge leads from a user to what it uses.
pub(crate) fn of(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> DiGraph<(), ()> {
    let mut graph = DiGraph::with_capacity(nodes, 0);
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(edges.into_iter().map(|(from, to)| (from as u32, to as u32)));
    graph
}

/// Nodes that all depend on each other.
pub(crate) struct Component {
    /// In ascending order.
    pub members: Vec<usize>,
    /// False for one node that does not use itself.
    pub cyclic: bool,
}

/// The components of a graph, each after those that it uses.
pub(crate) fn components(graph: &DiGraph<(), ()>) -> impl Iterator<Item = Component> {
    tarjan_scc(graph).into_iter().map(|nodes| {
        let cyclic = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
        let mut members: Vec<usize> = nodes.into_iter().map(NodeIndex::index).collect();
        members.sort_unstable();
        Component { members, cyclic }
    })
}
