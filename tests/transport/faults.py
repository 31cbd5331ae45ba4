"""Ways in which a service fails, each a function of the healthy app and the request."""

import json
import re
from dataclasses import replace

from bibfed.testing import Response

ENTRY = re.compile(r"<entry>.*?</entry>", re.DOTALL)
TOTAL = r'(totalResults>|"numFound": )(\d+)'


def _edited(change):
    """A fault that edits the list of entries and leaves the stated total alone."""

    def fault(app, request):
        response = app(request)
        body = response.body if isinstance(response.body, str) else response.body.decode()
        if body.startswith("{"):
            data = json.loads(body)
            data["response"]["docs"] = change(data["response"]["docs"])
            return replace(response, body=json.dumps(data))
        entries = "".join(change(ENTRY.findall(body)))
        return replace(response, body=ENTRY.sub("", body).replace("</feed>", entries + "</feed>"))

    return fault


def _delivered(delivery):
    return lambda app, request: replace(app(request), delivery=delivery)


def _fixed(*arguments):
    return lambda app, request: Response(*arguments)


def _truncated(app, request):
    response = app(request)
    return replace(response, body=response.body[: len(response.body) // 2])


def _first_page_again(app, request):
    target = re.sub(r"start=\d+", "start=0", request.target)
    return app(replace(request, target=re.sub(r"cursorMark=[^&]*", "cursorMark=*", target)))


def _empty_with_no_total(app, request):
    response = _edited(lambda entries: [])(app, request)
    if request.param("start", "0") == "0" and request.param("cursorMark", "*") == "*":
        return response  # On a first page this would be a true "no hits".
    return replace(response, body=re.sub(TOTAL, r"\g<1>0", response.body))


def _restated(change):
    def fault(app, request):
        response = app(request)
        body = re.sub(TOTAL, lambda found: f"{found[1]}{change(int(found[2]))}", response.body)
        return replace(response, body=body)

    return fault


def _partial_results(app, request):
    response = _edited(lambda entries: entries[:3])(app, request)
    body = response.body.replace(
        '"responseHeader": {', '"responseHeader": {"partialResults": true, '
    )
    return replace(response, body=re.sub(r'"numFound": \d+', '"numFound": 3', body))


FAULTS = {
    "429": _fixed("Rate exceeded.", 429),
    "502": _fixed("<html><body>Bad Gateway</body></html>", 502),
    "503": _fixed("<html>busy</html>", 503, {"Retry-After": "0"}),
    "406": _fixed("", 406),
    "200 rate exceeded": _fixed("Rate exceeded."),
    "200 empty": _fixed(""),
    "200 html": _fixed("<html><head><title>Down</title></head><body>Soon</body></html>"),
    "200 cut short": _truncated,
    "dropped": _delivered("drop"),
    "dropped in the body": _delivered("cut"),
    "hangs": _delivered("hang"),
    "trickles": _delivered("trickle"),
    "empty page": _edited(lambda entries: []),
    "empty page, total 0": _empty_with_no_total,
    "short page": _edited(lambda entries: entries[: max(1, len(entries) // 3)]),
    "gap in the page": _edited(lambda entries: entries[:10] + entries[20:]),
    "total too high": _restated(lambda total: total + 1),
    "total too low": _restated(lambda total: total // 6),
    "repeats added": _edited(lambda entries: entries + entries[:5]),
    "repeats in place of hits": _edited(lambda entries: entries[:2] + entries[:2] + entries[4:]),
    "first page again": _first_page_again,
    "partialResults": _partial_results,
}


def inject(server, choose):
    """`choose(number, request)` names the fault for each request, counted from 0, or None."""
    app = server.app

    def faulty(request):
        name = choose(len(server.requests) - 1, request)
        return FAULTS[name](app, request) if name else app(request)

    server.app = faulty
