# These tests and thresholds are frozen. A claim whose test changes must say so in `changed`.
# docs/your-paper.md explains the fields.
#
# Our copy has chapters 2 to 4 only, and no abstract. So the main claims come from the chapters' own
# statements of their contributions and from their summaries (3.4 and 4.3). These name four methods.
# We take the three whose conclusions state a result (3.2.7, 3.3.6 and 4.2.2). That of the
# progressive filter (4.1.3) speaks only of its potential.
- claim: kalantar-gd-bci-decodes
  short: an electrode graph decodes imagery
  main: true
  notebook: 12_graph_reduction
  section: 3.2.6
  statement: The smooth patterns of a graph of electrodes (GD-BCI) decode motor imagery.
  function: gd_bci_decodes
  kind: decodes
  imagery_only: true
  test: >-
    Held-out accuracy of GD-BCI on the value-physical graph, less its accuracy with shuffled labels,
    at 8 to 30 Hz from 0.5 to 4 s. Each run is tested in turn, or on IVa the competition's test
    trials. Two values of each width and the thesis's two rules for the rank compete on the training
    trials. Section 2.5 tunes on training trials in general, and section 3.2.7 does not say where the
    widths were chosen. So a control chooses them on the test trials, as a mean over the two rules
    for the rank and less 50.
  measure: GD-BCI's lead over shuffled labels
  sides: [GD-BCI]
  beside: &on_test
    chosen on test: >-
      With the graph's widths chosen on the test trials, which the thesis does not report doing, it
      would be {}.
    chosen on test, shuffled: With shuffled labels that choice gives {}.
  gaze: true
  published: 33.7
  source: >-
    Table 3.3 gives the value-physical graph means of 82.98 and 84.35 under its two rules for the
    rank. Their mean is 83.7, and guessing gives 50.
  own: [bci3_iva]
  needs: >-
    recordings of two imagined movements in two runs or more, with cues 4 s apart or more, and at
    least four electrodes under their 10-05 names

- claim: kalantar-correlations-improve-the-graph
  short: correlations improve an electrode graph
  notebook: 12_graph_reduction
  section: 3.2.6
  statement: >-
    A graph built from distance and correlation decodes better than one from distance alone.
  function: correlations_help
  kind: comparison
  test: >-
    Held-out accuracy of GD-BCI on the value-physical graph less that on the physical graph. Both
    get the same trials, folds and classifier, and choose their widths and rank on the training
    trials. Each width has two values, which is a coarser search than the thesis's. A control chooses
    the widths on the test trials instead. There the graph with a second width has twice as many tries.
  measure: the gain from adding correlations to the graph
  sides: [with correlations, without]
  beside: *on_test
  gaze: true
  published: 2.0
  source: >-
    The means of Table 3.3 differ by 0.76 at the fixed rank and by 3.23 at a PRD of 2%, which
    average 2.0. The text speaks of almost 10%.
  own: [bci3_iva]
  needs: >-
    recordings of two movements in two runs or more, with cues 4 s apart or more, and at least four
    electrodes under their 10-05 names

- claim: kalantar-gd-bci-beats-reference-48
  short: the graph method beats an earlier paper
  notebook: 12_graph_reduction
  section: 3.2.6
  statement: The graph method GD-BCI beats the earlier method that the thesis cites as [48].
  function: beats_reference_48
  kind: comparison
  test: >-
    Accuracy of GD-BCI on the value-physical graph in five consecutive folds of all a person's
    trials, less the accuracy that Table 3.3 quotes for that person. All five quoted accuracies are
    whole numbers of trials out of 280, so they appear to come from cross-validation. The
    competition's split would leave GD-BCI as few as 28 training trials against them. We do not run
    the earlier method, and do not know its folds. We try two values of each width, and the thesis
    searched many.
  measure: GD-BCI's lead over the quoted accuracies
  sides: [GD-BCI, the earlier method]
  source: >-
    The thesis prints no gain. In Table 3.3 the value-physical graph averages 83.7 over its two
    rules for the rank, with the competition's training sizes, and [48] has 88.14. The opening of
    chapter 3 puts GD-BCI above the other methods, and section 3.2.6 does so for some of the people.
  own: [bci3_iva]
  needs: the signals of bci3_iva, the only data for which the earlier method's scores are quoted

