# docs/your-paper.md explains the fields.
key: lindig_leon_2017
title: Lindig-León (2017)

summary: >-
  Claims that the brain patterns of several limbs imagined at once add up, so that a few
  classifiers, one for each limb, give eight commands for a robotic arm. On average over 26 people
  of PhysioNet, an imagined hand does weaken the brain's rhythm. Over ten of them, a replayed
  decoder beats shuffled labels on four commands, which does not show that it tells both hands from
  one. Whether two hands' patterns add up stays undecided. The claims about eight commands need
  recordings that we lack.
summary_rests_on:
  supported:
    - lindig-leon-hand-weakens-rhythm
    - lindig-leon-decodes-live
  undecided:
    - lindig-leon-both-hands-as-one
    - lindig-leon-second-hand-adds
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
