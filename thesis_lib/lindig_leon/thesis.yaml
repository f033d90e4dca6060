# docs/adding-a-chapter.md explains the fields.
key: lindig_leon_2017
title: Lindig-León (2017)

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
