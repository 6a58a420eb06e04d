# shellcheck shell=bash
# Shared by the scripts in this folder: installs Debian packages, builds, and starts MPI.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache="${XDG_CACHE_HOME:-$HOME/.cache}/gpcycle"

build_packages=(ca-certificates ccache cmake g++ ninja-build pkg-config
  libboost-dev libboost-mpi-dev libboost-serialization-dev libcli11-dev libeigen3-dev libfmt-dev
  libhdf5-dev libhwy-dev libnlopt-cxx-dev libnlopt-dev libopenmpi-dev libpugixml-dev libssl-dev
  libtomlplusplus-dev libzip-dev nlohmann-json3-dev openmpi-bin zlib1g-dev)
# shellcheck disable=SC2034  # for the scripts that source this file
test_packages=(chromium chromium-driver curl git libbenchmark-dev libgmock-dev libgtest-dev procps
  python3-anndata python3-h5py python3-numpy python3-openpyxl python3-pandas python3-pytest
  python3-scipy python3-selenium)
# shellcheck disable=SC2034
r_packages=(libeigen3-dev pandoc r-base-dev r-bioc-edger r-bioc-summarizedexperiment
  r-cran-bh r-cran-cpp11 r-cran-knitr r-cran-nloptr r-cran-rcppeigen r-cran-rmarkdown)
# shellcheck disable=SC2034
python_packages=(g++ python3-dev python3-venv)

# shellcheck disable=SC2034
lint_packages=(clang-format clang-tidy-22 python3-dev python3-venv r-base-dev r-cran-cpp11 r-cran-lintr
  r-cran-nloptr shellcheck)
# shellcheck disable=SC2034
sanitizer_packages=(clang libclang-rt-dev llvm)
# shellcheck disable=SC2034
arm64_packages=(ccache cmake g++-aarch64-linux-gnu ninja-build qemu-user)
# Clang takes several percent less time with this among its GLIBC_TUNABLES.
# shellcheck disable=SC2034
huge_pages=glibc.malloc.hugetlb=1

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "Not a Debian system, so nothing is installed. The packages needed are: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# A compiler needs about two gigabytes, which a laptop may not have for each core.
build_jobs() {
  local cores gigabytes
  if [ -r /proc/meminfo ]; then
    cores=$(nproc)
    gigabytes=$(awk '/MemTotal/ { print int($2 / 1000000) + 1 }' /proc/meminfo)
  else
    cores=$(sysctl -n hw.ncpu)
    gigabytes=$(($(sysctl -n hw.memsize) / 1000000000))
  fi
  echo $((2 * cores < gigabytes ? cores : gigabytes < 2 ? 1 : gigabytes / 2))
}

# build_preset PRESET [TARGET...]: configures and builds one of CMakePresets.json.
build_preset() {
  local preset=$1
  shift
  install_packages "${build_packages[@]}"
  (cd "$root" && cmake --preset "$preset" --log-level=WARNING &&
    cmake --build --preset "$preset" --parallel "$(build_jobs)" ${1:+--target "$@"}) >&2
}

# Has R's builds use every core and ccache, which the Python package's finds by itself.
compile_packages_quickly() {
  export PATH="/usr/lib/ccache:$PATH" MAKEFLAGS="${MAKEFLAGS:--j$(build_jobs)}"
}

# mpirun on this machine, with a rank for each core and at least two.
on_all_cores() {
  mpirun --allow-run-as-root --oversubscribe --use-hwthread-cpus --bind-to none \
    -n "$(($(nproc) > 2 ? $(nproc) : 2))" "$@"
}

# python_environment NAME REQUIREMENT...: makes a virtual environment, and prints its folder.
# It runs within $(...), where `set -e` does not hold, so it passes failures on itself.
python_environment() {
  local folder="$cache/$1"
  shift
  install_packages python3-venv || return
  [ -x "$folder/bin/pip" ] || /usr/bin/python3 -m venv "$folder" >&2 || return
  "$folder/bin/pip" install --quiet --disable-pip-version-check "$@" >&2 || return
  echo "$folder"
}
