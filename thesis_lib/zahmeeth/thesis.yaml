# docs/your-paper.md explains the fields.
key: zahmeeth_2009
title: Zahmeeth (2009)

summary: >-
  Claims that a new mental task, imagining an arrow that hits a square, is easier to decode than
  imagined movement, and searches for each person's best electrodes and classifier. We have no
  recordings of the new task, so that claim stays open. In 26 people of PhysioNet, without the slow
  signal of the eyes, the search tells imagined movement from rest, and band power beats the
  thesis's other kinds of feature. On these data, keeping the best score on the test trials, as the
  thesis does, gives over half of its lead over guessing with shuffled labels too.
summary_rests_on:
  supported:
    - zahmeeth-imagery-differs-from-rest
    - zahmeeth-one-setting-serves-all-pairs
    - zahmeeth-band-power-beats-pca
    - zahmeeth-band-power-beats-downsampling
  untestable:
    - zahmeeth-hit-series-beats-imagery

headlines:
  - title: best of a search, left-right
    notebook: 14_mental_tasks
    dataset: physionet_mi
    keys: { table: "", method: workbench search, subject: mean, contrast: left-right, variant: "" }
    # Ours is each person's best of all classifiers. The thesis's are 75, 80 and 82, and its
    # kNN rows span just that range.
    published: { table: "6.9", method: knn }
