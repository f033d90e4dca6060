"""Eight mental states steer fourteen movements of an arm (Lindig-León 2017, appendix D)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import accumulate, cycle, groupby
from typing import ClassVar, NamedTuple, Self

MODES = ("arm", "wrist", "fingers")
REST, SWITCH = "rest", "left+feet+right"
# Each joint's travel, in steps from where it starts. The thesis gives no figures for these.
LIMITS = dict.fromkeys(("x", "y", "z", "yaw", "roll", "pitch"), (-4, 4)) | {"grip": (0, 3)}


class Movement(NamedTuple):
    """One step of one joint."""

    name: str
    joint: str
    step: int


MOVEMENTS = {
    ("arm", "left"): Movement("move left", "x", -1),
    ("arm", "right"): Movement("move right", "x", +1),
    ("arm", "feet"): Movement("move down", "z", -1),
    ("arm", "left+right"): Movement("move up", "z", +1),
    ("arm", "left+feet"): Movement("move back", "y", -1),
    ("arm", "feet+right"): Movement("move forward", "y", +1),
    ("wrist", "left"): Movement("turn left", "yaw", -1),
    ("wrist", "right"): Movement("turn right", "yaw", +1),
    ("wrist", "feet"): Movement("tilt down", "pitch", -1),
    ("wrist", "left+right"): Movement("tilt up", "pitch", +1),
    ("wrist", "left+feet"): Movement("roll left", "roll", -1),
    ("wrist", "feet+right"): Movement("roll right", "roll", +1),
    ("fingers", "left"): Movement("close", "grip", +1),
    ("fingers", "right"): Movement("open", "grip", -1),
}
COMMANDS = (REST, *dict.fromkeys(command for _, command in MOVEMENTS), SWITCH)


@dataclass(frozen=True)
class Arm:
    """The controller's mode and each joint's position, in steps."""

    MODES: ClassVar[tuple[str, ...]] = MODES
    COMMANDS: ClassVar[tuple[str, ...]] = COMMANDS
    SWITCH: ClassVar[str] = SWITCH
    LIMITS: ClassVar[dict[str, tuple[int, int]]] = LIMITS

    mode: str = MODES[0]
    x: int = 0
    y: int = 0
    z: int = 0
    yaw: int = 0
    roll: int = 0
    pitch: int = 0
    grip: int = 0

    def after(self, command: str) -> Self:
        """The arm after one command. A movement beyond a joint's limit is not made."""
        if command not in COMMANDS:
            raise ValueError(f"There is no command {command!r}. Choose from {COMMANDS}.")
        if command == SWITCH:
            return replace(self, mode=MODES[(MODES.index(self.mode) + 1) % len(MODES)])
        if (movement := MOVEMENTS.get((self.mode, command))) is None:
            return self
        low, high = LIMITS[movement.joint]
        position = getattr(self, movement.joint) + movement.step
        return replace(self, **{movement.joint: position}) if low <= position <= high else self

    def action(self, command: str) -> str:
        """What the command would do now, in words."""
        moved = self.after(command)
        if command == SWITCH:
            return f"switch to {moved.mode}"
        if (movement := MOVEMENTS.get((self.mode, command))) is None:
            return "nothing"
        return f"{movement.name} (at its limit)" if moved == self else movement.name


def drive(commands: Iterable[str]) -> list[Arm]:
    """The arm at the start, and after each command."""
    return list(accumulate(commands, Arm.after, initial=Arm()))


def confirmed(commands: Iterable[str], switch: str = SWITCH) -> list[str]:
    """Our guard: a switch passes only as the second of two in a row, and otherwise becomes rest.

    A switch that passes uses up the pair, so a third in a row waits for a fourth.
    """
    passed: list[str] = []
    for command, repeats in groupby(commands):
        turns = cycle([REST, switch] if command == switch else [command])
        passed += (next(turns) for _ in repeats)
    return passed


def next_command(arm: Arm, goal: Arm) -> str:
    """What a user who watches the arm would imagine next; rest once every joint is at its goal."""
    needed = [
        (mode, command)
        for (mode, command), (_, joint, step) in MOVEMENTS.items()
        if step * (getattr(goal, joint) - getattr(arm, joint)) > 0
    ]
    in_this_mode = (command for mode, command in needed if mode == arm.mode)
    return next(in_this_mode, SWITCH) if needed else REST