- claim: kalantar-gd-bci-beats-reference-53
  short: the graph method beats a second earlier paper
  notebook: 12_graph_reduction
  section: 3.2.6
  statement: The graph method GD-BCI beats the earlier method that the thesis cites as [53].
  function: beats_reference_53
  kind: comparison
  test: >-
    Held-out accuracy of GD-BCI on the value-physical graph, on the competition's split of IVa, less
    the accuracy that Table 3.3 quotes for the same person. The quoted accuracies fit that split's
    numbers of test trials. We do not run the earlier method. We try two values of each width, and
    the thesis searched many.
  measure: GD-BCI's lead over the quoted accuracies
  sides: [GD-BCI, the earlier method]
  published: 5.7
  source: >-
    In Table 3.3 the value-physical graph averages 83.7 over its two rules for the rank, and [53]
    has 78.0.
  own: [bci3_iva]
  needs: the signals of bci3_iva, the only data for which the earlier method's scores are quoted

- claim: kalantar-gdr-beats-csp
  short: two scalp regions beat the whole cap
  main: true
  notebook: 12_graph_reduction
  section: 3.3.5
  statement: >-
    Spatial filters decode better from two chosen scalp regions (GDR) than from all electrodes.
  function: gdr_beats_csp
  kind: comparison
  test: >-
    Held-out accuracy of GDR + CSP less that of conventional CSP, as a mean over the thesis's four
    decoders: two or four filters, with LDA or QDA. Both sides get the same trials, and neither is
    regularised. The band and the window are those of section 3.2.6, and distances are in three
    dimensions. On IVa we use the thesis's training sizes (60, 100 and 200), taking each class's
    earliest trials. Elsewhere each run is tested in turn.
    On PhysioNet that leaves 30 trials to choose the regions by, half the
    thesis's fewest, and the whole cap has 64 electrodes to overfit with, not 118.
  measure: the gain from keeping two regions
  sides: [two regions, the whole cap]
  gaze: true
  published: 19.6
  source: >-
    The mean of the gaps between the averages of Tables 3.4 and 3.5. Nine of the twelve are legible
    in our copy: 14.42, 14.89, 12.09, 9.27, 20.75, 21.00, 27.44, 26.72 and 29.50. The three lost
    ones are of four filters with QDA, where GDR scores 71 to 81%.
  own: [bci3_iva]
  needs: >-
    recordings of two movements in two runs or more, with cues 4 s apart or more, and two named
    electrodes or more in each of three regions of the scalp

- claim: kalantar-gdr-finds-the-active-regions
  short: the method picks the active scalp regions
  notebook: 12_graph_reduction
  section: 3.3.3
  statement: GDR keeps the regions over the limbs' brain areas more often than a blind choice would.
  function: gdr_finds_active_regions
  kind: other
  test: >-
    Of the clusters that GDR keeps in the training parts of its comparison with CSP, the percentage
    that are the clusters of the two limbs (those of C4, C3 or Cz for left hand, right hand or
    feet), less the percentage that a blind choice would give. The thesis expects the regions to
    vary between people and names none, so the textbook's sites stand in for each person's own. On
    PhysioNet the choice rests on 30 trials, half the thesis's fewest.
  measure: >-
    the share of kept regions that lie over the limbs' usual areas, less a blind choice's share,
  unit: percentage points
  gaze: true
  threshold: 10
  threshold_reason: >-
    The thesis would move electrodes to the kept regions. That is hardly worth doing unless it puts
    one more region in ten over a limb's area than a blind choice does.
  source: The thesis gives no size, and does not list the clusters that were kept.
  own: [bci3_iva]
  needs: >-
    recordings of two of the classes left, right and feet in two runs or more, with cues 4 s apart
    or more, and two named electrodes or more in each of three regions, one of them over a limb's
    area

