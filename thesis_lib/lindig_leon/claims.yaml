# docs/adding-a-chapter.md explains the fields. The thesis's recordings are private.

- claim: lindig-leon-hand-weakens-rhythm
  short: an imagined hand weakens a rhythm
  notebook: 09_erd_ers
  section: "2.6.2"
  statement: Imagining a hand weakens the mu rhythm over the opposite side of the head.
  test: >-
    Each person's ERD/ERS% at 8-13 Hz, from 0.5 s to the end of imagery: rest less the left hand at
    C4, and rest less the right hand at C3, averaged. Nothing is fitted, so all trials count. The
    interval counts people.
  measure: the fall in power from rest
  unit: "% of baseline"

- claim: lindig-leon-opposite-side
  short: the rhythm weakens most opposite the hand
  notebook: 09_erd_ers
  section: "2.6.2"
  statement: Imagining a hand weakens the mu rhythm more on the opposite side than on its own.
  test: >-
    The same ERD/ERS%, at the electrode on the hand's own side less that on the opposite side,
    averaged over the two hands. The interval counts people.
  measure: the further fall on the opposite side
  unit: "% of baseline"

- claim: lindig-leon-superposition-shape
  short: two limbs' patterns add up in shape
  notebook: 09_erd_ers
  section: "2.6.3"
  statement: The scalp map of a combined imagery is more like its parts' sum than like one part.
  test: >-
    Maps of the change from rest at 8-30 Hz, on the FC, C and CP rows. A combination's map in a
    held-out run is correlated with the sum of its limbs' maps from the other runs, and with one
    limb's map alone, averaged over the limbs. Both predictions get the same number of trials: a
    sum of k limbs takes every k-th trial of each, averaged over the k ways to do so. The effect is
    the difference of the two correlations. The interval counts people.
  measure: the sum's gain over one part alone
  unit: in correlation

- claim: lindig-leon-superposition-size
  short: two limbs' patterns add up in size
  notebook: 09_erd_ers
  section: "2.6.3"
  statement: A combined imagery weakens the rhythms as much as its parts added together.
  test: >-
    The fall from rest in ERD/ERS% at 8-30 Hz, at the electrodes of the limbs involved, averaged
    over those electrodes and the combinations: that observed less the sum of the single limbs',
    plus a margin of 10% of baseline power. The interval counts people.
  measure: the combination's fall less the sum's, plus a margin of 10,
  unit: "% of baseline"

- claim: lindig-leon-osm-decodes
  short: filters for each limb decode combinations
  notebook: 10_multilabel
  section: "6.3"
  statement: One set of spatial filters for each limb (OsM) decodes combined imagery.
  test: >-
    OsM with CSP and LDA on held-out runs, all limbs right, less its score with labels shuffled
    within runs. The interval counts people.
  measure: the gain over shuffled labels
  published: 28.6
  source: Table 6.1 has 53.6 on four classes, where guessing gives 25.

- claim: lindig-leon-osm-as-good
  short: limb filters match filters for class pairs
  notebook: 10_multilabel
  section: "6.3"
  statement: Filters for each limb (OsM) are as accurate as filters for each pair of classes.
  test: >-
    OsM less one-versus-one, both with CSP and LDA on held-out runs, plus a margin of 5 points. The
    interval counts people.
  measure: OsM less one-versus-one, plus a margin of 5,
  published: 5.1
  source: Table 6.1 has 53.6 against 53.5 on four classes; the margin is added.

- claim: lindig-leon-osm-beats-ovo
  short: limb filters beat pairs, on 8 classes
  notebook: 10_multilabel
  section: "6.3"
  statement: On eight classes, filters for each limb (OsM) beat filters for each pair of classes.
  test: >-
    OsM less one-versus-one, both with CSP and LDA on held-out runs of eight classes. Simulated feet
    have half the hands' effect, since the thesis finds them weaker (3.1.2). The interval counts
    people.
  measure: OsM's gain over one-versus-one, with weak feet,
  published: 1.7
  source: Table 6.2 has 47.7 against 46.0.
  needs: &eight recordings of all eight combinations of the two hands and the feet

