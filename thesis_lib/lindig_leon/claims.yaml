# These tests and thresholds are frozen. A claim whose test changes must say so in `changed`.
# docs/your-paper.md explains the fields. The thesis's recordings are private.

- claim: lindig-leon-hand-weakens-rhythm
  short: imagining a hand weakens the mu rhythm
  notebook: 09_erd_ers
  section: "2.6.2"
  statement: Imagining a hand weakens the mu rhythm over the opposite side of the head.
  function: hand_weakens_rhythm
  kind: other
  imagery_only: true
  test: >-
    Power at 8-12 Hz, the thesis's mu band (2.1.1), from 0.5 s to the end of imagery. A trial's fall
    is how far it lies below the rests of its own run, in percent of that run's power before the
    cues. The value is the mean of the left hand's fall at C4 and the right hand's at C3. Nothing is
    fitted, so all trials and all rests count. Any response to the cue is part of this fall.
  measure: the fall in power from rest
  unit: "% of baseline"
  threshold: 5
  threshold_reason: &five >-
    A rhythm's power varies by tens of percent from trial to trial, so a change of less than 5%
    would be of no use to a decoder.
  needs: &rests >-
    trials of the left hand, the right hand and rest in the same runs, on the thesis's 26 electrodes

- claim: lindig-leon-opposite-side
  short: mu weakens most opposite the hand
  notebook: 09_erd_ers
  section: "2.6.2"
  statement: Imagining a hand weakens the mu rhythm more on the opposite side than on its own.
  function: opposite_side
  kind: other
  imagery_only: true
  test: >-
    The same fall, at the electrode opposite the hand less that on its own side, averaged over the
    two hands. Where the runs hold no rests, a fall is measured from the power before the cues.
  measure: the further fall on the opposite side
  unit: "% of baseline"
  threshold: 5
  threshold_reason: *five
  needs: trials of the left and the right hand, on the thesis's 26 electrodes

- claim: lindig-leon-second-hand-adds
  short: a second hand weakens its own brain area
  notebook: 09_erd_ers
  section: "2.6.3"
  statement: Adding a second hand to the imagery weakens the rhythm opposite that hand.
  function: second_hand_adds
  kind: other
  imagery_only: true
  test: >-
    The first of the thesis's three contrasts for superposition: the fall with both hands, less the
    fall with the left hand at C3 and with the right hand at C4. As in the thesis, power is taken in
    a band of 2 Hz around 12 Hz. The window runs from 1 s to the end of imagery, and so joins those
    of sections 2.6.3 and 3.1.3. PhysioNet has both hands in other runs than single hands, so each
    trial is measured from the rests of its own run. One run of both hands is enough.
  measure: the further fall at 12 Hz that the second hand brings
  unit: "% of baseline"
  threshold: 5
  threshold_reason: *five
  floor: &no_fall neither of the two falls was shown to be above zero
  beside:
    from 1 to 2 s: &window From 1 to 2 s alone, as in the thesis's t-tests, the effect is {}.
  needs: &both >-
    trials of the left hand, the right hand and both hands, on the thesis's 26 electrodes

- claim: lindig-leon-both-hands-as-one
  short: two imagined hands show both hands' traces
  main: true
  notebook: 09_erd_ers
  section: "2.6.3"
  statement: >-
    Over one side of the head, imagining both hands is more like imagining the opposite hand than
    the hand of that side.
  function: both_hands_as_one
  kind: other
  imagery_only: true
  test: >-
    The second contrast, on the same falls: that with both hands, less that with the opposite hand
    alone. A claim of no difference needs a margin, and ours is half of the gap between the opposite
    hand and the hand of that side. So the effect is positive when both hands lie nearer to the
    first than to the second, which is what the thesis's grouping of classes needs (5.2). A response
    to any cue cancels, and so does having no rhythm. A fall that is larger with both hands does not
    count against the claim, and PhysioNet's other runs for both hands may bring more effort.
  measure: both hands' fall at 12 Hz, less the mean of the two single hands',
  unit: "% of baseline"
  threshold: 2.5
  threshold_reason: &half >-
    If the claim holds exactly, the effect is half of the fall that is specific to the opposite hand,
    and the smallest fall worth having is 5%.
  floor: *no_fall
  beside:
    without the margin: Both hands' fall less the opposite hand's alone is {}.
    from 1 to 2 s: *window
  needs: *both

