"""Calling a hook so that one plugin's error does not harm the others."""

from __future__ import annotations

import re
from collections.abc import Callable, Generator, Iterable, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any

import pluggy

from bibfed.plugin.specs import hookimpl

_NAME = re.compile(r"[a-z][a-z0-9_-]*")


class HookCall:
    """Calls one hook through pluggy, with a guard around each implementation.

    Called bare, a hook would end at one plugin's error and not say who gave which result.
    """

    def __init__(self, expected: type, on_error: Callable[[str, BaseException], None]) -> None:
        self._expected = expected
        self._on_error = on_error
        self._givers: dict[int, tuple[Any, str]] = {}
        """Each spec and its plugin, by the spec's id. Holding the spec keeps its id unique."""

    def offers(self, impls: Sequence[pluggy.HookImpl]) -> list[tuple[Any, str]]:
        """Each spec and the plugin that gave it. `impls` are in the order of `get_hookimpls`."""
        return [self._givers[id(spec)] for specs in self._results(impls) for spec in specs]

    def _results(self, impls: Sequence[pluggy.HookImpl]) -> list[list[Any]]:
        # pluggy lists the wrappers last, the outermost at the end.
        if impls and (impls[-1].wrapper or impls[-1].hookwrapper):
            return self._wrapped(impls[-1], impls[:-1])
        return _call([_marked(partial(self._guarded, impl)) for impl in impls]) if impls else []

    def _guarded(self, impl: pluggy.HookImpl) -> list[Any]:
        try:
            return self._checked(impl.function(), impl)
        except (Exception, SystemExit) as error:
            self._on_error(impl.plugin_name, error)
            return []

    def _wrapped(self, impl: pluggy.HookImpl, inner: Sequence[pluggy.HookImpl]) -> list[list[Any]]:
        """What a wrapper makes of the inner results. If it fails, they are fetched without it."""

        def inner_results() -> Generator[None, Any, list[list[Any]]]:
            yield
            return self._results(inner)

        wrapper = _marked(impl.function, wrapper=impl.wrapper, hookwrapper=impl.hookwrapper)
        try:
            results = _call([_marked(inner_results, wrapper=True), wrapper])
            if not isinstance(results, Iterable):
                raise TypeError("a wrapper must return the lists that it was given, or others")
            return [self._checked(specs, impl) for specs in results]
        except (Exception, SystemExit) as error:
            self._on_error(impl.plugin_name, error)
        return self._results(inner)

    def _checked(self, result: Any, impl: pluggy.HookImpl) -> list[Any]:
        specs = list(result)
        for spec in specs:
            if not isinstance(spec, self._expected):
                wanted, given = self._expected.__name__, type(spec).__name__
                raise TypeError(f"it must give {wanted} objects, not {given}")
            if not _NAME.fullmatch(name := vars(spec)["name"]):
                raise ValueError(f"{name!r} is not a name of lower-case letters, digits, - and _")
            re.compile(getattr(spec, "pattern", ""))
            self._givers.setdefault(id(spec), (spec, impl.plugin_name))
        return specs


def _marked(function: Callable[..., Any], **options: Any) -> SimpleNamespace:
    """A plugin whose one hook, `call`, is this function."""
    # The lambda takes the mark, so that the function keeps the one that its author gave it.
    return SimpleNamespace(call=hookimpl(**options)(lambda: function()))


def _call(plugins: Sequence[SimpleNamespace]) -> list[list[Any]]:
    manager = pluggy.PluginManager("bibfed")
    for plugin in plugins:
        manager.register(plugin)
    results: list[list[Any]] = manager.hook.call()
    return results
