//! Threads that share one piece of work. They end with it, so that a process may fork afterwards.

use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// About the nanoseconds of work that pay for one more thread.
const WORK_OF_MEMBER: u64 = 2_000_000;
/// A thread takes on about this many portions, so that all end together.
const PORTIONS: usize = 8;

pub(crate) struct Team(Option<ThreadPool>);

impl Team {
    /// This thread alone, if the work is too little to share or the system refuses threads.
    pub fn new(spare_threads: usize, work: u64) -> Self {
        let size = (1 + spare_threads).min(Self::size_for(work));
        Self((size > 1).then(|| ThreadPoolBuilder::new().num_threads(size).build().ok()).flatten())
    }

    pub fn size_for(work: u64) -> usize {
        (work / WORK_OF_MEMBER) as usize
    }

    pub fn size(&self) -> usize {
        self.0.as_ref().map_or(1, ThreadPool::current_num_threads)
    }

    /// Within `work`, the threads take over from each other without going to sleep.
    pub fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    pub fn both<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match self.0 {
            Some(_) => self.run(|| rayon_core::join(a, b)),
            None => (a(), b()),
        }
    }

    pub fn each<T: Send>(&self, parts: &mut [T], work: impl Fn(&mut T) + Sync) {
        match self.0 {
            Some(_) => self.run(|| in_halves(parts, &work)),
            None => parts.iter_mut().for_each(work),
        }
    }

    /// The results for consecutive portions of `items`, in order.
    pub fn portions<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
        let count = if self.0.is_some() { PORTIONS * self.size() } else { 1 };
        let mut parts: Vec<_> =
            items.chunks(items.len().div_ceil(count).max(1)).map(|part| (part, None)).collect();
        self.each(&mut parts, |(part, result)| *result = Some(work(part)));
        parts.into_iter().filter_map(|(_, result)| result).collect()
    }

    pub fn map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        self.portions(items, |part| Vec::from_iter(part.iter().map(&work))).into_iter().flatten().collect()
    }
}

fn in_halves<T: Send>(parts: &mut [T], work: &(dyn Fn(&mut T) + Sync)) {
    match parts {
        [] => {}
        [only] => work(only),
        _ => {
            let (first, second) = parts.split_at_mut(parts.len() / 2);
            rayon_core::join(|| in_halves(first, work), || in_halves(second, work));
        }
    }
}
