//! The step from a level to the code that was compiled for it.

use super::kernel::{Candidates, Kernel};
use super::simd::Task;
use crate::Level;

/// Evaluates an expression with `$module` standing for the file of a level.
macro_rules! at_level {
    ($level:expr, $module:ident => $body:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => at_level!(@avx512 as $module => $body),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => at_level!(@avx2 as $module => $body),
            #[cfg(target_arch = "x86_64")]
            Level::Ssse3 => at_level!(@ssse3 as $module => $body),
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            Level::Neon => at_level!(@neon as $module => $body),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Level::Simd128 => at_level!(@simd128 as $module => $body),
            _ => at_level!(@portable as $module => $body),
        }
    };
    (@$file:ident as $module:ident => $body:expr) => {{
        use super::$file as $module;
        $body
    }};
}

/// A level that the CPU is known to have.
///
/// ```
/// use nerode_simd::{Cpu, Level, Simd, Task};
///
/// struct Digits(&'static [u8]);
///
/// impl Task for Digits {
///     type Output = u64;
///
///     #[inline(always)]
///     fn run<S: Simd>(self, simd: S) -> u64 {
///         simd.within(simd.load(self.0, 0), b'0', b'9')
///     }
/// }
///
/// assert_eq!(Cpu::new(Level::detect()).run(Digits(b"4 by 16")), 0b110_0001);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Cpu(Level);

#[allow(unused_unsafe, reason = "the entry points of some levels are safe")]
impl Cpu {
    /// The given level, or the widest below it that the CPU has.
    #[inline]
    pub fn new(level: Level) -> Cpu {
        Cpu(if level == Level::detect() { level } else { level.usable() })
    }

    /// The level in use.
    #[inline]
    pub fn level(self) -> Level {
        self.0
    }

    /// Runs `task`.
    #[inline(always)]
    pub fn run<T: Task>(self, task: T) -> T::Output {
        // SAFETY: `new` checked that the CPU has this level.
        unsafe { at_level!(self.0, level => level::run(task)) }
    }

    /// The form of a kernel that fits this level.
    pub(crate) fn compile<Job, K: Kernel<Job>>(self) -> Compiled<K, K::Output> {
        Compiled(at_level!(self.0, level => level::scan::<Job, K>))
    }

    /// The same for a kernel that uses no vectors, and gains only from the shifts of BMI2.
    pub(crate) fn compile_scalar<Job, K: Kernel<Job>>(self) -> Compiled<K, K::Output> {
        Compiled(match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => super::avx2::scan::<Job, K>,
            _ => super::portable::scan::<Job, K>,
        })
    }
}

/// One form of one kernel of `K`, picked in advance so that a call has nothing left to decide.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Compiled<K, Output = Candidates>(unsafe fn(&K, &[u8], usize, usize) -> Output);

impl<K, Output> Compiled<K, Output> {
    #[inline(always)]
    pub(crate) fn run(&self, kernel: &K, hay: &[u8], at: usize, end: usize) -> Output {
        // SAFETY: a `Cpu` picked a form that the processor has.
        unsafe { self.0(kernel, hay, at, end) }
    }
}
