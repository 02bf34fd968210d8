"""The transitions that this process has prepared, kept for the moments and frames that follow."""

from collections import OrderedDict
from threading import RLock
from typing import Any

from ifsrender.morphing.flames import is_flame
from ifsrender.morphing.transition import Transition
from ifsrender.scene.loader import key_scene
from ifsrender.scene.model import Scene

_MOST_KEPT = 32


def _first_flame(scene: Scene) -> Scene | None:
    assert scene.animate
    own = (n for n, key in enumerate(scene.animate.keys) if not n or key.scene)
    return next(filter(is_flame, (key_scene(scene, n, {}) for n in own)), None)


class _Prepared:
    """The latest animation's transitions. It is known by its data, as a worker gets copies."""

    def __init__(self) -> None:
        self._lock = RLock()
        self._of: tuple[Any, ...] = ()
        self._flame: Scene | None = None
        self._transitions: OrderedDict[int, Transition] = OrderedDict()

    def transition(self, scene: Scene, number: int) -> Transition:
        document = scene._document
        with self._lock:
            identity = document.name, document.data, document.positions, scene.animate
            if identity != self._of:
                self._flame = _first_flame(scene)
                self._transitions.clear()
            self._of = identity
            if number not in self._transitions:
                self._transitions[number] = Transition(scene, number, self._flame)
            self._transitions.move_to_end(number)
            if len(self._transitions) > _MOST_KEPT:
                self._transitions.popitem(last=False)
            return self._transitions[number]


_prepared = _Prepared()


def blend_at(scene: Scene, moment: float, entry: str) -> Scene:
    """The still of an animation whose keys have scenes, or spin. Messages call it `entry`."""
    assert scene.animate
    number, elapsed = scene.animate.between_keys(moment)
    if len(scene.animate.keys) == 1:
        return key_scene(scene, 0, scene.animate.params_at(moment, scene.own_values))
    if number == len(scene.animate.keys) - 1:
        number, elapsed = number - 1, 1.0
    return _prepared.transition(scene, number).still(elapsed, entry)


def check_blends(scene: Scene) -> None:
    """Raise `SceneError` now, and not after many frames, if two of the keys cannot be blended."""
    assert scene.animate
    numbers, keys = scene.animate.numbers, scene.animate.keys
    if len(keys) < len(numbers):  # or no frame need lie between two
        for number in range(len(keys) - 1):
            _prepared.transition(scene, number).check()
