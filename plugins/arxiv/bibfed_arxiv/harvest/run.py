"""The harvest itself: fetch a page, store it, and only then note that it is done."""

import datetime as dt
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

from bibfed import BibfedError, Client, IncompleteWarning, Record, SourceError
from bibfed.plugin import Backend, Problem
from bibfed_arxiv.harvest.bookmark import Bookmark, Place
from bibfed_arxiv.harvest.selection import EARLIEST, days, set_names, today
from bibfed_arxiv.harvest.service import Service
from bibfed_arxiv.oai import NOTHING_MATCHES, Page

_RESTARTS = 2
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
    names, (first, last) = set_names(sets), days(since, until)
    service = Service(arxiv, sandbox=client.sandbox)
    client.library()  # Fails now, not after a request, if there is nothing to save into.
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
    service: Service
    client: Client
    bookmark: Bookmark
    result: Harvest
    progress: OnProgress | None

    def go(self, since: dt.date | None, until: dt.date | None) -> None:
        bookmark = self.bookmark
        if doubt := bookmark.load():
            self._say(f"{doubt}; starting afresh")
        request = f"{since or ''}..{until or ''}"
        if not since and bookmark.through and bookmark.through <= (until or dt.date.max):
            since = bookmark.through
        place = bookmark.unfinished.setdefault(request, Place(str(since) if since else None))
        self.result.since = since = dt.date.fromisoformat(place.since) if place.since else None
        self.result.position = place.done
        self._say(f"resuming after {place.done:,} records" if place.token else None)
        self._walk(place, until)

        del bookmark.unfinished[request]
        # What changed during the run may have been passed over, and arXiv's day may lag UTC's.
        began = dt.date.fromisoformat(place.began) if place.began else today()
        reached = min(began - _DAY, until or dt.date.max)
        leaves_gap = since and bookmark.through and since > bookmark.through + _DAY
        if not leaves_gap:
            bookmark.through = max(reached, bookmark.through or reached)
        bookmark.save()

    def _walk(self, place: Place, until: dt.date | None) -> None:
        seen: set[str] = set()
        restarts = 0
        while True:
            page, items = self._page(place, until)
            # Nothing after a token that has just been given out is the end of the list.
            if page.error == NOTHING_MATCHES and (not place.token or place.token in seen):
                place.began = place.began or page.date
                return
            if page.error:
                if not place.token or restarts == _RESTARTS:
                    raise SourceError(f"arXiv answered {page.message}")
                # The list is in no promised order, so no part of it can be skipped.
                self._say("arXiv no longer knows the place in the list; fetching it again")
                place.token, place.began, place.done = None, None, 0
                seen.clear()
                restarts += 1
                continue
            self._store(page, items, place)
            if not page.token:
                return
            if page.token in seen:
                raise SourceError("arXiv sends the same pages again and again")
            seen.add(page.token)
            place.token = page.token
            self.bookmark.save()

    def _page(self, place: Place, until: dt.date | None) -> tuple[Page, list[Record | Problem]]:
        if place.token:
            try:
                return self.service.page({"resumptionToken": place.token}, self._say)
            except SourceError as error:
                if error.status in (400, 404, 410, 422):
                    # Or else every later run would fail on the same token.
                    place.token, place.began, place.done = None, None, 0
                    self.bookmark.save()
                raise
        since = self.result.since
        params = {
            "metadataPrefix": "arXivRaw",
            "set": self.result.set,
            "from": since if since and since > EARLIEST else None,
            "until": until if until and until <= today() else None,
        }
        return self.service.page(params, self._say)

    def _store(self, page: Page, items: list[Record | Problem], place: Place) -> None:
        result = self.result
        records = [item for item in items if isinstance(item, Record)]
        if records:
            result.new += self.client.save(records)
            self.bookmark.witness(records)
        result.fetched += len(records)
        result.problems += [item for item in items if isinstance(item, Problem)]
        place.began = place.began or page.date or str(today())
        place.done += len(items)
        result.position, result.total = place.done, page.total or result.total
        self._say(None)

    def _say(self, message: str | None) -> None:
        if self.progress:
            self.progress(self.result, message)
