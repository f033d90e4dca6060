# For conda users. Conda supplies Python and make; the packages come from the pinned list.
name: eeg-thesis-companion
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15  # the pins have no wheels for a newer one
  - make
  - pip
  - pip:
      - -r requirements.txt
      - -e .