- claim: lindig-leon-own-side-as-rest
  short: a hand leaves its own side as at rest
  notebook: 09_erd_ers
  section: "2.6.3"
  statement: Imagining one hand does little to weaken the rhythm on that hand's own side.
  function: own_side_as_rest
  kind: other
  imagery_only: true
  test: >-
    The third contrast, on the same falls: half of the fall opposite the
    hand, less the fall on its own side. It is positive when that side lies nearer to rest than to
    the opposite side. A rise on the hand's own side does not count against the claim. PhysioNet's
    rests have no cue, so there any response to the cue itself is part of both falls.
  measure: half of the fall at 12 Hz opposite the hand, less the fall on its own side,
  unit: "% of baseline"
  threshold: 2.5
  threshold_reason: *half
  floor: *no_fall
  beside:
    own side's fall: The fall from rest on the hand's own side is {}.
    from 1 to 2 s: *window
  needs: *rests

- claim: lindig-leon-superposition-shape
  short: two limbs' patterns add up in shape
  notebook: 09_erd_ers
  section: "2.6"
  statement: The scalp map of a combined imagery is more like its parts' sum than like one part.
  function: superposition_shape
  kind: other
  imagery_only: true
  test: >-
    Maps of the change from rest at 8-30 Hz, a band of appendix B, on the FC, C and CP rows. A
    combination's map in one run is correlated with the sum of its limbs' maps from the other runs,
    and with one limb's map alone, averaged over the limbs. Both predictions get the same number of
    trials: a sum of k limbs takes every k-th trial of each, averaged over the k ways to do so. The
    effect is the difference of the two correlations. Any response that is alike on both sides also
    favours the sum.
  measure: the sum's gain over one part alone
  unit: in correlation
  threshold: 0.03
  threshold_reason: >-
    It is a tenth of the gain of 0.29 that two limbs with unrelated maps would give with no noise.
  aside: &ours >-
    This test of superposition is ours and not the thesis's, so it is kept out of the count.
  needs: >-
    trials of the left hand, the right hand and both hands, in two runs or more with rests among
    them, on the thesis's 26 electrodes

- claim: lindig-leon-superposition-size
  short: two limbs' patterns add up in size
  notebook: 09_erd_ers
  section: "2.6"
  statement: A combined imagery weakens the rhythms as much as its parts added together.
  function: superposition_size
  kind: other
  imagery_only: true
  test: >-
    The fall from rest at 8-30 Hz, at the electrodes of the limbs involved, averaged over those
    electrodes and the combinations: that observed less the sum of the single limbs', plus a margin
    of 10% of baseline power. Where neither is shown to be a fall, the claim stays undecided.
  measure: the combination's fall less the sum's, plus a margin of 10,
  unit: "% of baseline"
  threshold: 5
  threshold_reason: If the parts add up exactly the effect is the margin, and this is half of that.
  floor: *no_fall
  aside: *ours
  needs: >-
    trials of the left hand, the right hand and both hands, with rests among them, on the thesis's
    26 electrodes

- claim: lindig-leon-osm-decodes
  short: filters for each limb decode combinations
  notebook: 10_multilabel
  section: "6.3"
  statement: One set of spatial filters for each limb (OsM) decodes combined imagery.
  function: osm_decodes
  kind: decodes
  imagery_only: true
  gaze: true
  test: >-
    OsM with CSP and LDA at 8-30 Hz on held-out runs, all limbs right, less its score with labels
    shuffled within runs. It has all the thesis's classes that the person has, four or eight. On
    PhysioNet a fold is a pair of runs, every fourth rest is kept, and the shuffles keep what a
    decoder gains by recognising the runs of both hands. Weibo2014's rests come from a block of
    their own, and no decoder's test uses them.
  measure: the gain over shuffled labels
  sides: [OsM]
  beside:
    without rest: >-
      With the trials of rest left out, the gain is {}. Where both hands have runs of their own, as
      on PhysioNet, neither gain shows that both hands are told from one.
  published: 31.9
  source: >-
    The mean lead over guessing of OsM with CSP and LDA, which has 53.6 on four classes (Table 6.1)
    and 47.7 on eight (Table 6.2).
  needs: &four >-
    two runs or more, or pairs of runs, that each hold the left hand, the right hand, both hands and
    rest, on the thesis's 26 electrodes

