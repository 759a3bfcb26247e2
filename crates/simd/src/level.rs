//! Which vector instructions to use, decided once at run time.

use std::sync::OnceLock;

/// A family of vector instructions. Later ones are wider.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// Portable code.
    Scalar,
    /// 32 bytes at a time: AVX2 with BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// 64 bytes at a time: all the above, and AVX-512 F, BW, VL, VBMI and VBMI2.
    Avx512,
}

impl Level {
    const ALL: [Level; 3] = [Level::Scalar, Level::Avx2, Level::Avx512];

    /// The widest level of this CPU, capped by `NERODE_SIMD=scalar|avx2|avx512`.
    ///
    /// Any other value of the variable caps nothing.
    #[inline]
    pub fn detect() -> Level {
        static LEVEL: OnceLock<Level> = OnceLock::new();
        *LEVEL.get_or_init(|| {
            let cap = std::env::var("NERODE_SIMD").ok().and_then(|name| Level::named(&name));
            cap.unwrap_or(Level::Avx512).usable()
        })
    }

    /// Every level that this CPU can run, whatever `NERODE_SIMD` says.
    pub fn available() -> Vec<Level> {
        Level::ALL.into_iter().filter(|&level| level.usable() == level).collect()
    }

    /// This level if the CPU has it, else the widest that it has.
    #[inline]
    pub fn usable(self) -> Level {
        static WIDEST: OnceLock<Level> = OnceLock::new();
        self.min(*WIDEST.get_or_init(widest))
    }

    /// The level's name in `NERODE_SIMD`.
    pub fn name(self) -> &'static str {
        match self {
            Level::Scalar => "scalar",
            Level::Avx2 => "avx2",
            Level::Avx512 => "avx512",
        }
    }

    fn named(name: &str) -> Option<Level> {
        Level::ALL.into_iter().find(|level| level.name().eq_ignore_ascii_case(name.trim()))
    }
}

fn widest() -> Level {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! has {
            ($($feature:tt),*) => { $(std::is_x86_feature_detected!($feature))&&* };
        }
        if has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt") {
            let wide = has!("avx512f", "avx512bw", "avx512vl", "avx512vbmi", "avx512vbmi2");
            return if wide { Level::Avx512 } else { Level::Avx2 };
        }
    }
    Level::Scalar
}

#[cfg(test)]
mod tests {
    use super::Level;

    #[test]
    fn names_are_read_in_any_case() {
        assert_eq!(Level::named("AVX2 "), Some(Level::Avx2));
        assert_eq!(Level::named("scalar"), Some(Level::Scalar));
        assert_eq!(Level::named("neon"), None);
    }

    #[test]
    fn the_detected_level_is_available() {
        assert!(Level::available().contains(&Level::detect()));
    }
}
