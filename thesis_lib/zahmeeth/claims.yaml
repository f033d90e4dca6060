# These tests and thresholds are frozen. A claim whose test changes must say so in `changed`.
# docs/your-paper.md explains the fields.
#
# "The search" tries 55 sets of electrodes: the 38 in Tables 6.7 to 6.10, and C3 and C4 with each
# other electrode of the thesis's cap. A smaller cap gets the sets that it holds, and simulated
# people get four. It tries bands of 4 and 6 Hz after a filter to 30 Hz, and the six kinds of
# classifier with the settings that those tables show. The SVMs get bands of 4 Hz only. All get
# features of length 1, which we infer from the printed radii. The bands cover the whole spectrum, as
# in the thesis. Discriminants and SVMs standardise them, and so also use what remains above 30 Hz.
# The held-out score tests each run with the combination that the person's other runs chose.
#
# The thesis discarded trials with eye movements (section 6.2), and public data keep them. So every
# value is measured without the signal below 4 Hz, where the band powers then begin.
#
# "The thesis's protocol" keeps the signal from 1 Hz, and takes the best score on the test trials.
# "The three pairs" are those of rest, left hand and right hand. Each is shuffled on its own.
- claim: zahmeeth-imagery-differs-from-rest
  short: band power tells imagery from rest
  notebook: 14_mental_tasks
  section: "6.2"
  statement: Band power at a few electrodes tells an imagined movement from rest.
  function: imagery_differs_from_rest
  kind: decodes
  imagery_only: true
  test: >-
    A search over electrodes, band powers and classifiers, above 4 Hz, chooses on the training runs.
    Its held-out accuracy less that with shuffled labels, as each person's mean of rest against left
    and rest against right. Under the thesis's protocol it is each classifier's best on the test
    trials, averaged, less 50.
  measure: the held-out accuracy above its shuffled level
  sides: [the search]
  published: 37.6
  source: The mean of the 36 scores in Tables 6.7 and 6.8 (three people, six classifiers), less 50.
  needs: &three_classes >-
    trials of 4 s of the classes rest, left and right, in turns within each of three runs or more,
    at C3, C4 and other electrodes of the 10-20 system

- claim: zahmeeth-left-differs-from-right
  short: band power tells left from right
  notebook: 14_mental_tasks
  section: "6.2"
  statement: Band power at a few electrodes tells an imagined left movement from a right one.
  function: left_differs_from_right
  kind: decodes
  imagery_only: true
  gaze: true
  test: >-
    The same search's held-out accuracy for left against right, less that with shuffled labels.
    Under the thesis's protocol it is each classifier's best on the test trials, averaged, less 50.
  measure: the held-out accuracy above its shuffled level
  sides: [the search]
  published: 22.8
  source: The mean of the 18 scores in Table 6.9 (three people, six classifiers), less 50.
  needs: >-
    trials of 4 s of the classes left and right in three runs or more, at C3, C4 and other
    electrodes of the 10-20 system

- claim: zahmeeth-band-power-beats-pca
  short: band power beats principal components
  notebook: 14_mental_tasks
  section: "6.2"
  statement: Band powers are better features than the signal's principal components.
  function: band_power_beats_pca
  kind: comparison
  gaze: true
  test: >-
    Each kind of features gets a search of its own, over the same 11 sets of electrodes, after
    the same filter, with the same six kinds of classifier. Held-out accuracy with bands of 4 Hz less
    that with five components a channel, a number that is our choice. It is each person's mean over the pairs of rest, left and right, or
    on data without those, their two usual classes.
  measure: band power's lead in held-out accuracy
  sides: [band power, principal components]
  source: The thesis says that principal components scored poorly, and prints no score.
  needs: &two_classes >-
    trials of 4 s of two classes in three runs or more, at C3, C4 and other electrodes of the 10-20
    system

- claim: zahmeeth-band-power-beats-downsampling
  short: band power beats the downsampled signal
  notebook: 14_mental_tasks
  section: "6.2"
  statement: Band powers are better features than the downsampled signal.
  function: band_power_beats_downsampling
  kind: comparison
  gaze: true
  test: >-
    As for principal components, against the mean of two searches on the downsampled signal, one
    with scaling and one without. They keep 64 samples a second or more, as the thesis's example in
    section 4.1.1 does.
  measure: band power's lead in held-out accuracy
  sides: [band power, the downsampled signal]
  source: The thesis says that downsampling scored poorly, and prints no score.
  needs: *two_classes

