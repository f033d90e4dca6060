"""Lookup and download, against a server on the loopback address."""

import hashlib
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml

from thesis_lib import locations
from thesis_lib.data import download
from thesis_lib.data.checksums import values_sha256_of
from thesis_lib.data.lookup import cache_folder, locate
from thesis_lib.errors import DataUnavailable
from thesis_lib.running.cli import main

CONTENT = b"x y\n1.0 2.5\n" + b"3 4\n" * 5000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if self.path == "/absent":
            self.send_error(404)
            return
        body = {"/wrong": b"other", "/login": b"<html>Sign in</html>"}.get(self.path, CONTENT)
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        time.sleep(0.3 * (self.path == "/slow"))
        self.wfile.write(body[:100] if self.path == "/cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests = []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def offer(server, tmp_path, monkeypatch):
    """Replace the manifest by one whose only addresses are local, and only then go online."""

    def write(*paths, policy="automatic", port=server.server_port, checksum=None):
        file = {"names": ["toy.dat"], "urls": [f"http://127.0.0.1:{port}{p}" for p in paths]}
        file |= {"sha256": hashlib.sha256(CONTENT).hexdigest()} if checksum is None else checksum
        about = dict.fromkeys(["title", "home", "size", "terms", "citation"], "toy")
        manifest = tmp_path / "manifest.yaml"
        manifest.write_text(yaml.safe_dump({"toy": about | {"download": policy, "files": [file]}}))
        monkeypatch.setattr(locations, "MANIFEST", manifest)
        monkeypatch.setattr(download, "_unreachable", set())
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("THESIS_OFFLINE")

    return write


def fetch():
    (path,) = locate("toy").values()
    return path.read_bytes()


def cached():
    return [path.name for path in cache_folder("toy").rglob("*") if path.name != ".lock"]


def plant(folder, content):
    folder.mkdir(parents=True)
    (folder / "toy.dat").write_bytes(content)


def test_downloads_once(offer, server):
    offer("/good")
    assert fetch() == fetch() == CONTENT
    assert server.requests == ["/good"]


@pytest.mark.parametrize(
    ("path", "cause"),
    [("/absent", "answered 404"), ("/cut", "was cut"), ("/wrong", "wrong checksum")],
)
def test_a_failed_download_says_why_and_leaves_nothing(offer, path, cause):
    offer(path)
    with pytest.raises(DataUnavailable, match=rf"{cause}.*THESIS_DATA/toy"):
        fetch()
    assert cached() == []


@pytest.mark.parametrize(("path", "cause"), [("/cut", "was cut"), ("/login", "something other")])
def test_a_file_without_a_checksum_is_still_guarded(offer, path, cause):
    offer(path, checksum={})
    with pytest.raises(DataUnavailable, match=cause):
        fetch()
    assert cached() == []


def test_the_next_address_is_tried(offer):
    offer("/absent", "/wrong", "/good")
    assert fetch() == CONTENT


def test_a_damaged_cached_file_is_replaced(offer):
    offer("/good")
    plant(cache_folder("toy"), CONTENT[:50])
    assert fetch() == CONTENT


def test_offline_asks_nothing_and_removes_a_damaged_cached_file(offer, server, monkeypatch):
    offer("/good")
    monkeypatch.setenv("THESIS_OFFLINE", "1")
    plant(cache_folder("toy"), CONTENT[:50])
    with pytest.raises(DataUnavailable, match=r"fails its checksum.*THESIS_OFFLINE"):
        fetch()
    assert server.requests == cached() == []


def test_the_users_folder_comes_first_and_is_never_changed(offer, server, data_root):
    offer("/good")
    plant(data_root / "toy" / "unpacked", CONTENT)
    assert fetch() == CONTENT and server.requests == []
    (data_root / "toy/unpacked/toy.dat").write_bytes(b"damaged")
    assert fetch() == CONTENT
    assert (data_root / "toy/unpacked/toy.dat").read_bytes() == b"damaged"


def test_two_runs_at_once_share_one_download(offer, server):
    offer("/slow")
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda _: fetch(), range(2))) == [CONTENT, CONTENT]
    assert server.requests == ["/slow"] and cached() == ["toy.dat"]


def test_a_host_that_is_down_is_asked_once(offer, capsys):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # bound and not listening, so it refuses
        offer("/good", "/mirror", port=ours.getsockname()[1])
        for _ in range(2):
            with pytest.raises(DataUnavailable, match="cannot be reached"):
                fetch()
    assert capsys.readouterr().err.count("Downloading") == 1


def test_terms_are_accepted_only_by_name(offer, server, capsys):
    offer("/good", policy="on_request")
    with pytest.raises(DataUnavailable, match="thesis-lib data toy --fetch"):
        fetch()
    assert main(["data", "--fetch"]) == 0
    assert "Missing: 1 of 1" in capsys.readouterr().out and server.requests == []
    assert main(["data", "toy", "--fetch"]) == 0
    assert "Here: all 1" in capsys.readouterr().out


def test_values_are_checked_whatever_their_spacing(offer, tmp_path):
    (other := tmp_path / "other").write_bytes(b"\r\n  x  y\r\n 1  2.50\r\n" + b"3\t4\r\n" * 5000)
    offer("/wrong", "/good", checksum={"values_sha256": values_sha256_of(other)})
    assert fetch() == CONTENT
