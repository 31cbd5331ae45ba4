"""The Scheme, which describes one kind of identifier, and the schemes that plugins add.

`import bibfed` loads this module, so the built-in schemes and their patterns are kept apart.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from bibfed.errors import IdentifierError


@dataclass(frozen=True)
class Scheme:
    """A kind of identifier. A plugin adds one through the hook `bibfed_schemes`.

    Attributes:
        name: The scheme's name in lower case, such as `pmid`.
        pattern: A regular expression for the whole of an identifier as it is pasted. Its first
            group that took part, or the whole match, is the value. `name:` may stand before what
            it matches, and it must match `value` or `name:value`, the form in which files keep it.
        url: The address of a work's page, with `{}` for the value.
        normalize: Turns a value into its one spelling, and may raise an error to refuse it.
        provisional: A regular expression found in those values that final ones will replace.
    """

    name: str
    pattern: str
    url: str | None = None
    normalize: Callable[[str], str] = str
    provisional: str | None = None

    def read(self, text: str) -> str | None:
        """The value that `text` holds, or None if it is not of this scheme.

        Raises:
            IdentifierError: The text fits `pattern`, and `normalize` refuses it.
        """
        bare = re.sub(rf"(?i)^{re.escape(self.name)}:\s*", "", text)
        match = re.fullmatch(self.pattern, text) or re.fullmatch(self.pattern, bare)
        if not match:
            return None
        try:
            return self.normalize(next(filter(None, match.groups()), match[0]))
        except Exception as error:  # A plugin's bug, or its way to refuse a check digit.
            raise IdentifierError(f"{text!r} is not of the scheme {self.name}: {error}") from error


# The registry sits above the model, so the package hands its schemes down through this list.
providers: list[Callable[[], Iterable[Scheme]]] = []


def added() -> list[Scheme]:
    """The schemes that plugins have added. Asking for them loads the plugins."""
    return [scheme for provider in providers for scheme in provider()]
