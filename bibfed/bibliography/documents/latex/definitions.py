"""The commands that define, copy, name and look ahead to other commands."""

from collections.abc import Callable
from functools import partial

from bibfed.bibliography.documents.latex.engine import Engine, Primitive
from bibfed.bibliography.documents.latex.input import Tokens, UnclosedError
from bibfed.bibliography.documents.latex.macros import (
    Macro,
    Parameter,
    document_parameters,
    latex_parameters,
    primitive_parameters,
)

_DOCUMENT_VERBS = ("New", "Renew", "Declare")


def add_definitions(engine: Engine) -> None:
    """Teach an engine these commands."""
    commands: dict[str, Callable[[Engine], None]] = {
        "def": _def,
        "gdef": partial(_def, is_global=True),
        "edef protected@edef": partial(_def, expand=True),
        "xdef protected@xdef": partial(_def, is_global=True, expand=True),
        "global": _global,
        "let": _let,
        "LetLtxMacro NewCommandCopy RenewCommandCopy DeclareCommandCopy": _copy,
        "appto gappto g@addto@macro": _append,
        "newcommand renewcommand DeclareRobustCommand newrobustcmd renewrobustcmd": _command,
        "newcommandtwoopt renewcommandtwoopt": _command,
        "providecommand providerobustcmd": partial(_command, provide=True),
        "newenvironment renewenvironment": _environment,
        "NewEnviron RenewEnviron": _environ,
        "ProvideDocumentCommand": partial(_command, signature=True, provide=True),
        "@ifnextchar kernel@ifnextchar": _if_next,
        "begingroup bgroup": Engine.begin_group,
        "endgroup egroup": Engine.end_group,
    }
    for verb in _DOCUMENT_VERBS:
        names = f"{verb}DocumentCommand {verb}ExpandableDocumentCommand"
        commands[names] = partial(_command, signature=True)
        commands[f"{verb}DocumentEnvironment"] = partial(_environment, signature=True)
    for names, function in commands.items():
        engine.add(names, Primitive(partial(function, engine)))
    engine.add("csname", Primitive(lambda: engine.input.push([read_csname(engine)]), "expandable"))
    engine.add("expandafter", Primitive(partial(_expand_after, engine), "expandable"))


def read_csname(engine: Engine) -> str:
    """The command whose name is spelt out before the next `\\endcsname`."""
    name = ["\\"]
    while (token := engine.next_expanded()) != "\\endcsname":
        if token in ("", "\\par"):
            raise UnclosedError
        name.append(token)
    return "".join(name)


def read_name(engine: Engine) -> str:
    """The command that is about to be defined, with or without a star and braces."""
    engine.input.take("*")
    return "".join(engine.input.argument()).strip()


def _def(engine: Engine, *, is_global: bool = False, expand: bool = False) -> None:
    source = engine.input
    name = source.next_visible()
    parameters, prefix = primitive_parameters(source.until(["{"], unwrap=False))
    body = source.until(["}"], unwrap=False)
    macro = Macro.of(_expanded_if_possible(engine, body) if expand else body, parameters, prefix)
    engine.is_global |= is_global
    engine.define(name, macro)


def _expanded_if_possible(engine: Engine, body: Tokens) -> Tokens:
    try:
        return engine.expanded(body)
    except UnclosedError:
        return body


def _global(engine: Engine) -> None:
    following = engine.input.peek()
    engine.is_global = following.endswith(("def", "let", "true", "false", "long", "expandafter"))


def _let(engine: Engine) -> None:
    name = engine.input.next_visible()
    engine.input.take("=")
    engine.define(name, engine.meaning(engine.input.next_visible()))


def _copy(engine: Engine) -> None:
    engine.define(read_name(engine), engine.meaning(read_name(engine)))


def _append(engine: Engine) -> None:
    name, more = read_name(engine), engine.input.argument()
    if isinstance(old := engine.meaning(name), Macro):
        engine.budget.spend(len(old.body))
        engine.define(name, Macro((*old.body, *more), old.parameters))
    else:  # This is a hook of LaTeX's, which will run at some time.
        engine.input.push(more)


def _parameters(engine: Engine, signature: bool) -> list[Parameter]:
    if signature:
        return list(document_parameters(engine.new_input("", engine.input.argument())))
    return latex_parameters(engine.input)


def _command(engine: Engine, *, signature: bool = False, provide: bool = False) -> None:
    name, parameters = read_name(engine), _parameters(engine, signature)
    macro = Macro.of(engine.input.argument(), parameters)
    if not (provide and engine.is_known(name)):
        engine.define(name, macro)


def _environment(engine: Engine, *, signature: bool = False) -> None:
    name, parameters = read_name(engine), _parameters(engine, signature)
    begin, end = engine.input.argument(), engine.input.argument()
    if signature:  # The code for the end has the arguments too, so it is made at the beginning.
        begin = [*begin, "\\def", f"\\end{name}", "{", *end, "}"]
    engine.define(f"\\{name}", Macro.of(begin, parameters))
    engine.define(f"\\end{name}", Macro.of(() if signature else end))


def _environ(engine: Engine) -> None:
    """An environment of the package environ, whose code has its content as `\\BODY`."""
    name, parameters = read_name(engine), [*latex_parameters(engine.input), Parameter("body")]
    store = ["\\def", "\\BODY", "{", "#", str(len(parameters)), "}"]
    engine.define(f"\\{name}", Macro.of([*store, *engine.input.argument()], parameters))


def _if_next(engine: Engine) -> None:
    source = engine.input
    wanted, then, otherwise = "".join(source.argument()), source.argument(), source.argument()
    source.push(then if source.peek() == wanted.replace("\\bgroup", "{") else otherwise)


def _expand_after(engine: Engine) -> None:
    source = engine.input
    first, second = source.next(), source.next()
    if not engine.expand(second) and second:
        source.push([second])
    source.push([first] if first else [])
