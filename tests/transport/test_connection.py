"""A connection that cannot work is named for what it is, with the way out, and tried once."""

import shutil
import socketserver
import ssl
import subprocess
import threading
import time
import traceback
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from importlib.util import find_spec

import pytest

from bibfed import NetworkError, SourceError, TransientError
from bibfed.testing import Response
from tests.helpers import run


@pytest.fixture
def listening(cleanup):
    """Starts a loopback server that hands each connection to a function, and gives its port."""

    def start(talk):
        def handle(connection, *_):
            connection.settimeout(5)
            with suppress(OSError):
                talk(connection)

        server = cleanup.enter_context(socketserver.TCPServer(("127.0.0.1", 0), handle))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        cleanup.callback(server.shutdown)
        return server.server_address[1]

    return start


def answering(status):
    def talk(connection):
        connection.recv(65536)
        connection.sendall(f"HTTP/1.1 {status} Words\r\nContent-Length: 0\r\n\r\n".encode())

    return talk


@pytest.fixture
def use_proxy(monkeypatch):
    def use(url):
        monkeypatch.delenv("no_proxy")
        for name in ("http_proxy", "https_proxy"):
            monkeypatch.setenv(name, url)

    return use


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    folder = tmp_path_factory.mktemp("tls")
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 "
        "-subj /CN=localhost -addext subjectAltName=DNS:localhost -keyout key.pem -out cert.pem"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder / "cert.pem"


@pytest.fixture
def https_url(listening, certificate):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, certificate.with_name("key.pem"))

    def talk(connection):
        with context.wrap_socket(connection, server_side=True) as secured:
            answering(200)(secured)

    return f"https://localhost:{listening(talk)}"


@pytest.fixture
def fails_once(connect, waits):
    def check(url, message):
        with pytest.raises(SourceError, match=message) as raised:
            connect(url).get()
        assert waits == []
        assert "hunter2" not in "".join(traceback.format_exception(raised.value))
        return raised.value

    return check


def test_an_unknown_certificate_is_named_and_the_way_out_works(
    https_url, certificate, fails_once, connect, monkeypatch
):
    error = fails_once(https_url, r"could not be verified \(self.signed.*REQUESTS_CA_BUNDLE")
    assert "CERTIFICATE_VERIFY_FAILED" in str(error.__cause__)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
    assert connect(https_url).get().status == 200
    fails_once(https_url.replace("localhost", "127.0.0.1"), "could not be verified .*mismatch")


@pytest.mark.parametrize("variable", ["REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"])
def test_a_missing_or_senseless_ca_file(https_url, fails_once, monkeypatch, tmp_path, variable):
    monkeypatch.setenv(variable, str(path := tmp_path / "ca.pem"))
    fails_once(https_url, f"ca.pem does not exist. Set {variable} ")
    path.write_text("no certificate")
    fails_once(https_url, f"ca.pem holds no readable certificate. Set {variable} ")


def test_https_to_a_plain_server(listening, fails_once):
    fails_once(f"https://localhost:{listening(answering(400))}", "does not speak TLS")


@pytest.mark.skipif(bool(find_spec("socks")), reason="PySocks is installed")
def test_missing_socks_support(use_proxy, dead_port, fails_once):
    use_proxy(f"socks5://ann:hunter2@127.0.0.1:{dead_port}")
    assert fails_once(f"https://localhost:{dead_port}", "SOCKS support.*PySocks").__cause__


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_dead_proxy(use_proxy, dead_port, fails_once, scheme):
    use_proxy(f"http://ann:hunter2@127.0.0.1:{dead_port}")
    message = f"cannot connect to the proxy 127.0.0.1:{dead_port}. Check {scheme}_proxy, or add"
    assert isinstance(fails_once(f"{scheme}://localhost:{dead_port}", message), NetworkError)


@pytest.mark.parametrize(
    ("scheme", "status", "message"),
    [
        ("https", 407, r"wants a valid login \(HTTP 407\). Put user:password@ .* https_proxy"),
        ("http", 407, r"wants a valid login \(HTTP 407\)"),
        ("https", 403, r"refuses to connect to localhost:\d+ \(HTTP 403\).* NO_PROXY"),
    ],
)
def test_a_refusing_proxy(use_proxy, listening, dead_port, fails_once, scheme, status, message):
    use_proxy(f"http://ann:hunter2@127.0.0.1:{listening(answering(status))}")
    fails_once(f"{scheme}://localhost:{dead_port}", message)


