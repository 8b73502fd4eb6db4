# All that Affray needs, from conda-forge: for those without root, or without Debian.
name: affray
channels: [conda-forge, nodefaults]
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.22
  - make
  - ninja
  - eigen >=3.4
  - fmt
  - hdf5
  - libboost-devel
  - libboost-mpi
  - libhwy
  - openmpi
  # Earlier builds carry an fmt of their own.
  - spdlog >=1.12
  - xxhash
  - yaml-cpp
  - zstd
  - python >=3.11
  - pip
  - pybind11
  - scikit-build-core
  - astropy-base
  - extinction
  - h5py
  - matplotlib-base
  - numpy
  - pyyaml
  - scipy
  - specutils
