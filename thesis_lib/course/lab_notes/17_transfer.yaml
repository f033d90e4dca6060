aims:
  - Show why a decoder that was trained on others fails on a new person.
  - Recentre each person, with none of their labels.
  - Double the training set with mirror images.
minutes: 45
after: [00_start_here, 15_leaderboard]
datasets: [physionet_mi]
mistakes:
  - exercise: my_recentring
    mistake: Taking the mean from the trials under test, which a working decoder does not have yet.
    right: mean_riemann(calibration)
    wrong: mean_riemann(matrices)
  - exercise: my_recentring
    mistake: Using the ordinary mean, which one loud trial dominates.
    right: mean_riemann(calibration)
    wrong: calibration.mean(axis=0)
  - exercise: my_recentring
    mistake: Multiplying entry by entry, and not as matrices.
    right: whitening @ matrices @ whitening
    wrong: whitening * matrices * whitening
  - exercise: my_mirror
    mistake: Swapping the rows but not the columns.
    right: "[:, :, swapped]"
    wrong: ""
  - exercise: my_mirror
    mistake: Keeping the label, although the mirror image of a left hand is a right hand.
    right: "~is_right"
    wrong: is_right
