aims:
  - Turn a signal into band powers.
  - Decide a trial by a vote of its nearest neighbours.
  - Say what the best of many tries is worth, and score a search by nested cross-validation.
minutes: 60
after: [00_start_here]
datasets: [physionet_mi]
mistakes:
  - exercise: my_band_power
    mistake: Summing magnitudes, which are amplitudes and not powers.
    right: np.abs(np.fft.rfft(signal)) ** 2
    wrong: np.abs(np.fft.rfft(signal))
  - exercise: my_band_power
    mistake: Taking the whole Fourier transform, whose second half mirrors the first.
    right: np.fft.rfft
    wrong: np.fft.fft
  - exercise: my_band_power
    mistake: Averaging a band's powers where they should be added.
    right: .sum()
    wrong: .mean()
  - exercise: my_vote
    mistake: Letting the farthest rows vote.
    right: "[:k]"
    wrong: "[-k:]"
  - exercise: my_vote
    mistake: Adding absolute differences, which gives another distance than the straight line.
    right: np.sqrt(((known - row) ** 2).sum(axis=1))
    wrong: np.abs(known - row).sum(axis=1)
  - exercise: my_vote
    mistake: Asking the nearest row alone, whatever k is.
    right: names[np.argmax(votes)]
    wrong: voters[0]
  - exercise: honest_score
    mistake: Choosing by the test run, which is the very fault that the exercise cures.
    right: validated.argmax(axis=0)
    wrong: tested.argmax(axis=0)
  - exercise: honest_score
    mistake: Choosing one winner for all runs, so that each run has a say in its own choice.
    right: validated.argmax(axis=0)
    wrong: "[validated.sum(axis=1).argmax()] * validated.shape[1]"