- claim: lindig-leon-osm-beats-ova
  short: limb filters beat one-vs-all, on 8 classes
  notebook: 10_multilabel
  section: "6.3"
  statement: On eight classes, filters for each limb (OsM) beat filters for each class against the rest.
  test: As for one-versus-one, with one-versus-all in its place.
  measure: OsM's gain over one-versus-all, with weak feet,
  published: 5.2
  source: Table 6.2 has 47.7 against 42.5.
  needs: *eight

- claim: lindig-leon-oshm-beats-hm
  short: one step beats a chain of decisions
  notebook: 10_multilabel
  section: "7"
  statement: Deciding all limbs in one step (OsHM) beats deciding them one after another (HM).
  test: >-
    OsHM less the mean of HM's two orders, all with CSP and LDA on held-out runs of eight classes.
    Simulated feet have half the hands' effect. The interval counts people.
  measure: OsHM's gain over HM, with weak feet,
  published: 3.9
  source: >-
    Table 6.2 has 47.1 for OsHM and 43.5 for HM from the right hand. From the left we take Table
    C.37's 42.99, the mean of its people, in place of Table 6.2's 37.9.
  needs: *eight

- claim: lindig-leon-csp-improves-mdrm
  short: spatial filters help the nearest mean
  notebook: 10_multilabel
  section: "8.1"
  statement: Spatial filters (CSP) improve the classifier of the nearest mean covariance (MDRM).
  test: OsM with CSP+MDRM less OsM with MDRM, on held-out runs. The interval counts people.
  measure: the gain from filtering first
  published: 3.3
  source: Table 6.1 has 48.0 against 44.7 for OsM; Table 6.2 has a gap of 3.4.

- claim: lindig-leon-lda-beats-mdrm
  short: a linear rule beats the nearest mean
  notebook: 10_multilabel
  section: "8.1"
  statement: Spatial filters with a linear discriminant beat the nearest mean covariance (MDRM).
  test: OsM with CSP and LDA less OsM with MDRM, on held-out runs. The interval counts people.
  measure: the gain of CSP and LDA over MDRM
  published: 8.9
  source: Table 6.1 has 53.6 against 44.7 for OsM.

- claim: lindig-leon-lda-beats-svms
  short: a linear rule beats SVMs
  notebook: 10_multilabel
  section: "8"
  statement: A linear discriminant (LDA) beats support vector machines on the same features.
  test: >-
    On CSP features of four classes, LDA less the mean of the linear, polynomial and RBF SVMs,
    averaged over the five schemes, on held-out runs. The SVMs are tuned within the training
    trials. The interval counts people.
  measure: LDA's gain over the three SVMs
  published: 5.7
  source: The same mean over the five rows of Table 6.1 that have a scheme and plain CSP.
  needs: four-class recordings, the only ones on which the thesis tries its SVMs

- claim: lindig-leon-decodes-live
  short: commands can be read as they arrive
  notebook: 11_robotic_arm
  section: D.2
  statement: Trained on earlier runs alone, the decoder reads commands as they arrive.
  test: >-
    OsM with CSP and LDA after a causal filter. Each run from the second is decoded by a model of
    the runs before it. The effect is that accuracy less its score with labels shuffled within runs.
    The interval counts people.
  measure: the replay's gain over shuffled labels
  source: >-
    The thesis has 78.5 and 84.75 on eight classes, for one of eleven people, chosen for the
    clearest patterns. That is no size for a mean over people who were not chosen.

- claim: lindig-leon-steers-arm
  short: eight commands can steer a robotic arm
  notebook: 11_robotic_arm
  section: "8.1"
  statement: Eight decoded commands and three modes are enough to steer the arm to a pose.
  test: >-
    A modelled user who sees the arm imagines the next command towards a pose that needs all three
    modes. Each imagery is answered by the decision for a random replayed trial of its class. The
    effect is the share of 40 attempts that arrive within 200 commands, less that share when the
    decisions are shuffled among the trials. The interval counts people.
  measure: the gain in attempts that arrive, over shuffled decisions,
  unit: "% of attempts"
  needs: *eight
