# These tests and thresholds are frozen. A claim whose test changes must say so in `changed`.
# docs/your-paper.md explains the fields. The thesis's recordings are private, so no claim
# has `own` data. Imbalance is Table 4's: one less the smaller of sensitivity and specificity over
# the larger. A pool is a group of at most ten people who share one model, as the thesis's ten do.
# A round is a stretch of runs that holds all four tasks. The thesis's ten people made small,
# restrained movements, so imagined and executed ones both count.

- claim: sherwood-symmetric-wavelets
  short: symmetric wavelets are the best
  notebook: 07_wavelets_ensembles
  section: "6.1"
  statement: Symmetric wavelets give better detectors of a movement than other wavelets.
  function: symmetric_wavelets_lead
  test: >-
    Table 2's seven wavelets against seven that are not symmetric, on one person's C3 and C4 after
    a large Laplacian. A setting is a wavelet, a level, a kind of feature and a penalty C of 1 or
    1e9, and has a detector for each of four tasks. Of either group we take the five settings with
    the highest balanced accuracy in validation, and score them on the person's last round.
  measure: the symmetric wavelets' lead in held-out balanced accuracy
  sides: [symmetric wavelets, the others]
  gaze: true
  source: Table 2 lists only symmetric wavelets, and no score of any other.
  needs: >-
    the classes left, right, left+right and feet in two rounds of runs or more, at the electrodes
    C3, C4, Cz, F3, F4, T7, T8, P3 and P4

- claim: sherwood-ensemble-decodes
  short: one shared decoder tells four tasks apart
  notebook: 07_wavelets_ensembles
  section: "6.2"
  statement: One ensemble of classifiers, shared by many people, tells four movements apart.
  function: ensemble_decodes
  of: pool
  classes: &tasks [feet, left, left+right, right]
  kind: decodes
  test: >-
    As in the thesis, a pool's ensemble is tested on each person's last round and trained on all
    that came before, with the tasks equally common. People with one round only train it. Each
    family of features takes the penalty C of 1, 100 or 1e9 that is best in validation, and votes
    if it reaches 30% there. Each person's accuracy, as the mean of the three voting rules, less
    the same in two shuffles of the labels within runs.
  measure: the held-out accuracy above the shuffled level
  sides: [the ensemble]
  beside:
    rescaled: >-
      With the powers' logarithms and each person scaled apart, which the thesis does not mention,
      its accuracy in percent is {}.
  gaze: true
  published: 37.9
  source: >-
    The mean of Table 3's three ensemble scores, 62.9, less 25 for guessing. Section 6.2 calls these
    both validation and blind-test results. Our shuffles keep each run's pair of tasks, so their
    level can exceed 25.
  needs: &for_the_ensemble >-
    two people or more with the classes left, right, left+right and feet, some of them in two
    rounds of runs or more, at the electrodes C3, C4, Cz, F3, F4, T7, T8, P3 and P4

- claim: sherwood-ensemble-beats-family
  short: a vote beats the best kind of feature
  notebook: 07_wavelets_ensembles
  section: "6.2"
  statement: A vote among several kinds of feature beats the best single kind.
  function: ensemble_beats_family
  of: pool
  classes: *tasks
  test: >-
    The ensemble of sherwood-ensemble-decodes against its one family with the highest validation
    accuracy, on each person's last round. Both scores are means of the three voting rules.
  measure: the ensemble's lead in held-out accuracy
  sides: [the ensemble, its best family]
  gaze: true
  published: 6.0
  source: The mean of Table 3's three ensemble scores, 62.9, less the best family's 56.9.
  needs: *for_the_ensemble

