"""Requests, redirects, retries and closing."""

import gzip
import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate

import pytest

import bibfed
from bibfed import QuotaError, SettingsError, SourceError, TransientError
from bibfed.testing import Response
from bibfed.transport import exchange
from bibfed.transport.activity import Activity, Cancelled, current_activity
from bibfed.transport.errors import TooLargeError
from bibfed.transport.reply import Reply
from tests.helpers import wait_for

BUSY, FINE = Response("busy", 503), Response("fine")


def test_parameters_are_encoded_and_none_is_left_out(replying, connect):
    server = replying()
    connect(server.url + "/v1/").get("/a?x=1", {"q": "a&b c", "id": [1, 2], "no": None, "n": 0})
    (request,) = server.requests
    assert request.path == "/v1/a"
    assert request.params == {"x": ["1"], "q": ["a&b c"], "id": ["1", "2"], "n": ["0"]}
    assert request.headers["user-agent"] == f"bibfed/{bibfed.__version__}"


def test_a_post_is_cached_by_its_body(replying, connect):
    server = replying(lambda r: Response(f"{r.method} {r.headers['content-type']} {r.body}"))
    http = connect(server.url)
    replies = [http.retrying(lambda j=j: http.post("/", json=j)) for j in ([1, 2], [2, 1], [1, 2])]
    assert [each.text[-7:-1] for each in replies] == ["[1, 2]", "[2, 1]", "[1, 2]"]
    assert len(server.requests) == 2
    assert http.post("/", body="a", content_type="text/csv").text == "POST text/csv b'a'"


def test_a_url_that_is_not_http_is_refused(replying, connect):
    with pytest.raises(SettingsError, match="BIBFED_MINE_URL"):
        connect("localhost")
    for location in "ftp://localhost/", "http://[":
        http = connect(replying(Response("", 302, {"Location": location})).url)
        with pytest.raises(SourceError, match="redirects to what is not an http"):
            http.get()
    with pytest.raises(SourceError, match="asked for something that is not an http"):
        http.get("ftp://localhost/")


def test_each_redirect_is_rate_limited_and_a_circle_ends(replying, connect, waits):
    server = replying(Response("", 308, {"Location": "/again"}))
    with pytest.raises(SourceError, match="redirected more than 5 times"):
        connect(server.url, interval=20).get()
    assert (len(server.requests), len(waits)) == (6, 5)


def test_five_tries_with_doubling_waits_of_at_most_a_minute(replying, connect, waits):
    server, reasons = replying(BUSY), []
    http = connect(server.url, interval=6)
    with pytest.raises(TransientError, match=r"^HTTP 503: busy \(tried 5 times\)$"):
        http.retrying(http.get, reasons.append)
    assert len(server.requests) == 5
    # Each back-off is followed by the rate limit's wait, as no time has passed.
    assert waits[::2] == [*(pytest.approx(each, rel=0.25) for each in (12, 24, 48)), 60]
    assert reasons[3] == "HTTP 503: busy; trying again in 60 s"


def test_a_retry_waits_for_retry_after(replying, connect, waits):
    server = replying(Response("", 503, {"Retry-After": "100"}), FINE)
    assert (connect(server.url).get().text, waits) == ("fine", [100])


def test_a_service_that_has_answered_gets_all_five_tries(replying, connect, dead_port, waits):
    http = connect(replying().url)
    with pytest.raises(bibfed.NetworkError, match="tried 5 times"):
        http.retrying(lambda: (http.get(), http.get(f"http://127.0.0.1:{dead_port}")))


def test_a_nested_unit_is_retried_only_as_part_of_the_whole(replying, connect, waits):
    server = replying(BUSY)
    http = connect(server.url)
    with pytest.raises(TransientError):
        http.retrying(lambda: http.retrying(http.get))
    assert len(server.requests) == 5


def test_a_retry_passes_over_the_cache_and_mends_it(replying, connect, waits):
    server = replying(Response("stale"), Response.json({"hits": []}))
    http = connect(server.url)
    http.retrying(http.get)
    for _ in range(2):
        assert http.retrying(lambda: http.get().json("hits")) == {"hits": []}
    assert len(server.requests) == 2


def test_the_replies_of_a_failed_try_are_not_cached(replying, connect, waits):
    server = replying(Response("bad"), Response.json({}))
    http, paths = connect(server.url), iter(["/first", "/second", "/first"])
    for _ in range(2):
        http.retrying(lambda: http.get(next(paths)).json())
    assert [each.path for each in server.requests] == ["/first", "/second", "/first"]
    assert len(waits) == 1


@pytest.fixture
def oversized(monkeypatch):
    monkeypatch.setattr(exchange, "MAX_REPLY_BYTES", 2**20)
    return Response(gzip.compress(bytes(2**20 + 1)), 200, {"Content-Encoding": "gzip"})


def test_an_oversized_reply_is_downloaded_once(replying, connect, oversized):
    for response in oversized, Response(bytes(2**20 + 1), delivery="trickle"):
        server = replying(response)
        with pytest.raises(SourceError, match=r"larger than the limit of 1 MiB$") as raised:
            connect(server.url, timeout=2).get()
        assert (type(raised.value), len(server.requests)) == (SourceError, 1)


