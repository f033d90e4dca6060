# These tests and thresholds are frozen. A claim whose test changes must say so in `changed`.
# What Siuly (2012) claims, and how each claim is tested. docs/your-paper.md explains the fields.
# `published` is the mean of what the claim's own chapter prints for that comparison, over its people
# and its settings. IVa has five people, and IVb counts as a sixth, unless `source` says otherwise.
# On PhysioNet, a comparison is the mean of a person's imagined and executed movements.

- claim: siuly-srs-epilepsy
  short: random samples of EEG detect epilepsy
  notebook: 01_srs_lssvm
  section: "3.5.1"
  statement: Statistics of random samples (SRS) tell healthy, epileptic and seizure EEG apart, in pairs.
  function: srs_epilepsy
  of: data set
  data: [bonn, simulated]
  counts: files
  kind: decodes
  test: >-
    Held out, in two folds of whole files, with the LS-SVM tuned on the training files. The mean
    accuracy over the thesis's five pairs of sets, less its shuffled score. The interval counts files,
    each once however many pairs it is in. Bonn does not say which patient a file is from.
  measure: the held-out accuracy above shuffled labels
  sides: [SRS]
  published: 45.6
  source: Table 3.1 has a mean accuracy of 95.58, and guessing gives 50.
  own: [bonn]
  needs: the Bonn epilepsy recordings

- claim: siuly-srs-mental-tasks
  short: random samples of EEG tell mental tasks apart
  notebook: 01_srs_lssvm
  section: "3.5.2"
  statement: Statistics of random samples (SRS) tell three mental tasks apart, two at a time.
  function: srs_mental_tasks
  data: [bci3_v]
  counts: task blocks
  kind: decodes
  test: >-
    Held out, on windows of 4 s from a session that training has not seen. Each person's mean accuracy
    over the pairs of tasks, less its shuffled score. The data set has only three people, so there is
    no interval over people, and each has their own, over their task blocks. Of subject 1 we have
    sessions 1 and 4, where the thesis takes 1 to 3.
  measure: the held-out accuracy above shuffled labels
  sides: [SRS]
  published: 10.2
  source: >-
    Table 4.4 has a mean accuracy of 60.15 on separate test rows, and guessing gives 50. We leave out
    Table 3.4's 98.73, which is scored on the training rows, as section 4.5.1 says.
  own: [bci3_v]
  needs: data set V of BCI Competition III, with two sessions or more of a person

- claim: siuly-srs-ripley
  short: random samples solve a toy problem
  notebook: 01_srs_lssvm
  section: "3.5.3"
  statement: Statistics of random samples (SRS) tell two overlapping clouds of points apart.
  function: srs_ripley
  of: data set
  data: [ripley]
  counts: draws of the samples
  kind: decodes
  test: >-
    The thesis protocol, since a row summarises a whole class and one point cannot be sampled. The
    features are scaled by the rule of the toolbox that the thesis ran. The test accuracy in each of
    30 draws of the random samples, less that of one shuffle of the points' labels.
  measure: the thesis protocol's accuracy above shuffled labels
  aside: >-
    This is kept out of the count: its interval is over random seeds on the same two files, and the
    published 100% is a ceiling that a mean over seeds can only fall short of. So it is not held against that.
  published: 50
  source: Table 3.7 has an accuracy of 100, and guessing gives 50.
  own: [ripley]
  needs: Ripley's synthetic points

- claim: siuly-ct-epilepsy
  short: statistics of short stretches find epilepsy
  main: true
  notebook: 02_ct_lssvm
  section: "4.5.2"
  statement: Statistics of fixed stretches (CT) tell healthy, epileptic and seizure EEG apart, in pairs.
  function: ct_epilepsy
  of: data set
  data: [bonn, simulated]
  counts: files
  kind: decodes
  test: >-
    Held out, in two folds of whole files, with the LS-SVM tuned on the training files. The mean
    accuracy over the thesis's five pairs of sets, less its shuffled score. The interval counts files,
    each once however many pairs it is in. Bonn does not say which patient a file is from.
  measure: the held-out accuracy above shuffled labels
  sides: [CT]
  published: 44.2
  source: Tables 4.7 and 4.8 have mean accuracies of 94.18 and 94.12, and guessing gives 50.
  own: [bonn]
  needs: the Bonn epilepsy recordings

