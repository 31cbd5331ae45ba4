"""What a plugin imports: hooks, the Backend base class and helpers for mapping replies."""

from typing import TYPE_CHECKING

from bibfed._lazy import lazy_exports

if TYPE_CHECKING:
    from bibfed._collector import collector_paused
    from bibfed.atomic import atomic_file
    from bibfed.errors import suggestion
    from bibfed.model.schemes import Scheme
    from bibfed.model.text import clean_text, fold, words
    from bibfed.model.wordlists import STOP_WORDS
    from bibfed.model.work_types import work_type
    from bibfed.plugin.backend import Backend, Page, PageRequest, Probe
    from bibfed.plugin.protocols import Checks, Cites, Counts, Holds, LooksUp, batched
    from bibfed.plugin.specs import Command, Format, Problem, Source, hookimpl
    from bibfed.query.dialect import Dialect, Wider
    from bibfed.query.evaluate.names import name_forms
    from bibfed.query.evaluate.text import word_forms
    from bibfed.query.tree import And, Clause, Dates, Flag, HasId, Name, Not, Numbers, Or, Tag, Text
    from bibfed.resolver import cluster, combine, conflict, same_work
    from bibfed.settings import Settings
    from bibfed.transport.http import Http
    from bibfed.transport.reply import Reply
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "bibfed._collector": "collector_paused",
            "bibfed.atomic": "atomic_file",
            "bibfed.errors": "suggestion",
            "bibfed.model.schemes": "Scheme",
            "bibfed.model.text": "clean_text fold words",
            "bibfed.model.wordlists": "STOP_WORDS",
            "bibfed.model.work_types": "work_type",
            "bibfed.plugin.backend": "Backend Page PageRequest Probe",
            "bibfed.plugin.protocols": "Checks Cites Counts Holds LooksUp batched",
            "bibfed.plugin.specs": "Command Format Problem Source hookimpl",
            "bibfed.query.dialect": "Dialect Wider",
            "bibfed.query.evaluate.names": "name_forms",
            "bibfed.query.evaluate.text": "word_forms",
            "bibfed.query.tree": "And Clause Dates Flag HasId Name Not Numbers Or Tag Text",
            "bibfed.resolver": "cluster combine conflict same_work",
            "bibfed.settings": "Settings",
            "bibfed.transport.http": "Http",
            "bibfed.transport.reply": "Reply",
        },
    )

__all__ = [
    "STOP_WORDS",
    "And",
    "Backend",
    "Checks",
    "Cites",
    "Clause",
    "Command",
    "Counts",
    "Dates",
    "Dialect",
    "Flag",
    "Format",
    "HasId",
    "Holds",
    "Http",
    "LooksUp",
    "Name",
    "Not",
    "Numbers",
    "Or",
    "Page",
    "PageRequest",
    "Probe",
    "Problem",
    "Reply",
    "Scheme",
    "Settings",
    "Source",
    "Tag",
    "Text",
    "Wider",
    "atomic_file",
    "batched",
    "clean_text",
    "cluster",
    "collector_paused",
    "combine",
    "conflict",
    "fold",
    "hookimpl",
    "name_forms",
    "same_work",
    "suggestion",
    "word_forms",
    "words",
    "work_type",
]
