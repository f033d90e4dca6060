aims:
  - Compute skewness and kurtosis, and say what they notice.
  - Test the gain of one method over another against the gain that shuffled labels get.
minutes: 35
after: [00_start_here, 03_cc_lr]
datasets: [physionet_mi]
mistakes:
  - exercise: my_shape
    mistake: Dividing by the variance, and not by the standard deviation.
    right: values.std()
    wrong: values.var()
  - exercise: my_shape
    mistake: Subtracting 3 from the kurtosis, as SciPy does by default.
    right: np.mean(z**4)
    wrong: np.mean(z**4) - 3
  - exercise: my_gain_test
    mistake: Taking the old method's chance level to be 50, and not its score in the same shuffle.
    right: new.null - old.null
    wrong: new.null - 50
  - exercise: my_gain_test
    mistake: Counting the shuffles that gain anything, and not those that gain as much.
    right: gains >= gain
    wrong: gains >= 0
