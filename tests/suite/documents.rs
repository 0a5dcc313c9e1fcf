//! The README and the pages under `docs/` stay true.
//!
//! In a `console` block, each line after `$ ` is run by the shell, and the lines below it are its
//! standard output, where `...` stands for any number of lines. A page's examples share a folder
//! that holds copies of `programs/` and `tests/programs/`. A block that opens with a comment such
//! as `-- Trains.curry` is saved there under that name.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::support::{COMMANDS, run, setnarr};

fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn pages() -> Vec<PathBuf> {
    let all = [files("."), files("docs"), files("programs"), files("traces")].concat();
    all.into_iter().filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect()
}

/// Each fenced block, as its language and its lines.
fn blocks(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut lines, mut found) = (page.lines(), Vec::new());
    while let Some(language) = lines.find_map(|line| line.strip_prefix("```")) {
        found.push((language, lines.by_ref().take_while(|line| *line != "```").collect()));
    }
    found
}

fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        (["...", rest @ ..], _) => (0..=actual.len()).any(|skip| fits(rest, &actual[skip..])),
        ([want, wanted @ ..], [line, lines @ ..]) => {
            *want == line.trim_end() && fits(wanted, lines)
        }
        _ => expected.is_empty() && actual.is_empty(),
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for path in files(from) {
        let copy = to.join(path.file_name().unwrap());
        if path.is_dir() {
            copy_folder(&path, &copy);
        } else {
            fs::copy(path, copy).unwrap();
        }
    }
}

fn shell(line: &str, folder: &Path) -> Command {
    let binaries = Path::new(env!("CARGO_BIN_EXE_setnarr")).parent().unwrap().to_owned();
    let usual = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([binaries].into_iter().chain(env::split_paths(&usual))).unwrap();
    let mut command = Command::new("sh");
    command.args(["-c", line]).current_dir(folder).env_clear().env("PATH", path);
    command.stdin(Stdio::null());
    command
}

/// Runs the examples of a page, and gives for each what is wrong with it, if anything.
fn try_examples(page: &Path) -> Vec<Option<String>> {
    let folder = tempfile::tempdir().unwrap();
    for programs in ["programs", "tests/programs"] {
        copy_folder(Path::new(programs), &folder.path().join(programs));
    }
    let mut results = Vec::new();
    for (language, lines) in blocks(&fs::read_to_string(page).unwrap()) {
        let title =
            lines.first().and_then(|line| line.strip_prefix("-- ").or(line.strip_prefix("% ")));
        if let Some(name) = title.filter(|name| name.ends_with(&format!(".{language}"))) {
            fs::write(folder.path().join(name), lines.join("\n")).unwrap();
        } else if language == "console" {
            for example in lines.chunk_by(|_, next| !next.starts_with("$ ")) {
                let line = example[0].strip_prefix("$ ").expect("a block starts with a command");
                let run = run(&mut shell(line, folder.path()));
                let is_refused = run.code == 2 && !line.contains("2>&1");
                let holds = !is_refused && fits(&example[1..], &Vec::from_iter(run.stdout.lines()));
                results.push((!holds).then(|| format!("{}: $ {line}\n{run}", page.display())));
            }
        }
    }
    results
}

#[test]
fn the_console_examples_print_what_the_pages_show() {
    let results: Vec<_> = pages().iter().flat_map(|page| try_examples(page)).collect();
    assert!(results.len() > 20, "only {} examples were found", results.len());
    let wrong: Vec<_> = results.into_iter().flatten().collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn links_lead_to_files_and_the_readme_lists_every_page() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        // Splitting at backquotes leaves code, fenced or not, in the odd places.
        let prose = text.split('`').step_by(2).collect::<String>();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
    let readme = fs::read_to_string("README.md").unwrap();
    for page in pages().iter().filter(|page| page.starts_with("docs")) {
        assert!(readme.contains(&format!("]({})", page.display())), "{}", page.display());
    }
}

#[test]
fn the_reference_names_every_command_and_option() {
    let reference = fs::read_to_string("docs/commands.md").unwrap();
    for name in COMMANDS {
        assert!(reference.contains(&format!("`{name}")), "{name}");
        let help = setnarr(&[name, "-h"]).stdout;
        let words = help.split(|c: char| !c.is_alphanumeric() && c != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(reference.contains(&format!("`{option}")), "{name} {option}");
        }
    }
}
