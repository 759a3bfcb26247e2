//! The tests on another platform mean little unless its vector code is in use.

#![cfg(any(target_arch = "aarch64", target_feature = "simd128"))]

#[test]
fn explain_names_the_vectors_of_the_platform_unless_they_are_capped() {
    let expected = match std::env::var("NERODE_SIMD").as_deref() {
        Ok("scalar") => "scalar",
        _ if cfg!(target_arch = "aarch64") => "neon",
        _ => "simd128",
    };
    let plan = nerode::Regex::new("Holmes").unwrap().explain();
    let vectors = plan.lines().find(|line| line.starts_with("vectors"));
    assert!(vectors.is_some_and(|line| line.ends_with(expected)), "{plan}");
}
