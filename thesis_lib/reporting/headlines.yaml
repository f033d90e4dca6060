# The rows of the report's front page and of the README. `dataset` is the committed run, and `own`
# the thesis's data where that differs. `keys` select one row of scores.csv in each protocol,
# together with `thesis` and `held_out`. `published` selects printed values by other keys;
# several are shown as a range.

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

- title: coded ensemble, 4 tasks
  author: sherwood_2011
  notebook: 07_wavelets_ensembles
  dataset: physionet_mi
  keys: { method: ECOC ensemble, subject: mean, variant: bits }
  published: { table: "3", method: ECOC ensemble }

- title: wrapper, Q of its subsets
  author: sherwood_2011
  notebook: 08_q_factor_wrapper
  dataset: physionet_mi
  keys: { table: "", method: wrapper by Q, subject: mean, variant: SS, metric: q }
  published: { table: "4", method: wrapper by Q, variant: SS, metric: score }

- title: OsM, 4 classes
  author: lindig_leon_2017
  notebook: 10_multilabel
  dataset: physionet_mi
  keys: { method: OsM, subject: mean, contrast: 4 classes, variant: CSP / LDA }
  thesis: { table: "6.1" }

- title: OsM, 8 classes
  author: lindig_leon_2017
  notebook: 10_multilabel
  dataset: simulated
  keys: { table: "", method: OsM, subject: mean, contrast: 8 classes, variant: CSP / LDA }
  published: { table: "6.2", method: OsM, variant: CSP / LDA }

- title: GD-BCI
  author: kalantar_2018
  notebook: 12_graph_reduction
  dataset: physionet_mi
  own: bci3_iva
  keys: { method: GD-BCI-VPG, subject: mean }
  thesis: { table: "3.3", variant: PRD 2% }
  held_out: { variant: "" }

- title: GDR-BCI
  author: kalantar_2018
  notebook: 12_graph_reduction
  dataset: physionet_mi
  own: bci3_iva
  keys: { method: GDR + CSP, subject: mean }
  thesis: { table: "3.5", variant: LDA 200/280 }
  held_out: { variant: "" }

- title: epoch trimming
  author: kalantar_2018
  notebook: 13_progressive_trimming
  dataset: physionet_mi
  own: bci3_iva
  keys: { method: Trim + CSP, subject: mean }
  thesis: { table: "4.2", variant: LDA 196/280 }
  held_out: { variant: "" }

- title: best of a search, left-right
  author: zahmeeth_2009
  notebook: 14_mental_tasks
  dataset: physionet_mi
  keys: { table: "", method: workbench search, subject: mean, contrast: left-right, variant: "" }
  published: { table: "6.9" }
