# What Siuly (2012) claims, and how each claim is tested. docs/adding-a-chapter.md explains the fields.

- claim: siuly-srs-epilepsy
  notebook: 01_srs_lssvm
  section: "3.5.1"
  statement: Statistics of random samples (SRS) tell healthy, epileptic and seizure EEG apart.
  test: >-
    Held out, in folds of whole files with the LS-SVM tuned on the training files. The mean accuracy
    over the thesis's five pairs of sets, less its shuffled score. The interval counts files, each
    once however many pairs it is in. Bonn does not say which patient a file is from.
  measure: the held-out accuracy above shuffled labels
  published: 45.6
  source: Table 3.1 has a mean accuracy of 95.58, and guessing gives 50.
  own: [bonn]
  needs: the Bonn epilepsy recordings

- claim: siuly-srs-mental-tasks
  notebook: 01_srs_lssvm
  section: "3.5.2"
  statement: Statistics of random samples (SRS) tell three mental tasks apart, two at a time.
  test: >-
    Held out, on windows of 4 s from a session that training has not seen. The mean accuracy over
    people and pairs of tasks, less its shuffled score. The data set has only three people, so the
    interval counts task blocks and speaks of these people alone.
  measure: the held-out accuracy above shuffled labels
  published: 48.7
  source: Table 3.4 has a mean accuracy of 98.73, scored on the training rows, and guessing gives 50.
  own: [bci3_v]
  needs: data set V of BCI Competition III

- claim: siuly-srs-ripley
  notebook: 01_srs_lssvm
  section: "3.5.3"
  statement: Statistics of random samples (SRS) tell two overlapping clouds of points apart.
  test: >-
    The thesis protocol, since a row summarises a whole class and one point cannot be sampled. The
    features are scaled by the rule of the toolbox that the thesis ran. The test accuracy in each of
    30 draws of the random samples, less the first draw's shuffled score. The interval counts draws,
    so it speaks of the procedure on these two files, and not of other clouds.
  measure: the thesis protocol's accuracy above shuffled labels
  published: 50
  source: Table 3.7 has an accuracy of 100, and guessing gives 50.
  own: [ripley]
  needs: Ripley's synthetic points

- claim: siuly-ct-epilepsy
  notebook: 02_ct_lssvm
  section: "4.5.2"
  statement: Statistics of fixed stretches (CT) tell healthy, epileptic and seizure EEG apart.
  test: >-
    Held out, in folds of whole files with the LS-SVM tuned on the training files. The mean accuracy
    over the thesis's five pairs of sets, less its shuffled score. The interval counts files, each
    once however many pairs it is in.
  measure: the held-out accuracy above shuffled labels
  published: 44.2
  source: Table 4.7 has a mean accuracy of 94.18, and guessing gives 50.
  own: [bonn]
  needs: the Bonn epilepsy recordings

- claim: siuly-ct-mental-tasks
  notebook: 02_ct_lssvm
  section: "4.5.1"
  statement: Statistics of fixed stretches (CT) tell three mental tasks apart, two at a time.
  test: >-
    Held out, on windows of 4 s from a session that training has not seen. The mean accuracy over
    people and pairs of tasks, less its shuffled score. The interval counts task blocks, and speaks
    of these people alone.
  measure: the held-out accuracy above shuffled labels
  published: 11.7
  source: Table 4.4 has a mean accuracy of 61.69, and guessing gives 50.
  own: [bci3_v]
  needs: data set V of BCI Competition III

- claim: siuly-ct-beats-srs-mental-tasks
  notebook: 02_ct_lssvm
  section: "4.5.1"
  statement: On mental tasks, fixed stretches (CT) are more accurate than random samples (SRS).
  test: >-
    Held out, with both methods on the same windows and sessions. CT's mean accuracy over people and
    pairs of tasks, less that of SRS. The interval counts task blocks, paired between the methods.
  measure: CT's held-out lead over SRS
  published: 1.5
  source: Table 4.4 has mean accuracies of 61.69 and 60.15.
  own: [bci3_v]
  needs: data set V of BCI Competition III

- claim: siuly-ct-imagery
  notebook: 02_ct_lssvm
  section: "4.5.3"
  statement: Statistics of fixed stretches (CT) tell two imagined movements apart.
  test: >-
    Held out, on single trials of a run that training has not seen, unfiltered as in the thesis. Each
    person's accuracy less their shuffled score. The interval counts people.
  measure: the held-out accuracy above shuffled labels
  published: 34.2
  source: Table 4.10 has a mean accuracy of 84.17, and guessing gives 50.
  own: [bci3_iva]
  needs: recordings of motor imagery

- claim: siuly-ct-beats-srs-imagery
  notebook: 02_ct_lssvm
  section: "4.5.3"
  statement: On imagined movements, fixed stretches (CT) are more accurate than random samples (SRS).
  test: >-
    Held out, with both methods on the same unfiltered trials and runs. Each person's accuracy with CT
    less that with SRS. The interval counts people.
  measure: CT's held-out lead over SRS
  published: 7.5
  source: Table 4.10 has mean accuracies of 84.17 and 76.71.
  own: [bci3_iva]
  needs: recordings of motor imagery

- claim: siuly-ct-less-work
  notebook: 02_ct_lssvm
  section: "4.5"
  statement: Fixed stretches (CT) make their features with less work than random samples (SRS).
  test: >-
    The thesis compares run times, and puts the gap down to the drawing of samples. Times differ from
    run to run, so we count work: the values that the nine statistics summarise, for one signal of each
    of the first two classes, with the thesis's 10 samples of 5 sub-samples and 16 clusters of 4
    sub-clusters. The effect is the share of SRS's count that CT saves. It is exact, so its interval is a
    point. The count leaves out the LS-SVM, to which CT gives 16 rows a signal and SRS 10; the chapter's
    table of measured times has both parts.
  measure: the share of SRS's work that CT saves, by an exact count of the values summarised,
  unit: percent
  source: >-
    The thesis gives seconds on its own computer, which no count compares with. At the larger size that
    it quotes, CT and SRS take 4.8 and 9.6 on mental tasks, 9.4 and 14.2 on epilepsy, and 7.3 and 25.1 on
    motor imagery.
  own: [bonn, bci3_v, bci3_iva]
