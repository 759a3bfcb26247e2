//! Macros that compile a level's code with its instructions switched on.

#![allow(unused_macros, reason = "some targets have only the portable level")]

/// Defines safe methods of a level's token, each with a body that may use the given features.
///
/// Each body is a function of its own, so that the compiler simplifies it once and not at every
/// use. A token must exist only on a CPU that has the features.
macro_rules! operations {
    ($features:literal; $(
        $(#[doc = $doc:literal])*
        fn $name:ident($($argument:ident: $type:ty),*) $(-> $output:ty)? $body:block
    )*) => {$(
        $(#[doc = $doc])*
        #[inline(always)]
        fn $name(self, $($argument: $type),*) $(-> $output)? {
            #[inline]
            #[target_feature(enable = $features)]
            fn enabled($($argument: $type),*) $(-> $output)? $body

            #[allow(unused_unsafe, reason = "in WebAssembly the call is always safe")]
            // SAFETY: `self` proves that the CPU has the features.
            unsafe { enabled($($argument),*) }
        }
    )*};
}

/// Defines `run` and `scan`, through which tasks and kernels enter a level. They alone make its
/// token, and only a caller that knows of the features can call them.
macro_rules! entry_points {
    ($token:expr $(, $features:literal)*) => {
        #[inline(never)]
        $(#[target_feature(enable = $features)])*
        pub(super) fn run<T: super::simd::Task>(task: T) -> T::Output {
            task.run($token)
        }

        #[inline(never)]
        $(#[target_feature(enable = $features)])*
        pub(super) fn scan<Job, K: super::kernel::Kernel<Job>>(
            kernel: &K,
            hay: &[u8],
            at: usize,
            end: usize,
        ) -> K::Output {
            kernel.scan($token, hay, at, end)
        }
    };
}
