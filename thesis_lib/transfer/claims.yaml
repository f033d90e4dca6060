# These tests and thresholds are frozen. A claim whose test changes must say so in `changed`.
# Our own claim, which meets the same rule as the theses'. docs/your-paper.md explains the fields.
- claim: transfer-beats-calibrated
  short: it beats a briefly calibrated decoder
  main: true
  notebook: 17_transfer
  section: ""
  statement: >-
    With none of a person's labels, our transfer decoder beats tangent space + LR trained on that
    person's own labelled trials.
  function: beats_calibrated
  test: >-
    Left against right hand, on the first 3 s of each trial, with each run held out in turn. The
    decoder has its default settings, which were fixed before this test. It learns from the imagined
    runs of the pilot's people, less the person, and sees the person's other runs without their
    labels. Tangent space + LR gets those runs with their labels: on PhysioNet 30 trials, with its
    default settings and none of the decoder's other steps. The decoder's recipe was chosen on the
    pilot's own scores, with the imagined runs of subjects 11 to 23 in view, and those of subject 42
    may have been seen. So none of those can confirm it, while those people's executed runs can.
  measure: the transfer decoder's lead in held-out accuracy
  sides: [the transfer decoder, tangent space + LR]
  beside:
    with labels: Given the person's labels too, it leads by {}.
    motor, late: On the motor electrodes alone and from 0.5 s, which leaves out most of the response
      to seeing the cue, the transfer decoder's lead is {}.
  gaze: true
  seen:
    imagined: [11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 42]
  needs: >-
    recordings of the left and the right hand in two runs or more, with named electrodes, and the
    first ten people of physionet_mi to learn from
