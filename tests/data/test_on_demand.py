import pickle
import weakref

import numpy as np
import pytest

from thesis_lib.data.on_demand import OnDemand


def test_memory_does_not_grow_with_the_people():
    people, seen = OnDemand(np.ones, range(1, 110), keep=3), []
    for subject, signal in people.items():
        assert len(signal) == subject
        seen.append(weakref.ref(signal))
    del signal
    assert len(seen) == 109 and [len(one()) for one in seen if one() is not None] == [1, 2, 3]
    assert people[2] is seen[1]()
    with pytest.raises(KeyError):
        people[110]


def test_recordings_are_not_sent_to_workers():
    people = OnDemand(np.ones, [100_000])
    signal, sent = people[100_000], pickle.dumps(people)
    assert len(sent) < 1000 and np.array_equal(pickle.loads(sent)[100_000], signal)
