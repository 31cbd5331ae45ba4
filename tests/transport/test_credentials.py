"""Tokens and passwords go to their own host, and show up nowhere."""

import logging
import os
import traceback
from base64 import b64encode
from pathlib import Path

import pytest

from bibfed import SettingsError, SourceError
from bibfed.testing import Response
from bibfed.transport.credentials import Credentials
from tests.helpers import TOKEN, run

PASSWORD = "open/sesame 99"
LOGIN = "ann:open%2Fsesame%2099@"
BASIC = "Basic " + b64encode(f"ann:{PASSWORD}".encode()).decode()


def with_login(url):
    return url.replace("://", f"://{LOGIN}")


def sent(server):
    return [each.headers.get("authorization") for each in server.requests]


def write_netrc(text):
    Path("~/.netrc").expanduser().write_text(text)


def shown(error, caplog):
    return "".join(traceback.format_exception(error)) + repr(error.__cause__) + caplog.text


@pytest.fixture(autouse=True)
def _verbose(caplog):
    caplog.set_level(logging.DEBUG, "bibfed")


def test_the_token_goes_to_no_other_host_that_a_backend_names(replying, connect):
    own, other = replying(), replying()
    http = connect(own.url)
    http.authorize(f" {TOKEN}\n")
    for url in "/path", f"{own.url}/full", other.url, own.url.replace("127.0.0.1", "localhost"):
        http.get(url)
    assert (sent(own), sent(other)) == ([f"Bearer {TOKEN}"] * 2 + [None], [None])


@pytest.mark.parametrize(
    ("url", "same"),
    [
        ("https://MINE.invalid:443/x", True),
        ("http://mine.invalid:443/", False),
        ("https://mine.invalid.other.invalid/", False),
        ("https://mine.invalid@other.invalid/", False),
    ],
)
def test_the_same_host_means_the_same_scheme_name_and_port(url, same):
    credentials = Credentials("https://mine.invalid/v1")
    credentials.set_token(TOKEN)
    assert (credentials.authorization(url) == f"Bearer {TOKEN}") == same


def test_a_redirect_takes_the_token_within_its_host_and_no_further(replying, connect):
    other = replying()
    own = replying(*(Response("", 307, {"Location": to}) for to in ("/moved", other.url)))
    http = connect(own.url)
    http.authorize(TOKEN)
    with pytest.raises(SourceError, match="BIBFED_MINE_URL"):
        http.get()
    assert (sent(own), sent(other)) == ([f"Bearer {TOKEN}"] * 2, [])


def test_a_login_in_the_url_is_sent_to_its_host_alone(replying, connect):
    other = replying()
    own = replying(*(Response("", 302, {"Location": to}) for to in ("/moved", other.url)))
    http = connect(with_login(own.url))
    assert http.get().text == http.get(other.url).text == "fine"
    assert (sent(own), sent(other), http.url) == ([BASIC] * 2, [None] * 2, own.url)


def test_a_login_in_a_second_configured_url_is_used_too(replying, connect, caplog):
    own, other = replying(), replying()
    http = connect(own.url)
    http.get(with_login(other.url) + "/oai")
    http.get()
    assert (sent(own), sent(other)) == ([None], [BASIC])
    assert "sesame" not in caplog.text


def test_netrc_serves_only_the_machine_that_it_names(replying, connect):
    write_netrc(f'machine localhost login ann password "{PASSWORD}"\ndefault login a password b')
    named, other = replying(), replying()
    http = connect(named.url.replace("127.0.0.1", "localhost"))
    http.get()
    http.get(other.url)
    assert (sent(named), sent(other)) == ([BASIC], [None])
    assert http.redact(PASSWORD) == "[password]"


def test_the_token_comes_before_the_urls_login_and_that_before_netrc(replying, connect):
    write_netrc("machine 127.0.0.1 login bob password other")
    server = replying()
    http = connect(with_login(server.url))
    http.get()
    http.authorize(TOKEN)
    http.get()
    assert sent(server) == [BASIC, f"Bearer {TOKEN}"]


def test_the_netrc_variable_names_the_file_and_a_broken_one_is_passed_over(
    replying, connect, tmp_path, monkeypatch
):
    monkeypatch.setenv("NETRC", str(path := tmp_path / "logins"))
    server = replying()
    for text in f'machine 127.0.0.1 login ann password "{PASSWORD}"', "nonsense here":
        path.write_text(text)
        connect(server.url).get()
    assert sent(server) == [BASIC, None]


