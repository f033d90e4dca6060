"""Sherwood's lessons reach their conclusions."""

from lessons import work_through


def test_band_energies_and_code_words_decode_four_tasks():
    lab = work_through("07_wavelets_ensembles")
    assert lab.by_energies.p_value <= 0.05 and lab.by_energies.ci_low > lab.by_energies.shuffled
    assert lab.by_energies.value > lab.by_coefficients.value
    assert lab.opposed == 1


def test_accuracy_hides_a_one_sided_detector_and_weights_mend_more_than_q():
    lab = work_through("08_q_factor_wrapper")
    assert (lab.on_noise == lab.is_left).mean() > 0.65 and lab.on_noise[lab.is_left].mean() < 0.2
    by_accuracy, by_q, weighted = lab.imbalance
    assert weighted < by_accuracy / 2 and by_q - weighted > abs(by_accuracy - by_q)
