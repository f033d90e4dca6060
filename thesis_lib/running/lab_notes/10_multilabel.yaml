aims:
  - Explain what common spatial patterns (CSP) do, and compute them from two covariances.
  - Decode combined imagery with one classifier for each limb.
  - Show that CSP leaks if it sees the test trials.
minutes: 60
after: [00_start_here]
datasets: [physionet_mi]
mistakes:
  - exercise: my_csp
    mistake: Using one class alone, which finds its loudest source and not what sets it apart.
    right: eigh(A, A + B)
    wrong: eigh(A)
  - exercise: my_csp
    mistake: Taking the other class's share, which swaps the two filters.
    right: eigh(A, A + B)
    wrong: eigh(B, A + B)
  - exercise: my_csp
    mistake: Taking a row of the eigenvectors, where the filters are the columns.
    right: vectors[:, 0]
    wrong: vectors[0]
  - exercise: limb_by_limb
    mistake: Counting a limb only where it is imagined alone, and not in combinations.
    right: labels = Y_train[:, k]
    wrong: labels = Y_train[:, k] * (Y_train.sum(axis=1) == 1)
  - exercise: limb_by_limb
    mistake: Predicting the training trials.
    right: predict(C_test)
    wrong: predict(C_train)
