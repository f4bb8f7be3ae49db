//! Rules and integrals against closed forms, on every backend.

use circle_fresnel::{Backend, Error, F64, Overlaps, Rule, Samples, Scalar, Wave, fresnel};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn assert_within<B: Backend>(backend: B, found: B::Scalar, expected: &B::Scalar, epsilons: f64) {
    let error = ((found - expected).abs() / backend.epsilon()).approximate();
    assert!(error <= epsilons, "{error} ε at {} bits", backend.bits());
}

fn check_moments<B: Backend>(backend: B, rule: &Rule<B::Scalar>, highest: u32) {
    assert!(rule.nodes().is_sorted());
    for power in [0, 1, highest / 2, highest] {
        let expected = backend.number(1) / backend.number(power + 1);
        let epsilons = 2.0 + (rule.nodes().len() as f64).sqrt();
        assert_within(backend, rule.integrate(|x| x.powu(power)), &expected, epsilons);
    }
}

/// ∫ r^(j−1) exp(iπa rʲ) dr = (exp(iπa) − 1) / (iπaj).
fn check_fresnel<B: Backend>(backend: B, degree: u32, half_turns: f64) {
    let amplitude = backend.pi() * backend.number(half_turns);
    let mut phase = vec![backend.number(0); degree as usize];
    phase.push(amplitude.clone());
    let (real, imaginary) = fresnel(backend, degree - 1, &phase).unwrap();
    let (sin, cos) = backend.number(half_turns).sin_cos_pi();
    let divisor = amplitude * backend.number(degree);
    assert_within(backend, real, &(sin / &divisor), 8.0 + half_turns);
    assert_within(backend, imaginary, &((backend.number(1) - cos) / divisor), 8.0 + half_turns);
}

#[test]
fn gauss_rules_are_exact_to_their_degree() {
    for nodes in [1, 2, 3, 4, 5, 17, 100, 1001] {
        check_moments(F64, &Rule::gauss_legendre(F64, nodes).unwrap(), 2 * nodes as u32 - 1);
    }
}

#[test]
fn romberg_rules_extend_simpson_and_boole() {
    let boole = Rule::romberg(F64, 4).unwrap();
    for (found, ninetieths) in boole.weights().iter().zip([7.0, 32.0, 12.0, 32.0, 7.0]) {
        assert_within(F64, *found, &(ninetieths / 90.0), 1.0);
    }
    let rule = Rule::romberg(F64, 4096).unwrap();
    check_moments(F64, &rule, 25);
    assert_within(F64, rule.integrate(|x| (200.0 * x).cos()), &(200f64.sin() / 200.0), 64.0);
}

#[test]
fn bad_requests_are_refused() {
    assert_eq!(Rule::gauss_legendre(F64, 0), Err(Error::NodeCount { nodes: 0 }));
    assert_eq!(Rule::gauss_legendre(F64, usize::MAX), Err(Error::NodeCount { nodes: usize::MAX }));
    assert_eq!(Rule::romberg(F64, 12), Err(Error::IntervalCount { intervals: 12 }));
    assert_eq!(fresnel(F64, 0, &[f64::NAN]), Err(Error::NonFinitePhase));
    assert_eq!(fresnel(F64, 0, &[0.0, 1e300]), Err(Error::Unresolved));
    let mut samples = Samples::new(2);
    assert_eq!(samples.push([1.0]), Err(Error::Length { expected: 2, found: 1 }));
    assert_eq!(samples.combine(&[1.0]), Err(Error::Length { expected: 0, found: 1 }));
    assert_eq!(samples.row(0), None);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn fresnel_integrals_match_the_closed_form(degree in 1..40u32, half_turns in 0.5..100.0) {
        check_fresnel(F64, degree, half_turns);
    }

    /// With θ = a r + b r³ and f = r sin q: 2 f sin θ = r cos(θ − q) − r cos(θ + q).
    #[test]
    fn overlaps_are_differences_of_fresnel_integrals(a in -20.0..20.0, b in -20.0..20.0, q in -20.0..20.0) {
        let rule = Rule::gauss_legendre(F64, 90).unwrap();
        let sample = |f: &dyn Fn(f64) -> f64| rule.nodes().iter().map(|&r| f(r)).collect::<Vec<_>>();
        let mut overlaps = Overlaps::new(rule.weights().to_vec());
        overlaps.push(&sample(&|r| r * f64::sin(q * r))).unwrap();
        let mut directions = Samples::new(90);
        directions.push(sample(&|_| 1.0)).unwrap();
        directions.push(sample(&|r| r * r)).unwrap();
        let wave = Wave::new(sample(&|r| a * r + b * r.powi(3)));
        let (mut value, mut jacobian) = ([0.0], [0.0; 2]);
        overlaps.values(&wave, &mut value).unwrap();
        overlaps.jacobian(&wave, rule.nodes(), &directions, &mut jacobian).unwrap();

        let integral = |power, sign: f64| fresnel(F64, power, &[0.0, a + sign * q, 0.0, b]).unwrap();
        assert_within(F64, 2.0 * value[0], &(integral(1, -1.0).0 - integral(1, 1.0).0), 64.0);
        for (slope, power) in jacobian.into_iter().zip([2, 4]) {
            assert_within(F64, 2.0 * slope, &(integral(power, 1.0).1 - integral(power, -1.0).1), 64.0);
        }
    }
}

