# docs/adding-a-chapter.md explains the fields.
key: lindig_leon_2017
title: Lindig-León (2017)

summary: >-
  Claims that the brain patterns of several limbs imagined at once add up, so that a few
  classifiers, one for each limb, give eight commands for a robotic arm. Five people of PhysioNet,
  who imagined only four combinations, are too few to decide that, though enough to rule out two
  large advantages that the thesis claims for one classifier. The claims about eight commands need
  recordings that we lack.
summary_rests_on:
  undecided:
    - lindig-leon-superposition-shape
    - lindig-leon-superposition-size
    - lindig-leon-osm-decodes
  not_supported:
    - lindig-leon-lda-beats-mdrm
    - lindig-leon-lda-beats-svms
  untestable:
    - lindig-leon-osm-beats-ovo
    - lindig-leon-osm-beats-ova
    - lindig-leon-steers-arm

headlines:
  - title: OsM, 4 classes
    notebook: 10_multilabel
    dataset: physionet_mi
    keys: { table: "", method: OsM, subject: mean, contrast: 4 classes, variant: CSP / LDA }
    published: { table: "6.1", method: OsM, variant: CSP / LDA }

  - title: OsM, 8 classes
    notebook: 10_multilabel
    dataset: simulated
    keys: { table: "", method: OsM, subject: mean, contrast: 8 classes, variant: CSP / LDA }
