# docs/adding-a-chapter.md explains the fields.
key: sherwood_2011
title: Sherwood (2011)

headlines:
  - title: coded ensemble, accuracy on 4 tasks
    notebook: 07_wavelets_ensembles
    dataset: physionet_mi
    keys: { method: ECOC ensemble, subject: mean, variant: bits }
    published: { table: "3", method: ECOC ensemble }

  # As in Table 4, ours is the mean over all converged subsets. Held out are the chosen ones.
  - title: feature search within a person, Q-factor
    notebook: 08_q_factor_wrapper
    dataset: physionet_mi
    unit: Q
    keys: { method: wrapper by Q, variant: SS }
    thesis: { table: "4", metric: score }
    held_out: { subject: mean, metric: q }
