aims:
  - Retrain a decoder as trials arrive, with each decision made before its label is seen.
  - Choose where to start each trial, and say why a training accuracy is a poor guide to that.
minutes: 45
after: [00_start_here]
datasets: [physionet_mi]
mistakes:
  - exercise: my_session
    mistake: Training on the batch that is about to be decided.
    right: fit(C[:now], y[:now])
    wrong: "fit(C[: now + batch], y[: now + batch])"
  - exercise: my_session
    mistake: Training on the first trials every time, so that nothing new is learnt.
    right: fit(C[:now], y[:now])
    wrong: fit(C[:n_first], y[:n_first])
  - exercise: my_session
    mistake: Giving the true labels as the decisions.
    right: "model.predict(C[now : now + batch])"
    wrong: "y[now : now + batch]"
  - exercise: my_start
    mistake: Not trimming at all, so that every start scores the same.
    right: "X[:, :, start:]"
    wrong: X
  - exercise: my_start
    mistake: Returning the best start's position in the list, and not the start.
    right: starts[np.argmax(accuracies)]
    wrong: np.argmax(accuracies)
  - exercise: my_start
    mistake: Taking the latest of equally good starts.
    right: starts[np.argmax(accuracies)]
    wrong: max(zip(accuracies, starts))[1]
