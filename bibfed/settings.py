"""Settings: arguments first, then the environment, then the user's TOML file."""

from __future__ import annotations

import codecs
import math
import os
import re
import tomllib
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import platformdirs

from bibfed.errors import BibfedWarning, SettingsError, suggestion

_TRUTH = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(
    ("0", "false", "no", "off"), False
)
_GENERAL_KEYS = "sources cache_dir data_dir cache refresh offline sandbox redis_url".split()
_SOURCE_KEYS = "url enabled timeout interval check_budget token".split()


def config_path() -> Path:
    return Path(
        os.environ.get("BIBFED_CONFIG") or platformdirs.user_config_path("bibfed") / "config.toml"
    )


def _decoded(data: bytes) -> str:
    # Windows' Notepad and PowerShell write UTF-16 with a byte-order mark.
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_utf16 else "utf-8-sig")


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
            stored = tomllib.loads(_decoded(path.read_bytes()))
        except (FileNotFoundError, NotADirectoryError):
            stored = {}
        except UnicodeError as error:
            raise SettingsError(
                f"Cannot read {path}: it is not Unicode. Save it as UTF-8."
            ) from error
        except (OSError, ValueError, RecursionError) as error:
            raise SettingsError(f"Cannot read {path}: {error}. Mend or remove it.") from error
        return cls(given or {}, stored)

    def section(self, name: str, overrides: Mapping[str, Any] | None = None) -> Settings:
        """One source's settings. `overrides` take precedence over all others."""
        given, stored = self._given.get(name, {}), self._stored.get(name, {})
        if not isinstance(given, Mapping) or not isinstance(stored, Mapping):
            raise SettingsError(f"The settings of {name} must be a table, like [{name}] url = ...")
        return Settings({**given, **(overrides or {})}, stored, self, name)

    def warn_of_unknown_keys(self, sources: Collection[str]) -> None:
        """Warn of general keys and tables that mean nothing, as they would silently do nothing."""
        for key, value in {**self._stored, **self._given}.items():
            if isinstance(value, Mapping):
                # The table of a plugin that is not installed is left alone, unless it seems a slip.
                if key not in sources and (hint := suggestion(key, list(sources), cutoff=0.75)):
                    self._warn_of_key(key, hint)
            elif key in _SOURCE_KEYS:
                self._warn_of_key(key, " It belongs in a source's table, such as [ads].")
            elif key not in _GENERAL_KEYS and key not in sources:
                known = f" The general settings are {', '.join(_GENERAL_KEYS)}."
                self._warn_of_key(key, suggestion(key, _GENERAL_KEYS) or known)

    def variable(self, key: str) -> str:
        """The environment variable for a key."""
        return "_".join(filter(None, ("BIBFED", self._name, key))).upper().replace("-", "_")

    def get(self, key: str, *variables: str) -> str | None:
        """A setting as text. `variables` are further environment variables that may hold it."""
        environment = (os.environ.get(name) for name in (self.variable(key), *variables))
        for value in (self._given.get(key), *environment, self._stored.get(key)):
            if value is not None and value != "":
                return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        if self._name:
            self._warn_of_misspellings(key)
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
        # A URL may hold a login.
        value = re.sub(r"[^/@]*:[^@]*@", "[login]@", self.get(key) or "")
        return SettingsError(
            f"The setting {name} ({self.variable(key)}) must be {expected}, not {value!r}."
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

    def _warn_of_misspellings(self, wanted: str) -> None:
        """Only a plugin knows all its keys, so a slip shows when the right key is asked in vain."""
        for key in {*self._stored, *self._given} - {wanted, "sandbox", *_SOURCE_KEYS}:
            if hint := suggestion(key, [wanted], cutoff=0.7):
                self._warn_of_key(key, hint)

    def _warn_of_key(self, key: str, hint: str) -> None:
        table = f" under [{self._name}]" if self._name else ""
        file = f" in {config_path()}" if key in self._stored else ""
        message = f"The setting {key!r}{table}{file} is ignored.{hint}"
        warnings.warn(message, BibfedWarning, stacklevel=1)

    def __repr__(self) -> str:
        # The values are left out, because one of them may be a token.
        return f"<Settings {self._name or 'general'}>"