- claim: siuly-srs-beats-ct-epilepsy
  short: random samples beat stretches on epilepsy
  notebook: 02_ct_lssvm
  section: "4.5.2"
  statement: On epilepsy, random samples (SRS) are slightly more accurate than fixed stretches (CT).
  function: srs_beats_ct_epilepsy
  of: data set
  data: [bonn, simulated]
  counts: files
  kind: comparison
  test: >-
    Held out, with both methods on the same two folds of whole files and the same grid for tuning.
    SRS's mean accuracy over the five pairs of sets, less that of CT. The interval counts files, paired
    between the methods. As in the thesis, the accuracy is that of single rows: one of SRS draws on a
    whole file of 23.6 s, and one of CT on 1.5 s.
  measure: SRS's held-out lead over CT
  sides: [SRS, CT]
  beside:
    as in Table 4.7: With the thesis's own splits and settings in place of our tuning, it is {}.
  changed: >-
    in the comparison with the thesis's own settings, those of two pairs had been swapped by mistake.
    The effect and its outcome were not affected.
  published: 1.4
  source: >-
    Table 4.7 has mean accuracies of 95.58 and 94.18, each from a split of its own. Sections 1.3 and
    9.1 put CT ahead in general.
  own: [bonn]
  needs: the Bonn epilepsy recordings

- claim: siuly-ct-mental-tasks
  short: stretches of EEG tell mental tasks apart
  notebook: 02_ct_lssvm
  section: "4.5.1"
  statement: Statistics of fixed stretches (CT) tell three mental tasks apart, two at a time.
  function: ct_mental_tasks
  data: [bci3_v]
  counts: task blocks
  kind: decodes
  test: >-
    As for SRS, on the same windows and sessions. Each person's mean accuracy over the pairs of tasks,
    less its shuffled score, with their own interval over their task blocks.
  measure: the held-out accuracy above shuffled labels
  sides: [CT]
  published: 11.4
  source: >-
    Tables 4.4 and 4.5 have mean accuracies of 61.69 and 61.14 on separate test rows, and guessing
    gives 50.
  own: [bci3_v]
  needs: data set V of BCI Competition III, with two sessions or more of a person

- claim: siuly-ct-beats-srs-mental-tasks
  short: stretches beat samples on mental tasks
  notebook: 02_ct_lssvm
  section: "4.5.1"
  statement: On mental tasks, fixed stretches (CT) are more accurate than random samples (SRS).
  function: ct_beats_srs_mental_tasks
  data: [bci3_v]
  counts: task blocks
  kind: comparison
  test: >-
    Held out, with both methods on the same windows and sessions. Each person's mean accuracy over the
    pairs of tasks with CT, less that with SRS, and their own interval over their task blocks, paired
    between the methods. A window is so short that a random sample holds all its values.
  measure: CT's held-out lead over SRS
  sides: [CT, SRS]
  published: 1.5
  source: >-
    Table 4.4 has mean accuracies of 61.69 and 60.15. Its leads for subjects 1, 2 and 3 are 5.8, 8.0
    and -9.2.
  own: [bci3_v]
  needs: data set V of BCI Competition III, with two sessions or more of a person

- claim: siuly-ct-imagery
  short: stretches of EEG decode imagined movement
  notebook: 02_ct_lssvm
  section: "4.5.3"
  statement: Statistics of fixed stretches (CT) tell two imagined movements apart.
  function: ct_imagery
  kind: decodes
  imagery_only: true
  test: >-
    Held out, on single trials of 3.5 s from a run that training has not seen. Each person's accuracy
    less their shuffled score. The form for single trials is ours: a trial's channels stand side by
    side in one row. The thesis filters nothing. We judge the signal above 4 Hz, so that a
    glance at the cue does not count, and give beside it the unfiltered result, and that of Table
    4.10's protocol on joined trials.
  measure: the held-out accuracy above shuffled labels
  sides: [CT]
  gaze: true
  published: 36.2
  source: Tables 4.10 and 4.11 have mean accuracies of 84.17 and 88.32, and guessing gives 50.
  own: [bci3_iva]
  needs: recordings of two imagined movements, with trials of 3.5 s, in two runs or more

