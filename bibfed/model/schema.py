"""The marshmallow schemas that define a Record's JSON form, and load data from outside."""

from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import Schema, ValidationError, fields, post_dump, post_load, validate

from bibfed.errors import FormatError, InputError
from bibfed.model.author import Author
from bibfed.model.dates import PartialDate
from bibfed.model.frozen import thaw
from bibfed.model.json_form import VERSION, dump_identifiers, load_author, load_identifiers
from bibfed.model.limits import check_json
from bibfed.model.record import Link, Notice, Record

_ALWAYS_WRITTEN = ("format_version", "title", "authors", "year", "identifiers", "sources", "keys")


def _text() -> fields.String:
    return fields.String(allow_none=True)


def _texts() -> fields.List[str]:
    return fields.List(fields.String(), allow_none=True)


def _flag() -> fields.Boolean:
    return fields.Boolean(allow_none=True, truthy={True}, falsy={False})


def _count() -> fields.Integer:
    return fields.Integer(allow_none=True, strict=True, validate=validate.Range(min=0))


class _Date(fields.Field[PartialDate]):
    """A PartialDate as ISO 8601 text of the same precision."""

    def _serialize(self, value: PartialDate | None, *_: Any, **__: Any) -> str | None:
        return str(value) if value else None

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> PartialDate:
        if not isinstance(value, str):
            raise ValidationError("Not a valid string.")
        try:
            return PartialDate.parse(value)
        except InputError as error:
            raise ValidationError(str(error)) from error


class _AuthorSchema(Schema):
    name = _text()
    family = _text()
    given = _text()
    suffix = _text()
    affiliations = _texts()
    orcid = _text()
    is_collaboration = _flag()

    @post_load
    def _make(self, data: dict[str, Any], **_: Any) -> Author:
        if data.get("name") is None and data.get("family") is None:
            raise ValidationError("An author needs a name or a family name.", "name")
        return load_author(data)

    @post_dump
    def _drop_unset(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {name: value for name, value in data.items() if value not in (None, [], False)}


class _LinkSchema(Schema):
    url = fields.String(required=True)
    kind = fields.String()

    @post_load
    def _make(self, data: dict[str, Any], **_: Any) -> Link:
        return Link(**data)


class _NoticeSchema(Schema):
    kind = fields.String(required=True)
    doi = _text()

    @post_load
    def _make(self, data: dict[str, Any], **_: Any) -> Notice:
        return Notice(**data)


class RecordSchema(Schema):
    """The JSON form of a Record, with its keys in the order in which they are written."""

    format_version = fields.Integer(
        strict=True, validate=validate.Range(min=1), dump_default=VERSION
    )
    title = _text()
    authors = fields.List(fields.Nested(_AuthorSchema), allow_none=True)
    year = fields.Integer(allow_none=True, validate=validate.Range(1, 9999))
    identifiers = fields.Dict(fields.String(), fields.List(fields.String()), allow_none=True)
    sources = _texts()
    keys = _texts()
    versions = fields.Dict(fields.String(), fields.Integer(strict=True))
    more_authors = _flag()
    date = _Date(allow_none=True)
    updated = _Date(allow_none=True)
    abstract = _text()
    type = _text()
    venue = _text()
    volume = _text()
    issue = _text()
    pages = _text()
    publisher = _text()
    journal_ref = _text()
    comment = _text()
    primary_category = _text()
    refereed = _flag()
    citation_count = _count()
    read_count = _count()
    report_numbers = _texts()
    categories = _texts()
    keywords = _texts()
    reasons = _texts()
    extra = fields.Dict(fields.String(), fields.Dict(fields.String()))
    provenance = fields.Dict(fields.String(), fields.String())
    links = fields.List(fields.Nested(_LinkSchema))
    notices = fields.List(fields.Nested(_NoticeSchema))
    members = fields.List(fields.Nested(lambda: RecordSchema()))

    def get_attribute(self, obj: Any, attr: str, default: Any) -> Any:
        """A record's value for a key. Its identifiers are spread over two keys."""
        if attr in ("identifiers", "versions"):
            values, versions = dump_identifiers(obj.identifiers)
            return values if attr == "identifiers" else versions
        return thaw(getattr(obj, attr, default))

    @post_load
    def _make(self, data: dict[str, Any], **_: Any) -> Record:
        given = {name: value for name, value in data.items() if value is not None}
        given.pop("format_version", None)
        if year := given.pop("year", None):
            given.setdefault("date", PartialDate(year))
        identifiers = load_identifiers(given.pop("identifiers", {}), given.pop("versions", {}))
        return Record(**given, identifiers=identifiers)

    @post_dump
    def _drop_unset(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        if not data["more_authors"]:
            del data["more_authors"]
        return {
            name: value
            for name, value in data.items()
            if name in _ALWAYS_WRITTEN or value not in (None, [], {})
        }


_SCHEMA = RecordSchema()


def load(data: Mapping[str, Any]) -> Record:
    """The Record for data from outside, or FormatError naming each field that is wrong."""
    if not isinstance(data, Mapping):
        raise FormatError(f"A record is a JSON object, not {type(data).__name__}.")
    check_json(data)
    version = data.get("format_version")
    if isinstance(version, int) and version > VERSION:
        raise FormatError(
            f"format_version: this record has version {version} and this bibfed reads up to "
            f"{VERSION}. Upgrade bibfed to read it."
        )
    try:
        record: Record = _SCHEMA.load(data)
    except ValidationError as error:
        raise FormatError(" ".join(_flatten(error.messages, ""))) from error
    return record


def _flatten(messages: Any, path: str) -> Iterator[str]:
    """Each of marshmallow's nested messages, after a path such as `authors[1].given`."""
    if not isinstance(messages, Mapping):
        yield f"{path.lstrip('.')}: {' '.join(messages)}"
        return
    for key, inner in messages.items():
        step = f"[{key}]" if isinstance(key, int) else f".{key}"
        yield from _flatten(inner, path if key in ("_schema", "value") else path + step)
