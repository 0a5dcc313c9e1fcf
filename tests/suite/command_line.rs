//! `solve`, and what all commands share: options, formats, output files and exit statuses.

use insta::assert_snapshot;

use crate::support::setnarr;

#[test]
fn a_misspelt_option_is_not_taken_for_the_query() {
    let run = setnarr(&["solve", "programs/graph.oops", "--cuont"]);
    assert!(run.stderr.contains("a similar argument exists: '--count'"), "{run}");
    assert_eq!(run.code, 2);
}

#[test]
fn an_ending_that_names_no_format_is_refused() {
    assert_snapshot!(setnarr(&["solve", "programs/graph.oops", "a", "-o", "a.pdf"]), @r"
    ! error: the ending of a.pdf names no format of this command; pass `--format text|json`
    exit 2
    ");
}