- claim: siuly-ct-beats-srs-imagery
  short: stretches beat random samples on movements
  notebook: 02_ct_lssvm
  section: "4.5.3"
  statement: On imagined movements, fixed stretches (CT) are more accurate than random samples (SRS).
  function: ct_beats_srs_imagery
  kind: comparison
  test: >-
    Held out, with both methods on the same trials and runs, above 4 Hz. Each person's accuracy with CT
    less that with SRS. A trial is so short that a random sample holds nearly all its values. Beside it
    stand the unfiltered result, and that of Table 4.10's protocol. There, except on the thesis's own
    data, SRS draws two samples of each channel in place of ten.
  measure: CT's held-out lead over SRS
  sides: [CT, SRS]
  gaze: true
  published: 7.5
  source: Table 4.10 has mean accuracies of 84.17 and 76.71.
  own: [bci3_iva]
  needs: recordings of two movements, with trials of 3.5 s, in two runs or more

- claim: siuly-ct-less-work
  short: stretches are less work than random samples
  notebook: 02_ct_lssvm
  section: "4.5"
  statement: Fixed stretches (CT) make their features with less work than random samples (SRS).
  function: ct_less_work
  of: data set
  data: [bonn, simulated]
  kind: other
  test: >-
    The thesis compares run times, and puts the gap down to the drawing of samples. Times differ from
    run to run, so we count work: the values that the nine statistics summarise for one of Bonn's files,
    with the thesis's 10 samples of 5 sub-samples and 16 clusters of 4 sub-clusters. The effect is the
    share of SRS's count that CT saves. It is exact, so its interval is a point. The count leaves out
    the LS-SVM, to which CT gives 16 rows a signal and SRS 10; the chapter's table of measured times
    has both parts.
  measure: the share of SRS's work that CT saves, by an exact count of the values summarised,
  unit: percent
  threshold: 10
  threshold_reason: A saving of less than a tenth would hardly be noticed in a program's run time.
  aside: >-
    This is kept out of the count: it is arithmetic on the methods' settings, and no recording could
    have gone against it.
  source: >-
    The thesis gives seconds on its own computer, which no count compares with. At the larger size that
    it quotes, CT and SRS take 4.8 and 9.6 on mental tasks, 9.4 and 14.2 on epilepsy, and 7.3 and 25.1 on
    motor imagery.
  own: [bonn, bci3_v, bci3_iva]
  needs: the Bonn epilepsy recordings

- claim: siuly-cc-lr-decodes
  short: cross-correlation reads imagined movement
  main: true
  notebook: 03_cc_lr
  section: 5.4.1
  statement: Cross-correlation with logistic regression (CC-LR) tells two imagined movements apart.
  function: cc_lr_decodes
  kind: decodes
  imagery_only: true
  test: >-
    Held-out runs of single trials of 3 s, with Fp1 as the reference and the six statistics of section
    5.3.1. Each person's accuracy less their shuffled score. The thesis has no form for single trials,
    so this one is ours: a trial's channels stand side by side in one row. The thesis filters nothing.
    We judge the signal above 4 Hz, so that a glance at the cue does not count, and give beside it the
    unfiltered result, and that of the thesis's protocol on joined trials. The filter also leaves a
    correlogram's mean and median near zero.
  measure: the held-out accuracy above shuffled labels
  sides: [CC-LR]
  gaze: true
  published: 42.1
  source: Tables 5.2 and 5.5 have 91.79 on IVa and 93.6 on IVb, or 92.09 in all, and guessing gives 50.
  own: [bci3_iva, bci3_ivb]
  needs: recordings of two imagined movements in two runs or more, with Fp1 and another electrode

