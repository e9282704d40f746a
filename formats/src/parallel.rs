//! Runs independent jobs on all cores, or in turn where there are no threads.

/// Applies `job` to every input and keeps their order. A failure stops the jobs not yet begun.
pub(crate) fn try_map<T: Send, R: Send, E: Send>(
    inputs: Vec<T>,
    job: impl Fn(T) -> Result<R, E> + Send + Sync,
) -> Result<Vec<R>, E> {
    // A small file should not pay for starting threads.
    #[cfg(feature = "parallel")]
    if inputs.len() > 1 {
        use rayon::prelude::*;
        return inputs.into_par_iter().with_max_len(1).map(job).collect();
    }
    inputs.into_iter().map(job).collect()
}

/// Runs two jobs, side by side if they are `large` enough to pay for starting threads.
#[cfg_attr(not(feature = "parallel"), allow(unused_variables))]
pub(crate) fn join<A: Send, B: Send>(
    large: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "parallel")]
    if large {
        return rayon::join(first, second);
    }
    (first(), second())
}
