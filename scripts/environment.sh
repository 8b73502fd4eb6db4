# Sourced by the scripts that build, from the top of the checkout. Where Debian's packages are missing and cannot be
# installed, it starts the script again in a conda-forge environment, which it makes in build-conda/ if none is active.

has_conda_libraries() { [[ -n ${CONDA_PREFIX:-} && -e $CONDA_PREFIX/lib/libboost_mpi.so ]]; }

restart_in_conda() {
  local tool prefix=$PWD/build-conda
  tool=$(command -v "${MAMBA_EXE:-micromamba}" mamba "${CONDA_EXE:-conda}" | head -n 1) || true
  if [[ -z $tool ]]; then
    echo "Without root, install micromamba, mamba or conda, and run this again: it then uses conda-forge." >&2
    exit 1
  fi
  if ! cmp -s environment.yml "$prefix/environment.yml"; then
    echo "Installing the libraries from conda-forge in $prefix" >&2
    rm -rf "$prefix"
    "$tool" env create --quiet --yes --prefix "$prefix" --file environment.yml >&2
    cp environment.yml "$prefix"
  fi
  local options=()
  [[ $(basename "$tool") != conda ]] || options+=(--no-capture-output)
  AFFRAY_RESTARTED=1 exec "$tool" run "${options[@]}" --prefix "$prefix" "$PWD/scripts/$(basename "$0")" "$@"
}

if ! has_conda_libraries; then
  if [[ -n ${AFFRAY_RESTARTED:-} ]]; then
    echo "build-conda/ lacks the libraries; delete it, and run this again." >&2
    exit 1
  fi
  case ${AFFRAY_LIBRARIES:-auto} in
    auto) { [[ ! -d build-conda ]] && scripts/setup; } || restart_in_conda "$@" ;;
    conda) restart_in_conda "$@" ;;
    system) ;;
    *)
      echo "AFFRAY_LIBRARIES must be auto, conda or system." >&2
      exit 2
      ;;
  esac
  export AFFRAY_LIBRARIES=system
fi
