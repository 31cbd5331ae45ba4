"""A loopback HTTP server for stand-ins."""

from __future__ import annotations

import json
import socket
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, Literal, Self
from urllib.parse import parse_qs, urlsplit


@dataclass(frozen=True)
class Request:
    """A request as the server saw it. `target` is the raw path and query; header names are
    in lower case; `time` is when it arrived, by `time.time`."""

    method: str
    target: str
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    body: bytes = b""
    time: float = 0.0

    @property
    def path(self) -> str:
        """The path, without the query."""
        return urlsplit(self.target).path

    @property
    def params(self) -> dict[str, list[str]]:
        """Every value of each query parameter."""
        return parse_qs(urlsplit(self.target).query, keep_blank_values=True)

    def param(self, name: str, default: str = "") -> str:
        """The first value of a query parameter."""
        return self.params.get(name, [default])[0]


@dataclass(frozen=True)
class Response:
    """A reply, and how it is delivered.

    `drop` closes the connection unanswered, `cut` in mid-body; `hang` never answers;
    `trickle` sends the body a byte at a time.
    """

    body: bytes | str = b""
    status: int = 200
    headers: Mapping[str, str] = field(default_factory=dict)
    delivery: Literal["whole", "drop", "cut", "hang", "trickle"] = "whole"

    @classmethod
    def json(cls, data: Any, status: int = 200, headers: Mapping[str, str] | None = None) -> Self:
        """A reply whose body is `data` as JSON."""
        return cls(
            json.dumps(data), status, {"Content-Type": "application/json", **(headers or {})}
        )


App = Callable[[Request], Response]


class Server:
    """Serves `app`, a function from Request to Response, on a free loopback port.

    `url` is its address, and `requests` lists what it has received. No reply begins sooner than
    `latency` seconds after its request.
    """

    def __init__(self, app: App, *, latency: float = 0.0) -> None:
        self.app = app
        self.latency = latency
        self.requests: list[Request] = []
        self._closed = threading.Event()
        self._http = _HttpServer(self)
        self.url = f"http://127.0.0.1:{self._http.server_port}"
        threading.Thread(target=self._http.serve_forever, args=(0.02,), daemon=True).start()

    def close(self) -> None:
        """Stop serving, and end the replies that hang or trickle."""
        self._closed.set()
        self._http.shutdown()
        self._http.server_close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class _HttpServer(ThreadingHTTPServer):
    """The listening socket of a Server."""

    request_queue_size = 64

    def __init__(self, owner: Server) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.owner = owner

    def server_bind(self) -> None:
        # The base class looks up the machine's name, which is slow without a network.
        self.socket.bind(self.server_address)
        self.server_port = self.socket.getsockname()[1]


class _Handler(BaseHTTPRequestHandler):
    """Hands each request on a connection to the app, and delivers its response."""

    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: _HttpServer

    def handle(self) -> None:
        with suppress(ConnectionError, socket.timeout):
            super().handle()

    def do_GET(self) -> None:
        owner = self.server.owner
        if owner._closed.is_set():
            self.close_connection = True
            return
        headers = {name.lower(): value for name, value in self.headers.items()}
        body = self.rfile.read(int(headers.get("content-length", 0)))
        request = Request(self.command, self.path, headers, body, time.time())
        owner.requests.append(request)
        response = owner.app(request)
        owner._closed.wait(max(0.0, request.time + owner.latency - time.time()))
        self._deliver(response, owner._closed)

    do_POST = do_GET

    def _deliver(self, response: Response, closed: threading.Event) -> None:
        body = response.body.encode() if isinstance(response.body, str) else response.body
        if response.delivery != "whole":
            self.close_connection = True
        if response.delivery == "hang":
            closed.wait()
        if response.delivery in ("hang", "drop"):
            return
        self.send_response(response.status)
        for name, value in {**response.headers, "Content-Length": str(len(body))}.items():
            self.send_header(name, value)
        self.end_headers()
        if response.delivery == "trickle":
            for index in range(len(body)):
                if closed.wait(0.02):
                    return
                self.wfile.write(body[index : index + 1])
        else:
            self.wfile.write(body[: len(body) // 2] if response.delivery == "cut" else body)

    def log_message(self, format: str, *args: Any) -> None:
        """Stay quiet: `Server.requests` is the log."""
