//! The scores: setnarr's time over that of the fastest peer in the same run.

use crate::build::Build;
use crate::head;
use crate::measure::{Process, Result, medians};
use crate::peers::Peer;
use crate::workloads::Workload;

/// What was measured of one workload. Times are in seconds, and memory is in MB.
struct Row {
    own: f64,
    without_tier: f64,
    depth_first: f64,
    /// The peers that are installed and have a twin.
    peers: Vec<(Peer, f64)>,
    /// Nothing if there is no baseline, or it cannot run the workload.
    baseline: Option<f64>,
    memory: f64,
    memory_without_tier: f64,
}

/// The systems that take turns on each workload.
struct Contestants<'a> {
    setnarr: &'a Build,
    baseline: Option<&'a Build>,
    peers: Vec<Peer>,
    runs: usize,
}

pub fn scores(
    setnarr: &Build,
    baseline: Option<&Build>,
    suite: &[Workload],
    applications: &[Workload],
    runs: usize,
) -> Result<()> {
    let contestants = Contestants { setnarr, baseline, peers: installed_peers(), runs };
    let rows = contestants.table("Workload", suite)?;
    contestants.print_means(&rows);
    contestants.table("Application", applications)?;
    Ok(())
}

/// Finds the peers, and prints the version of each or that it is missing.
fn installed_peers() -> Vec<Peer> {
    let (mut installed, mut notes) = (Vec::new(), Vec::new());
    for peer in Peer::ALL {
        let version = peer.version();
        installed.extend(version.is_some().then_some(peer));
        let missing = || format!("is missing (Debian's `{}`)", peer.package());
        notes.push(format!("{} {}", peer.name(), version.unwrap_or_else(missing)));
    }
    println!("\nPeers: {}.", notes.join("; "));
    installed
}

impl Row {
    fn score(&self) -> Option<f64> {
        self.peers.iter().map(|(_, time)| self.own / time).reduce(f64::max)
    }

    fn fairness(&self) -> f64 {
        self.own / self.depth_first
    }

    fn over_baseline(&self) -> Option<f64> {
        self.baseline.map(|time| self.own / time)
    }
}

impl Contestants<'_> {
    fn table(&self, title: &str, workloads: &[Workload]) -> Result<Vec<Row>> {
        if !workloads.is_empty() {
            let peers = Peer::ALL.map(|peer| format!("{}, s", peer.name()));
            let mut columns = vec![title, "setnarr, s", "Tier off, s"];
            columns.extend(peers.iter().map(String::as_str));
            columns.extend(["Score", "Peak MB", "Tier off, MB", "Fair ÷ depth"]);
            columns.extend(self.baseline.map(|_| "÷ baseline"));
            head(&columns);
        }
        let mut rows = Vec::new();
        for workload in workloads {
            let row = self.measure(workload)?;
            self.print_row(workload, &row);
            rows.push(row);
        }
        Ok(rows)
    }

    fn measure(&self, Workload { job, twins, .. }: &Workload) -> Result<Row> {
        let own = self.setnarr.job(*job, &[]);
        let values = own.values()?;
        job.check(&values)?;
        let without_tier = self.setnarr.job(*job, &[]).with_variable("SETNARR_NATIVE", "off");
        job.check(&without_tier.values()?)?;
        let depth_first = self.setnarr.checked(*job, &["--strategy", "depth"])?;
        let baseline = self.baseline.and_then(|baseline| baseline.if_able(*job));
        let twins = twins.iter().filter(|twin| self.peers.contains(&twin.0));
        let checked = twins.clone().map(|twin| twin.checked(job.program, &values));
        let peers: Vec<Process> = checked.collect::<Result<_>>()?;

        let mut all = vec![&own, &without_tier, &depth_first];
        all.extend(peers.iter().chain(&baseline));
        let times = medians(&all, self.runs)?;
        let (of_peers, of_baseline) = times[3..].split_at(peers.len());
        Ok(Row {
            own: times[0],
            without_tier: times[1],
            depth_first: times[2],
            peers: twins.zip(of_peers).map(|(twin, time)| (twin.0, *time)).collect(),
            baseline: of_baseline.first().copied(),
            memory: own.peak_memory()?,
            memory_without_tier: without_tier.peak_memory()?,
        })
    }

    fn print_row(&self, Workload { job, twins, .. }: &Workload, row: &Row) {
        let peers = Peer::ALL.map(|peer| match row.peers.iter().find(|it| it.0 == peer) {
            Some((_, time)) => format!("{time:.3}"),
            None if twins.iter().any(|twin| twin.0 == peer) => "missing".to_owned(),
            None => String::new(),
        });
        println!(
            "| {} | {:.3} | {:.3} | {} | {} | {:.0} | {:.0} | {:.2} |{}",
            job.program,
            row.own,
            row.without_tier,
            peers.join(" | "),
            row.score().map(|score| format!("{score:.2}")).unwrap_or_default(),
            row.memory,
            row.memory_without_tier,
            row.fairness(),
            self.baseline_cell(row.over_baseline()),
        );
    }

    /// The geometric means over the rows that have a score.
    fn print_means(&self, rows: &[Row]) {
        let scored = || rows.iter().filter(|row| row.score().is_some());
        let mean = |ratio: fn(&Row) -> Option<f64>| {
            let logarithms: Vec<f64> = scored().filter_map(ratio).map(f64::ln).collect();
            let count = logarithms.len();
            (count > 0).then(|| (logarithms.iter().sum::<f64>() / count as f64).exp())
        };
        if let (Some(score), Some(fairness)) = (mean(Row::score), mean(|row| Some(row.fairness())))
        {
            let (count, baseline) =
                (scored().count(), self.baseline_cell(mean(Row::over_baseline)));
            println!(
                "| Geometric mean of {count} | | | | | | **{score:.2}** | | | {fairness:.2} |{baseline}"
            );
        }
    }

    fn baseline_cell(&self, ratio: Option<f64>) -> String {
        match (self.baseline, ratio) {
            (None, _) => String::new(),
            (Some(_), None) => " cannot run |".to_owned(),
            (Some(_), Some(ratio)) => format!(" {ratio:.2} |"),
        }
    }
}
