"""Who may use the app: this machine's browser, with the key that was printed, and no other site's page."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """Stands before every route and file."""

    def __init__(self, app: ASGIApp, key: str, port: int) -> None:
        self.app, self.key = app, key
        self.hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}
        self.cookie = f"realoptions-{port}"  # a browser shares cookies between ports, and two apps may run

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":  # the app has no sockets
            await send({"type": "websocket.close", "code": 1008})
            return
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            await PlainTextResponse(refusal, 403, _HEADERS)(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if "key" in request.query_params:
                    headers["Set-Cookie"] = f"{self.cookie}={self.key}; Path=/; HttpOnly; SameSite=Strict"
            await send(message)

        await self.app(scope, receive, send_with_headers)

    def _refusal(self, request: HTTPConnection) -> str | None:
        host = request.headers.get("host", "")
        if host not in self.hosts:
            return "The app answers only at the address that it printed."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "The app does not answer other sites' pages."
        if self._is_key(request.query_params.get("key", "")):
            return None
        # A page on another port of this machine is sent our cookie, and names no Origin for an image.
        own_page = request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        if own_page and self._is_key(request.cookies.get(self.cookie, "")):
            return None
        return "Open the whole address that `realoptions app` printed, with its key."

    def _is_key(self, given: str) -> bool:
        return secrets.compare_digest(given.encode(errors="replace"), self.key.encode())
