# docs/adding-a-chapter.md explains the fields.
key: sherwood_2011
title: Sherwood (2011)

headlines:
  - title: coded ensemble, 4 tasks
    notebook: 07_wavelets_ensembles
    dataset: physionet_mi
    keys: { method: ECOC ensemble, subject: mean, variant: bits }
    published: { table: "3", method: ECOC ensemble }

  - title: wrapper, Q of its subsets
    notebook: 08_q_factor_wrapper
    dataset: physionet_mi
    keys: { table: "", method: wrapper by Q, subject: mean, variant: SS, metric: q }
    published: { table: "4", method: wrapper by Q, variant: SS, metric: score }
