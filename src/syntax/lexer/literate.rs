//! Literate Curry: code is marked by `>` or stands between `\begin{code}` and `\end{code}`.

use super::conditional::is_directive;
use crate::source::{Diagnostic, Span};

/// `text` with a space for each byte that is not code, so that every place stays where it is.
pub(super) fn code(text: &str, part: Span) -> Result<String, Diagnostic> {
    let mut code = String::with_capacity(text.len());
    let mut in_environment = false;
    for line in text.split_inclusive('\n') {
        let starts_with = |marker| line.trim_start().starts_with(marker);
        in_environment &= !starts_with("\\end{code}");
        let prose = match line.as_bytes()[0] {
            _ if in_environment => 0,
            b'>' => 1,
            // With a space after it, `#` starts a heading.
            _ if is_directive(line) && !line.starts_with("# ") => 0,
            _ => line.trim_end_matches('\n').len(),
        };
        code.extend(std::iter::repeat_n(' ', prose));
        code.push_str(&line[prose..]);
        in_environment |= starts_with("\\begin{code}");
    }
    if code.trim().is_empty() {
        let start = Span::new(part.source, part.range().start..part.range().start);
        return Err(Diagnostic::new(start, "this literate file has no code").with_help(
            "start each line of code with `> `, or put it between \\begin{code} and \\end{code}",
        ));
    }
    Ok(code)
}
