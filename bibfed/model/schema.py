"""The marshmallow schema of a Record's JSON form."""

from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import Schema, ValidationError, fields, validate, validates_schema

from bibfed.errors import FormatError, InputError
from bibfed.model.dates import PartialDate
from bibfed.model.json_form import LISTS, TEXTS, VERSION


def _text() -> fields.String:
    return fields.String(allow_none=True)


def _texts() -> fields.List[str]:
    return fields.List(fields.String(), allow_none=True)


def _flag() -> fields.Boolean:
    return fields.Boolean(allow_none=True, truthy={True}, falsy={False})


def _count() -> fields.Integer:
    return fields.Integer(allow_none=True, strict=True, validate=validate.Range(min=0))


def _is_date(text: str) -> None:
    try:
        PartialDate.parse(text)
    except InputError as error:
        raise ValidationError(str(error)) from None


class _AuthorSchema(Schema):
    name = _text()
    family = _text()
    given = _text()
    suffix = _text()
    affiliations = _texts()
    orcid = _text()
    is_collaboration = _flag()

    @validates_schema
    def _is_named(self, data: Mapping[str, Any], **_: Any) -> None:
        if data.get("name") is None and data.get("family") is None:
            raise ValidationError("An author needs a name or a family name.", "name")


class _LinkSchema(Schema):
    url = fields.String(required=True)
    kind = fields.String()


class _NoticeSchema(Schema):
    kind = fields.String(required=True)
    doi = _text()


_RecordSchema: type[Schema] = Schema.from_dict(
    {
        "format_version": fields.Integer(strict=True, validate=validate.Range(min=1)),
        **{name: _text() for name in ("title", *TEXTS)},
        **{name: _texts() for name in ("sources", "keys", *LISTS)},
        "authors": fields.List(fields.Nested(_AuthorSchema), allow_none=True),
        "more_authors": _flag(),
        "year": fields.Integer(allow_none=True, validate=validate.Range(1, 9999)),
        "date": fields.String(allow_none=True, validate=_is_date),
        "updated": fields.String(allow_none=True, validate=_is_date),
        "refereed": _flag(),
        "citation_count": _count(),
        "read_count": _count(),
        "identifiers": fields.Dict(fields.String(), fields.List(fields.String()), allow_none=True),
        "versions": fields.Dict(fields.String(), fields.Integer(strict=True)),
        "links": fields.List(fields.Nested(_LinkSchema)),
        "notices": fields.List(fields.Nested(_NoticeSchema)),
        "extra": fields.Dict(fields.String(), fields.Dict(fields.String())),
        "provenance": fields.Dict(fields.String(), fields.String()),
        "members": fields.List(fields.Nested(lambda: _RecordSchema())),
    }
)
_SCHEMA = _RecordSchema()


def check(data: Any) -> None:
    """Raise FormatError, naming each faulty field, unless `data` is a Record's JSON form."""
    if not isinstance(data, Mapping):
        raise FormatError(f"A record is a JSON object, not {type(data).__name__}.")
    version = data.get("format_version")
    if isinstance(version, int) and version > VERSION:
        raise FormatError(
            f"format_version: this record has version {version} and this bibfed reads up to "
            f"{VERSION}. Upgrade bibfed to read it."
        )
    if faults := _SCHEMA.validate(data):
        raise FormatError(" ".join(_flatten(faults, "")))


def _flatten(faults: Any, path: str) -> Iterator[str]:
    if not isinstance(faults, Mapping):
        yield f"{path.lstrip('.')}: {' '.join(faults)}"
        return
    for key, inner in faults.items():
        step = f"[{key}]" if isinstance(key, int) else f".{key}"
        yield from _flatten(inner, path if key in ("_schema", "value") else path + step)