- claim: sherwood-ensemble-even
  short: a vote's hits and rejections are even
  notebook: 07_wavelets_ensembles
  section: "6.2"
  statement: Over everybody's trials together, the ensemble's sensitivity is close to its specificity.
  function: ensemble_is_even
  of: pool
  classes: *tasks
  test: >-
    The ensemble of sherwood-ensemble-decodes, on the thesis's whole band of 1.5 to 34 Hz. Its
    held-out answers are read as the code's contests of two tasks against two, the only reading in
    which sensitivity, specificity and accuracy can all be equal, as the thesis says they are. The
    thesis speaks of everybody's trials together, so a person's gap between the two rates counts
    in the direction of the pool's, and opposite leanings cancel. The value is a margin of 20
    points less that gap, as the mean over contests and voting rules. A fair coin has a gap of
    about 7 on five people's 150 trials, and of about 15 on one person's 30.
  measure: a margin of 20 points less the pool's gap between the two rates
  beside:
    own gap: Within a single person the gap is {}, where a coin has about 15 on 30 trials.
    accuracy: An even ensemble need not be right, and this one's accuracy in percent is {}.
  source: The thesis says that the ratio is about 1, and prints no rates.
  needs: *for_the_ensemble

- claim: sherwood-degeneracy-grows
  short: more tasks make detectors one-sided
  notebook: 08_q_factor_wrapper
  section: "1.1, 4.4"
  statement: The more tasks there are, the more detectors never say a correct yes, or a correct no.
  function: degeneracy_grows
  kind: other
  test: >-
    For one person and each task, a search by accuracy for two of six band powers, with each round
    held out in turn. The share of the subsets tried whose sensitivity or specificity is 0 with
    all four tasks, less that share over all pairs of tasks. The SVM's penalty C is fixed at 10.
  measure: the rise in the share of such detectors from two tasks to four
  threshold: 5
  threshold_reason: &one_in_twenty >-
    A change in fewer than one in twenty of the subsets that a search meets would seldom change
    its course.
  source: Sections 1.1, 4.4 and 6.1 give the direction only.
  needs: >-
    the classes left, right, left+right and feet in two rounds of runs or more, at the electrodes
    C3, Cz and C4

- claim: sherwood-q-across-people
  short: the Q-factor evens out shared detectors
  main: true
  notebook: 08_q_factor_wrapper
  section: "6.3"
  statement: Choosing features by the Q-factor makes detectors shared by people less one-sided.
  function: q_across_people
  of: pool
  classes: *tasks
  kind: other
  test: >-
    A pool's searches run on everybody's first round, with the tasks equally common, and choose 8
    of 40 shortlisted features for each task, which is far narrower than the thesis's search.
    For each person with later rounds, the four chosen detectors' mean imbalance on those rounds,
    under accuracy less under Q. As Table 4 has both, it is the mean of the searches without and
    with common spatial patterns. The thesis aims at evenness and not at fewer errors (section
    1.1), so a fall that shuffled labels give too does not count against it, and is reported
    beside it. Evenness does not ask what is decoded, so the searches keep the thesis's whole band,
    eyes included. The SVM's penalty C is fixed at 10.
  measure: the fall in held-out imbalance
  unit: &imbalance on a scale of 0 to 1
  beside: &beside_q
    shuffled: A detector can be even and know nothing, and with shuffled labels the fall is {}.
    balanced accuracy: >-
      The detectors chosen by Q have a held-out balanced accuracy in percent of {}, where a coin
      has 50, and that may include the eyes. The searches choose from a shortlist of ours, which
      may leave Q fewer one-sided detectors to steer clear of than the thesis's search met.
  threshold: 0.1
  threshold_reason: &a_tenth >-
    At a specificity of 80%, a fall of 0.1 is 8 points of sensitivity: about one more of every
    twelve trials of the task is noticed.
  published: 0.26
  source: >-
    The mean of Table 4's two subject-independent falls: 0.7051 - 0.1635 without common spatial
    patterns, and 0.0707 - 0.0920 with them. We read those as validation scores.
  needs: &for_the_search >-
    two people or more with the classes left, right, left+right and feet, some of them in two
    rounds of runs or more, at the electrodes Fp1, Fp2, F3, F4, F7, F8, T7, T8, C3, C4 and Cz