- claim: lindig-leon-osm-as-good
  short: limb filters match filters for class pairs
  notebook: 10_multilabel
  section: "6.3"
  statement: Filters for each limb (OsM) are at most 5 points behind filters for each pair of classes.
  function: osm_as_good
  kind: comparison
  gaze: true
  test: >-
    OsM less one-versus-one on held-out runs, plus a margin of 5 points. Each is the mean of CSP and
    analytic CSP, with LDA, the two settings in which section 6.3 compares the schemes.
  measure: OsM less one-versus-one, plus a margin of 5,
  sides: [OsM, one-versus-one]
  aside: >-
    The thesis claims a lead on eight classes. This weaker form, which four classes can test, is ours,
    so it is kept out of the count.
  published: 6.1
  source: >-
    The margin, plus the mean of those two settings' gains in Table 6.1 (0.1 and 0.3) and in Table
    6.2 (1.7 and 2.3).
  needs: *four

- claim: lindig-leon-osm-beats-ovo
  short: limb filters beat class pairs, on 8 classes
  main: true
  notebook: 10_multilabel
  section: "6.3"
  statement: >-
    On eight classes, with plain or analytic CSP and LDA, filters for each limb (OsM) beat filters
    for each pair of classes.
  function: osm_beats_ovo
  kind: comparison
  gaze: true
  test: >-
    OsM less one-versus-one on held-out runs, each as the mean of CSP and analytic CSP with LDA. On
    Weibo2014 there are six classes of imagery. Simulated feet have half the hands' effect, since
    the thesis finds them weaker (3.1.2).
  measure: OsM's gain over one-versus-one
  sides: [OsM, one-versus-one]
  published: 2.0
  source: >-
    The mean of 1.7 and 2.3 in Table 6.2. Section 6.3 makes the claim for these two settings; over
    all nine that the table has for both schemes, the mean is -3.8.
  needs: &feet >-
    two runs or more with the eight combinations of the two hands and the feet, or the seven of
    Weibo2014, on the thesis's 26 electrodes

- claim: lindig-leon-osm-beats-ova
  short: limb filters beat one-vs-all (8 classes)
  notebook: 10_multilabel
  section: "6.3"
  statement: >-
    On eight classes, with plain or analytic CSP and LDA, filters for each limb (OsM) beat filters
    for each class against the rest.
  function: osm_beats_ova
  kind: comparison
  gaze: true
  test: As for one-versus-one, with one-versus-all in its place.
  measure: OsM's gain over one-versus-all
  sides: [OsM, one-versus-all]
  published: 5.45
  source: >-
    The mean of 5.2 and 5.7 in Table 6.2. Section 6.3 makes the claim for these two settings; over
    all nine that the table has for both schemes, the mean is -0.6.
  needs: *feet

- claim: lindig-leon-oshm-beats-hm
  short: deciding limbs at once beats one by one
  notebook: 10_multilabel
  section: "7"
  statement: >-
    With plain or analytic CSP and LDA, deciding all limbs in one step (OsHM) beats deciding them one
    after another (HM).
  function: oshm_beats_hm
  kind: comparison
  gaze: true
  test: >-
    OsHM less the mean of HM's two orders, on the same trials and in the same two settings as OsM
    against one-versus-one.
  measure: OsHM's gain over HM
  sides: [OsHM, HM]
  published: 3.2
  source: >-
    The mean of 3.9 with CSP and 2.6 with analytic CSP, from Table 6.2. For HM from the left with
    CSP we take Table C.37's 42.99, the mean of its people, in place of Table 6.2's 37.9. Over all
    eight settings that the table has for both, the mean is 1.3.
  needs: *feet