@pytest.mark.parametrize(
    "proxy", ["ftp://127.0.0.1:{}", "http://ann:hunter2/@127.0.0.1:{}", "http://"]
)
def test_a_malformed_proxy(use_proxy, dead_port, fails_once, proxy):
    use_proxy(proxy.format(dead_port))
    fails_once(f"https://localhost:{dead_port}", "https_proxy must look like http://host:port")


def test_a_plain_proxy_given_as_https(use_proxy, listening, dead_port, fails_once):
    use_proxy(f"https://localhost:{listening(answering(400))}")
    fails_once(f"https://localhost:{dead_port}", "Begin https_proxy with http://")


def test_a_proxy_that_cannot_reach_the_service_is_tried_again(
    use_proxy, listening, dead_port, connect, waits
):
    use_proxy(f"http://127.0.0.1:{listening(answering(502))}")
    with pytest.raises(NetworkError, match=r"cannot connect to localhost.*502.*tried 2 times"):
        connect(f"https://localhost:{dead_port}").get()


def test_a_working_proxy_gets_its_login_and_may_drop_a_connection(
    use_proxy, replying, dead_port, connect, waits
):
    proxy = replying(Response(delivery="drop"), Response("fine"))
    use_proxy(proxy.url.replace("://", "://ann:hunter2@"))
    assert connect(f"http://localhost:{dead_port}").get().text == "fine"
    login = proxy.requests[1].headers["proxy-authorization"]
    assert login == f"Basic {b64encode(b'ann:hunter2').decode()}"


def test_stand_ins_are_reached_past_any_proxy(use_proxy, dead_port, replying, connect, waits):
    use_proxy(f"http://127.0.0.1:{dead_port}")
    assert connect(replying().url).get().text == "fine"
    with pytest.raises(NetworkError, match=r"^cannot connect to 127"):
        connect(f"http://127.0.0.1:{dead_port}").get()


@pytest.mark.parametrize(
    ("delivery", "message"),
    [
        ("drop", "connection was dropped"),
        ("cut", "connection was dropped"),
        ("hang", "no reply came within 0.2 s"),
        ("trickle", "the reply stalled"),
    ],
)
def test_a_reply_that_does_not_arrive_is_transient(replying, connect, delivery, message):
    server = replying(Response("x" * 999, delivery=delivery), Response("fine"))
    http = connect(server.url, timeout=0.2 if delivery in ("hang", "trickle") else 10)

    def operation():
        with pytest.raises(TransientError, match=message):
            http.get(timeout=60)  # The user's timeout wins.

    http.retrying(operation)


def test_the_command_names_a_dead_proxy(use_proxy, dead_port, serve, monkeypatch):
    serve("arxiv", [])
    monkeypatch.setenv("BIBFED_ARXIV_URL", f"https://localhost:{dead_port}")
    use_proxy(f"http://127.0.0.1:{dead_port}")
    result = run("search", "neutrino")
    assert result.exit_code == 1
    assert "cannot connect to the proxy" in result.stderr


def test_a_backend_can_give_an_endpoint_its_own_timeout(replying, connect, waits):
    http = connect(replying(Response(delivery="hang")).url)
    with pytest.raises(TransientError, match=r"within 0\.02 s"):
        http.get(timeout=0.02)


def test_a_large_reply_may_outlast_the_timeout(listening, connect, waits):
    def talk(connection):
        connection.recv(65536)
        connection.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 80000\r\n\r\n")
        for _ in range(10):
            time.sleep(0.06)
            connection.sendall(bytes(8000))

    assert len(connect(f"http://127.0.0.1:{listening(talk)}", timeout=0.4).get().body) == 80000


@pytest.mark.parametrize("length", [0, 9], ids=["idle", "in mid-reply"])
def test_closing_hangs_up(listening, connect, length):
    answered, hung_up = threading.Event(), threading.Event()

    def talk(connection):
        connection.recv(65536)
        connection.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n" % length)
        answered.set()
        connection.recv(1)
        hung_up.set()

    http = connect(f"http://127.0.0.1:{listening(talk)}")
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(http.get)
        answered.wait(5)
        wait([future], 0.2)
        http.close()
    assert hung_up.wait(3)
