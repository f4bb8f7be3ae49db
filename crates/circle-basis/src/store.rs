//! The coefficients that evaluation uses: embedded up to n = 29, solved on demand and cached above that.
//!
//! The cache can hold at most the 10201 radial functions that there are, about 30 MB. Its contents are
//! immutable, and a solve gives the same bits whoever asks, so a race merely repeats work. No lock is held
//! during a solve.

use std::sync::{Arc, PoisonError, RwLock};

use crate::embedded::TABLE;
use crate::evaluate::Minimax;
use crate::synthesis::{Rules, SolveOptions, chain_work, each_chain, extend_in_f64};
use crate::{Entry, Error, MAX_ORDER, Mode, Monitor, Table};

type Chain = Vec<Arc<Minimax>>;

static CHAINS: [RwLock<Chain>; MAX_ORDER as usize + 1] = [const { RwLock::new(Vec::new()) }; _];

impl Table<f64> {
    /// The coefficients that [`Basis`](crate::Basis) and [`Radial`](crate::Radial) evaluate: correctly rounded
    /// and free of cost for n ≤ 29, solved once in `f64` above that.
    pub fn built_in(max_n: u32, monitor: &Monitor) -> Result<Self, Error> {
        let chains = chains(&SolveOptions::default().chain_ends(max_n)?, monitor)?;
        Self::new(chains.iter().flatten().map(|function| function.entry.clone()).collect())
    }
}

/// The chains that end with these modes.
pub(crate) fn chains(ends: &[Mode], monitor: &Monitor) -> Result<Vec<Chain>, Error> {
    let mut chains = ends.iter().map(|&last| known(last)).collect::<Result<Vec<_>, _>>()?;
    let short: Vec<usize> = (0..ends.len()).filter(|&i| chains[i].len() <= ends[i].l()).collect();
    if short.is_empty() {
        return Ok(chains);
    }
    let tracker = monitor.start("solving", short.iter().map(|&i| chain_work(chains[i].len(), ends[i])).sum());
    let rules = Rules::new();
    let extended = each_chain(&short.iter().map(|&i| ends[i]).collect::<Vec<_>>(), |last| {
        let mut chain = known(last)?;
        let entries = chain.iter().map(|function| function.entry.clone()).collect();
        let new = extend_in_f64(entries, last, &rules, &tracker)?.split_off(chain.len());
        chain.extend(new.into_iter().map(|entry| Arc::new(Minimax::new(entry))));
        remember(last, &chain);
        Ok(chain)
    })?;
    short.into_iter().zip(extended).for_each(|(i, chain)| chains[i] = chain);
    Ok(chains)
}

/// As much of a chain, up to `last`, as needs no solve.
fn known(last: Mode) -> Result<Chain, Error> {
    let slot = &CHAINS[last.azimuth() as usize];
    let mut chain: Chain =
        slot.read().unwrap_or_else(PoisonError::into_inner).iter().take(last.l() + 1).cloned().collect();
    if chain.is_empty() {
        for &(n, m, amplitude, alpha, beta) in TABLE.iter().filter(|row| row.1 == last.m()) {
            let entry = Entry::new(Mode::new(n, m)?, amplitude, alpha.to_vec(), beta.to_vec(), Vec::new())?;
            chain.push(Arc::new(Minimax::new(entry)));
        }
        remember(last, &chain);
        chain.truncate(last.l() + 1);
    }
    Ok(chain)
}

fn remember(last: Mode, chain: &Chain) {
    let mut cached = CHAINS[last.azimuth() as usize].write().unwrap_or_else(PoisonError::into_inner);
    if cached.len() < chain.len() {
        cached.clone_from(chain);
    }
}
