"""Makes a method, or for a source a function, of every stage that the running MeshHub has."""
import contextlib
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from . import _calls, _session, _stages
from ._declarations import Stage, stages_of
from ._errors import MeshHubError, UsageError, python_name
from ._wire import Message

declared: list[Stage] = []
_sources: dict[str, Callable[..., Any]] = {}


class Declared(type):
    """Lets `help` and completion see the stages on the class before any mesh has been made."""

    if not TYPE_CHECKING:
        def __getattr__(cls, name: str) -> Any:
            if not name.startswith("_"):
                _session.current()
            return super().__getattribute__(name)

        def __dir__(cls) -> list[str]:
            _start_if_possible()
            return list(super().__dir__())


def source_named(name: str) -> Callable[..., Any]:
    if not name.startswith("_") and name not in _sources:
        _session.current()
    if name not in _sources:
        raise AttributeError(f"module 'meshhub' has no attribute {name!r}")
    return _sources[name]


def source_names() -> list[str]:
    _start_if_possible()
    return list(_sources)


def name_of(stage: Stage) -> str:
    """The stage's name in Python. One that the package uses for something else gets an underscore behind it."""
    package = sys.modules[__package__]
    name = python_name(stage.name)
    return name + "_" if name in vars(package.Mesh if stage.input == "mesh" else package) else name


def _start_if_possible() -> None:
    with contextlib.suppress(MeshHubError):
        _session.current()


def _install(declarations: Message) -> None:
    stages = stages_of(declarations)
    methods = {name_of(stage): _function(stage) for stage in stages if stage.input == "mesh"}
    sources = {name_of(stage): _function(stage) for stage in stages if stage.input != "mesh"}

    # Another thread may be calling one, so those that stay are never missing.
    for name, method in methods.items():
        setattr(_stages.Stages, name, method)
    _sources.update(sources)
    for name in {name_of(stage) for stage in declared if stage.input == "mesh"} - methods.keys():
        delattr(_stages.Stages, name)
    for name in _sources.keys() - sources.keys():
        del _sources[name]
    declared[:] = stages


def _function(stage: Stage) -> Callable[..., Any]:
    name, options, signature = name_of(stage), stage.options(), stage.signature()
    positional = [key for key, parameter in signature.parameters.items() if parameter.kind != parameter.KEYWORD_ONLY]
    defaults = {key: parameter.default for key, parameter in signature.parameters.items()}

    # Keywords are checked by MeshHub, which suggests the one that was meant.
    def function(*arguments: Any, **given: Any) -> Any:
        if len(arguments) > len(positional):
            raise UsageError(f"{name}() takes {', '.join(key for key in positional if key != 'self') or 'nothing'} "
                             "by position, and its other options by keyword")
        for key, value in zip(positional, arguments):
            if given.setdefault(key, value) is not value:
                raise UsageError(f"{name}() was given {key!r} twice")
        subject = given.pop("self")._contents if stage.input == "mesh" else None
        source = given.pop("geometry", None) if stage.input == "geometry" else None
        if stage.input == "geometry" and source is None:
            raise UsageError(f"{name}() needs the geometry to make a mesh of")

        # A default that is passed on, as by a wrapper, asks for nothing, and so must not be reported as having no effect.
        given = {key: value for key, value in given.items()
                 if not (type(value) in (bool, int, float, str) and key in defaults and value == defaults[key])}
        return sys.modules[__package__].Mesh._of(_calls.run(subject, {"stage": stage.name}, given, options, source))

    function.__name__, function.__module__, function.__doc__ = name, __package__, stage.docstring()
    function.__qualname__ = f"Mesh.{name}" if stage.input == "mesh" else name
    setattr(function, "__signature__", signature)
    return function


_session.listeners.append(_install)
