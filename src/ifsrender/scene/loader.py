"""A `Document` to a `Scene`, and a loaded scene to others: with other keys, params or view."""

import ast
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ifsrender.documents.document import Document
from ifsrender.documents.limits import check_counts
from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.notation import expressions
from ifsrender.notation.expressions import parse
from ifsrender.notation.validation import Context, describe, problems_of
from ifsrender.scene.each import expand
from ifsrender.scene.misplaced_keys import with_right_levels
from ifsrender.scene.model import Scene, View
from ifsrender.scene.morph import key_document
from ifsrender.scene.overrides import override_keys, override_params
from ifsrender.scene.params import Param, value_in
from ifsrender.scene.provenance import is_overridden, warn, warnings_of

_ANGLE_KEYS = ("rotate", "orbit")
_GIVING_RADIANS = {"asin", "acos", "atan", "atan2", "arg", "rad"}  # functions, in an expression
_KEEPING_UNITS = {"abs", "min", "max"}

_STAND_IN = 0.5  # for a faulty param, so that its uses are not reported as unknown names


# Noticing an angle that is written in radians, where degrees are wanted.


def _angle_warnings(data: dict[str, Any]) -> Iterator[Problem]:
    """A warning for each angle that seems to be in radians. The data need not be valid."""
    sections = {key: value for key, value in data.items() if isinstance(value, dict)}
    params = sections.get("params", {})
    animate = sections.get("animate", {})
    powers = {"pi": 1}
    for name, raw in params.items():
        course = _course(animate, name) or [value_in(raw)]
        powers[name] = max(_power_in(each, powers) for each in course)
    for path, text in _angles(data, ()):
        if _power_in(text, powers) > 0:
            message = f"is in degrees, and {describe(text)} looks like radians; write deg({text})"
            yield Problem(path, message)


def _course(animate: dict[str, Any], name: str) -> list[Any]:
    """The values that an animation gives a param, as they are written."""
    if animate.get("param") == name:
        return [animate.get("from"), animate.get("to")]
    keys = animate["keys"] if isinstance(animate.get("keys"), list) else []
    given = (key.get("params") for key in keys if isinstance(key, dict))
    return [each[name] for each in given if isinstance(each, dict) and name in each]


def _angles(data: Any, path: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    """The path and text of every angle under `data`."""
    items = data.items() if isinstance(data, dict) else enumerate(data)
    for key, value in items:
        if isinstance(value, dict | list):
            if key not in ("params", "palette"):
                yield from _angles(value, (*path, key))
        elif (
            isinstance(value, str)
            and (path[-1] if path and isinstance(key, int) else key) in _ANGLE_KEYS
        ):
            yield (*path, key), value


def angles_of(scene: Scene) -> list[str]:
    """The text of every angle that the scene has written."""
    return [text for _, text in _angles(scene._document.data, ())]


def _power_in(raw: Any, powers: Mapping[str, int]) -> int:
    """The power of radians in an expression's unit: 1 for pi/4, and 0 for atan(2)*180/pi."""
    if not (isinstance(raw, str) and any(map(str.isalpha, raw))):
        return 0

    def power(node: ast.expr) -> int:
        match node:
            case ast.Name(placeholder):
                return powers.get(str(operands[placeholder]), 0)
            case ast.UnaryOp(_, argument):
                return power(argument)
            case ast.BinOp(left, ast.Mult(), right):
                return power(left) + power(right)
            case ast.BinOp(left, ast.Div(), right):
                return power(left) - power(right)
            case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mod(), right):
                return max(power(left), power(right))
            case ast.Call(ast.Name(placeholder), arguments):
                if operands[placeholder] in _KEEPING_UNITS:
                    return max(map(power, arguments), default=0)
                return int(operands[placeholder] in _GIVING_RADIANS)
        return 0

    try:
        tree, operands = parse(raw)
        return power(tree)
    except (SyntaxError, RecursionError):  # text, or a number in a spelling of Python's own
        return 0


# Validating a document.


def load_document(
    document: Document, overrides: Mapping[str, Any], params: Mapping[str, Any]
) -> Scene:
    """The scene, with these keys and params changed, or a `SceneError` with all of its faults."""
    stored = document.data if document.is_stored else None
    scene = validated(document, overrides, params)
    for number, key in enumerate(scene.animate.keys if scene.animate else ()):
        if key.scene:
            document.files += key_scene(scene, number, {})._document.files
    angles = map(document.locate, _angle_warnings(document.data))  # at their paths as written
    for problem in [*warnings_of(scene), *angles, *_thinned(stored, scene)]:
        warn(scene, problem)
    return scene


