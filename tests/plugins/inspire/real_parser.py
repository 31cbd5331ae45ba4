"""What INSPIRE's own query parser makes of a query, in the terms of the stand-in's parser."""

from inspire_query_parser import parse_query

from bibfed_inspire.standin.syntax import Group, Term, read


def real_reading(query):
    return _from_elasticsearch(parse_query(query))


def stand_in_reading(query):
    return _from_stand_in(read(query))


def terms(reading):
    """The leaves of a reading, each as (field, form, value)."""
    if reading[0] in ("and", "or", "not"):
        return [term for part in reading[1:] for term in terms(part)]
    return [reading]


def _group(operator, parts):
    """Brackets within a chain of one operator make no difference."""
    flat = [p for part in parts for p in (part[1:] if part[0] == operator != "not" else [part])]
    return flat[0] if len(flat) == 1 and operator != "not" else (operator, *flat)


def _from_stand_in(node):
    match node:
        case Group(operator, parts):
            return _group(operator, map(_from_stand_in, parts))
        case Term(field, "words", value) if field.endswith("full_name"):
            return field, "words", value.lower()
        case Term(field, form, value):
            return field, form, value


def _from_elasticsearch(query):
    ((kind, body),) = query.items()
    match kind, body:
        case "nested", {
            "path": "authors" | "first_author" as path,
            "query": {"bool": {"must": parts}},
        }:
            fields, _, values = zip(*map(_from_elasticsearch, parts), strict=True)
            if fields == (f"{path}.last_name", f"{path}.first_name.initials"):
                return f"{path}.full_name", "words", ", ".join(values).lower()
            return "misread name", fields, values
        case "nested", _:
            return _from_elasticsearch(body["query"])
        case "bool", {"must": [{"match": {"references.record.$ref": number}}, _], "must_not": _}:
            return "refersto:recid", "words", number
        case "terms", {"self.$ref.raw": {"id": number}}:
            return "citedby:recid", "words", number
        case "bool", {
            "should": [{"match": {"control_number": _}} as number, {"match": {"_all": _}}]
        }:
            return _from_elasticsearch(number)  # The second needs the word "control_number".
        case "bool", {"should": [{"range": {"earliest_date": _}} as first, _, _, _, last]} if (
            "thesis_info.date" in last.get("range", ())
        ):
            return "date", *_from_elasticsearch(first)[1:]
        case "bool", _:
            ((occurrence, parts),) = body.items()
            operator = {"must": "and", "should": "or", "must_not": "not"}[occurrence]
            return _group(operator, map(_from_elasticsearch, parts))
        case "multi_match" | "simple_query_string", _:
            return "_all", "any word", body["query"]
        case "query_string", {"fields": [field], "query": value}:
            return field, "wildcard", value.replace("\\", "")
    ((field, value),) = body.items()
    if kind == "range":
        low, high = (value.get(f"{end}e") or value.get(end, "") for end in ("gt", "lt"))
        return field, "range", f"{low.partition('|')[0]}->{high.partition('|')[0]}"
    value = value["query"] if isinstance(value, dict) else value
    form = {"match": "words", "match_phrase": "phrase", "regexp": "regex"}[kind]
    return field, form, "true" if value is True else value
