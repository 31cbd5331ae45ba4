"""A work's errata and retractions as one text: `correction:10.1234/erratum withdrawal`."""

from bibfed.model.record import Notice, Record

_KINDS = ("correction", "retraction", "withdrawal")


def join_notices(record: Record) -> str:
    return " ".join(f"{each.kind}:{each.doi}" if each.doi else each.kind for each in record.notices)


def read_notices(text: object) -> tuple[Notice, ...]:
    """The notices that `join_notices` wrote; none if the text is something else."""
    parts = [word.partition(":") for word in text.split()] if isinstance(text, str) else []
    if any(kind not in _KINDS or doi[:3] not in ("", "10.") for kind, _, doi in parts):
        return ()
    return tuple(Notice(kind, doi or None) for kind, _, doi in parts)
