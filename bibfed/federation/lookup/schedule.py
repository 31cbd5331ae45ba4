"""Passing each input from source to source, with all sources busy at once.

An input moves on as soon as its own batch is answered. Replies are read in the order in which the
rate limits let one expect them, not in which they arrive. So a job always makes the same batches:
its answers do not depend on timing, and a second run finds its requests in the cache.
"""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from bibfed.federation.lookup.batches import Batch, SourceLookup
from bibfed.federation.lookup.threads import Threads
from bibfed.model.identifier import Identifier
from bibfed.model.record import Record

# A chain is arXiv id, DOI, bibcode; the bound is for a plugin that invents links without end.
_MAX_ROUNDS = 6
# The seconds that a reply is expected to take. A wrong guess costs only time.
_LATENCY = 0.7
# How many batches of a source may go before they are full, and how small they may be.
_EARLY_BATCHES = 2
_SMALLEST_EARLY_BATCH = 20


@dataclass
class _Input:
    """An input that waits for a source."""

    identifier: Identifier
    step: int
    """How many sources it has passed, counting on through the rounds."""
    unanswered: int
    """How many of its questions are open."""


class _Queue:
    """One source's questions, from when an input needs them until their reply is read."""

    def __init__(self, lookup: SourceLookup) -> None:
        self.lookup = lookup
        self.unsent: dict[Identifier, None] = {}
        self.sent: deque[tuple[float, Batch]] = deque()
        """Each batch with the time at which its reply is expected."""
        self.waiting: dict[Identifier, list[_Input]] = defaultdict(list)
        self.early_batches = 0


class Schedule:
    """Asks the sources about some inputs until no source has anything to add to any.

    `questions` says what to ask a source about an input, and `learn` takes each reply's records.
    Both are called on the caller's thread.
    """

    def __init__(
        self,
        lookups: Sequence[SourceLookup],
        threads: Threads,
        questions: Callable[[Identifier, SourceLookup], Iterable[Identifier]],
        learn: Callable[[list[Record]], None],
    ) -> None:
        self._queues = list(map(_Queue, lookups))
        self._threads = threads
        self._questions = questions
        self._learn = learn
        self._now = 0.0
        # For each scheme, how many inputs wait at each step.
        self._steps: dict[str, Counter[int]] = defaultdict(Counter)

    def run(self, identifiers: Iterable[Identifier]) -> None:
        """Take each input through the sources."""
        for identifier in sorted(identifiers, key=self._longest_way_first):
            self._advance(identifier, 0)
        while True:
            for queue in self._queues:
                self._send(queue)
            if not (expected := [queue.sent[0][0] for queue in self._queues if queue.sent]):
                return
            self._now = min(expected)
            for queue in self._queues:
                while queue.sent and queue.sent[0][0] == self._now:
                    self._receive(queue)

    def _longest_way_first(self, identifier: Identifier) -> tuple[int, str]:
        """Groups inputs by scheme, so that the next source can start on one scheme early."""
        able = sum(identifier.scheme in queue.lookup.backend.looks_up for queue in self._queues)
        return -able, identifier.scheme

    def _advance(self, identifier: Identifier, first_step: int) -> None:
        """Have an input wait at the next source that has something to add, if any has."""
        count = len(self._queues)
        for step in range(first_step, min(first_step + count, _MAX_ROUNDS * count)):
            queue = self._queues[step % count]
            if questions := dict.fromkeys(self._questions(identifier, queue.lookup)):
                waiting = _Input(identifier, step, len(questions))
                self._steps[identifier.scheme][step] += 1
                for question in questions:
                    if question not in queue.waiting:
                        queue.unsent[question] = None
                    queue.waiting[question].append(waiting)
                return

    def _send(self, queue: _Queue) -> None:
        """Send the batches that are full or cannot grow, and a few that are worth a request."""
        batches = queue.lookup.cut(list(queue.unsent)) if queue.unsent else []
        for batch, is_full in zip(batches, _which_are_full(batches), strict=True):
            if not is_full and not self._is_last_call(queue, batch):
                if not self._is_worthwhile(queue, batch) or queue.early_batches == _EARLY_BATCHES:
                    continue
                queue.early_batches += 1
            for question in batch:
                del queue.unsent[question]
            self._threads.send(queue.lookup, batch)
            queue.sent.append((self._expected(queue), batch))

    def _is_last_call(self, queue: _Queue, batch: Batch) -> bool:
        """Whether a batch holds up the inputs that are furthest behind, so no more will join."""
        hindmost = min(step for steps in self._steps.values() for step in steps)
        return any(each.step == hindmost for question in batch for each in queue.waiting[question])

    def _is_worthwhile(self, queue: _Queue, batch: Batch) -> bool:
        """Whether, in the first round, a batch holds many inputs whose scheme has no stragglers."""
        inputs = (each for question in batch for each in queue.waiting[question])
        first_round = (each for each in inputs if each.step < len(self._queues))
        ready = sum(each.step == min(self._steps[each.identifier.scheme]) for each in first_round)
        return ready >= _SMALLEST_EARLY_BATCH

    def _expected(self, queue: _Queue) -> float:
        """When the reply to a source's next batch should come."""
        backend = queue.lookup.report.source.backend
        if not backend.url:
            return self._now
        return (queue.sent[-1][0] + backend.interval if queue.sent else self._now) + _LATENCY

    def _receive(self, queue: _Queue) -> None:
        """Wait for a source's next reply, and move on the inputs that it was the last for."""
        _, batch = queue.sent.popleft()
        self._learn(self._threads.receive(queue.lookup))
        queue.lookup.asked.update(each.key for each in batch)
        for each in [each for question in batch for each in queue.waiting.pop(question)]:
            each.unanswered -= 1
            if not each.unanswered:
                self._steps[each.identifier.scheme] -= Counter([each.step])
                self._advance(each.identifier, each.step + 1)


def _which_are_full(batches: list[Batch]) -> list[bool]:
    """A batch is full if a later one has more of its kind. Some sources keep schemes apart."""
    last_with = {each.scheme: at for at, batch in enumerate(batches) for each in batch}
    return [any(last_with[each.scheme] > at for each in batch) for at, batch in enumerate(batches)]
