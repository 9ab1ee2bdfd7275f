# A Python user's environment, with its own SuiteSparse and Gmsh, and without PETSc or .NET.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cmake
  - make
  - pkg-config
  - gmsh=4.15
  - suitesparse=7.10
  - matplotlib-base
  - meshio
  - numpy
  - pip
  - pytest
  - scipy