- claim: kalantar-retraining-helps
  short: retraining during use helps
  notebook: 13_progressive_trimming
  section: 4.1.2
  statement: A decoder retrained on two more batches of trials beats the first decoder.
  function: retraining_helps
  kind: comparison
  test: >-
    Accuracy of the third model less that of the first, both on all the trials after the third
    model's training trials. A session of 170 trials or more follows scenario 2: 90 against 130
    training trials, with four filters and QDA. A shorter one follows scenario 3, the thesis's own
    short session: 10 against 30 training trials, as a mean over the three decoders of Table 4.1.
    The thesis tests each model on other trials, which may be easier or harder. PhysioNet leaves 15
    test trials in a task, so one person's value is rough. Its three runs last two minutes each,
    which may be too short for the habituation that the thesis wants to follow.
  measure: the gain from two rounds of retraining
  sides: [the third model, the first]
  beside:
    positive control: The same further trials change tangent space + LR by {}.
  gaze: true
  published: 10.7
  source: >-
    The mean of the four printed gains of a third model over a first: 10 in scenario 2 (subject aa),
    and 14.67, 16 and 2 in Table 4.1 (a private recording). With still more trials, two of that
    table's three decoders fall again, as the thesis notes.
  own: [bci3_iva]
  needs: &session_needs >-
    40 trials or more of two movements, with both among the first ten, cues 3.5 s apart or more, and
    at least four electrodes

- claim: kalantar-progressive-filter-helps
  short: switching to a better decoder in use helps
  notebook: 13_progressive_trimming
  section: 4.1.3
  statement: >-
    Switching to a retrained decoder whenever it proves better improves the later decisions.
  function: progressive_filter_helps
  kind: comparison
  test: >-
    Accuracy of the active filter, which a new model replaces after winning a batch, less that of
    the first model left alone. The sizes and decoders are those of the claim on retraining, and
    each trial is decided before its label is known. Only the trials after the second batch count,
    since until then the two are the same model. PhysioNet's 45 trials allow two hand-overs at most,
    each judged on ten trials, and leave 15 to score. So this tests the start of a session, and not
    a long one.
  measure: the gain over a decoder that is left alone
  sides: [the active filter, the first model]
  beside:
    at once: When every new model takes over at once, as in the thesis's run on IVa, the gain is {}.
  gaze: true
  source: The thesis gives no size, since it does not score both on the same trials.
  own: [bci3_iva]
  needs: *session_needs

- claim: kalantar-trimming-helps
  short: cutting off a trial's start helps
  main: true
  notebook: 13_progressive_trimming
  section: 4.2.1
  statement: Cutting off the start of each trial, at a time chosen for each person, raises accuracy.
  function: trimming_helps
  kind: comparison
  test: >-
    Held-out accuracy of two CSP filters and LDA on trimmed trials, less that on the whole 3.5 s, at
    7 to 30 Hz. On IVa we use the thesis's training sizes (168 and 196), taking each class's earliest
    trials. Elsewhere each run is tested in turn.
    The start is the best of 0, 0.1, ... 1 s in folds of the training trials. We
    depart from Algorithm 3 there, since with few trials its training accuracy can be 100% at every
    start, and it then cannot choose. Trimming can help only where a trial's start says little about
    the class. PhysioNet's cue appears on the side of the hand, so the response to seeing it may
    tell the class before any imagery does. That works against trimming, and a result there says
    little about a cue in the middle of the screen.
  measure: the gain from trimming
  sides: [trimmed trials, whole trials]
  beside:
    algorithm 3: With the start chosen by training accuracy, as in Algorithm 3, and ties broken by
      our own rule, the gain is {}.
    start alone: >-
      Trimming presumes that a trial's start says little about the class. Here the first half second
      alone leads its shuffled labels by {}.
  gaze: true
  published: 14
  source: >-
    The mean of the four gaps between the averages of Table 4.2: 24 and 12 with 168 training trials,
    and 10 and 10 with 196, for LDA and the SVM. We test LDA alone, whose gaps average 17.
  own: [bci3_iva]
  needs: >-
    recordings of two movements in two runs or more, with cues 3.5 s apart or more, and at least
    four electrodes
