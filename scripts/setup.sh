# shellcheck shell=bash
# What the scripts share. Set-up writes to stderr, which leaves stdout to the results.
#
#   EKL_BUILD_DIR        the build folder; build/ of the checkout by default
#   EKL_CMAKE_OPTIONS    more options for CMake, separated by spaces
#   EKL_NO_APT=1         install nothing: the tools and libraries come from elsewhere
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${EKL_BUILD_DIR:-$root/build}
[[ $build == /* ]] || build=$PWD/$build
venv=$build/venv
export CCACHE_DIR=${CCACHE_DIR:-$build/ccache}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

# shellcheck disable=SC2034 # for the scripts that run on several ranks
mpi_packages=(libopenmpi-dev openmpi-bin libfftw3-mpi-dev)

announce() {
    printf '\n== %s\n' "$*" >&2
}

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status} ' "$1" 2>/dev/null) =~ (^| )installed ]]
}

# Installs those of the Debian packages that are missing, with what every build needs.
# shellcheck disable=SC2120 # a script may need no more than that
need_packages() {
    local wanted=(build-essential cmake ninja-build ccache libfftw3-dev librandom123-dev "$@")
    local missing=() as_root=() package
    [[ -z ${EKL_NO_APT:-} ]] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "There is no apt here. Going on as if you have the likes of: ${wanted[*]}" >&2
        return 0
    fi
    for package in "${wanted[@]}"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    local advice=("These packages are missing, and could not be installed. As root, run"
        "    apt-get update && apt-get install ${missing[*]}"
        "or set EKL_NO_APT=1 if you have them from elsewhere.")
    if (($(id -u) != 0)); then
        command -v sudo >/dev/null || fail "${advice[@]}"
        as_root=(sudo)
    fi
    announce "Installing ${missing[*]}"
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    "${apt[@]}" update >&2 || true # one dead source need not stop the installation
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >&2 || fail "${advice[@]}"
}

# Takes options for CMake. A folder that is already configured keeps its generator.
configure() {
    local options
    read -ra options <<<"${EKL_CMAKE_OPTIONS:-}"
    if command -v ninja >/dev/null; then
        export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
    fi
    if command -v ccache >/dev/null; then # so that pip need not compile the library again
        export CMAKE_C_COMPILER_LAUNCHER=${CMAKE_C_COMPILER_LAUNCHER:-ccache}
    fi
    announce "Building in $build"
    cmake -S "$root" -B "$build" --log-level=WARNING "$@" ${options[@]+"${options[@]}"} >&2
}

# Takes the targets to build.
compile() {
    cmake --build "$build" --parallel "$jobs" --target "$@" >&2
}

# Builds everything and runs CTest, which gets the arguments. Tests share the cores, so their threads
# must not spin while they wait.
run_ctest() {
    export OMP_WAIT_POLICY=passive
    configure -DEKL_BUILD_TESTS=ON -DEKL_BUILD_EXAMPLES=ON
    compile all
    ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error "$@"
}

# Installs into the build folder's virtual environment, which it makes if need be.
pip_install() {
    [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check "$@" >&2
}

# Takes a number of ranks and a command. There may be more ranks than cores.
on_ranks() {
    local environment
    mapfile -t environment < <(grep '^[A-Z]' "$root/tests/mpi/environment")
    env "${environment[@]}" mpiexec -n "$@"
}
