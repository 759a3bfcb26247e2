//! Compiles the shim around RE2, when that peer is asked for.

fn main() {
    let shim = "src/engine/re2.cc";
    println!("cargo::rerun-if-changed={shim}");
    #[cfg(feature = "re2")]
    {
        let mut search = pkg_config::Config::new();
        let missing = "the feature re2 needs RE2 and pkg-config (on Debian, libre2-dev)";
        let re2 = search.cargo_metadata(false).probe("re2").expect(missing);
        let mut build = cc::Build::new();
        build.cpp(true).std("c++17").includes(re2.include_paths).file(shim).compile("re2_shim");
        // The linker must meet the library after the shim that uses it.
        search.cargo_metadata(true).probe("re2").expect(missing);
    }
}
