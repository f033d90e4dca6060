# docs/adding-a-chapter.md explains the fields.
key: sherwood_2011
title: Sherwood (2011)

summary: >-
  Warns that a detector of one task among many learns always to say no, and proposes a
  score, the Q-factor, that steers the choice of features away from that. In five people of PhysioNet
  the trap is real. The Q-factor helps detectors that people share, by less than published, and was
  not found to help within one person.
summary_rests_on:
  supported:
    - sherwood-degeneracy-grows
  smaller:
    - sherwood-q-across-people
  not_supported:
    - sherwood-q-within-person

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