- claim: siuly-cc-lr-joined-measures-imagery
  short: cross-correlation's 90% comes from imagining
  notebook: 03_cc_lr
  section: 5.4.1
  statement: The accuracy of cross-correlation on trials joined by class comes from the imagery.
  function: joined_measures_imagery
  kind: decodes
  imagery_only: true
  as_published: true
  test: >-
    The thesis protocol, unfiltered, since the claim is about it: three folds of channels of the joined
    trials. Each person's accuracy less their accuracy when the labels are shuffled before the joining.
    Whatever the eyes add counts in the claim's favour.
  measure: the thesis protocol's accuracy above shuffled labels
  sides: [CC-LR on joined trials]
  aside: >-
    The thesis implies this and does not state it, and the claim that CC-LR decodes already rests on
    the same table. So it is kept out of the count.
  gaze: true
  published: 42.1
  source: Tables 5.2 and 5.5 have 91.79 on IVa and 93.6 on IVb, or 92.09 in all, and guessing gives 50.
  own: [bci3_iva, bci3_ivb]
  needs: recordings of two imagined movements, with Fp1 and three other electrodes or more

- claim: siuly-cc-lr-beats-csp
  short: cross-correlation beats spatial filters
  notebook: 03_cc_lr
  section: 5.4.1
  statement: Cross-correlation with logistic regression beats common spatial patterns (CSP).
  function: cc_lr_beats_csp
  kind: comparison
  test: >-
    The same held-out runs of single trials for both: CC-LR above 4 Hz, and CSP of shrunk covariances
    at 8 to 32 Hz with a linear discriminant. Each person's difference. Our CSP stands in for the
    regularised ones that the thesis quotes. Beside it stand the result with CC-LR unfiltered, and the
    comparison as the thesis makes it, of CC-LR on joined trials with CSP on single ones.
  measure: CC-LR's held-out lead over CSP
  sides: [CC-LR, CSP]
  gaze: true
  published: 7.9
  source: >-
    Table 5.4 has 91.79 against 83.9 for a regularised CSP from another paper. Figure 5.5 draws further
    forms of CSP, and the text gives no gain over those.
  own: [bci3_iva]
  needs: recordings of two movements in two runs or more, with Fp1 and another electrode

- claim: siuly-six-statistics-beat-two
  short: six statistics decode better than two
  notebook: 04_modified_cc_lr
  section: 6.3.2
  statement: Six statistics of a cross-correlogram decode imagery better than two.
  function: six_statistics_beat_two
  kind: comparison
  test: >-
    Held-out runs of single trials above 4 Hz, with C3 as the reference and logistic regression. Each
    person's accuracy with six statistics less that with the mean and standard deviation alone. Beside
    it stand the unfiltered result, and that of the thesis's protocol on joined trials. In our form more
    statistics add columns to the same few trials, which can count against them, and the filter leaves
    the mean near zero, which counts against the two.
  measure: the held-out lead of six statistics over two
  sides: [six statistics, two]
  gaze: true
  published: 30.7
  source: Tables 6.1 and 6.2 have gains of 28.11 on IVa and 43.43 on IVb.
  own: [bci3_iva, bci3_ivb]
  needs: recordings of two movements in two runs or more, with C3 and another electrode

- claim: siuly-motor-reference-is-better
  short: a motor electrode is the better reference
  notebook: 04_modified_cc_lr
  section: "6.4"
  statement: Correlating with an electrode over the motor cortex beats one on the forehead.
  function: motor_reference_is_better
  kind: comparison
  test: >-
    Held-out runs of single trials above 4 Hz, with chapter 6's six statistics and logistic regression.
    Each person's accuracy with C3 as the reference less that with Fp1. The unfiltered result stands
    beside it. The thesis itself later finds little difference between the two, in section 7.5.3.
  measure: the held-out lead of the reference C3 over Fp1
  sides: [with C3, with Fp1]
  gaze: true
  source: >-
    Chapter 6 prints no size, and it differs from chapter 5 in its statistics too. In Tables 7.5 and
    7.6, C3 scores on average 1.5 points less than Fp1.
  own: [bci3_iva, bci3_ivb]
  needs: recordings of two movements in two runs or more, with C3 and Fp1

