"""The lessons that belong to no thesis reach their conclusions."""

from lessons import work_through


def test_only_held_out_runs_tell_imagery_from_none():
    tested = work_through("00_start_here").tested
    leak = tested["no imagery", "random windows"]
    assert leak.value > 85 and leak.shuffled > 85 and leak.p_value > 0.05
    assert tested["no imagery", "held-out runs"].p_value > 0.05
    assert tested["imagery", "held-out runs"].p_value <= 0.05
