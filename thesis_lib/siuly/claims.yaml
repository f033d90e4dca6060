# What Siuly (2012) claims, and how each claim is tested. docs/adding-a-chapter.md explains the fields.

- claim: siuly-srs-epilepsy
  short: random samples detect epilepsy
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
  short: random samples tell mental tasks apart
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
  short: random samples solve a toy problem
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
  short: fixed stretches detect epilepsy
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
  short: fixed stretches tell mental tasks apart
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
  short: stretches beat samples on mental tasks
  notebook: 02_ct_lssvm
  section: "4.5.1"
  statement: On mental tasks, fixed stretches (CT) are more accurate than random samples (SRS).
  test: >-
    Held out, with both methods on the same windows and sessions. CT's mean accuracy over people and
    pairs of tasks, less that of SRS. The interval counts task blocks, paired between the methods.
  measure: CT's held-out lead over SRS
  published: 1.5
  source: >-
    Table 4.4 has mean accuracies of 61.69 and 60.15 over three people. The lead comes from subject 1:
    over subjects 2 and 3 the means are 58.4 and 59.1.
  own: [bci3_v]
  needs: data set V of BCI Competition III

- claim: siuly-ct-imagery
  short: fixed stretches decode imagery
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
  short: stretches beat samples on imagery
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
  short: stretches take less work than samples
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

- claim: siuly-cc-lr-decodes
  short: cross-correlation decodes imagery
  notebook: 03_cc_lr
  section: 5.4.1
  statement: Cross-correlation with logistic regression (CC-LR) tells two imagined movements apart.
  test: >-
    Held-out runs of single, unfiltered trials, with Fp1 as the reference and the six statistics of
    section 5.3.1. Each person's accuracy less their accuracy with shuffled labels; the interval
    counts people.
  measure: the held-out accuracy less that with shuffled labels
  published: 41.8
  source: Table 5.2's mean of 91.79 on IVa, less 50 for guessing.
  own: [bci3_iva, bci3_ivb]

- claim: siuly-cc-lr-joined-measures-imagery
  short: cross-correlation's 90% comes from imagining
  notebook: 03_cc_lr
  section: 5.4.1
  statement: The accuracy of cross-correlation on trials joined by class comes from the imagery.
  test: >-
    The thesis protocol, since the claim is about it: three folds of channels of the joined trials.
    Each person's accuracy less their accuracy when the labels are shuffled before the joining; the
    interval counts people.
  measure: the thesis protocol's accuracy less that with shuffled labels
  published: 41.8
  source: Table 5.2's mean of 91.79 on IVa, less 50 for guessing.
  own: [bci3_iva, bci3_ivb]

- claim: siuly-cc-lr-beats-csp
  short: cross-correlation beats spatial filters
  notebook: 03_cc_lr
  section: 5.4.1
  statement: Cross-correlation with logistic regression beats common spatial patterns (CSP).
  test: >-
    The same held-out runs for both, each method in its usual form: CC-LR unfiltered, and CSP of
    shrunk covariances at 8 to 32 Hz with a linear discriminant. Each person's difference; the
    interval counts people. Our CSP stands in for the regularised ones that the thesis quotes.
  measure: the held-out accuracy of CC-LR less that of CSP
  published: 7.9
  source: Table 5.4, 91.79 against 83.9 for the best CSP that it quotes from other papers.
  own: [bci3_iva]

- claim: siuly-six-statistics-beat-two
  short: six statistics beat two
  notebook: 04_modified_cc_lr
  section: 6.3.2
  statement: Six statistics of a cross-correlogram decode imagery better than two.
  test: >-
    Held-out runs of single, unfiltered trials, with C3 as the reference and logistic regression.
    Each person's accuracy with six statistics less that with the mean and standard deviation
    alone; the interval counts people.
  measure: the held-out accuracy with six statistics less that with two
  published: 28.1
  source: Table 6.1's means on IVa, 93.91 against 65.80.
  own: [bci3_iva, bci3_ivb]

- claim: siuly-motor-reference-is-better
  short: a motor electrode is the better reference
  notebook: 04_modified_cc_lr
  section: "6.4"
  statement: Correlating with an electrode over the motor cortex beats one on the forehead.
  test: >-
    Held-out runs of single, unfiltered trials, with chapter 6's six statistics and logistic
    regression. Each person's accuracy with C3 as the reference less that with Fp1; the interval
    counts people.
  measure: the held-out accuracy with C3 as the reference less that with Fp1
  source: >-
    No size. Chapters 5 and 6 differ in their statistics too, and section 7.5.3 finds little
    difference between the two references.
  own: [bci3_iva, bci3_ivb]

- claim: siuly-lssvm-beats-logistic
  short: a tuned SVM beats logistic regression
  notebook: 05_cc_lssvm
  section: 7.5.3
  statement: On cross-correlation features, a tuned least-squares SVM beats logistic regression.
  test: >-
    The same held-out runs of single, unfiltered trials for both, with Fp1 as the reference. The
    LS-SVM is tuned on the training runs by the thesis's two-step search. Each person's difference;
    the interval counts people.
  measure: the held-out accuracy of the LS-SVM less that of logistic regression
  published: 6.2
  source: Table 7.3's means on IVa, 95.72 against 89.54.
  own: [bci3_iva, bci3_ivb]

- claim: siuly-lssvm-beats-kernel-logistic
  short: a tuned SVM beats kernel regression
  notebook: 05_cc_lssvm
  section: 7.5.3
  statement: On cross-correlation features, a tuned least-squares SVM beats kernel logistic regression.
  test: >-
    As for plain logistic regression. The thesis gives no settings for the kernel form, so it has
    our defaults.
  measure: the held-out accuracy of the LS-SVM less that of kernel logistic regression
  published: 2.3
  source: Table 7.3's means on IVa, 95.72 against 93.38.
  own: [bci3_iva, bci3_ivb]

- claim: siuly-all-channels-beat-motor-area
  short: the whole cap beats the motor area
  notebook: 06_motor_area
  section: 8.4.1
  statement: All channels decode imagery better than 18 electrodes over the motor area.
  test: >-
    Held-out runs of single, unfiltered trials, with C3 as the reference and the LS-SVM, tuned on
    the training runs by the thesis's two-step search. Each person's accuracy with all channels
    less that with the motor area; the interval counts people.
  measure: the held-out accuracy with all channels less that with the motor area
  published: 0.8
  source: Table 8.1's means for CC-LS-SVM on IVa, 97.96 against 97.12.
  own: [bci3_iva, bci3_ivb]
