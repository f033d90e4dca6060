# docs/adding-a-chapter.md explains the fields.
key: siuly_2012
title: Siuly (2012)

summary: >-
  Claims that simple statistics of the signal detect epilepsy, mental tasks and imagined movement.
  On the thesis's own recordings of epilepsy and mental tasks they do: statistics of fixed
  stretches as well as published, and those of random samples less well. On imagined movement in
  ten people of PhysioNet, a third method, cross-correlation, scores as high with shuffled labels,
  because the thesis's test joins all attempts of a class into one signal; given one attempt at a
  time, it barely beats guessing.
summary_rests_on:
  supported:
    - siuly-ct-epilepsy
    - siuly-ct-mental-tasks
  smaller:
    - siuly-srs-epilepsy
    - siuly-srs-mental-tasks
    - siuly-cc-lr-decodes
  not_supported:
    - siuly-cc-lr-joined-measures-imagery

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
