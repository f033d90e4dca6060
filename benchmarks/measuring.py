"""Timing two ways to the same answer, in turns."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import Any

_ENOUGH_SECONDS = 10
_MOST_ROUNDS = 9


@dataclass(frozen=True)
class Race:
    """``agree`` gets both answers and raises if they differ."""

    work: str
    peer_name: str
    ours: Callable[[], Any]
    peer: Callable[[], Any]
    agree: Callable[[Any, Any], None]


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    answer = work()
    return time.process_time() - start, answer


def _peak_megabytes(work: Callable[[], Any]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def beside_the_peer(race: Race) -> list[str]:
    """Medians over several rounds, fewer once they have taken long enough."""
    our_peak = _peak_megabytes(race.ours)  # also warms up
    rounds: list[tuple[float, float]] = []
    while len(rounds) < _MOST_ROUNDS and sum(map(sum, rounds)) < _ENOUGH_SECONDS:
        (ours, our_answer), (peer, peer_answer) = _timed(race.ours), _timed(race.peer)
        race.agree(our_answer, peer_answer)
        rounds.append((ours, peer))
    # Tracing slows a peer that allocates much several times over.
    peer_peak = f"{_peak_megabytes(race.peer):.3g}" if peer < _ENOUGH_SECONDS else "–"
    ours, peer = map(median, zip(*rounds, strict=True))
    ratio = median(theirs / mine for mine, theirs in rounds)
    timings = [f"{ours:.3g} / {peer:.3g}", f"{ratio:.1f}×"]
    return [race.work, race.peer_name, *timings, f"{our_peak:.3g} / {peer_peak}", str(len(rounds))]


def growth(small: Race, large: Race) -> list[str]:
    """By what factors our time and memory grow from one size to the other."""
    peaks = [_peak_megabytes(race.ours) for race in (small, large)]
    seconds = [median(_timed(small.ours)[0] for _ in range(3)), _timed(large.ours)[0]]
    factors = [f"{after / before:.1f}×" for before, after in (seconds, peaks)]
    return [large.work, f"{seconds[1]:.3g}", factors[0], f"{peaks[1]:.3g}", factors[1]]
