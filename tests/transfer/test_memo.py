import numpy as np
import pytest

from thesis_lib.transfer.memo import remembered


def counted(megabytes):
    calls = []

    @remembered(megabytes)
    def scaled(values, factor=1):
        calls.append(factor)
        return values * factor

    return scaled, calls


def test_equal_values_are_computed_once_and_nobody_can_change_the_answer():
    scaled, calls = counted(1)
    scaled(np.arange(6.0).reshape(2, 3), 2)[:] = 0
    assert scaled(np.arange(6.0).reshape(2, 3).copy("F"), 2).sum() == 30
    assert calls == [2]


def test_other_values_shapes_types_and_settings_are_computed_anew():
    scaled, calls = counted(1)
    values = np.zeros(4)
    for one in (values, values.reshape(2, 2), values.view(np.int64)):
        scaled(one)
    scaled(values, factor=3)
    values[0] = 1
    assert scaled(values, factor=3)[0] == 3 and len(calls) == 5


def test_the_longest_unused_result_goes_when_the_budget_is_spent():
    scaled, calls = counted(2)
    for factor in (1, 2, 1, 3, 1, 2):
        scaled(np.ones(100_000), factor)
    assert calls == [1, 2, 3, 2]
    assert scaled(np.ones(300_000)).sum() == 300_000  # larger than the whole budget


def test_objects_are_refused_since_their_addresses_say_nothing():
    with pytest.raises(TypeError, match="Only numbers"):
        counted(1)[0](np.array([{}]))
