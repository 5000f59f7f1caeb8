# For conda and Binder. The dependencies are listed once, in pyproject.toml.
name: izvestia
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -e .[test]
