"""The transport's private errors, which `Http.retrying` treats in ways of their own."""

from bibfed.errors import TransientError


class TooLargeError(TransientError):
    """A reply is over the size limit. The operation runs again at once, to ask for less.

    If it repeats the same request, that is not sent, and a plain SourceError ends the operation.
    """
