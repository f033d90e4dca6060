# docs/adding-a-chapter.md explains the fields.
key: zahmeeth_2009
title: Zahmeeth (2009)

headlines:
  - title: best of a search, left-right
    notebook: 14_mental_tasks
    dataset: physionet_mi
    keys: { table: "", method: workbench search, subject: mean, contrast: left-right, variant: "" }
    # Ours is each person's best of all classifiers. The thesis's are 75, 80 and 82, and its
    # kNN rows span just that range.
    published: { table: "6.9", method: knn }
