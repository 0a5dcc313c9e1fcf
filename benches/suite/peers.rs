//! The other systems, and their twins of the workloads in `benches/peers`.
//!
//! A twin is compiled before it is timed, and again only if its sources or its compiler change.

use std::fs;
use std::path::Path;

use crate::measure::{Process, Result, in_project};

#[derive(Clone, Copy, PartialEq)]
pub enum Peer {
    Swi,
    Gnu,
    Ghc,
}

/// A peer, and the file of `benches/peers` that holds its version of a workload.
#[derive(Clone, Copy)]
pub struct Twin(pub Peer, pub &'static str);

impl Peer {
    pub const ALL: [Self; 3] = [Self::Swi, Self::Gnu, Self::Ghc];

    pub fn name(self) -> &'static str {
        match self {
            Self::Swi => "SWI-Prolog",
            Self::Gnu => "GNU Prolog",
            Self::Ghc => "GHC",
        }
    }

    /// Its package in Debian.
    pub fn package(self) -> &'static str {
        match self {
            Self::Swi => "swi-prolog-nox",
            Self::Gnu => "gprolog",
            Self::Ghc => "ghc",
        }
    }

    fn compiler(self) -> &'static str {
        match self {
            Self::Swi => "swipl",
            Self::Gnu => "gplc",
            Self::Ghc => "ghc",
        }
    }

    /// Its version number, or nothing if it is not installed.
    pub fn version(self) -> Option<String> {
        let output = Process::new(&[self.compiler(), "--version"]).output().ok()?;
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let number = text.split_whitespace().find(|word| word.starts_with(char::is_numeric));
        Some(number.unwrap_or("of unknown version").to_owned())
    }
}

impl Twin {
    /// The twin of a workload, once it has been seen to give the values that setnarr gave.
    pub fn checked(self, workload: &str, values: &[String]) -> Result<Process> {
        let (compiled, goal) = (self.compiled()?, workload.to_lowercase());
        let process = match self.0 {
            Peer::Swi => {
                let goal = format!("run({goal})");
                Process::new(&["swipl", "-x", &compiled, "-g", &goal, "-t", "halt"])
            }
            // It has no collector, and its stacks do not grow. The sizes are in KB.
            Peer::Gnu => Process::new(&[&compiled, &goal])
                .with_variable("GLOBALSZ", "1500000")
                .with_variable("LOCALSZ", "200000")
                .with_variable("TRAILSZ", "200000"),
            Peer::Ghc => Process::new(&[&compiled, &goal]),
        };
        let printed = String::from_utf8(process.output()?.stdout)?;
        if comparable(printed.lines()) != comparable(values.iter().map(String::as_str)) {
            let (peer, count, first) =
                (self.0.name(), printed.lines().count(), printed.lines().next());
            let problem = format!("{peer} differs on {workload}: {count} answers, first {first:?}");
            return Err(problem.into());
        }
        Ok(process)
    }

    /// The path of the executable, or of SWI-Prolog's saved state with the libraries that it uses.
    fn compiled(self) -> Result<String> {
        let Self(peer, file) = self;
        let folder = format!("{}/peers/{}/{file}", env!("CARGO_TARGET_TMPDIR"), peer.compiler());
        let (target, stamp) = (format!("{folder}/twin"), format!("{folder}/made-from"));
        let (flags, files): (&[&str], &[&str]) = match peer {
            Peer::Swi => (&["-O", "--on-error=status", "-o", &target, "-c"], &[file]),
            Peer::Gnu => (&["--no-top-level", "-o", &target], &["gprolog.pl", file]),
            Peer::Ghc => {
                (&["-O2", "-fforce-recomp", "-outputdir", &folder, "-o", &target], &[file])
            }
        };
        let sources: Vec<String> =
            files.iter().map(|file| in_project(&format!("benches/peers/{file}"))).collect();
        let mut words = [&[peer.compiler()], flags].concat();
        words.extend(sources.iter().map(String::as_str));

        let mut inputs = format!("{:?}\n{words:?}\n", peer.version());
        for source in &sources {
            inputs += &fs::read_to_string(source)?;
        }
        let is_current = fs::read_to_string(&stamp).is_ok_and(|old| old == inputs);
        if !is_current || !Path::new(&target).exists() {
            fs::create_dir_all(&folder)?;
            // A compiler that fails may leave a target, which the old stamp must not vouch for.
            fs::write(&stamp, "")?;
            Process::new(&words).output()?;
            fs::write(&stamp, inputs)?;
        }
        Ok(target)
    }
}

/// Sorted values in a spelling that Curry's `S (S Z)` and Prolog's `s(s(z))` have in common.
fn comparable<'a>(values: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut values: Vec<String> =
        values.map(|value| value.to_lowercase().replace([' ', '(', ')'], "")).collect();
    values.sort();
    values
}
