//! What a piece of a program may lead to.

/// For each piece, whether it is one of `targets` or leads to one. `users` lists for each piece
/// those that mention it.
pub(super) fn leading_to(mut targets: Vec<usize>, mut users: Vec<Vec<usize>>) -> Vec<bool> {
    let mut leads = vec![false; users.len()];
    while let Some(piece) = targets.pop() {
        leads[piece] = true;
        targets.append(&mut users[piece]);
    }
    leads
}
