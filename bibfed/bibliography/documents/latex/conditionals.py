"""TeX's conditionals. Where a test cannot be decided, every branch is read."""

import operator
import re
from collections.abc import Callable
from functools import partial

from bibfed.bibliography.documents.latex.definitions import read_csname, read_name
from bibfed.bibliography.documents.latex.engine import Engine, Meaning, Primitive
from bibfed.bibliography.documents.latex.input import Tokens, UnclosedError

_Test = Callable[[], bool | None]
_RELATIONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
# LaTeX, a class or a package may have defined these. Any other unknown command is taken to be the
# author's own, as in \ifdefined\arxivversion.
_MAYBE_DEFINED = re.compile(r"\\(?:.*@.*|pdf.*|XeTeX.*|directlua|chapter|href)")


class Conditionals:
    """Teaches an engine the conditionals, and keeps it out of the branches that are not taken."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._tests: dict[Meaning, _Test] = {}
        tests: dict[str, _Test] = {
            "iftrue": lambda: True,
            "iffalse": lambda: False,
            "if@undecided": lambda: None,
            "ifx": self._same_meaning,
            "if": self._same_character,
            "ifnum": self._compare,
            "ifdefined": lambda: self._is_defined(engine.input.next()),
            "ifcsname": lambda: self._is_defined(read_csname(engine)),
            "if@same": lambda: self._same_text(engine.input.argument(), engine.input.argument()),
            "if@test": lambda: self._ifthen(engine.input.argument()),
        }
        for name, test in tests.items():
            primitive = Primitive(partial(self._branch, test), "conditional")
            self._tests[primitive] = test
            engine.add(name, primitive)
        engine.add("ifcase", Primitive(self._case, "conditional"))
        engine.add("unless", Primitive(self._unless, "expandable"))
        engine.add("@choose", Primitive(self._choose, "expandable"))
        engine.add("else or", Primitive(self._else, "expandable"))
        engine.add("fi repeat", Primitive(self._fi, "expandable"))
        engine.add("newif", Primitive(self._new_switch))

    def is_unknown_conditional(self, command: str) -> bool:
        """Whether an unknown command that has just been read is one that `\\fi` ends.

        Packages also have tests such as `\\ifdefempty`, which take their branches in braces.
        """
        if not command.startswith("\\if") or command == "\\iff":
            return False
        takes_braces = re.match(r"\\if(?:def|cs|str|num.|dim.|bool|field|name|list)", command)
        return not takes_braces and self._engine.input.peek() != "{"

    def _branch(self, test: _Test) -> None:
        holds = test()
        if holds is not False or self._skip("\\else") != "\\fi":
            self._engine.branches.append(holds is not None)

    def _unless(self) -> None:
        self._branch(partial(self._next_test, negate=True))

    def _next_test(self, *, negate: bool = False) -> bool | None:
        token = self._engine.input.next()
        if token == "\\unless":
            return self._next_test(negate=not negate)
        test = self._tests.get(self._engine.meaning(token))
        holds = test() if test else None
        return None if holds is None else holds != negate

    def _choose(self) -> None:
        """`\\@choose{\\iftest}{then}{else}`, after which a branch can take further arguments."""
        source = self._engine.input
        source.push(source.argument())
        holds, then, otherwise = self._next_test(), source.argument(), source.argument()
        both = ["\\if@undecided", *then, *otherwise, "\\fi"]
        source.push(both if holds is None else then if holds else otherwise)

    def _case(self) -> None:
        number = self._number()
        for _ in range(number or 0):
            if (end := self._skip("\\or", "\\else")) == "\\fi":
                return
            if end == "\\else":
                break
        self._engine.branches.append(number is not None)

    def _else(self) -> None:
        if self._engine.branches[-1:] == [True]:
            self._engine.branches.pop()
            self._skip()

    def _fi(self) -> None:
        del self._engine.branches[-1:]

    def _skip(self, *ends: str) -> str:
        """Pass over a branch, up to `\\fi` or one of `ends`, and say which it was."""
        engine, level = self._engine, 0
        while token := engine.input.next_command():
            meaning = engine.meaning(token)
            if token == "\\newif" and not engine.is_known(engine.input.peek()):
                engine.input.next_visible()
            elif meaning is engine.built_in["\\fi"] and token != "\\repeat":
                if not level:
                    return "\\fi"
                level -= 1
            elif token in ends and not level:
                return token
            elif isinstance(meaning, str):
                level += self.is_unknown_conditional(meaning)
            elif isinstance(meaning, Primitive):
                level += meaning.kind == "conditional"
        raise UnclosedError

    def _new_switch(self) -> None:
        engine = self._engine
        name = read_name(engine)
        engine.define(name, engine.built_in["\\iffalse"])
        for value in ("true", "false"):
            engine.define(f"\\{name[3:]}{value}", Primitive(partial(self._set, name, value)))

    def _set(self, name: str, value: str) -> None:
        engine = self._engine
        engine.budget.spend(len(engine.branches) // 100)
        value = value if all(engine.branches) else "@undecided"
        engine.define(name, engine.built_in[f"\\if{value}"])

    def _is_defined(self, command: str) -> bool | None:
        if self._engine.is_known(command):
            return True
        return None if _MAYBE_DEFINED.fullmatch(command) else False

    def _same_meaning(self) -> bool | None:
        engine = self._engine
        tokens = engine.input.next(), engine.input.next()
        defined = [
            len(each) == 1 or ("undefined" not in each and self._is_defined(each))
            for each in tokens
        ]
        if None in defined:
            return None
        return not any(defined) or engine.meaning(tokens[0]) == engine.meaning(tokens[1])

    def _same_character(self) -> bool | None:
        first, second = self._engine.next_expanded(), self._engine.next_expanded()
        is_plain = all(len(each) == 1 or each == "\\relax" for each in (first, second))
        if (first, second) == ("\\relax", "\\detokenize"):  # The usual test for an empty argument.
            return not self._engine.input.argument()
        return first == second if is_plain else None

    def _same_text(self, first: Tokens, second: Tokens) -> bool | None:
        texts = {self._engine.text(first), self._engine.text(second)}
        if len(texts) == 1 or not texts.isdisjoint(("\\NoValue", "\\BooleanTrue")):
            return len(texts) == 1
        return None if any("\\" in each for each in texts) else False

    def _number(self) -> int | None:
        """A number that is written out, perhaps by macros. Counters are not followed."""
        engine, digits = self._engine, ""
        while (token := engine.next_expanded()) == " ":
            pass
        while token.isascii() and token.isdecimal() and len(digits) < 10:
            digits += token
            # What follows is left unexpanded, as it may be this conditional's own \else.
            token = engine.input.next()
        engine.input.push([token] if token.strip() else [])
        return int(digits) if digits else None

    def _compare(self) -> bool | None:
        first = self._number()
        if first is None or self._engine.input.peek() not in _RELATIONS:
            return None
        relation, second = _RELATIONS[self._engine.input.next_visible()], self._number()
        return None if second is None else bool(relation(first, second))

    def _ifthen(self, test: Tokens) -> bool | None:
        """A test of the package ifthen, unless it joins several."""
        engine = self._engine
        if not {"\\and", "\\or", "\\AND", "\\OR"}.isdisjoint(test):
            return None
        source = engine.new_input("", test)
        is_negated = source.take("\\not") or source.take("\\NOT")
        holds = None
        if source.take("\\boolean"):
            meaning = engine.meaning(f"\\if{engine.text(source.argument())}")
            holds = self._tests[meaning]() if meaning in self._tests else None
        elif source.take("\\equal"):
            holds = self._same_text(source.argument(), source.argument())
        elif source.take("\\isempty"):
            holds = not source.argument()
        elif source.take("\\isundefined"):
            holds, is_negated = self._is_defined("".join(source.argument())), not is_negated
        elif numbers := re.fullmatch(r"(\d{1,9}) ?([<=>]) ?(\d{1,9})", engine.text(test)):
            holds = _RELATIONS[numbers[2]](int(numbers[1]), int(numbers[3]))
        return None if holds is None else holds != is_negated
