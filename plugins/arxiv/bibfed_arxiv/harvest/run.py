"""Running a harvest. Each page is stored before the bookmark moves past it."""

import datetime as dt
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from bibfed import BibfedError, Client, IncompleteWarning, Record, SourceError
from bibfed.plugin import Backend, Problem
from bibfed_arxiv.harvest.bookmark import Bookmark, Place
from bibfed_arxiv.harvest.selection import EARLIEST, days, set_names, today
from bibfed_arxiv.harvest.service import Service
from bibfed_arxiv.oai import NOTHING_MATCHES, Page

_RESTARTS = 2
# A token counts papers to skip, so it goes wrong if papers change while it rests. In seconds:
_LONGEST_REST = 900
_DAY = dt.timedelta(days=1)


@dataclass
class Harvest:
    """What one run did for one set. `error` is why it stopped short."""

    set: str | None
    since: dt.date | None = None
    fetched: int = 0
    new: int = 0
    position: int = 0
    """How far into the list it is, counting the runs that this one resumes."""
    total: int | None = None
    problems: list[Problem] = field(default_factory=list)
    error: BibfedError | None = None

    @property
    def complete(self) -> bool:
        """Whether the list was fetched to its end, and every record in it could be read."""
        return not self.error and not any(problem.lost for problem in self.problems)


OnProgress = Callable[[Harvest, str | None], None]


def harvest(
    arxiv: Backend,
    client: Client,
    sets: object,
    since: str | dt.date | None,
    until: str | dt.date | None,
    progress: OnProgress | None,
) -> list[Harvest]:
    """Harvest each set in turn, and warn of those that are incomplete. See `Arxiv.harvest`."""
    names, (first, last) = set_names(sets), days(since, until)
    service = Service(arxiv, sandbox=client.sandbox)
    client.library()  # Without a usable library, this raises before any request is sent.
    results: list[Harvest] = []
    for name in names:
        bookmark = Bookmark(client, arxiv.settings.data_dir / "harvests", f"{service.name} {name}")
        run = _Run(service, client, bookmark, Harvest(name or None), progress)
        try:
            run.go(first, last)
        except BibfedError as error:
            run.result.error = error
        results.append(run.result)
    for each in results:
        if not each.complete:
            cause = each.error or next(problem for problem in each.problems if problem.lost)
            message = f"The harvest of {each.set or 'arXiv'} is not complete: {cause}"
            warnings.warn(message, IncompleteWarning, stacklevel=3)
    return results


@dataclass
class _Run:
    """The harvest of one set."""

    service: Service
    client: Client
    bookmark: Bookmark
    result: Harvest
    progress: OnProgress | None
    _in_order: bool = True

    def go(self, since: dt.date | None, until: dt.date | None) -> None:
        """Fetch what is missing between two days, and note in the bookmark how far that went."""
        bookmark = self.bookmark
        if doubt := bookmark.load():
            self._say(f"{doubt}; starting afresh")
        request = f"{since or ''}..{until or ''}"
        if not since and bookmark.through and bookmark.through <= (until or dt.date.max):
            since = bookmark.through
        place = bookmark.unfinished.setdefault(request, Place(str(since) if since else None))
        self.result.since = since = dt.date.fromisoformat(place.since) if place.since else None
        self.result.position = place.done
        self._say(f"resuming after {place.done:,} records" if place.done else None)
        self._fetch_list(place, until)

        del bookmark.unfinished[request]
        # The next harvest starts a day before this one began: papers that changed during the run
        # may have been passed over, and arXiv's day may lag UTC's.
        began = dt.date.fromisoformat(place.began) if place.began else today()
        reached = min(began - _DAY, until or dt.date.max)
        leaves_gap = since and bookmark.through and since > bookmark.through + _DAY
        if not leaves_gap:
            bookmark.through = max(reached, bookmark.through or reached)
        bookmark.save()

    def _fetch_list(self, place: Place, until: dt.date | None) -> None:
        restarts = 0
        while cause := self._follow_tokens(place, until):
            if restarts == _RESTARTS:
                raise SourceError(cause)
            restarts += 1
            self._say(f"{cause}; asking anew from the day reached")

    def _follow_tokens(self, place: Place, until: dt.date | None) -> str | None:
        """Fetch the list from the day reached to its end, or say why a token was given up."""
        start = place.reached or place.since
        params: dict[str, object] = {
            "metadataPrefix": "arXivRaw",
            "set": self.result.set,
            "from": start if start and start > str(EARLIEST) else None,
            "until": until if until and until <= today() else None,
        }
        self.result.position = place.done
        tokens: set[str] = set()
        received = time.time()
        while True:
            page, items = self.service.page(params, self._say)
            rested, received = time.time() - received, time.time()
            if tokens and rested > _LONGEST_REST:
                return "the list may have changed during a pause"
            place.began = place.began or page.date or str(today())
            if page.error == NOTHING_MATCHES:
                return None
            if page.error and tokens:
                return f"arXiv answered {page.message}"
            if page.error:
                raise SourceError(f"arXiv answered {page.message}")
            self._store(page, items, place)
            if not page.token:
                return None
            if page.token in tokens:
                raise SourceError("arXiv sends the same pages again and again")
            tokens.add(page.token)
            params = {"resumptionToken": page.token}
            self.bookmark.save()

    def _store(self, page: Page, items: list[Record | Problem], place: Place) -> None:
        result = self.result
        records = [item for item in items if isinstance(item, Record)]
        if self.client.sandbox:  # The library keeps records with this mark out of real answers.
            mark = {"sandbox": {"stand_in": True}}
            records = [each.replace(extra={**each.extra, **mark}) for each in records]
        if records:
            result.new += self.client.save(records)
            self.bookmark.sample(records)
        result.fetched += len(records)
        result.problems += [item for item in items if isinstance(item, Problem)]
        # arXiv lists papers by their last change. OAI-PMH does not promise that, and a list in
        # another order can only be fetched again from its start.
        self._in_order &= all(a <= b for a, b in pairwise([place.reached or "", *page.days]))
        if not self._in_order:
            place.reached, place.done = None, 0
        elif page.days and page.days[-1] != place.reached:
            place.reached = page.days[-1]
            place.done = result.position + page.days.index(place.reached)
        result.position += len(items)
        result.total = page.total or result.total
        self._say(None)

    def _say(self, message: str | None) -> None:
        if self.progress:
            self.progress(self.result, message)