def test_after_an_oversized_reply_less_is_asked_for_at_once(replying, connect, oversized, waits):
    http, sizes = connect(replying(oversized, FINE).url), [1000]

    def fetch():
        try:
            return http.get("/", {"size": sizes[-1]})
        except TooLargeError:
            sizes.append(sizes[-1] // 5)
            raise

    assert (http.retrying(fetch).text, sizes, waits) == ("fine", [1000, 200], [])


def test_a_closed_http_answers_nothing(replying, connect):
    server = replying()
    http = connect(server.url)
    http.retrying(http.get)
    http.close()
    for path in "", "/other":
        with pytest.raises(SourceError, match="the client is closed"):
            http.retrying(lambda path=path: http.get(path))
    assert len(server.requests) == 1


WAITS = {
    "for a retry": (Response("", 503, {"Retry-After": "20"}), 0),
    "for the rate limit": (Response("", 302, {"Location": "/next"}), 20),
    "for a reply": (Response(delivery="hang"), 0),
    "for the rest of a reply": (Response("x" * 999, delivery="trickle"), 0),
}


@pytest.mark.parametrize("how", ["closed", "stopped"])
@pytest.mark.parametrize("wait", WAITS)
def test_a_wait_ends_at_once_and_nothing_follows(replying, connect, wait, how):
    response, interval = WAITS[wait]
    server, activity = replying(response), Activity()
    http = connect(server.url, interval=interval)
    with ThreadPoolExecutor(1, initializer=current_activity.set, initargs=[activity]) as pool:
        future = pool.submit(http.get)
        wait_for(lambda: server.requests)
        time.sleep(0.03)
        http.close() if how == "closed" else activity.stop.set()
        error = future.exception(5)
    assert "the client is closed" in str(error) if how == "closed" else type(error) is Cancelled
    assert len(server.requests) == 1


def test_closing_ends_the_wait_for_another_clients_lock(replying, connect, store):
    server = replying(Response(delivery="hang"))
    holder, waiter = (connect(server.url, interval=0.01) for _ in range(2))
    with ThreadPoolExecutor(2) as pool:
        pool.submit(holder.get)
        wait_for(lambda: server.requests)
        waiting = pool.submit(waiter.get)
        time.sleep(0.05)
        waiter.close()
        try:
            assert "the client is closed" in str(waiting.exception(5))
        finally:
            holder.close()
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("statuses", "kind"),
    [
        ((304, 400, 404, 414), SourceError),
        ((401, 403), bibfed.AuthError),
        ((406, 429), bibfed.RateLimitError),
        ((408, 425, 499, 500, 503), TransientError),
    ],
)
def test_each_status_has_its_error(statuses, kind):
    errors = [Reply(status, b"").error() for status in statuses]
    assert [(type(each), each.status) for each in errors] == [(kind, each) for each in statuses]


def test_a_wait_of_over_two_minutes_is_a_spent_quota():
    short, long = (Reply(503, b"", {"retry-after": each}).error() for each in ("120", "121"))
    assert (type(short), short.retry_after, type(long)) == (TransientError, 120, QuotaError)
    assert long.resets_at.timestamp() == pytest.approx(time.time() + 121, abs=5)


def test_retry_after_is_read_in_each_of_its_forms():
    def seconds(status=429, **headers):
        return Reply(status, b"", {k.replace("_", "-"): v for k, v in headers.items()}).retry_after

    soon = time.time() + 60
    assert seconds(retry_after=formatdate(soon, usegmt=True)) == pytest.approx(60, abs=5)
    assert seconds(x_ratelimit_reset=str(int(soon))) == pytest.approx(60, abs=5)
    assert seconds(retry_after=formatdate(0)) == 0
    assert seconds(retry_after="soon", x_ratelimit_reset="7") == 7
    assert seconds(x_ratelimit_reset="7", x_ratelimit_remaining="3") is None
    assert seconds(503, x_ratelimit_reset="7") is None


@pytest.mark.parametrize(
    "body",
    [
        b'{"error": {"msg": "Bad field"}, "message": "Bad field"}',
        b'{"message": ["Bad", "field"]}',
        b"<feed><title>Error</title><summary>Bad field</summary></feed>",
        b"<html><head><title>400</title></head><h1>Bad</h1>field</html>",
    ],
)
def test_the_services_own_words_are_found(body):
    assert Reply(400, body).message == "Bad field"


@pytest.mark.parametrize("body", [b"", b"[]", b'{"hits": null}', b"{", b"Rate exceeded."])
def test_json_of_another_shape_is_transient(body):
    with pytest.raises(TransientError) as raised:
        Reply(200, body).json("hits")
    assert isinstance(raised.value, bibfed.RateLimitError) == body.startswith(b"Rate")


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_each_kind_of_redirect_is_followed_and_counted(replying, connect, cleanup, status):
    server = replying(Response("", status, {"Location": "/moved"}), FINE)
    cleanup.callback(current_activity.reset, current_activity.set(activity := Activity()))
    assert (connect(server.url).get().text, activity.sent) == ("fine", 2)


def test_a_backends_own_retry_after_is_capped(connect, waits):
    def operation():
        raise TransientError("later", retry_after=9999)

    with pytest.raises(TransientError):
        connect("http://localhost").retrying(operation)
    assert waits == [120] * 4


def test_closing_between_two_hops_stops_the_second(replying, connect, monkeypatch):
    server = replying(Response("", 302, {"Location": "/next"}))
    http, run, exchanges = connect(server.url), exchange.Exchange.run, []

    def run_then_close(self, sleep):
        exchanges.append(self)
        reply = run(self, sleep)
        http.close()
        return reply

    monkeypatch.setattr(exchange.Exchange, "run", run_then_close)
    with pytest.raises(SourceError, match="the client is closed"):
        http.get()
    assert len(exchanges) == 1