- claim: zahmeeth-knn-is-best
  short: nearest neighbours beat the average classifier
  notebook: 14_mental_tasks
  section: "7.2"
  statement: A vote of the nearest neighbours beats the mean of the other five classifiers.
  function: knn_is_best
  kind: comparison
  gaze: true
  test: >-
    Each kind of classifier gets a search of its own, on the same sets of electrodes and the same
    scaled band powers above 4 Hz. The training runs also choose among 1 to 10 neighbours and four
    radii, the values in the thesis's tables. Held-out accuracy of k nearest neighbours less the
    mean of the other five kinds, over the same pairs of classes as for the features. The best
    classifier must at least beat that mean, which needs no choice of a rival by its score. Under
    the thesis's protocol the neighbours get ten tries, and the critical distance four, for each try
    of another kind.
  measure: the nearest neighbours' lead in held-out accuracy
  sides: [nearest neighbours, the other five]
  beside:
    over the critical distance: Over the thesis's second best, the critical distance, it is {}.
  published: 6.6
  source: The same difference in Tables 6.3 to 6.5 and 6.7 to 6.9, averaged over people and pairs.
  needs: *two_classes

- claim: zahmeeth-critical-distance-is-second
  short: a radius vote beats four rivals' mean
  notebook: 14_mental_tasks
  section: "7.2"
  statement: >-
    A vote within a critical distance beats the mean of discriminants and support vector machines.
  function: critical_distance_is_second
  kind: comparison
  gaze: true
  test: >-
    In the same searches, held-out accuracy of the critical-distance classifier less the mean of the
    two discriminants and the two support vector machines.
  measure: its lead in held-out accuracy over their mean
  sides: [the critical distance, the other four]
  published: 5.7
  source: The same difference in Tables 6.3 to 6.5 and 6.7 to 6.9, averaged over people and pairs.
  needs: *two_classes

- claim: zahmeeth-one-setting-serves-all-pairs
  short: one setting decodes rest, left and right
  main: true
  notebook: 14_mental_tasks
  section: "6.2"
  statement: >-
    One setting for each person decodes the three pairs of rest and two imagined movements, on
    average.
  function: one_setting_serves_all_pairs
  kind: decodes
  imagery_only: true
  gaze: true
  test: >-
    For each test run, the search above 4 Hz takes the combination with the best mean over the three
    pairs on the other runs. Its held-out accuracy, as the mean of the three pairs, less the same
    with shuffled labels. Under the thesis's protocol it is the best mean on the test trials, less 50.
  measure: the held-out accuracy above its shuffled level
  sides: [one setting]
  published: 31.3
  source: The overall scores of Table 6.10 (69, 87, 88), averaged, less 50.
  needs: *three_classes

- claim: zahmeeth-tuning-each-pair-helps
  short: tuning for each pair of tasks helps
  notebook: 14_mental_tasks
  section: "6.2"
  statement: A setting tuned for each pair of tasks beats one setting for all three pairs.
  function: tuning_each_pair_helps
  kind: comparison
  gaze: true
  test: >-
    The held-out accuracy of the search above 4 Hz with a choice for each pair, less that with one
    choice for all, as each person's mean of the three pairs. Under the thesis's protocol both
    choices are made on the test trials, and the first then cannot lose. On PhysioNet each choice
    rests on about 30 trials, which favours the one that pools three pairs. The thesis trained on 180.
  measure: the gain in held-out accuracy
  sides: [a setting for each pair, one for all]
  published: 6.4
  source: >-
    The nine settings tuned for one person and pair in Tables 6.7 to 6.9 average 87.8, and Table
    6.10's overall scores 81.3. Both sides choose the classifier too.
  needs: *three_classes

- claim: zahmeeth-hit-series-beats-imagery
  short: imagined arrows beat imagined movement
  main: true
  notebook: 14_mental_tasks
  section: "7.2"
  statement: Imagining an arrow that hits a square is easier to decode than imagining a movement.
  function: hit_series_beats_imagery
  kind: comparison
  imagery_only: true
  gaze: true
  test: >-
    Held-out accuracy of one setting for the three pairs of rest, hit right and hit down, less that
    for rest, left and right in the same person. Both get the same search above 4 Hz, which here
    also has the electrodes of Tables 6.3 to 6.6. A task meets only the rest of its own runs. A
    trial lasts as long as the shortest task is marked to, from 4 s to the thesis's 8 s.
  measure: the Hit Series' lead in held-out accuracy
  sides: [the Hit Series, imagined movement]
  published: 7.3
  source: >-
    The overall scores of Table 6.6 (89, 99, 78) less those of Table 6.10 (69, 87, 88), averaged. The
    rows behind the printed 89 average 86, which would give 6.3.
  needs: >-
    each person's recordings of both kinds of task, which no public data set has: three runs or more
    with the classes "rest", "hit right" and "hit down", and three or more with "rest", "left" and
    "right", with about equally many trials of 4 to 8 s, at C3, C4 and other electrodes of the 10-20
    system
