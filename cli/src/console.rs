//! Notes and progress on standard error: one live line on a terminal, plain lines otherwise.

use std::io::{IsTerminal, stderr};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use linecover_common::Progress;
use linecover_formats::text::{bound_in_percent, percent, rounded, share_in_percent};

use crate::host::Host;
use crate::progress::QUIET_SECONDS;
use crate::terminal;

pub struct Console {
    started: Instant,
    lines: Mutex<Lines>,
}

struct Lines {
    next_at: f64,
    live: Option<ProgressBar>,
}

impl Default for Console {
    fn default() -> Self {
        Self { started: Instant::now(), lines: Mutex::new(Lines { next_at: QUIET_SECONDS, live: None }) }
    }
}

impl Console {
    /// Takes the live line away.
    pub fn clear(&self) {
        self.lines().live = None;
    }

    fn lines(&self) -> MutexGuard<'_, Lines> {
        self.lines.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Host for Console {
    fn note(&self, text: &str) {
        match &self.lines().live {
            Some(bar) => bar.suspend(|| terminal::note(text)),
            None => terminal::note(text),
        }
    }

    fn explain(&self, text: &str) {
        terminal::tell(text);
    }

    fn show(&self, progress: &Progress) {
        let (now, mut lines) = (self.started.elapsed().as_secs_f64(), self.lines());
        if now < lines.next_at {
            return;
        }
        let Progress { nodes, open_nodes, seconds, .. } = progress;
        let known = |figure: String| if progress.cost.is_finite() { figure } else { "-".into() };
        let (cost, gap) = (known(rounded(progress.cost, 9)), known(percent(progress.gap())));
        let standing = match progress.upper_bound {
            Some(bound) => {
                let share = progress.covered_share.map_or("-".into(), share_in_percent);
                // Once all that is reachable is covered, only the cost and its bound still move.
                let least = match progress.lower_bound {
                    least if least > 0.0 => format!("  lower bound {}", rounded(least, 9)),
                    _ => String::new(),
                };
                format!("upper bound {}  covered {share}  cost {cost}{least}", bound_in_percent(bound))
            }
            None => format!("bound {}  best {cost}", rounded(progress.lower_bound, 9)),
        };
        let line = match progress.sight {
            Some(done) => format!("working out sight {}%  time {seconds:.1}s", (100.0 * done).floor()),
            None => format!("nodes {nodes}  open {open_nodes}  {standing}  gap {gap}  time {seconds:.1}s"),
        };
        if let Some(bar) = lines.live_line() {
            bar.set_message(line);
        } else {
            terminal::tell(&line);
            // A line a second at first, and a line a minute in a long log.
            lines.next_at = now + (now / 10.0).clamp(0.95, 60.0);
        }
    }
}

impl Lines {
    fn live_line(&mut self) -> Option<&ProgressBar> {
        if self.live.is_none() && stderr().is_terminal() {
            let style = ProgressStyle::with_template("{msg}").ok()?;
            // It stays hidden on a terminal that cannot redraw a line.
            self.live =
                Some(ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear))
                    .filter(|bar| !bar.is_hidden());
        }
        self.live.as_ref()
    }
}
