//! How far out the variables lie that operations have waited for.

/// The operations that have waited, as far as is needed to tell the outermost variable since any moment.
#[derive(Default)]
pub(in crate::machine) struct Waits {
    count: u64,
    /// The depth of a variable's test, and the count after that wait. Both rise along the list.
    latest: Vec<(u32, u64)>,
}

impl Waits {
    /// The present moment.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// An operation waits for a variable of the test at this depth.
    pub fn note(&mut self, depth: u32) {
        self.count += 1;
        self.latest.truncate(self.latest.partition_point(|wait| wait.0 < depth));
        self.latest.push((depth, self.count));
    }

    /// Whether an operation has waited since a moment for a variable from outside the test at a depth.
    pub fn any_outside(&self, depth: u32, since: u64) -> bool {
        let outer = &self.latest[..self.latest.partition_point(|wait| wait.0 < depth)];
        outer.last().is_some_and(|wait| wait.1 > since)
    }
}
