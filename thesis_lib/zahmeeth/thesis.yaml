# docs/adding-a-chapter.md explains the fields.
key: zahmeeth_2009
title: Zahmeeth (2009)

summary: >-
  Claims that a new mental task, imagining an arrow that hits a square, is easier to decode
  than imagined movement, and searches for each person's best electrodes and classifier. The new task
  cannot be tested without the thesis's private recordings. In ten people of PhysioNet the search tells
  imagined movement from rest, by less than published, and was not found to tell left from right.
summary_rests_on:
  untestable:
    - zahmeeth-hit-series-beats-imagery
  smaller:
    - zahmeeth-imagery-differs-from-rest
  not_supported:
    - zahmeeth-left-differs-from-right

headlines:
  - title: best of a search, left-right
    notebook: 14_mental_tasks
    dataset: physionet_mi
    keys: { table: "", method: workbench search, subject: mean, contrast: left-right, variant: "" }
    # Ours is each person's best of all classifiers. The thesis's are 75, 80 and 82, and its
    # kNN rows span just that range.
    published: { table: "6.9", method: knn }
