//! The modes that need no solve: m = 0, m = 2 and n = m.

use circle_fresnel::{Backend, Scalar};

use crate::table::entry::rim_phase;
use crate::{Entry, Error, Mode};

/// The entry of a mode that has a closed form.
pub(super) fn closed_form<B: Backend<Scalar = T>, T: Scalar>(
    backend: B,
    mode: Mode,
) -> Result<Option<Entry<T>>, Error> {
    let l = mode.l();
    let amplitude = match (mode.m(), l) {
        (0, 0) => backend.number(2).sqrt(),
        (0 | 2, _) => backend.number(2.0 * mode.amplitude_sign()),
        (_, 0) => first_amplitude(backend, mode.n()),
        _ => return Ok(None),
    };
    // θ is a single power of r.
    let mut beta = vec![backend.number(0); l + 1];
    beta[usize::from(mode.m() == 0).min(l)] = rim_phase(backend, mode);
    let alpha = vec![backend.number(1); if mode.m() == 0 { 0 } else { l + 1 }];
    Entry::new(mode, amplitude, alpha, beta, Vec::new()).map(Some)
}

/// N_{n,n}, from N⁻² = (1 − ₁F₂(1/n; 1 + 1/n, ½; −π²/4)) / 4 = −Σ_{k≥1} (−π²)ᵏ / (4 (kn + 1) (2k)!).
fn first_amplitude<B: Backend<Scalar = T>, T: Scalar>(backend: B, n: u32) -> T {
    let (ratio, negligible) = (-backend.pi() * backend.pi(), backend.epsilon() / backend.number(16));
    let (mut power, mut sum) = (backend.number(-1), backend.number(0));
    let mut k = 0.0;
    while power.abs() > negligible {
        k += 1.0;
        power = power * &ratio / backend.number(2.0 * k * (2.0 * k - 1.0));
        sum += power.clone() / backend.number(k * f64::from(n) + 1.0);
    }
    backend.number(2) / sum.sqrt()
}