def _thinned(stored: Any, scene: Scene) -> Iterator[Problem]:
    """A warning if a picture's scene is drawn much larger, with only the samples that it had."""
    match stored:
        case {"image": {"size": [str(width), str(height)]}} if (width + height).isdecimal():
            is_larger = math.prod(scene.image.size) > 2 * int(width or 0) * int(height or 0)
            is_kept = scene.render.samples and not is_overridden(scene, ("render", "samples"))
            if is_larger and is_kept and not (scene.is_silhouette or scene.sequence_file):
                message = "are the smaller picture's; add --set render.samples=null for more"
                yield Problem(("render", "samples"), message)


def validated(document: Document, overrides: Mapping[str, Any], params: Mapping[str, Any]) -> Scene:
    """Apply the overrides to the document, work out its params, and validate it."""
    if not isinstance(document.data, dict):
        message = f"is {describe(document.data)}; a scene needs the key system, with its maps"
        raise document.error(Problem((), message))
    # A section with everything commented out is no fault.
    document.data = {key: value for key, value in document.data.items() if value is not None}
    override_keys(document, overrides)
    override_params(document, params)

    check_counts(document)
    picture_folder = Path(document.name).parent if document.is_stored else None
    context = Context(folder=document.folder, picture_folder=picture_folder)
    problems = [*document.problems, *_read_params(document.data.get("params"), context)]
    data = _expanded(document, context, problems)
    if isinstance(data.get("params"), dict):
        data = data | {"params": context.params}
    try:
        scene = Scene.model_validate(data, context=context)
    except ValidationError as error:
        reported = {problem.path for problem in problems}
        faults = document.as_written(problems_of(error))
        problems += [found for found in faults if found.path not in reported]
    else:
        problems += _faults_of_keys(scene)
    document.files = context.files
    if problems:
        problems = with_right_levels(problems, data)
        raise document.error(*problems, *_angle_warnings(document.data))
    document.warnings += context.warnings
    scene._document = document
    return scene


def _faults_of_keys(scene: Scene) -> list[Problem]:
    faults = scene.animate.faults(scene.own_values) if scene.animate else ()
    return [replace(each, path=("animate", *each.path)) for each in faults]


def _expanded(document: Document, context: Context, earlier: list[Problem]) -> dict[str, Any]:
    """The document's data with each map written out. `earlier` faults may be why that fails."""
    try:
        data, document.origins = expand(document.data, context.params)
    except SceneError as error:
        raise document.error(*(earlier or error.problems)) from None
    if document.origins:
        check_counts(replace(document, data=data))
    return data


def with_changes(
    scene: Scene, overrides: Mapping[str, Any], params: Mapping[str, Any], entry: str
) -> Scene:
    """The scene as if it had been loaded with these too. Messages will call it `entry`."""
    return validated(replace(_fresh_document(scene), entry=entry), overrides, params)


def key_scene(scene: Scene, number: int, params: Mapping[str, Any]) -> Scene:
    """The scene of one of an animation's keys, with these params."""
    return validated(key_document(scene._document, number), {}, params)


def with_params(scene: Scene, params: Mapping[str, Any]) -> Scene:
    """The scene as if it had been loaded with these params too."""
    return validated(_fresh_document(scene), {}, params)


def with_view(scene: Scene, view: View) -> Scene:
    """The scene with another view, whose faults are told as an override's."""
    scene = scene.model_copy(update={"view": view})
    scene._document = _fresh_document(scene)
    scene._document.overridden.add(("view",))
    return scene


def _fresh_document(scene: Scene) -> Document:
    """A copy of the scene's document that can be overridden, without its old messages."""
    document = scene._document
    return replace(document, overridden=set(document.overridden), problems=[], warnings=[])


@cache
def _param_adapter() -> TypeAdapter[expressions.Value]:
    return TypeAdapter(Param)


def _read_params(declared: Any, context: Context) -> list[Problem]:
    """Evaluate the params in order, into the context."""
    problems = []
    for name, raw in declared.items() if isinstance(declared, dict) else ():
        path = ("params", str(name))
        if not expressions.NAME.fullmatch(str(name)):
            problems.append(Problem(path, "is not a name; use letters, digits and _"))
        elif name in expressions.CONSTANTS or name in expressions.FUNCTIONS:
            problems.append(Problem(path, "already has a meaning in expressions; rename it"))
        else:
            try:
                context.params[name] = _param_adapter().validate_python(raw, context=context)
            except ValidationError as error:
                problems += [replace(each, path=path + each.path) for each in problems_of(error)]
                context.params[name] = _STAND_IN
    return problems
