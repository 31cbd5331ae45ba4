"""The transport's private errors, which `Http.retrying` treats in ways of their own."""

from bibfed.errors import NetworkError, TransientError


class TooLargeError(TransientError):
    """A reply is over the size limit. The operation runs again at once, to ask for less.

    If it repeats the same request, that is not sent, and a plain SourceError ends the operation.
    """


class ProxyError(NetworkError):
    """The proxy is down or refuses. The user must mend that, so it is not tried again."""


def causes(error: BaseException) -> list[BaseException]:
    """An error and every exception that is chained to it, the nearest first."""
    found = [error]
    for each in found:
        grouped = each.exceptions if isinstance(each, BaseExceptionGroup) else ()
        for cause in (each.__cause__, each.__context__, *grouped):
            if cause is not None and not any(cause is known for known in found):
                found.append(cause)
    return found
