# docs/adding-a-chapter.md explains the fields.
- claim: kalantar-gd-bci-decodes
  short: the graph method decodes imagery
  notebook: 12_graph_reduction
  section: 3.2.6
  statement: The smooth patterns of a graph of electrodes (GD-BCI) decode motor imagery.
  test: >-
    Held-out accuracy of GD-BCI on the value-physical graph, less its accuracy with shuffled labels.
    Each run is tested in turn, or on IVa the competition's test trials. The interval is over people.
  measure: GD-BCI's lead over shuffled labels
  published: 34.4
  source: Table 3.3 gives a mean of 84.35 at a PRD of 2%, and guessing gives 50.
  own: [bci3_iva]

- claim: kalantar-correlations-improve-the-graph
  short: correlations improve the graph
  notebook: 12_graph_reduction
  section: 3.2.6
  statement: A graph built from distance and correlation decodes better than one from distance alone.
  test: >-
    Held-out accuracy of GD-BCI on the value-physical graph less that on the physical graph, each
    with its widths and rank chosen on the training trials. Paired, with an interval over people.
  measure: the gain from adding correlations to the graph
  published: 3.2
  source: >-
    Table 3.3 gives means of 84.35 and 81.12 at a PRD of 2%, and a gap of 0.8 at the fixed rank.
    The text speaks of almost 10%. We take the larger gap of the table.
  own: [bci3_iva]

- claim: kalantar-gd-bci-beats-reference-48
  short: the graph beats one earlier method
  notebook: 12_graph_reduction
  section: 3.2.6
  statement: The graph method GD-BCI beats the earlier method that the thesis cites as [48].
  test: >-
    Held-out accuracy of GD-BCI on the value-physical graph, on the competition's split of IVa, less
    the accuracy that Table 3.3 quotes for the same person. The interval is over people.
  measure: GD-BCI's lead over the quoted accuracies
  source: The text gives no size. In Table 3.3 GD-BCI's best mean is 84.35, and that of [48] is 88.14.
  own: [bci3_iva]
  needs: the signals of bci3_iva, the only data for which the earlier method's scores are quoted

- claim: kalantar-gd-bci-beats-reference-53
  short: the graph beats a second earlier method
  notebook: 12_graph_reduction
  section: 3.2.6
  statement: The graph method GD-BCI beats the earlier method that the thesis cites as [53].
  test: >-
    Held-out accuracy of GD-BCI on the value-physical graph, on the competition's split of IVa, less
    the accuracy that Table 3.3 quotes for the same person. The interval is over people.
  measure: GD-BCI's lead over the quoted accuracies
  published: 6.4
  source: Table 3.3 gives means of 84.35 and 78.0.
  own: [bci3_iva]
  needs: the signals of bci3_iva, the only data for which the earlier method's scores are quoted

- claim: kalantar-gdr-beats-csp
  short: two scalp regions beat the whole cap
  notebook: 12_graph_reduction
  section: 3.3.5
  statement: Spatial filters decode better from two chosen scalp regions (GDR) than from all electrodes.
  test: >-
    Held-out accuracy of GDR + CSP less that of conventional CSP, both with four filters and LDA.
    Paired, with an interval over people.
  measure: the gain from keeping two regions
  published: 29.5
  source: Table 3.5 gives means of 80.25 and 50.75, with four filters, LDA and 200 training trials.
  own: [bci3_iva]

- claim: kalantar-gdr-finds-the-active-regions
  short: the two kept regions are the active ones
  notebook: 12_graph_reduction
  section: 3.3.3
  statement: The two scalp regions that GDR keeps are those over the brain areas at work.
  test: >-
    Of the clusters that GDR keeps in the training parts of the held-out folds, the percentage that
    are the clusters of the two imagined limbs (those of C4, C3 or Cz for left hand, right hand or
    feet), less the percentage that a blind choice would give. The interval is over people.
  measure: the share of kept regions that lie over the imagined limbs' areas, less a blind choice's share,
  unit: percentage points
  source: The thesis gives no size, and does not list the clusters that were kept.
  own: [bci3_iva]

- claim: kalantar-retraining-helps
  short: retraining during use helps
  notebook: 13_progressive_trimming
  section: 4.1.2
  statement: A decoder retrained on two more batches of trials beats the first decoder.
  test: >-
    Accuracy of scenario 2's third model, trained on the first M + 2L trials, less that of its first
    model, trained on the first M. Both have four CSP filters and QDA, and are tested on the same
    trials, all those after the first M + 2L. Paired, with an interval over people.
  measure: the gain from two rounds of retraining
  published: 10
  source: >-
    In scenario 2 subject aa scores 55 with the first model and 65 with the third, on 20 and 40 test
    trials that do not overlap.
  own: [bci3_iva]

- claim: kalantar-progressive-filter-helps
  short: switching to a better decoder helps
  notebook: 13_progressive_trimming
  section: 4.1.3
  statement: Switching to a retrained decoder whenever it proves better improves a whole session.
  test: >-
    Accuracy of the active filter, which a new model replaces after winning a batch, less that of
    the first model left alone. Both have four CSP filters and QDA, and decide every trial after the
    first M before its label is known. Paired, with an interval over people.
  measure: the gain over a decoder that is left alone
  source: The thesis gives no size, since it does not score a decoder that is left alone.
  own: [bci3_iva]

- claim: kalantar-trimming-helps
  short: cutting off a trial's start helps
  notebook: 13_progressive_trimming
  section: 4.2.1
  statement: Cutting off the start of each trial, at a time chosen for each person, raises accuracy.
  test: >-
    Held-out accuracy of two CSP filters and LDA on trimmed trials, less that on whole trials. The
    start is the best of 0, 0.1, ... 1 s in folds of the training trials, since the accuracy on the
    fitted trials themselves can be 100% at every start. Paired, with an interval over people.
  measure: the gain from trimming
  published: 24
  source: Table 4.2 gives means of 80 and 56 with LDA and 168 training trials. With 196 the gap is 10.
  own: [bci3_iva]
