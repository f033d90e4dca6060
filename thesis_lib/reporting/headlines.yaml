# The rows of the report's front page and of the README. `dataset` is the committed run, and `own`
# the thesis's data where that differs. `keys` select one row of scores.csv in each protocol,
# together with `thesis` and `held_out`. `published` selects the printed value, if other keys must.

- title: SRS-LS-SVM, epilepsy
  author: siuly_2012
  notebook: 01_srs_lssvm
  dataset: bonn
  keys: { method: SRS-LS-SVM, contrast: mean }
  thesis: { table: "3.1" }

- title: CT-LS-SVM, epilepsy
  author: siuly_2012
  notebook: 02_ct_lssvm
  dataset: bonn
  keys: { method: CT-LS-SVM, contrast: mean }
  thesis: { table: "4.7" }

- title: CC-LR
  author: siuly_2012
  notebook: 03_cc_lr
  dataset: physionet_mi
  own: bci3_iva
  keys: { method: CC-LR, subject: mean, variant: "" }
  thesis: { table: "5.2" }

- title: modified CC-LR
  author: siuly_2012
  notebook: 04_modified_cc_lr
  dataset: physionet_mi
  own: bci3_iva
  keys: { method: modified CC-LR, subject: mean, variant: six features }
  thesis: { table: "6.1" }

- title: CC-LS-SVM
  author: siuly_2012
  notebook: 05_cc_lssvm
  dataset: physionet_mi
  own: bci3_iva
  keys: { method: CC-LS-SVM, subject: mean }
  thesis: { table: "7.3" }
