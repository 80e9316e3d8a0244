"""Exceptions and warnings, and MeshHub's messages in the words of Python."""
import os
import re
import sys
import warnings
from collections.abc import Iterable
from keyword import iskeyword
from types import FrameType

_FLAG = re.compile(r"(?<![^\s('])--([a-z][a-z0-9]*(?:-[a-z0-9]+)*)(')?")
_PACKAGE = os.path.dirname(__file__) + os.sep


class MeshHubError(Exception):
    """A call has failed, and has written nothing."""


class UsageError(MeshHubError, TypeError, ValueError):
    """An option or an argument is unknown, missing or wrong."""


class MeshHubWarning(UserWarning):
    """Something that you should know about a result."""


class LossWarning(MeshHubWarning):
    """A result lacks something, or means something else. With `strict=True` that is an error instead."""


def python_name(name: str) -> str:
    """The identifier for an option or a stage: min-angle is min_angle, and lambda is lambda_."""
    name = re.sub(r"\W|^(?=\d)", "_", name)
    return name + "_" if iskeyword(name) or name == "self" else name


def reworded(message: str, given: Iterable[str] = ()) -> str:
    """The message with keywords in place of flags. What looks like a flag within the user's own text stays."""
    own = "\n".join(given)

    def keyword(flag: re.Match[str]) -> str:
        if "--" + flag[1] in own:
            return flag[0]
        name = "format" if flag[1] in ("from", "to") else python_name(flag[1])
        return name + "'" if flag[2] else f"'{name}'"

    return _FLAG.sub(keyword, message)


def warn(message: str, *, loss: bool) -> None:
    """Warns at the user's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LossWarning if loss else MeshHubWarning, stacklevel=level)
