# conda env create -f environment.yml && conda activate tft-course-kit && tftkit lab
name: tft-course-kit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - babel>=2.12
  - charset-normalizer>=3.3
  - click>=8.2
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - mistune>=3
  - nbconvert>=7.16
  - nbgrader>=0.9.5,<0.10
  - nh3>=0.2.18
  - numpy>=2.0
  - pillow>=10
  - pooch>=1.8
  - python-calamine>=0.3
  - scikit-learn>=1.5
  - scipy>=1.13
  - sqlalchemy>=2
  - threadpoolctl>=3.1
  - tqdm>=4.66
  - pip
  - pip:
      - -e .