def test_the_command_never_shows_a_urls_password(serve, monkeypatch):
    server = serve("arxiv", [])
    monkeypatch.setenv("BIBFED_ARXIV_URL", with_login(os.environ["BIBFED_ARXIV_URL"]))
    result = run("sources", "--check", "--source", "arxiv", "--format", "jsonl")
    assert server.url in result.output
    assert "sesame" not in result.output
    assert sent(server) == [BASIC]


@pytest.mark.parametrize("url", ["ann:sesame@localhost", "http://ann:open/sesame@localhost"])
def test_a_bad_url_is_refused_without_quoting_its_password(connect, url):
    with pytest.raises(SettingsError, match="BIBFED_MINE_URL") as raised:
        connect(url)
    assert "sesame" not in str(raised.value)


@pytest.mark.parametrize("token", [TOKEN, None])
@pytest.mark.parametrize("status", [200, 401, 503])
@pytest.mark.parametrize("padding", [0, 45, 385])
def test_an_echoed_secret_reaches_no_error_or_log(
    replying, connect, caplog, waits, token, status, padding
):
    server = replying(lambda r: Response("x" * padding + r.headers["authorization"], status))
    http = connect(with_login(server.url))
    http.authorize(token or "")
    with pytest.raises(SourceError) as raised:
        http.retrying(lambda: http.get().json())
    secret = sent(server)[0].split()[1]
    assert secret[:6] not in shown(raised.value, caplog) + repr(http)


def test_a_reply_that_echoes_a_secret_is_not_cached(replying, connect):
    server = replying(lambda request: Response(request.headers["authorization"]))
    http = connect(server.url)
    http.authorize(TOKEN)
    for _ in range(2):
        http.retrying(http.get)
    assert len(server.requests) == 2


def test_the_cause_is_chained_and_logged_without_the_token(connect, dead_port, caplog, waits):
    http = connect(with_login(f"http://127.0.0.1:{dead_port}"))
    http.authorize(TOKEN + "/+")
    with pytest.raises(SourceError) as raised:
        http.get("/", {"key": TOKEN + "/+"})
    assert "key=[token]" in str(raised.value.__cause__)
    assert "ConnectionRefusedError" in caplog.text
    assert TOKEN[:6] not in shown(raised.value, caplog)


def test_a_backends_own_errors_are_redacted_all_the_way_down(connect, caplog):
    http = connect("http://localhost")
    http.authorize(TOKEN)

    def operation():
        try:
            Path(TOKEN).read_text()
        except OSError as cause:
            error = KeyError(TOKEN)
            error.add_note(f"at http://{LOGIN}localhost")
            raise ExceptionGroup("several", [error]) from cause

    with pytest.raises(ExceptionGroup) as raised:
        http.retrying(operation)
    text = shown(raised.value, caplog)
    assert "FileNotFoundError" in text
    assert TOKEN[:6] not in text
    assert "sesame" not in text


def test_the_log_is_redacted_where_the_error_itself_cannot_be(connect, caplog):
    http = connect("http://localhost")
    http.authorize(TOKEN)
    http.log_error(FileNotFoundError(2, "No such file", TOKEN))
    assert "No such file: '[token]'" in caplog.text


@pytest.mark.parametrize("middle", ["\n", "€"])
def test_a_token_that_http_does_not_allow_is_not_quoted(replying, connect, caplog, middle):
    http = connect(replying().url)
    http.authorize(f"ab{middle}{TOKEN}")
    with pytest.raises(SourceError, match="characters that HTTP does not allow") as raised:
        http.get()
    assert TOKEN[:6] not in shown(raised.value, caplog)


@pytest.mark.parametrize(
    ("login", "text", "redacted"),
    [
        ("ann:password", "a password b", "a [password] b"),
        ("ann:a", "a cat at http://ann:a@localhost", "a cat at http://ann:[password]@localhost"),
        ("my-own-key", "key my-own-key", "key [password]"),
        ("ann:a%2Fb%20c", "a/b c or a%2Fb%20c", "[password] or [password]"),
    ],
)
def test_redaction_leaves_the_rest_of_the_text(login, text, redacted):
    redact = Credentials(f"http://{login}@localhost").redact
    assert redact(text) == redact(redacted) == redacted


def test_a_token_in_the_query_is_neither_logged_nor_cached(replying, connect, caplog):
    http = connect(replying().url)
    http.authorize(TOKEN)
    for _ in range(2):
        http.retrying(lambda: http.get("/", {"key": TOKEN}))
    assert caplog.text.count("key=[token]") == 2
    assert TOKEN.encode() not in Path(os.environ["BIBFED_CACHE_DIR"], "replies.sqlite").read_bytes()
