//! What a random test reports.

/// A claim that does not hold.
#[derive(Debug)]
pub struct Fault {
    /// What shrinking must keep.
    pub kind: &'static str,
    pub detail: String,
}

pub fn fault<T>(kind: &'static str, detail: String) -> Result<T, Fault> {
    Err(Fault { kind, detail })
}
