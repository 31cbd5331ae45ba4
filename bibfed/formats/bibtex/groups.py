"""The comments in which JabRef and BibDesk keep a file's groups and settings."""

import re
from collections.abc import Callable, Iterable
from html import escape, unescape

_SETTING = re.compile(
    r"(?is)(?P<head>@comment\s*\{\s*(?P<name>jabref-meta: *[^:]*:|BibDesk \w+ Groups))"
    r"(?P<body>.*)\}"
)
_TREES = ("jabref-meta: grouping:", "jabref-meta: groupstree:")
_BIBDESK_KEYS = re.compile(r"(<key>keys</key>\s*<string>)([^<]*)")
_BIBDESK_GROUP = re.compile(r"(?s)[ \t]*<dict>.*?</dict>\n?")


def is_setting(comment: str) -> bool:
    """Whether a comment belongs to JabRef or BibDesk."""
    return _SETTING.fullmatch(comment) is not None


def with_keys(setting: str, new_key: Callable[[str], str]) -> str:
    """A setting in which each group names its entries by their new keys."""
    head, name, body = _parts(setting)
    if name in _TREES:
        lines = _tree(body)
        renamed = [_jabref_group(line, new_key) for line in lines]
        return setting if renamed == lines else _jabref_block(head, renamed)

    def bibdesk_keys(found: re.Match[str]) -> str:
        keys = dict.fromkeys(new_key(key) for key in unescape(found[2]).split(","))
        return found[1] + escape(",".join(keys), quote=False)

    return _BIBDESK_KEYS.sub(bibdesk_keys, setting)


def joined(settings: Iterable[str]) -> list[str]:
    """The settings of several files, with their groups in one block: the programs read only one."""
    by_name: dict[str, list[str]] = {}
    for setting in dict.fromkeys(settings):
        by_name.setdefault(_parts(setting)[1], []).append(setting)
    result = []
    for name, (first, *others) in by_name.items():
        if others and name in _TREES:
            result.append(_jabref_block(_parts(first)[0], _joined_trees([first, *others])))
        elif others and name.startswith("bibdesk") and "</dict>" in first:
            groups = [group for each in others for group in _BIBDESK_GROUP.findall(each)]
            start, end, rest = first.rpartition("</array>")
            result.append(start + "".join(g for g in groups if g not in first) + end + rest)
        else:
            result += [first, *others]
    return result


def _parts(setting: str) -> tuple[str, str, str]:
    found = _SETTING.fullmatch(setting)
    assert found, "only settings come here"
    return found["head"], found["name"].lower(), found["body"]


def _tree(body: str) -> list[str]:
    """JabRef's groups, each after its depth. Old versions break their lines anywhere."""
    return [line for line in re.split(r"(?<!\\);", body.replace("\n", "")) if line.strip()]


def _jabref_block(head: str, lines: Iterable[str]) -> str:
    return head + "\n" + "".join(f"{line};\n" for line in lines) + "}"


def _jabref_group(line: str, new_key: Callable[[str], str]) -> str:
    """Only old versions list keys in a group. Later ones list groups in the entry."""
    if not re.match(r"\d+ ExplicitGroup:", line):
        return line
    cells = line.split(r"\;")
    keys = dict.fromkeys(new_key(key) for key in cells[2:-1])
    return r"\;".join([*cells[:2], *keys, *cells[2:][-1:]])


def _joined_trees(settings: Iterable[str]) -> list[str]:
    """One root, with every distinct branch that the trees have below theirs."""
    branches: list[list[str]] = []
    for setting in settings:
        for line in _tree(_parts(setting)[2]):
            if line.startswith(("0 ", "1 ")) or not branches:
                branches.append([])
            branches[-1].append(line)
    distinct = dict.fromkeys(tuple(each) for each in branches[1:] if not each[0].startswith("0 "))
    return [line for branch in (*branches[:1], *distinct) for line in branch]
