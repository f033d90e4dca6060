# docs/your-paper.md explains the fields.
key: siuly_2012
title: Siuly (2012)

summary: >-
  Claims that simple statistics of the signal detect epilepsy, mental tasks and imagined movement.
  On the thesis's own recordings they do detect epilepsy, and they tell mental tasks apart in each
  of its three people. In 26 people of PhysioNet, the thesis's way of testing its cross-correlation
  methods scores as high with shuffled labels, because it joins all attempts of a class into one
  signal. Given one attempt at a time, in a form that is ours, those methods fall well behind the
  usual spatial filters.
summary_rests_on:
  supported:
    - siuly-srs-epilepsy
    - siuly-ct-epilepsy
  undecided:
    - siuly-srs-mental-tasks
    - siuly-ct-mental-tasks
  not_supported:
    - siuly-cc-lr-joined-measures-imagery
    - siuly-cc-lr-beats-csp
    - siuly-lssvm-beats-csp

headlines:
  - title: SRS-LS-SVM, epilepsy, mean of five pairs
    notebook: 01_srs_lssvm
    dataset: bonn
    keys: { method: SRS-LS-SVM, contrast: mean }
    thesis: { table: "3.1" }

  - title: SRS-LS-SVM, epilepsy, the hardest pair
    notebook: 01_srs_lssvm
    dataset: bonn
    keys: { method: SRS-LS-SVM, contrast: A-D }
    thesis: { table: "3.1" }

  - title: CT-LS-SVM, epilepsy, mean of five pairs
    notebook: 02_ct_lssvm
    dataset: bonn
    keys: { method: CT-LS-SVM, contrast: mean }
    thesis: { table: "4.7" }

  - title: CC-LR, three folds
    notebook: 03_cc_lr
    dataset: physionet_mi
    own: bci3_iva
    keys: { method: CC-LR, subject: mean, variant: "" }
    thesis: { table: "5.2" }

  - title: modified CC-LR, three random folds
    notebook: 04_modified_cc_lr
    dataset: physionet_mi
    own: bci3_iva
    keys: { method: modified CC-LR, subject: mean, variant: six features }
    thesis: { table: "6.1" }

  - title: CC-LR, ten folds
    notebook: 05_cc_lssvm
    dataset: physionet_mi
    own: bci3_iva
    keys: { method: CC-LR, subject: mean, variant: "" }
    thesis: { table: "7.3" }

  - title: CC-LS-SVM, ten folds
    notebook: 05_cc_lssvm
    dataset: physionet_mi
    own: bci3_iva
    keys: { method: CC-LS-SVM, subject: mean, variant: "" }
    thesis: { table: "7.3" }
