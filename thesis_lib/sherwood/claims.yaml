# docs/adding-a-chapter.md explains the fields. The thesis's recordings are private, so no claim
# has `own` data. Imbalance is Table 4's: one less the smaller of sensitivity and specificity over
# the larger. A pool is a group of at most ten people who share one model, as the thesis's ten do.

- claim: sherwood-symmetric-wavelets
  short: symmetric wavelets are the best
  notebook: 07_wavelets_ensembles
  section: "6.1"
  statement: Symmetric wavelets give better detectors of imagined movement than other wavelets.
  test: >-
    For each person with later rounds, the five settings with symmetric filters that rank highest
    in validation, against the five highest of the others. Each setting is scored by the mean
    balanced accuracy of its four detectors on the held-out last round. The interval counts people.
  measure: the symmetric wavelets' lead in balanced accuracy
  source: Table 2 lists only symmetric wavelets, and no score of any other.

- claim: sherwood-ensemble-decodes
  short: one shared decoder tells four tasks apart
  notebook: 07_wavelets_ensembles
  section: "6.2"
  statement: One ensemble of classifiers, shared by many people, tells four movements apart.
  test: >-
    The ensemble of each pool is trained on everyone's first round, keeps families by validation
    and votes by bits. Each person's accuracy on their later rounds, less the same with labels
    shuffled within runs. The interval counts people.
  measure: the accuracy above the shuffled level
  published: 33.8
  source: The lowest of Table 3's three ensemble scores, 58.8, less 25 for guessing.

- claim: sherwood-ensemble-beats-family
  short: a vote beats the best kind of feature
  notebook: 07_wavelets_ensembles
  section: "6.2"
  statement: A vote among several kinds of feature beats the best single kind.
  test: >-
    The same held-out ensemble against the one family with the highest validation accuracy, on
    each person's later rounds. The interval counts people.
  measure: the ensemble's lead in accuracy
  published: 1.9
  source: Table 3, the lowest ensemble score less the best family's, 58.8 - 56.9.

- claim: sherwood-ensemble-even
  short: a vote of detectors is unbiased
  notebook: 07_wavelets_ensembles
  section: "6.2"
  statement: "The ensemble favours no answer: its sensitivity is close to its specificity."
  test: >-
    The held-out ensemble's answers are read as each of the code's contests of two tasks against
    two, the only reading in which sensitivity, specificity and accuracy can all be equal, as the
    thesis says they are. For each person, a margin of 20 points less the mean absolute gap between
    sensitivity and specificity. A fair coin has a gap of about 10 on a person's 60 trials. The
    interval counts people.
  measure: a margin of 20 points less the gap between the two rates
  source: The thesis says that the ratio is about 1, and prints no rates.

- claim: sherwood-degeneracy-grows
  short: more tasks make detectors one-sided
  notebook: 08_q_factor_wrapper
  section: "4.4"
  statement: The more tasks there are, the more detectors never say a correct yes, or a correct no.
  test: >-
    For each person with later rounds and each task, a search by accuracy for two of six band
    powers, with each round held out in turn. The share of the subsets tried whose sensitivity or
    specificity is 0 with all four tasks, less that share over all pairs of tasks. The interval
    counts people.
  measure: the rise in the share of such detectors from two tasks to four
  source: Sections 4.4 and 6.1 give the direction only.

- claim: sherwood-q-across-people
  short: the Q-factor helps shared detectors
  notebook: 08_q_factor_wrapper
  section: "6.3"
  statement: Choosing features by the Q-factor makes detectors shared by people less one-sided.
  test: >-
    Each pool's searches run on everyone's first round. For each person, the imbalance of the four
    chosen detectors on their later rounds, averaged, under accuracy less under Q. The interval
    counts people.
  measure: the fall in held-out imbalance
  unit: on a scale of 0 to 1
  published: 0.54
  source: Table 4, subject-independent, 0.7051 - 0.1635. We read those as validation scores.

- claim: sherwood-q-within-person
  short: the Q-factor helps personal detectors
  notebook: 08_q_factor_wrapper
  section: "6.3"
  statement: Choosing features by the Q-factor makes one person's own detectors less one-sided.
  test: >-
    As sherwood-q-across-people, with searches on one person's rounds, of which each is held out
    in turn.
  measure: the fall in held-out imbalance
  unit: on a scale of 0 to 1
  published: 0.26
  source: Table 4, subject-specific, 0.2991 - 0.0384. We read those as validation scores.

- claim: sherwood-csp-lowers-imbalance
  short: spatial filters make detectors more even
  notebook: 08_q_factor_wrapper
  section: "6.3"
  statement: Filtering by common spatial patterns makes shared detectors less one-sided.
  test: >-
    As sherwood-q-across-people, with both searches by accuracy: without the spatial filters, less
    with them. The filters are fitted on the training rounds.
  measure: the fall in held-out imbalance
  unit: on a scale of 0 to 1
  published: 0.63
  source: Table 4, uncorrected, 0.7051 - 0.0707. We read those as validation scores.

- claim: sherwood-q-more-valid
  short: the Q-factor finds more even features
  notebook: 08_q_factor_wrapper
  section: "6.3"
  statement: A search guided by the Q-factor meets more feature sets that are not one-sided.
  test: >-
    The claim is about the search itself, so it is tested on the search's validation scores. For
    each person's own searches, the share of the subsets tried with an imbalance below 0.5, the
    valid half of Figure 18, under Q less under accuracy. The interval counts people.
  measure: the rise in the share of such feature sets
  source: >-
    Table 4 and appendix B count more converged classifiers under Q for every person. The thesis
    neither defines the word nor says how many were tried, so no share follows.
