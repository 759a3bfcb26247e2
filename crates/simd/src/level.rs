//! Which vector instructions to use, decided once at run time, and what they cost.

use alloc::vec::Vec;

use nerode_runtime::OnceLock;

/// A family of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    /// Portable code.
    Scalar,
    /// 16 bytes at a time on x86-64.
    Ssse3,
    /// 16 bytes at a time on 64-bit ARM.
    Neon,
    /// 16 bytes at a time in WebAssembly, if it is built with the target feature `simd128`.
    Simd128,
    /// 32 bytes at a time: AVX2 with BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// 64 bytes at a time: all of `Avx2`, and AVX-512 F, BW, VL, VBMI and VBMI2.
    Avx512,
}

/// What the kernels of a level take, in cycles for each byte of text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Costs {
    /// Looking for one needle.
    pub probes: f32,
    /// What a third probe adds to two, beyond the time in which the text is fetched.
    pub third_probe: f32,
    /// Looking up one byte of a Teddy fingerprint for eight buckets.
    pub teddy_column: f32,
    /// Testing for membership of one class.
    pub class: f32,
    /// About how many times as long as with AVX2 a whole scan takes, and at least 1.
    pub slowdown: usize,
}

impl Level {
    /// Every level, from the narrowest to the widest.
    const ALL: [Level; 6] =
        [Level::Scalar, Level::Ssse3, Level::Neon, Level::Simd128, Level::Avx2, Level::Avx512];

    /// The widest level of this CPU that is no wider than the one that `NERODE_SIMD` names.
    ///
    /// A value that is no level's [name](Level::name) caps nothing.
    #[inline]
    pub fn detect() -> Level {
        static LEVEL: OnceLock<Level> = OnceLock::new();
        *LEVEL.get_or_init(Level::capped)
    }

    /// Every level that this CPU can run, whatever `NERODE_SIMD` says.
    #[inline]
    pub fn available() -> Vec<Level> {
        Level::ALL.into_iter().filter(|level| level.is_available()).collect()
    }

    /// The widest level that the CPU has and that is no wider than this one.
    pub fn usable(self) -> Level {
        let fits = |level: &&Level| level.width() <= self.width() && level.is_available();
        *Level::ALL.iter().rfind(fits).unwrap_or(&Level::Scalar)
    }

    /// The level's name in `NERODE_SIMD`.
    pub fn name(self) -> &'static str {
        match self {
            Level::Scalar => "scalar",
            Level::Ssse3 => "ssse3",
            Level::Neon => "neon",
            Level::Simd128 => "simd128",
            Level::Avx2 => "avx2",
            Level::Avx512 => "avx512",
        }
    }

    /// The bytes in a register.
    pub const fn width(self) -> usize {
        match self {
            Level::Scalar => 1,
            Level::Ssse3 | Level::Neon | Level::Simd128 => 16,
            Level::Avx2 => 32,
            Level::Avx512 => 64,
        }
    }

    /// What the kernels cost. The figures are estimates from the instructions in each kernel, set
    /// by `everyday/literal` and `everyday/words`. Those for NEON have not been timed.
    #[inline]
    pub const fn costs(self) -> Costs {
        let (probes, third_probe, teddy_column, class, slowdown) = match self {
            Level::Scalar => (0.06, 0.0036, 0.8, 0.6, 4),
            Level::Ssse3 | Level::Simd128 => (0.12, 0.04, 0.11, 0.15, 2),
            Level::Neon => (0.12, 0.03, 0.08, 0.12, 2),
            Level::Avx2 => (0.06, 0.015, 0.05, 0.07, 1),
            Level::Avx512 => (0.06, 0.006, 0.026, 0.03, 1),
        };
        Costs { probes, third_probe, teddy_column, class, slowdown }
    }

    fn capped() -> Level {
        let cap = nerode_runtime::variable("NERODE_SIMD");
        cap.and_then(|name| Level::named(&name)).unwrap_or(Level::Avx512).usable()
    }

    fn named(name: &[u8]) -> Option<Level> {
        let is_named =
            |level: &&Level| level.name().as_bytes().eq_ignore_ascii_case(name.trim_ascii());
        Level::ALL.iter().find(is_named).copied()
    }

    #[inline(never)]
    fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        macro_rules! has {
            ($($feature:tt),*) => { $(nerode_runtime::has_x86_feature!($feature))&&* };
        }
        match self {
            Level::Scalar => true,
            Level::Neon => {
                cfg!(all(
                    target_arch = "aarch64",
                    target_endian = "little",
                    target_feature = "neon"
                ))
            }
            Level::Simd128 => cfg!(all(target_arch = "wasm32", target_feature = "simd128")),
            #[cfg(target_arch = "x86_64")]
            Level::Ssse3 => has!("ssse3"),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt"),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => {
                Level::Avx2.is_available()
                    && has!("avx512f", "avx512bw", "avx512vl", "avx512vbmi", "avx512vbmi2")
            }
            #[cfg(not(target_arch = "x86_64"))]
            Level::Ssse3 | Level::Avx2 | Level::Avx512 => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Level;

    #[test]
    fn names_are_read_in_any_case() {
        assert_eq!(Level::named(b"AVX2 "), Some(Level::Avx2));
        assert_eq!(Level::named(b"neon"), Some(Level::Neon));
        assert_eq!(Level::named(b"mmx"), None);
    }

    #[test]
    fn a_cap_gives_an_available_level_that_is_no_wider() {
        let available = Level::available();
        assert!(available.contains(&Level::detect()));
        for cap in Level::ALL {
            assert!(available.contains(&cap.usable()) && cap.usable().width() <= cap.width());
            assert_eq!(cap.usable() == cap, available.contains(&cap));
        }
    }
}