#[cfg(feature = "rug")]
mod in_any_precision {
    use circle_fresnel::{BigFloat, Rug};

    use super::*;

    #[test]
    fn f64_rules_are_good_to_the_last_bits() {
        let (rough, exact) =
            (Rule::gauss_legendre(F64, 900), Rule::gauss_legendre(Rug::new(128).unwrap(), 900));
        let (rough, exact) = (rough.unwrap(), exact.unwrap());
        for i in 0..900 {
            assert_within(F64, rough.nodes()[i] / exact.nodes()[i].approximate(), &1.0, 8.0);
            assert_within(F64, rough.weights()[i] / exact.weights()[i].approximate(), &1.0, 2.0 * 30.0);
        }
    }

    #[test]
    fn results_take_the_larger_precision() {
        let backend = Rug::new(300).unwrap();
        let third = BigFloat::from(1.0) / backend.number(3);
        assert_within(backend, third * BigFloat::from(3.0), &backend.number(1), 1.0);
        assert!(BigFloat::max_norm(&[1.0.into(), f64::NAN.into(), 2.0.into()]).approximate().is_nan());
        assert_eq!([backend.parse("1_0"), backend.parse("inf")], [None, None]);
        assert_eq!(Rug::new(0), Err(Error::Precision { bits: 0 }));
    }

    #[test]
    fn both_backends_print_alike() {
        for (value, digits) in [(0.0, 3), (-1234.5678, 1), (9.996e-7, 3), (0.1, 30), (f64::NAN, 2)] {
            assert_eq!(BigFloat::from(value).scientific(digits), value.scientific(digits));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 16, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn rules_and_integrals_reach_the_precision(bits in 64..1500u32, nodes in 1..200u32, degree in 1..9u32) {
            let backend = Rug::new(bits).unwrap();
            check_moments(backend, &Rule::gauss_legendre(backend, nodes as usize).unwrap(), 2 * nodes - 1);
            check_moments(backend, &Rule::romberg(backend, 64).unwrap(), 13);
            check_fresnel(backend, degree, 7.3);
        }

        #[test]
        fn a_moved_wave_equals_a_new_one(bits in 64..1000u32, smallness in 0..1000u32, phase in -50.0..50.0) {
            let backend = Rug::new(bits).unwrap();
            let moved = backend.number(phase) + backend.number(0.6).powu(smallness);
            let mut wave = Wave::new(vec![backend.number(phase)]);
            wave.set_phase(vec![moved.clone()]);
            let fresh = Wave::new(vec![moved]);
            assert_within(backend, wave.sin()[0].clone(), &fresh.sin()[0], 4.0);
            assert_within(backend, wave.cos()[0].clone(), &fresh.cos()[0], 4.0);
        }
    }
}
