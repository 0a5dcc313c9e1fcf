//! A build of setnarr, and the processes that run it.

use crate::measure::{Process, Result, in_project};
use crate::workloads::Job;

/// The path of a `setnarr` binary.
pub struct Build(String);

impl Build {
    /// Refuses a binary that does not start, so that a wrong path is not taken for an old build.
    pub fn at(path: &str) -> Result<Self> {
        Process::new(&[path, "--version"]).output()?;
        Ok(Self(path.to_owned()))
    }

    pub fn command(&self, arguments: &[&str]) -> Process {
        Process::new(&[&[self.0.as_str()], arguments].concat())
    }

    /// `setnarr solve` on a file, whose path is absolute or starts at the project's root.
    pub fn solve(&self, file: &str, query: &str, flags: &[&str]) -> Process {
        self.command(&[&["solve", &in_project(file), query], flags].concat())
    }

    /// A job whose answers the caller checks.
    pub fn job(&self, job: Job, more_flags: &[&str]) -> Process {
        let file = format!("benches/programs/{}.curry", job.program);
        self.solve(&file, job.query, &[job.flags, more_flags, &["--format", "json"]].concat())
    }

    /// A job, once it has been seen to give the right answers.
    pub fn checked(&self, job: Job, more_flags: &[&str]) -> Result<Process> {
        let process = self.job(job, more_flags);
        job.check(&process.values()?)?;
        Ok(process)
    }

    /// The same, or nothing if this build refuses the job, answers wrongly or takes over a minute.
    pub fn if_able(&self, job: Job) -> Option<Process> {
        self.checked(job, &["--timeout", "60"]).ok().map(|_| self.job(job, &[]))
    }
}
