# Other programs' readers for the tests, and the peers of the benchmark. `npm run python` installs them into .cache/.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - h5py
  - imagecodecs
  - nibabel
  - ome-zarr
  - pillow
  - pydicom
  - pynrrd
  - scikit-fmm
  - scipy
  - shapely
  - simpleitk
  - tetgen
  - tifffile
  - trimesh
  - vtk-base>=9.3
  - zarr>=3
