aims:
  - Build a causal filter, which uses only the past.
  - Score a decoder as it would have done during the recording.
  - Guard a dangerous command, and measure the guard from both sides.
minutes: 45
after: [10_multilabel]
datasets: [physionet_mi]
mistakes:
  - exercise: my_causal_filter
    mistake: Pairing the past outputs with a[0], a[1] and so on, one place too early.
    right: a[1:] @ outputs
    wrong: a[:-1] @ outputs
  - exercise: my_causal_filter
    mistake: Remembering the input in place of the output.
    right: np.append(y, outputs[:-1])
    wrong: np.append(x, outputs[:-1])
  - exercise: my_guard
    mistake: Blocking the wrong switch, so that the first of a pair passes and the second does not.
    right: and not held
    wrong: and passed[-1:] == [switch]
  - exercise: my_guard
    mistake: Holding back every switch, so that the mode can never change.
    right: command == switch and not held
    wrong: command == switch
  - exercise: my_guard
    mistake: Letting any second switch through, however long ago the first was.
    right: and not held
    wrong: and passed.count("rest") == passed.count(switch)
