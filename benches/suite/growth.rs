//! How the time and memory of each workload grow with its steps.

use crate::build::Build;
use crate::head;
use crate::measure::{Result, medians};
use crate::workloads::Workload;

pub fn growth(setnarr: &Build, suite: &[Workload], runs: usize) -> Result<()> {
    head(&[
        "Workload",
        "Steps ×",
        "Time ×",
        "Time × for 10 × the steps",
        "Peak MB, smaller",
        "larger",
    ]);
    for Workload { job, resized, .. } in suite {
        let Some(resized) = resized else { continue };
        let mut small = setnarr.checked(*job, &["--stats"])?;
        let mut large = setnarr.checked(*resized, &["--stats"])?;
        if large.steps()? < small.steps()? {
            (small, large) = (large, small);
        }
        let times = medians(&[&small, &large], runs)?;
        let (work, time) = (large.steps()? as f64 / small.steps()? as f64, times[1] / times[0]);
        let (name, tenfold) = (job.program, time.powf(10f64.ln() / work.ln()));
        let (before, after) = (small.peak_memory()?, large.peak_memory()?);
        println!("| {name} | {work:.1} | {time:.1} | {tenfold:.1} | {before:.0} | {after:.0} |");
    }
    Ok(())
}