- claim: sherwood-q-detectors-decode
  short: Q-factor detectors work across people
  main: true
  notebook: 08_q_factor_wrapper
  section: "6.3"
  statement: Detectors that people share, with features chosen by the Q-factor, recognise their tasks.
  function: q_detectors_decode
  of: pool
  classes: *tasks
  kind: decodes
  test: >-
    The searches by Q of sherwood-q-across-people, above 4 Hz. The four chosen detectors' mean
    balanced accuracy on each person's later rounds, less the same when the whole search is run on
    labels shuffled within runs. It is the mean of the searches without and with common spatial
    patterns. On PhysioNet both hands and the feet have runs of their own, and the shuffles keep what
    a detector gains by recognising those.
  measure: the held-out balanced accuracy above the shuffled level
  sides: [the detectors]
  gaze: true
  source: >-
    The abstract says that the method works across ten people and four tasks. Table 4 gives Q-factors
    and no balanced accuracy.
  needs: *for_the_search

- claim: sherwood-q-within-person
  short: the Q-factor evens out personal detectors
  notebook: 08_q_factor_wrapper
  section: "6.3"
  statement: Choosing features by the Q-factor makes one person's own detectors less one-sided.
  function: q_within_person
  kind: other
  test: >-
    As sherwood-q-across-people, with searches on one person's rounds, of which each is held out
    in turn, and without common spatial patterns. The thesis expects less of Q here than across
    people.
  measure: the fall in held-out imbalance
  unit: *imbalance
  beside: *beside_q
  threshold: 0.1
  threshold_reason: *a_tenth
  published: 0.26
  source: Table 4, subject-specific, 0.2991 - 0.0384. We read those as validation scores.
  needs: >-
    the classes left, right, left+right and feet in two rounds of runs or more, at the electrodes
    Fp1, Fp2, F3, F4, F7, F8, T7, T8, C3, C4 and Cz

- claim: sherwood-csp-lowers-imbalance
  short: spatial filters make detectors more even
  notebook: 08_q_factor_wrapper
  section: "6.3"
  statement: Filtering by common spatial patterns makes shared detectors less one-sided.
  function: csp_lowers_imbalance
  of: pool
  classes: *tasks
  kind: other
  test: >-
    The searches of sherwood-q-across-people: the held-out imbalance without the spatial filters
    less that with them, as the mean of the searches by accuracy and by Q. The filters are fitted
    on the training round.
  measure: the fall in held-out imbalance
  unit: *imbalance
  beside:
    shuffled: With shuffled labels the fall is {}.
    balanced accuracy: >-
      After the filters the detectors have a held-out balanced accuracy in percent of {}, where a
      coin has 50.
  threshold: 0.1
  threshold_reason: *a_tenth
  published: 0.35
  source: >-
    The mean of Table 4's two falls: 0.7051 - 0.0707 under accuracy, and 0.1635 - 0.0920 under Q.
    We read those as validation scores.
  needs: *for_the_search

- claim: sherwood-q-more-valid
  short: a Q-factor search meets more even detectors
  main: true
  notebook: 08_q_factor_wrapper
  section: "6.3"
  statement: A search guided by the Q-factor meets more feature sets that are not one-sided.
  function: q_meets_more_valid
  of: pool
  classes: *tasks
  kind: other
  test: >-
    The shared searches of sherwood-q-across-people without spatial filters, where the thesis's
    counts rise most. From each search, 30 evenly spaced subsets of those it tried are trained
    again and tested on each person's later rounds. The share with an imbalance below 0.5, where we
    put the edge of Figure 18's valid regions, under Q less under accuracy. The thesis's protocol takes the same
    share on that person's trials in the search's own validation folds. Those are the scores that
    the search maximises, and our shortlist has seen them too.
  measure: the rise in the share of feature sets that are not one-sided on held-out trials
  beside:
    shuffled: Held out and with shuffled labels, the rise is {}.
  threshold: 5
  threshold_reason: *one_in_twenty
  source: >-
    Table 4 and appendix B count more converged classifiers under Q in every design and for every
    person. The thesis neither defines the word nor says how many were tried, so no share follows.
  needs: *for_the_search
