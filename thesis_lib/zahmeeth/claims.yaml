# docs/adding-a-chapter.md explains the fields.
#
# "The search" tries sets of three to five electrodes, band powers and six kinds of classifier.
# Its held-out score tests each run with the combination that the person's other runs chose.
# "The three pairs" are those of rest, left hand and right hand.
- claim: zahmeeth-imagery-differs-from-rest
  short: band power tells imagery from rest
  notebook: 14_mental_tasks
  section: "6.2"
  statement: Band power at a few electrodes tells an imagined movement from rest.
  test: >-
    The search's held-out accuracy less that with shuffled labels, as each person's mean of rest
    against left and rest against right. The interval is over people.
  measure: the held-out accuracy above its shuffled level
  published: 42.2
  source: Each person's best in Tables 6.7 (78, 100, 98) and 6.8 (80, 100, 97), averaged, less 50.
  needs: trials of the classes rest, left and right

- claim: zahmeeth-left-differs-from-right
  short: band power tells left from right
  notebook: 14_mental_tasks
  section: "6.2"
  statement: Band power at a few electrodes tells an imagined left movement from a right one.
  test: >-
    The search's held-out accuracy for left against right, less that with shuffled labels. The
    interval is over people.
  measure: the held-out accuracy above its shuffled level
  published: 29.0
  source: Each person's best in Table 6.9 (75, 80, 82), averaged, less 50.
  needs: trials of the classes rest, left and right

- claim: zahmeeth-band-power-beats-pca
  short: band power beats principal components
  notebook: 14_mental_tasks
  section: "6.2"
  statement: Band powers are better features than the signal's principal components.
  test: >-
    Each kind of features gets a search of its own, over the same electrode sets at 1 to 30 Hz and
    the same diagonal discriminants, radii and numbers of neighbours. Held-out accuracy with bands
    of 4 Hz less that with five components a channel, as each person's mean of the three pairs.
    The interval is over people.
  measure: band power's lead in held-out accuracy
  source: The thesis says that principal components scored poorly, and prints no score.

- claim: zahmeeth-band-power-beats-downsampling
  short: band power beats the downsampled signal
  notebook: 14_mental_tasks
  section: "6.2"
  statement: Band powers are better features than the downsampled signal.
  test: >-
    As for principal components, against the mean of two searches that keep every fourth sample,
    one with scaling and one without.
  measure: band power's lead in held-out accuracy
  source: The thesis says that downsampling scored poorly, and prints no score.

- claim: zahmeeth-knn-is-best
  short: nearest neighbours are the best classifier
  notebook: 14_mental_tasks
  section: "7.2"
  statement: A vote of the nearest neighbours beats the other five classifiers, on average.
  test: >-
    Each kind of classifier gets a search of its own, with equally many combinations on the same
    features. Held-out accuracy of k nearest neighbours less the mean of the other five kinds, as
    each person's mean of the three pairs. The interval is over people. The best classifier must
    at least beat that mean, which needs no choice of a rival by its score.
  measure: the nearest neighbours' lead in held-out accuracy
  published: 5.8
  source: The same difference in Tables 6.7 to 6.9, averaged over the three people and pairs.

- claim: zahmeeth-critical-distance-is-second
  short: a vote of near trials beats the usual rules
  notebook: 14_mental_tasks
  section: "7.2"
  statement: A vote within a critical distance beats discriminants and support vector machines.
  test: >-
    In the same equal searches, held-out accuracy of the critical-distance classifier less the mean
    of the two discriminants and the two support vector machines, as each person's mean of the
    three pairs. The interval is over people.
  measure: its lead in held-out accuracy over their mean
  published: 4.6
  source: The same difference in Tables 6.7 to 6.9, averaged over the three people and pairs.

- claim: zahmeeth-one-setting-serves-all-pairs
  short: one setting serves all pairs of tasks
  notebook: 14_mental_tasks
  section: "6.2"
  statement: One setting for each person decodes the three pairs of tasks, on average.
  test: >-
    For each test run, the combination with the best mean over the three pairs on the other runs.
    Its held-out accuracy, as the mean of the three pairs, less the same with shuffled labels. The
    interval is over people.
  measure: the held-out accuracy above its shuffled level
  published: 31.3
  source: The overall scores of Table 6.10 (69, 87, 88), averaged, less 50.

- claim: zahmeeth-tuning-each-pair-helps
  short: tuning each pair of tasks helps
  notebook: 14_mental_tasks
  section: "6.2"
  statement: A setting tuned for each pair of tasks beats one setting for all three pairs.
  test: >-
    The search's held-out accuracy with a choice for each pair, less that with one choice for all,
    as each person's mean of the three pairs. The interval is over people.
  measure: the gain in held-out accuracy
  published: 6.4
  source: Each person's bests in Tables 6.7 to 6.9 average 87.8, and Table 6.10's overall scores 81.3.

- claim: zahmeeth-hit-series-beats-imagery
  short: a new mental task is easier to decode
  notebook: 14_mental_tasks
  section: "7.2"
  statement: Imagining an arrow that hits a square is easier to decode than imagining a movement.
  test: >-
    Held-out accuracy of one setting for all pairs, on rest and two Hit Series tasks, less that on
    rest and two imagined movements of the same person. The interval is over people.
  measure: the Hit Series' lead in held-out accuracy
  published: 7.3
  source: The overall scores of Table 6.6 (89, 99, 78) less those of Table 6.10 (69, 87, 88).
  needs: recordings of both kinds of task from the same people, and the thesis's are private
