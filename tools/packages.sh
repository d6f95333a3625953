# The Debian packages behind each command, for ./run and CI to source.
program_packages=(g++ cmake ninja-build libeigen3-dev libcli11-dev nlohmann-json3-dev gemmi-dev
                  tao-pegtl-dev libsymspg-dev zlib1g-dev)
test_packages=(catch2 libqhull-dev libopenmpi-dev openmpi-bin python3-pytest python3-ase
               python3-gemmi python3-spglib python3-scipy python3-shapely python3-pymatgen python3-pip
               openbabel)
# Readers of our files that Debian does not have. They need only its NumPy and ASE.
test_wheels=(shelxfile==28 airsspy==0.1.3 castepinput trimesh)
bench_packages=(libbenchmark-dev libpagmo-dev libnlopt-cxx-dev libboost-serialization-dev python3-venv)
bench_wheels=(coco-experiment==2.8.2 modcma==1.2.0 cma==4.6.0 scipy matplotlib)

# Installs whichever of these packages are missing. Elsewhere it names them, and CMake has the last word.
need() {
  if ! command -v dpkg-query >/dev/null; then
    echo "run: this is not Debian, so nothing is installed. Needed, by Debian's names: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "run: installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
    { echo "run: as root, install these packages: ${missing[*]}" >&2; exit 1; }
}
