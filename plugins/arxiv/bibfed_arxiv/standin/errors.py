"""The errors of arXiv's query API."""


class ApiError(Exception):
    """A request that arXiv answers with an error feed."""

    def __init__(self, message: str, status: int = 400, link: str | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.link = link


def server_error() -> ApiError:
    """The reply to several mistakes of the client, which reads like an outage."""
    return ApiError("The server encountered an internal error.", 500)
