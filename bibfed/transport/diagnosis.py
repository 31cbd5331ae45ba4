"""Naming what went wrong with a connection, and the way out.

requests reports most of these as one ConnectionError, so the cause is sought in its chain.
"""

from __future__ import annotations

import os
import re
import ssl
from urllib.parse import urlsplit

import requests
import urllib3

from bibfed.errors import NetworkError, SourceError
from bibfed.transport.errors import ProxyError, causes

_CA_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")
# A refused connection and an unknown host name are subclasses of this one.
_NO_CONNECTION = urllib3.exceptions.ConnectTimeoutError


def diagnose(error: Exception, url: str, proxy: str | None) -> SourceError | None:
    """The error to raise for a request that failed on its way to `url`, through `proxy` if any.

    None means that a connection was made, and then timed out or was dropped.
    """
    host, chain = urlsplit(url).netloc, causes(error)
    if proxy and (found := _proxy_error(chain, url, proxy)):
        return found
    if any(isinstance(each, _NO_CONNECTION) for each in chain):
        return NetworkError(f"cannot connect to {host}")
    if isinstance(error, ValueError) and not isinstance(error, ssl.SSLError):
        return SourceError("the URL or token holds characters that HTTP does not allow")
    return _tls_error(chain, host)


def _proxy_error(chain: list[BaseException], url: str, proxy: str) -> SourceError | None:
    parts = urlsplit(url)
    # Only the address is shown, as the rest may hold a password.
    name = "the proxy " + proxy.rpartition("@")[2].rpartition("://")[2].rstrip("/")
    variable = _proxy_variable(parts.scheme)
    way_out = f"Check {variable}, or add {parts.hostname} to NO_PROXY"
    text = " ".join(map(str, chain))
    if "Missing dependencies for SOCKS" in text:
        return SourceError(
            f"{name} needs SOCKS support. Install it with `pip install PySocks`, "
            f"or name an HTTP proxy in {variable}"
        )
    if _is_malformed(proxy):
        return SourceError(f"{variable} must look like http://host:port; percent-encode a login")
    if answer := re.search(r"Tunnel connection failed: (\d+)", text):
        status = int(answer[1])
        if status == 407:
            return ProxyError(
                f"{name} wants a valid login (HTTP 407). "
                f"Put user:password@ before the host in {variable}"
            )
        if status >= 500:  # The proxy works, and the service may come back.
            return NetworkError(f"{name} cannot connect to {parts.netloc} (HTTP {status})")
        return ProxyError(f"{name} refuses to connect to {parts.netloc} (HTTP {status}). {way_out}")
    if any(isinstance(each, _NO_CONNECTION) for each in chain):
        if proxy.startswith("socks") and "Error connecting to SOCKS" not in text:
            return NetworkError(f"{name} did not connect to {parts.netloc}. {way_out}")
        return ProxyError(f"cannot connect to {name}. {way_out}")
    if "Your proxy appears to only use HTTP" in text:
        return ProxyError(f"{name} does not speak TLS. Begin {variable} with http://")
    return None


def _is_malformed(proxy: str) -> bool:
    try:
        parts = urllib3.util.parse_url(proxy)
    except ValueError:
        return True
    return not parts.host or not (parts.scheme or "http").startswith(("http", "socks"))


def _proxy_variable(scheme: str) -> str:
    """The environment variable that names the proxy for a URL scheme."""
    names = (f"{scheme}_proxy", f"{scheme.upper()}_PROXY", "all_proxy", "ALL_PROXY")
    return next(filter(os.environ.get, names), "the system's proxy setting")


def _tls_error(chain: list[BaseException], host: str) -> SourceError | None:
    variable = next(filter(os.environ.get, _CA_VARIABLES), _CA_VARIABLES[0])
    ca_file = f"the CA file {os.environ.get(variable) or requests.utils.DEFAULT_CA_BUNDLE_PATH}"
    way_out = f"Set {variable} to a file of PEM certificates, or unset it"
    for each in chain:
        if "TLS CA certificate bundle" in str(each):
            return SourceError(f"{ca_file} does not exist. {way_out}")
        if isinstance(each, ssl.SSLCertVerificationError):
            return SourceError(
                f"the certificate of {host} could not be verified ({each.verify_message}). "
                f"If your network has its own certificate authority, name its file in {variable}"
            )
        if isinstance(each, ssl.SSLError) and getattr(each, "library", None) in ("X509", "PEM"):
            return SourceError(f"{ca_file} holds no readable certificate. {way_out}")
        if isinstance(each, ssl.SSLError) and re.search("WRONG_VERSION|RECORD_LAYER", str(each)):
            return SourceError(f"{host} does not speak TLS. Check the URL's scheme and port")
    return None