- claim: lindig-leon-csp-improves-mdrm
  short: spatial filters help a Riemannian classifier
  main: true
  notebook: 10_multilabel
  section: "8.1"
  statement: Spatial filters (CSP) improve the classifier of the nearest mean covariance (MDRM).
  function: csp_improves_mdrm
  kind: comparison
  gaze: true
  test: >-
    CSP+MDRM less MDRM on held-out runs, averaged over the schemes for which the thesis prints both:
    OsM, HM in its two orders and, with the feet, OsHM; and one-versus-one and one-versus-all, which
    both meet the MDRM of all classes at once.
  measure: the gain from filtering first
  sides: [CSP+MDRM, MDRM]
  published: 3.3
  source: >-
    The mean of those schemes' eleven gains in Tables 6.1 and 6.2, and in appendices C.6 and C.7. The
    one cell that Table 6.1 lacks is from Table C.56.
  needs: *four

- claim: lindig-leon-lda-beats-mdrm
  short: CSP with LDA beats a Riemannian classifier
  notebook: 10_multilabel
  section: "8.1"
  statement: Spatial filters with a linear discriminant beat the nearest mean covariance (MDRM).
  function: lda_beats_mdrm
  kind: comparison
  gaze: true
  test: CSP with LDA less MDRM on held-out runs, averaged over the same schemes.
  measure: the gain of CSP and LDA over MDRM
  sides: [CSP with LDA, MDRM]
  aside: >-
    This follows from section 8.1 and the tables, but the thesis does not state it, so it is kept out
    of the count.
  published: 7.2
  source: >-
    The mean of those schemes' eleven gains in the same tables, with Table C.37's 42.99 for HM
    from the left on eight classes.
  needs: *four

- claim: lindig-leon-lda-beats-svms
  short: a linear discriminant beats SVMs
  notebook: 10_multilabel
  section: "8"
  statement: A linear discriminant (LDA) beats support vector machines on the same CSP features.
  function: lda_beats_svms
  kind: comparison
  gaze: true
  test: >-
    On CSP features of the four classes without the feet, as in the thesis, LDA less the mean of the
    linear, polynomial and RBF SVMs, averaged over the five schemes, on held-out runs. The SVMs are
    tuned within the training trials as in section 6.2.1: in four folds, with values from 0.01 to
    100 and degrees from 2 to 5. Standardising the SVMs' features is our choice.
  measure: LDA's gain over the three SVMs
  sides: [LDA, the SVMs]
  published: 5.7
  source: >-
    The same mean over the five rows of Table 6.1 that have a scheme and plain CSP. With its six
    rows of other features, which we do not test, the mean is 8.4.
  needs: >-
    recorded people, with two runs or pairs of runs that each hold the left hand, the right hand,
    both hands and rest, on the thesis's 26 electrodes

- claim: lindig-leon-decodes-live
  short: commands can be read as they arrive
  notebook: 11_robotic_arm
  section: D.2
  statement: Trained on earlier runs alone, the decoder reads commands as they arrive.
  function: decodes_live
  kind: decodes
  imagery_only: true
  gaze: true
  test: >-
    OsM with CSP and LDA after a causal filter. Each run from the second is decoded by a model of
    the runs before it. The effect is that accuracy less its score with labels shuffled within runs.
    The person had no feedback from this decoder, whereas the thesis's had. On PhysioNet the gain
    can come wholly from rest against imagery and left against right.
  measure: the replay's gain over shuffled labels
  sides: [the replay]
  source: >-
    The thesis has 78.5 and 84.75 on eight classes, for one of eleven people, chosen for the
    clearest patterns. That is no size for a mean over people who were not chosen.
  needs: *four

- claim: lindig-leon-steers-arm
  short: eight commands can steer a robotic arm
  notebook: 11_robotic_arm
  section: "8.1"
  statement: Eight decoded commands and three modes are enough to steer the arm to a pose.
  function: steers_arm
  kind: other
  imagery_only: true
  gaze: true
  test: >-
    A modelled user who sees the arm imagines the next command towards a pose that needs all three
    modes. Each imagery is answered by the decision for a random replayed trial of its class, so
    errors are independent, and an attempt ends on reaching the pose. The effect is the share of 40
    attempts that arrive within 200 commands, less that share when the decisions are shuffled among
    the trials.
  measure: the gain in attempts that arrive, over shuffled decisions,
  unit: "% of attempts"
  threshold: 50
  threshold_reason: An arm that reaches its pose in fewer than half of the attempts is of little use.
  beside:
    arrive: The percentage of attempts that arrive is {}.
  needs: >-
    two runs or more with all eight combinations of the two hands and the feet, on the thesis's 26
    electrodes
