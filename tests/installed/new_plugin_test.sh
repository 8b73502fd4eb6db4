#!/bin/bash
# Installs the build, moves the installation, and takes a new plugin of one kind from nothing to a spectrum.
set -euo pipefail
build=$1 kind=$2
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
cmake --install "$build" --prefix first >/dev/null
mv first "moved here"
PATH="$folder/moved here/bin:$PATH"

affray new-plugin "$kind" mine
cd mine
cmake -B build
cmake --build build
ctest --test-dir build --output-on-failure --no-tests=error
export AFFRAY_PLUGIN_PATH=$PWD/build
affray plugins mine | grep "^mine ($kind)"

if { ldd build/mine.so "$(command -v affray)"; cat build/CMakeCache.txt build/CMakeFiles/mine.dir/flags.make; } |
  grep -F -e "$build/" -e "$(realpath "$(dirname "$0")/../../core")"; then
  echo "The plugin or the program still leans on the build tree or the sources." >&2
  exit 1
fi

case $kind in
  solver)
    # The gas only absorbs, so the bundled solver must agree, up to what the uniform cells cost.
    affray run example.yaml --set solver.plugin=transfer_affine3d -o bundled.h5
    affray compare build/example.h5 bundled.h5 --shape-tolerance 0.1
    ;;
  heating)
    affray run example.yaml --set heating.0=null -o decays.h5
    if affray compare build/example.h5 decays.h5 --tolerance 0.2; then
      echo "The new heating does not show in the spectrum." >&2
      exit 1
    fi
    # The installed toolkit links with nothing else named.
    sed -i 's/SOURCES mine.cpp/& toolkit.cpp LIBRARIES Affray::toolkit/' CMakeLists.txt
    cat >toolkit.cpp <<'END'
#include <affray/toolkit/anderson.hpp>
#include <affray/toolkit/parallel.hpp>
void step(std::span<double> x) {
  affray::toolkit::parallel_for(1, [&](std::size_t) { affray::toolkit::Anderson<double>().advance(x, x); });
}
END
    cmake --build build
    affray plugins mine >/dev/null
    ;;
  opacity)
    affray run example.yaml --set opacity.0=null -o clear.h5
    if affray compare build/example.h5 clear.h5 --tolerance 0.05; then
      echo "The new opacity does not show in the spectrum." >&2
      exit 1
    fi
    affray plot build/example.h5 clear.h5 -o both.png
    test -s both.png
    ;;
esac
