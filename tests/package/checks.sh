#!/usr/bin/env bash
# Runs the check named by its argument in a scratch folder. CMakeLists.txt sets the environment.
set -euo pipefail
export LC_ALL=C

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

defined_symbols() {
    nm --defined-only --extern-only --portability "$@" |
        awk 'NF > 1 && $2 != "A" { sub(/@.*/, "", $1); print $1 }' | sort -u
}

# Installs ekl and then moves it, so that a path written at installation would break.
install_ekl() {
    DESTDIR=$scratch "$CMAKE" --install "$BUILD" --config "$CONFIG" --prefix /first >/dev/null
    mv first moved
    export CMAKE_PREFIX_PATH=$scratch/moved
    PKG_CONFIG_PATH=$(dirname "$(find "$scratch/moved" -name ekl.pc)")
    export PKG_CONFIG_PATH
}

# Builds the project in the folder $1 into ./host, with further options for CMake.
build_host() {
    "$CMAKE" -S "$@" -B host
    "$CMAKE" --build host
}

# Runs a program made of tests/consumer/main.c.
expect_version() {
    local output
    output=$("$@")
    [[ $output == "ekl $VERSION" ]] || fail "$* printed: $output"
}

# Each header stands alone, and can be included twice.
check_headers() {
    local flags=(-I"$SOURCE/include" -fsyntax-only -pedantic -Wall -Wextra -Wundef -Werror) header
    for header in "$SOURCE"/include/ekl/*.h; do
        [[ $header != */mpi.h ]] || continue # it needs the host's MPI, as in check_mpi_host
        printf '#include <ekl/%s>\n' "${header##*/}" "${header##*/}" >host.c
        "$CC" -std=c99 -Wstrict-prototypes "${flags[@]}" host.c
        "${CXX:-c++}" -std=c++11 -Wold-style-cast -x c++ "${flags[@]}" host.c
    done
}

# The compiler puts its own prefix before our names for sanitizers and named critical sections.
# Clang's lock for OpenMP reductions is a common symbol, which the linker merges with a host's.
check_symbol_prefix() {
    { defined_symbols --dynamic "$SHARED" && defined_symbols "$STATIC"; } >symbols
    grep -qx ekl_version symbols || fail "nm does not list ekl_version"
    if grep -Ev '^(__odr_asan(\.|_gen_)|\.gomp_critical_user_)?ekl_' symbols |
        grep -Fxv .gomp_critical_user_.reduction.var; then
        fail "These symbols could clash with a host's. Make them static, or start them with ekl_."
    fi
}

check_soname() {
    readelf --dynamic --version-info "$SHARED" >elf
    grep -F "Library soname: [libekl.so.${VERSION%%.*}]" elf
    grep -F "Name: EKL_${VERSION%%.*}" elf
}

check_exports() {
    "$CC" -E -P "$SOURCE/include/ekl/ekl.h" |
        grep -Eo '\bekl_[a-z0-9_]+\(' | tr -d '(' | sort -u >declared
    defined_symbols --dynamic "$SHARED" >exported
    diff declared exported || fail "<: declared but not exported; >: exported but not declared"
}

# A file of src/ includes only from its own folder and from those that doc/architecture.md lists after it.
check_layers() {
    cd "$SOURCE/src"
    local layers
    layers=$(grep -Eo '^\| .[a-z/]+/' ../doc/architecture.md | cut -c 4-)
    grep -rE '^#include "' . | awk -F '[:"]' -v layers="$layers" '
        function folder(path) { sub(/^\.\//, "", path); sub(/[^\/]*$/, "", path); return path }
        BEGIN { count = split(layers, names, "\n"); for (i = 1; i <= count; i++) depth[names[i]] = i }
        !(folder($1) in depth) || depth[folder($3)] < depth[folder($1)] { print; wrong = 1 }
        END { exit wrong }' || fail "These includes point up the table of doc/architecture.md."
    if grep -rlE '^#include <(fftw3|mpi)' . | grep -v '^\./grid/'; then
        fail "Only grid/ may name FFTW and MPI."
    fi
}

check_find_package() {
    install_ekl
    build_host "$SOURCE/tests/consumer" -DEKL_VERSION="$VERSION"
    expect_version host/with_shared
    rm -r moved
    expect_version host/with_static
}

# shellcheck disable=SC2046 # pkg-config prints several arguments
check_pkg_config() {
    install_ekl
    local main=$SOURCE/tests/consumer/main.c libdir
    libdir=$(pkg-config --variable=libdir ekl)
    pkg-config --exact-version="$VERSION" ekl
    "$CC" "$main" -o with_shared $(pkg-config --cflags --libs ekl)
    expect_version env LD_LIBRARY_PATH="$libdir" ./with_shared

    find "$libdir" -name 'libekl*' -not -name libekl.a -delete
    "$CC" "$main" -o with_static $(pkg-config --static --cflags --libs ekl)
    expect_version ./with_static
}

# shellcheck disable=SC2046 # pkg-config prints several arguments
check_mpi_host() {
    install_ekl
    local main=$SOURCE/tests/consumer/with_mpi.c flags=(-pedantic -Wall -Wextra -Werror) libdir
    libdir=$(pkg-config --variable=libdir ekl)
    "$MPICC" -x c++ -std=c++11 -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX -fsyntax-only "${flags[@]}" \
        "$main" $(pkg-config --cflags ekl)
    "$MPICC" -std=c99 "${flags[@]}" "$main" -o with_shared $(pkg-config --cflags --libs ekl)
    expect_version env LD_LIBRARY_PATH="$libdir" "$MPIEXEC" -n 2 ./with_shared

    find "$libdir" -name 'libekl*' -not -name libekl.a -delete
    "$MPICC" "$main" -o with_static $(pkg-config --static --cflags --libs ekl)
    expect_version "$MPIEXEC" -n 2 ./with_static
}

check_cpp_example() {
    install_ekl
    build_host "$SOURCE/examples/cpp"
    host/mobility --quick
    make --file="$SOURCE/examples/cpp/Makefile" VPATH="$SOURCE/examples/cpp"
    ./mobility --quick
}

# Without the x86 kernels this is quicker, and is the build that other processors get. It is also
# the one that a machine without MPI gets. The host is configured without a build type, which ekl must
# leave alone, and built with one that has no flags.
check_add_subdirectory() {
    "$CMAKE" -S "$SOURCE/tests/consumer" -B host -DEKL_SOURCE="$SOURCE" -DEKL_X86_KERNELS=OFF \
        -DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON \
        --no-warn-unused-cli
    build_host "$SOURCE/tests/consumer" -DCMAKE_BUILD_TYPE=Unoptimised
    expect_version host/with_shared
    expect_version host/with_static
    "$CMAKE" --install host --prefix "$scratch/installed"
    [[ ! -e installed ]] || fail "ekl installs files with its host"
}

check_missing_fftw() {
    if "$CMAKE" -S "$SOURCE" -B host -DCMAKE_FIND_ROOT_PATH="$scratch/nothing" \
        -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY >log 2>&1; then
        fail "ekl was configured without FFTW's header"
    fi
    grep libfftw3-dev log || fail "The message names no package:" "$(cat log)"
}

"$1"
