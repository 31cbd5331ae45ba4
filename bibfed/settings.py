"""Settings: arguments first, then the environment, then the user's TOML file."""

from __future__ import annotations

import math
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import platformdirs

from bibfed.errors import SettingsError

_TRUTH = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(
    ("0", "false", "no", "off"), False
)


def config_path() -> Path:
    return Path(
        os.environ.get("BIBFED_CONFIG") or platformdirs.user_config_path("bibfed") / "config.toml"
    )


class Settings:
    """The general settings, or one source's section of them."""

    def __init__(
        self,
        given: Mapping[str, Any],
        stored: Mapping[str, Any],
        parent: Settings | None = None,
        name: str = "",
    ) -> None:
        self._given = given
        self._stored = stored
        self._general = parent or self
        self._name = name

    @classmethod
    def load(cls, given: Mapping[str, Any] | None = None) -> Settings:
        """`given` has the shape of the file: general keys, and a table for each source."""
        path = config_path()
        try:
            stored = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        except (FileNotFoundError, NotADirectoryError):
            stored = {}
        except (OSError, ValueError) as error:
            raise SettingsError(f"Cannot read {path}: {error}. Mend or remove it.") from error
        return cls(given or {}, stored)

    def section(self, name: str, overrides: Mapping[str, Any] | None = None) -> Settings:
        """One source's settings. `overrides` take precedence over all others."""
        given, stored = self._given.get(name, {}), self._stored.get(name, {})
        if not isinstance(given, Mapping) or not isinstance(stored, Mapping):
            raise SettingsError(f"The settings of {name} must be a table, like [{name}] url = ...")
        return Settings({**given, **(overrides or {})}, stored, self, name)

    def variable(self, key: str) -> str:
        """The environment variable for a key."""
        return "_".join(filter(None, ("BIBFED", self._name, key))).upper().replace("-", "_")

    def get(self, key: str, *variables: str) -> str | None:
        """A setting as text. `variables` are further environment variables that may hold it."""
        environment = (os.environ.get(name) for name in (self.variable(key), *variables))
        for value in (self._given.get(key), *environment, self._stored.get(key)):
            if value is not None and value != "":
                return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        return None

    def number(self, key: str, default: float, *, minimum: float = 0) -> float:
        """A setting as a number, or a SettingsError if it is none or is below `minimum`."""
        text = self.get(key)
        try:
            value = default if text is None else float(text)
        except ValueError:
            value = math.nan
        if not minimum <= value < 1e9:
            raise self.invalid(key, f"a number of at least {minimum:g}")
        return value

    def flag(self, key: str, default: bool) -> bool:
        """A setting as true or false, which may also be written yes, no, on, off, 1 or 0."""
        text = self.get(key)
        if text is not None and text.lower() not in _TRUTH:
            raise self.invalid(key, "true or false")
        return default if text is None else _TRUTH[text.lower()]

    def invalid(self, key: str, expected: str) -> SettingsError:
        """An error to raise for a setting that is not what is `expected`."""
        name = f"{self._name}.{key}".lstrip(".")
        return SettingsError(
            f"The setting {name} ({self.variable(key)}) must be {expected}, not {self.get(key)!r}."
        )

    @property
    def cache_dir(self) -> Path:
        """The folder for what can be fetched again."""
        chosen = self._general.get("cache_dir")
        return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("bibfed")

    @property
    def data_dir(self) -> Path:
        """The folder for what the user keeps, such as the library."""
        chosen = self._general.get("data_dir")
        return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("bibfed")

    def __repr__(self) -> str:
        # The values are left out, because one of them may be a token.
        return f"<Settings {self._name or 'general'}>"
