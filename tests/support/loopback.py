"""A file server on the loopback address that fails in the ways that real ones do."""

import contextlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

LOGIN = "\n<!DOCTYPE html><html>Sign in</html>"
PAGES = {"login": "utf-8", "login_bom": "utf-8-sig", "login_wide": "utf-16"}


class Handler(BaseHTTPRequestHandler):
    """Sends ``server.content(path)``, spoilt as ``server.fault(path)`` says."""

    def do_GET(self):
        if self.path == "/loop":
            return self.answer(302, Location="/loop")
        self.server.requests.append(self.path)
        self.server.agent = self.headers["User-Agent"]
        body, fault = self.server.content(self.path), self.server.fault(self.path)
        middle = len(body) // 2
        if fault == "loop":
            self.answer(302, Location="/loop")
        elif str(fault).startswith("to "):
            self.answer(302, Location=fault[3:])
        elif isinstance(fault, tuple):
            self.answer(fault[0], **{"Retry-After": fault[1]})
        elif isinstance(fault, int):
            self.answer(fault)
        elif fault in PAGES:
            self.answer(200, LOGIN.encode(PAGES[fault]))
        elif fault == "corrupt":
            self.answer(200, body[:middle] + bytes([body[middle] ^ 1]) + body[middle + 1 :])
        elif fault == "cut_unannounced":
            self.send_response(200)
            self.end_headers()
            self.wfile.write(body[:middle])
        elif fault in ("cut", "stall"):
            self.answer(200, body[:middle], **{"Content-Length": len(body)})
        elif fault not in ("drop", "silence"):
            self.answer(200, body)
        if fault in ("stall", "silence"):
            self.server.closing.wait(60)

    def answer(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.closing = [], threading.Event()
        server.content, server.fault = lambda path: path.encode() * 100, lambda path: None
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
