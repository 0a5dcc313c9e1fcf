//! Running whole processes, and what they cost.

use std::error::Error;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Instant;

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A program with its arguments, and what is added to its environment.
pub struct Process {
    words: Vec<String>,
    variables: Vec<(&'static str, &'static str)>,
}

pub fn in_project(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).display().to_string()
}

impl Process {
    pub fn new(words: &[&str]) -> Self {
        Self { words: words.iter().map(|word| (*word).to_owned()).collect(), variables: Vec::new() }
    }

    pub fn with_variable(mut self, name: &'static str, value: &'static str) -> Self {
        self.variables.push((name, value));
        self
    }

    /// A run of `solve` with JSON, once it has been seen to give a value just so often.
    pub fn giving(self, value: &str, times: usize) -> Result<Self> {
        match self.values()?.iter().filter(|found| *found == value).count() {
            count if count == times => Ok(self),
            count => {
                Err(format!("{:?} gave {value} {count} times, not {times}", self.words).into())
            }
        }
    }

    /// The values that a run of `solve` with JSON gives.
    pub fn values(&self) -> Result<Vec<String>> {
        let lines = self.json()?;
        Ok(lines.iter().filter_map(|line| line["value"].as_str()).map(str::to_owned).collect())
    }

    /// The lines that a run prints, each read as JSON.
    pub fn json(&self) -> Result<Vec<serde_json::Value>> {
        let text = String::from_utf8(self.output()?.stdout)?;
        Ok(text.lines().map(serde_json::from_str).collect::<serde_json::Result<_>>()?)
    }

    /// What a successful run prints.
    pub fn output(&self) -> Result<Output> {
        self.run(&[])
    }

    /// Runs it to a successful end, under another program if `wrapper` names one.
    fn run(&self, wrapper: &[&str]) -> Result<Output> {
        let words: Vec<&str> =
            wrapper.iter().copied().chain(self.words.iter().map(String::as_str)).collect();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).envs(self.variables.iter().copied()).stdin(Stdio::null());
        let output =
            command.output().map_err(|cause| format!("cannot run `{}`: {cause}", words[0]))?;
        // A game with draws is complete, although its status says that some values are undefined.
        let has_draws =
            || String::from_utf8_lossy(&output.stdout).contains(r#""status":"undefined""#);
        if !output.status.success() && !has_draws() {
            let errors = String::from_utf8_lossy(&output.stderr);
            return Err(format!("{words:?} ended with {}: {errors}", output.status).into());
        }
        Ok(output)
    }

    /// The number that follows `label` in what the process and its wrapper report.
    fn reported(&self, wrapper: &[&str], label: &str) -> Result<u64> {
        let report = String::from_utf8(self.run(wrapper)?.stderr)?.replace(',', "");
        let after = report.rsplit_once(label).and_then(|parts| parts.1.split_whitespace().next());
        Ok(after.ok_or_else(|| format!("no `{label}` in: {report}"))?.parse()?)
    }

    /// The steps of a run of setnarr with `--stats`.
    pub fn steps(&self) -> Result<u64> {
        self.reported(&[], "steps:")
    }

    /// The most megabytes resident, by GNU time.
    pub fn peak_memory(&self) -> Result<f64> {
        Ok(self.reported(&["time", "--format", "resident: %M"], "resident:")? as f64 / 1024.0)
    }

    /// The instructions executed, by valgrind.
    pub fn instructions(&self) -> Result<u64> {
        let wrapper =
            ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"];
        self.reported(&wrapper, "refs:")
    }
}

/// The median seconds of each process. They take turns, so that a slow spell hits them all.
pub fn medians(processes: &[&Process], runs: usize) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); processes.len()];
    for _ in 0..runs {
        for (process, times) in processes.iter().zip(&mut times) {
            let started = Instant::now();
            process.output()?;
            times.push(started.elapsed().as_secs_f64());
        }
    }
    let median = |mut times: Vec<f64>| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    Ok(times.into_iter().map(median).collect())
}
