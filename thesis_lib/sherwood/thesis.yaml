# docs/your-paper.md explains the fields.
key: sherwood_2011
title: Sherwood (2011)

summary: >-
  Warns that a detector of one task among many learns always to say no, and proposes a score, the
  Q-factor, that steers the choice of features away from that. In 11 people of PhysioNet the trap is
  real. In our search, which is narrower than the thesis's, the Q-factor was not found to make the
  chosen detectors usefully more even on unseen trials. Those that people share score a little above
  chance, which the five new people alone do not confirm.
summary_rests_on:
  supported:
    - sherwood-degeneracy-grows
  smaller:
    - sherwood-q-detectors-decode
  not_supported:
    - sherwood-q-across-people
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
    keys: { method: wrapper by Q, variant: SS }
    thesis: { table: "4", metric: score }
    held_out: { subject: mean, metric: q }
