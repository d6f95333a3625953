# The Debian packages behind each command, for ./run and CI to source.
program_packages=(g++ cmake ninja-build libeigen3-dev libcli11-dev nlohmann-json3-dev gemmi-dev
                  libsymspg-dev zlib1g-dev libxtb-dev)
test_packages=(catch2 libqhull-dev libopenmpi-dev openmpi-bin python3-pytest python3-ase
               python3-gemmi python3-spglib python3-scipy python3-shapely python3-pymatgen python3-pip
               openbabel python3-dev python3-venv)
# Readers of our files, and RDKit, from PyPI. They need only Debian's NumPy and ASE.
test_wheels=(rdkit shelxfile==28 airsspy==0.1.3 castepinput trimesh)
# What builds the Python package, what it needs, and what it works with.
package_wheels=('nanobind>=3,<4' numpy gemmi spglib threadpoolctl tqdm ase rdkit pyscf tblite scipy pytest gsd ovito)
bench_packages=(libbenchmark-dev libpagmo-dev libnlopt-cxx-dev libboost-serialization-dev python3-venv)
bench_wheels=(coco-experiment==2.8.2 modcma==1.2.0 cma==4.6.0 fcmaes==2.1.0 optuna==5.1.0 scipy matplotlib)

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

# install_wheels FOLDER COMMAND... runs pip's command, unless it has filled that folder already.
install_wheels() {
  [[ $(cat "$1/wheels" 2>/dev/null) != "${*:2}" ]] || return 0
  "${@:2}" --quiet --disable-pip-version-check --root-user-action=ignore >&2
  echo "${*:2}" >"$1/wheels"
}

# need_for_tests BUILD_FOLDER
need_for_tests() {
  need "${program_packages[@]}" "${test_packages[@]}"
  local python
  python=$(PATH=/usr/bin:$PATH command -v python3)
  install_wheels "$1/python" "$python" -m pip install --upgrade --no-deps --target "$1/python" "${test_wheels[@]}"
  [[ -x $1/venv/bin/pip ]] || "$python" -m venv "$1/venv"
  install_wheels "$1/venv" "$1/venv/bin/python" -m pip install "${package_wheels[@]}"
}
