# DAMASK and zmesh need Python 3.12, for which conda-forge has no SimpleITK that fits the rest of imaging.yml.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - python-damask
  - zmesh