- claim: siuly-lssvm-beats-logistic
  short: a tuned SVM beats logistic regression
  main: true
  notebook: 05_cc_lssvm
  section: 7.5.3
  statement: On cross-correlation features, a tuned least-squares SVM beats logistic regression.
  function: lssvm_beats_logistic
  kind: comparison
  test: >-
    The same held-out runs of single trials above 4 Hz for both, with six statistics, as the mean of Fp1
    and C3 as the reference. The LS-SVM is tuned on the training runs by the thesis's two-step search. Each person's
    difference. Beside it stand the unfiltered result, and that of the thesis's protocol on joined
    trials, which has that whole search too, and Fp1 alone. With 30 training trials and 378 features
    the classes always separate, so logistic regression takes a tiny penalty of ours. The thesis has
    about 210 rows of six.
  measure: the LS-SVM's held-out lead over logistic regression
  sides: [the LS-SVM, logistic regression]
  gaze: true
  published: 6.4
  source: >-
    Over two references and two sets of statistics, Tables 7.5 and 7.6 have mean gains of 6.32 on IVa
    and 6.81 on IVb.
  own: [bci3_iva, bci3_ivb]
  needs: recordings of two movements in two runs or more, with Fp1 and another electrode

- claim: siuly-lssvm-beats-kernel-logistic
  short: a tuned SVM beats kernel regression
  notebook: 05_cc_lssvm
  section: 7.5.3
  statement: On cross-correlation features, a tuned least-squares SVM beats kernel logistic regression.
  function: lssvm_beats_kernel_logistic
  kind: comparison
  test: >-
    As for plain logistic regression. The thesis gives no settings for the kernel form, so it has
    our defaults.
  measure: the LS-SVM's held-out lead over kernel logistic regression
  sides: [the LS-SVM, kernel logistic regression]
  gaze: true
  published: 2.3
  source: >-
    Over two references and two sets of statistics, Tables 7.5 and 7.6 have mean gains of 2.29 on IVa
    and 2.24 on IVb.
  own: [bci3_iva, bci3_ivb]
  needs: recordings of two movements in two runs or more, with Fp1 and another electrode

- claim: siuly-lssvm-beats-csp
  short: correlation with an SVM beats spatial filters
  notebook: 05_cc_lssvm
  section: 7.5.4
  statement: Cross-correlation with a tuned least-squares SVM beats common spatial patterns (CSP).
  function: lssvm_beats_csp
  kind: comparison
  test: >-
    CC-LS-SVM as in its comparison with logistic regression, less CSP as in that with CC-LR, on the
    same held-out runs. Our CSP stands in for the spatial filters that the thesis quotes. Beside it
    stand the result with CC-LS-SVM unfiltered, and the comparison as the thesis makes it, of joined
    trials with single ones.
  measure: CC-LS-SVM's held-out lead over CSP
  sides: [CC-LS-SVM, CSP]
  gaze: true
  published: 18.9
  source: Table 7.7 has 95.72, against a mean of 76.8 for the seven spatial filters of other papers.
  own: [bci3_iva]
  needs: recordings of two movements in two runs or more, with Fp1 and another electrode

- claim: siuly-all-channels-beat-motor-area
  short: all electrodes beat the motor area alone
  notebook: 06_motor_area
  section: 8.4.1
  statement: All channels decode imagery better than 18 electrodes over the motor area.
  function: all_channels_beat_motor_area
  kind: comparison
  test: >-
    Held-out runs of single trials above 4 Hz, with C3 as the reference. Each person's accuracy with
    all channels less that with the motor area, as the mean over the three classifiers of which the
    chapter says so: the tuned LS-SVM, logistic regression and its kernel form. Beside it stand the
    unfiltered result, and that of the thesis's protocol on joined trials. In the thesis channels add
    rows. In our form they add columns to the same few trials, which can count against them.
  measure: the held-out lead of all channels over the motor area
  sides: [all channels, the motor area]
  gaze: true
  published: 3.6
  source: >-
    Over the three classifiers, Tables 8.1 and 8.4 have mean gains of 2.53 on IVa and 8.72 on IVb.
  own: [bci3_iva, bci3_ivb]
  needs: >-
    recordings of two movements in two runs or more, with the electrodes 1 to 6 of the rows C, CP and
    P, and others besides
