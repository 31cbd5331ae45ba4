"""Finding plugins, and keeping a broken one from harming the rest."""

from __future__ import annotations

import logging
import sys
import traceback
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, Any

import pluggy

from bibfed.errors import suggestion
from bibfed.plugin.hook_call import HookCall
from bibfed.plugin.specs import Command, Format, Hooks, Source

if TYPE_CHECKING:
    from bibfed.model.schemes import Scheme

_HOOKS = [name for name in vars(Hooks) if name.startswith("bibfed_")]
_BUNDLED = "bibfed"
_NOT_PLUGINS = {"bibfed", "pluggy", *sys.stdlib_module_names}
_log = logging.getLogger("bibfed")


@dataclass(frozen=True)
class PluginProblem:
    """Why a plugin, or something it offers, is not available. `origin` is its distribution."""

    plugin: str
    origin: str
    message: str


class Registry:
    """What the plugins offer. Of two offers under one name, the one whose hook ran first stands.

    Hooks run in the order in which their plugins were added, but for `tryfirst` and `trylast`.
    """

    def __init__(self) -> None:
        self._manager = _manager({})
        self._plugins: dict[str, object] = {}
        self._origins: dict[str, str] = {}
        self._offers: dict[str, dict[str, tuple[Any, str]]] = {}
        """For each kind of spec and each name, the spec and the plugin that gave it."""
        self._problems: list[PluginProblem] = []
        self._reserved: dict[str, Collection[str]] = {"schemes": ("arxiv", "doi", "bibcode")}

    def add(self, plugin: object, name: str, origin: str = "this program") -> None:
        """Register a module or object that has hook implementations."""
        unique = name if name not in self._plugins else f"{name} ({origin})"
        # pluggy calls the last plugin first, so all are registered anew, the newest first.
        plugins = {unique: plugin, **self._plugins}
        self._manager, self._plugins = _manager(plugins), plugins
        self._origins[unique] = origin
        self._offers.clear()
        for hook in self._manager.get_hookcallers(plugin) or ():
            if hook.name not in _HOOKS:
                hint = suggestion(hook.name, _HOOKS)
                self._report(unique, origin, f"{hook.name} is not one of the hooks.{hint}")

    def reserve_commands(self, names: Collection[str]) -> None:
        """Keep the command line's own names from plugins."""
        self._reserved["commands"] = names
        self._offers.pop("commands", None)

    def add_installed(self) -> None:
        """Register the entry-point group `bibfed`, this distribution's own plugins first."""
        points = entry_points(group="bibfed")
        found = [(point.dist.name if point.dist else "", point) for point in points]
        for origin, point in sorted(found, key=lambda pair: (pair[0] != _BUNDLED, pair[0])):
            try:
                self.add(point.load(), point.name, origin)
            except (Exception, SystemExit) as error:
                self._report(point.name, origin, "failed to load", error)

    @property
    def sources(self) -> Mapping[str, Source]:
        """The sources, by name."""
        return self._specs("sources", Source)

    @property
    def formats(self) -> Mapping[str, Format]:
        """The file formats, by name."""
        return self._specs("formats", Format)

    @property
    def commands(self) -> Mapping[str, Command]:
        """The commands that plugins add, by name."""
        return self._specs("commands", Command)

    @property
    def schemes(self) -> Mapping[str, Scheme]:
        """The identifier schemes that plugins add, by name."""
        from bibfed.model.schemes import Scheme

        return self._specs("schemes", Scheme)

    @property
    def problems(self) -> list[PluginProblem]:
        """Everything that went wrong, once every hook has been called."""
        _ = self.sources, self.formats, self.commands, self.schemes
        return list(self._problems)

    def origin(self, source: str) -> str:
        """The distribution that a source comes from."""
        _ = self.sources
        return self._origins[self._offers["sources"][source][1]]

    def _specs(self, kind: str, expected: type) -> dict[str, Any]:
        if kind not in self._offers:
            hook = getattr(self._manager.hook, f"bibfed_{kind}")
            call = HookCall(expected, partial(self._report_hook, hook.name))
            offers: dict[str, tuple[Any, str]] = {}
            for spec, plugin in call.offers(hook.get_hookimpls()):
                if spec.name not in offers and spec.name not in self._reserved.get(kind, ()):
                    offers[spec.name] = spec, plugin
                elif self._origins[plugin] != _BUNDLED:  # A bundled one was replaced on purpose.
                    message = f"the name {spec.name!r} is taken among the {kind}; rename it"
                    self._report(plugin, self._origins[plugin], message)
            self._offers[kind] = offers
        return {name: spec for name, (spec, _) in self._offers[kind].items()}

    def _report_hook(self, hook: str, plugin: str, error: BaseException) -> None:
        self._report(plugin, self._origins[plugin], f"{hook} failed", error)

    def _report(
        self, plugin: str, origin: str, message: str, error: BaseException | None = None
    ) -> None:
        message += f": {describe(error)}" if error else ""
        if (problem := PluginProblem(plugin, origin, message)) not in self._problems:
            self._problems.append(problem)
            details = "".join(traceback.format_exception(error)).rstrip() if error else message
            _log.debug("the plugin %s: %s", plugin, details)


def _manager(plugins: Mapping[str, object]) -> pluggy.PluginManager:
    manager = pluggy.PluginManager("bibfed")
    manager.add_hookspecs(Hooks)
    for name, plugin in plugins.items():
        manager.register(plugin, name)
    return manager


def describe(error: BaseException) -> str:
    """An unexpected exception in a line, with the plugin's file and line if it passed through one.

    The plugin is the first package on the traceback besides bibfed, pluggy and Python's own. Its
    innermost line is given, not that of a library which it called. The text is not redacted.
    """
    plugin, place = None, ""
    for frame, line in traceback.walk_tb(error.__traceback__):
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if package not in _NOT_PLUGINS and plugin in (None, package):
            plugin, place = package, f" ({frame.f_code.co_filename}, line {line})"
    return f"{type(error).__name__}: {error}{place}"


@cache
def installed() -> Registry:
    """The registry of this process."""
    registry = Registry()
    registry.add_installed()
    return registry
