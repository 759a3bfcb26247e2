#!/bin/sh
# Builds the C libraries and installs them, the header and a pkg-config file under PREFIX.
# PROFILE names the Cargo profile (default: release).
set -eu
[ $# -eq 1 ] || { echo "usage: $0 PREFIX" >&2; exit 2; }
prefix=$1
here=$(cd "$(dirname "$0")" && pwd)
profile=${PROFILE:-release}

case $(uname) in
Darwin) extension=dylib shared=libnerode.0.dylib naming=-Wl,-install_name,@rpath/$shared ;;
*) extension=so shared=libnerode.so.0 naming=-Wl,-soname,$shared ;;
esac
cargo rustc --manifest-path "$here/Cargo.toml" --lib --profile "$profile" -- -C "link-arg=$naming"

target=$(cargo metadata --manifest-path "$here/Cargo.toml" --no-deps --format-version 1 |
    sed 's/.*"target_directory":"\([^"]*\)".*/\1/')
if [ "$profile" = dev ]; then built=$target/debug; else built=$target/$profile; fi
version=$(cargo pkgid --manifest-path "$here/Cargo.toml" | sed 's/.*[@#]//')

mkdir -p "$prefix/include" "$prefix/lib/pkgconfig"
install -m 644 "$here/include/nerode.h" "$prefix/include/nerode.h"
install -m 644 "$built/libnerode_capi.a" "$prefix/lib/libnerode.a"
install -m 755 "$built/libnerode_capi.$extension" "$prefix/lib/$shared"
ln -sf "$shared" "$prefix/lib/libnerode.$extension"
sed "s/@VERSION@/$version/" "$here/nerode.pc.in" >"$prefix/lib/pkgconfig/nerode.pc"
echo "Installed nerode $version under $prefix"
