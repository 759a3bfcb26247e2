#!/bin/sh
# Installs the C libraries in a temporary folder, builds the C and C++ programs against them as a
# user would, and runs each under valgrind. Needs cc, c++, pkg-config and valgrind.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
(cd "$here" && ./install.sh "$work")

export PKG_CONFIG_PATH="$work/lib/pkgconfig" LD_LIBRARY_PATH="$work/lib"
strict="-Wall -Wextra -Werror -pedantic $(pkg-config --cflags nerode)"
shared=$(pkg-config --libs nerode)
static=$(pkg-config --static --libs nerode | sed 's/-lnerode/-l:libnerode.a/')
# What is still reachable at exit is no leak: it is the Unicode tables, built once for the process.
checked() {
    lost=definite,indirect,possible
    valgrind --quiet --error-exitcode=1 --leak-check=full --show-leak-kinds=$lost \
        --errors-for-leak-kinds=$lost "$@"
}

# The C program of the manual.
sed -n '/^```c$/,/^```$/p' "$here/../../docs/embedding.md" | sed '/^```/d' >manual.c
cc -std=c99 $strict manual.c $shared -o manual
checked ./manual >manual.out
printf 'width is 640\nheight is 480\n' | diff - manual.out

cc -std=c99 $strict "$here/examples/scan.c" $static -o scan
printf 'ping 10.0.0.7 from ada@example.org' | checked ./scan '\w+@[\w.]+' '\d+(\.\d+){3}' >scan.out
printf '5..13 pattern 1: 10.0.0.7\n19..34 pattern 0: ada@example.org\n' | diff - scan.out

cc -std=c99 $strict "$here/tests/interface.c" $shared -o interface
checked ./interface

c++ -std=c++17 $strict -pthread "$here/examples/threads.cpp" $shared -o threads
checked ./threads >threads.out
printf '2\n0\n1\n3\n' | diff - threads.out

echo "The C and C++ programs pass, with no leak."
