"""Lookup and download, against a server on the loopback address."""

import hashlib
import io
import socket
import threading
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from filelock import FileLock
from loopback import LOGIN
from scipy.io import savemat

from thesis_lib.cli.program import main
from thesis_lib.data import download, request
from thesis_lib.data.checksums import defect_of, values_sha256_of
from thesis_lib.data.lookup import cache_folder, locate
from thesis_lib.data.manifest import DataFile, describe
from thesis_lib.errors import DataUnavailable

CONTENT = b"x y\n1.0 2.5\n" + b"3 4\n" * 5000
CAUSES = {
    "drop": "connection .* was cut",
    "cut": "connection .* was cut",
    "stall": "stalled",
    "silence": "stalled",
    "cut_unannounced": "cut short or damaged",
    "corrupt": "damaged: it fails its checksum",
    "login": "web page",
    "login_bom": "web page",
    "login_wide": "web page",
    "loop": "redirects in a loop",
    500: "answered 500",
    503: "answered 503",
    429: "answered 429",
}


def a_mat(compressed=False):
    savemat(stream := io.BytesIO(), {"y": np.arange(300.0)}, do_compression=compressed)
    return stream.getvalue()


def a_zip():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("toy.mat", a_mat())
    return stream.getvalue()


@pytest.fixture
def offer(server, go_online):
    def write(*paths, name="toy.dat", content=CONTENT, checksum=None, address=None, **entry):
        server.content = lambda _: content
        file = {"names": [name], "urls": [(address or server.address) + p for p in paths or ["/a"]]}
        file |= {"sha256": hashlib.sha256(content).hexdigest()} if checksum is None else checksum
        go_online(toy={"files": [file], **entry})

    return write


@pytest.fixture
def offer_many(offer):
    return lambda **options: offer(
        "/{subject}", name="{subject}.dat", subjects={"all": {"from": 1, "to": 47}}, **options
    )


@pytest.fixture
def pauses(monkeypatch):
    """The seconds that downloads would have slept."""

    class Clock:
        monotonic = staticmethod(time.monotonic)
        sleep = (slept := []).append

    monkeypatch.setattr(download, "time", Clock)
    return Clock.slept


def fail_first(server, *faults):
    waiting = iter(faults)
    server.fault = lambda _: next(waiting, None)


def fetch():
    (path,) = locate("toy").values()
    return path.read_bytes()


def cached():
    return [path.name for path in cache_folder("toy").rglob("*") if path.name != ".lock"]


def plant(folder, content, name="toy.dat"):
    folder.mkdir(parents=True)
    (folder / name).write_bytes(content)


def test_downloads_once(offer, server):
    offer()
    assert fetch() == fetch() == CONTENT
    assert server.requests == ["/a"]


@pytest.mark.parametrize("fault", CAUSES)
def test_a_passing_fault_is_overcome_and_a_lasting_one_is_named(offer, server, monkeypatch, fault):
    offer()
    with monkeypatch.context() as patch:
        if fault in ("stall", "silence"):
            patch.setattr(request, "READ_SECONDS", 0.1)
        server.fault = lambda _: fault
        with pytest.raises(DataUnavailable, match=rf"{CAUSES[fault]}.*THESIS_DATA/toy"):
            fetch()
    assert cached() == []

    # The same process asks again, as it does when a cell is run twice.
    monkeypatch.setattr(request, "READ_SECONDS", 0.5 if fault in ("stall", "silence") else 5)
    fail_first(server, fault)
    assert fetch() == CONTENT and cached() == ["toy.dat"]


def test_the_pauses_double(offer, server, pauses):
    offer()
    fail_first(server, 500, "drop", "corrupt")
    assert fetch() == CONTENT
    assert pauses == pytest.approx(download.FIRST_PAUSE * np.array([1, 2, 4]))


def test_retry_after_is_obeyed_within_reason(offer, server, pauses, capsys):
    offer()
    fail_first(server, (429, "7200"))
    with pytest.raises(DataUnavailable, match="asks for a wait of 120 minutes"):
        fetch()
    assert len(server.requests) == 1 and sum(pauses) < 1
    fail_first(server, (503, "soon"), (429, "40"))
    assert fetch() == CONTENT
    assert 30 < max(pauses) <= 40 and "asks for a wait of" in capsys.readouterr().err


def test_an_absent_file_is_asked_for_once_and_the_next_address_is_tried(offer, server):
    offer("/absent", "/wrong", "/good")
    server.fault = {"/absent": 404, "/wrong": "corrupt"}.get
    assert fetch() == CONTENT
    assert server.requests == ["/absent", "/wrong", "/good"]


@pytest.mark.parametrize(("name", "content"), [("toy.mat", a_mat()), ("toy.zip", a_zip())], ids=len)
@pytest.mark.parametrize("fault", ["cut_unannounced", "login_bom", "login_wide"])
def test_a_file_without_a_checksum_is_parsed_first(offer, server, name, content, fault):
    offer(name=name, content=content, checksum={})
    server.fault = lambda _: fault
    with pytest.raises(DataUnavailable, match=CAUSES[fault]):
        fetch()
    assert cached() == []
    fail_first(server, fault)
    assert fetch() == content


@pytest.mark.parametrize("compressed", [False, True])
def test_a_mat_file_cut_anywhere_is_noticed(tmp_path, compressed):
    whole, path = a_mat(compressed), tmp_path / "toy.mat"
    for length in [*range(200), *range(200, len(whole), 97), len(whole) - 1, len(whole)]:
        path.write_bytes(whole[:length])
        assert (defect_of(DataFile(("toy.mat",)), path) is None) == (length == len(whole)), length


@pytest.mark.parametrize("checksum", [None, {}])
@pytest.mark.parametrize("bad", [a_mat()[:900], LOGIN.encode("utf-8-sig"), b""], ids=len)
def test_a_bad_file_in_the_cache_is_replaced(offer, server, checksum, bad, capsys):
    offer(name="toy.mat", content=(whole := a_mat()), checksum=checksum)
    plant(cache_folder("toy"), bad, "toy.mat")
    assert main(["data", "toy"]) == 0 and "Missing: 1 of 1" in capsys.readouterr().out
    assert fetch() == fetch() == whole and len(server.requests) == 1
    (cache_folder("toy") / "toy.mat").write_bytes(bad)
    assert fetch() == whole


def test_offline_asks_nothing_and_deletes_nothing(offer, server, monkeypatch):
    offer()
    monkeypatch.setenv("THESIS_OFFLINE", "1")
    plant(cache_folder("toy"), CONTENT[:50])
    with pytest.raises(DataUnavailable, match=r"fails its checksum.*THESIS_OFFLINE"):
        fetch()
    assert server.requests == [] and cached() == ["toy.dat"]


def test_the_users_folder_comes_first_and_is_never_changed(offer, server, data_root):
    offer()
    plant(data_root / "toy" / "unpacked", CONTENT)
    assert fetch() == CONTENT and server.requests == []
    (data_root / "toy/unpacked/toy.dat").write_bytes(b"damaged")
    assert fetch() == CONTENT
    assert (data_root / "toy/unpacked/toy.dat").read_bytes() == b"damaged"


def test_a_run_says_that_it_waits_for_another_and_takes_its_file(offer, server, capsys):
    offer()
    cache_folder("toy").mkdir(parents=True)
    with ThreadPoolExecutor(1) as pool:
        with FileLock(cache_folder("toy") / ".lock"):
            plant(under_way := cache_folder("toy") / ".partial-other", CONTENT)
            waiting, said = pool.submit(fetch), ""
            while "Waiting for another run" not in said:
                assert not waiting.done()
                said += capsys.readouterr().err
                time.sleep(0.01)
            (under_way / "toy.dat").replace(cache_folder("toy") / "toy.dat")
        assert waiting.result() == CONTENT
    assert server.requests == []


def test_what_a_killed_download_left_is_removed(offer):
    offer()
    plant(cache_folder("toy"), CONTENT)
    plant(cache_folder("toy") / "S001" / ".partial-killed", CONTENT[:50])
    assert fetch() == CONTENT and sorted(cached()) == ["S001", "toy.dat"]


def test_a_host_that_never_answers_is_soon_left_but_not_for_good(offer_many, monkeypatch):
    asked, ask = [], request.transfer
    monkeypatch.setattr(request, "transfer", lambda *given: (asked.append(1), ask(*given)))
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # bound and not listening, so it refuses
        offer_many(address=f"http://127.0.0.1:{ours.getsockname()[1]}")
        for n_calls in (1, 2):
            with pytest.raises(DataUnavailable, match=r"1.dat and 46 more.*cannot be reached"):
                locate("toy")
            assert len(asked) == 3 * n_calls


def test_a_host_that_always_fails_is_not_asked_for_every_file(offer_many, server):
    offer_many()
    server.fault = lambda _: 500
    with pytest.raises(DataUnavailable, match="answered 500"):
        locate("toy")
    assert len(server.requests) < 25


def test_bad_files_cost_no_others_and_a_pipe_gets_few_lines(offer_many, server, capsys):
    offer_many()
    server.fault = ({f"/{n}": 404 for n in range(2, 20)} | {"/1": "drop", "/20": 500}).get
    with pytest.raises(DataUnavailable, match=r"1.dat.*was cut.*2.dat and 17 more.*404.*20.dat"):
        locate("toy")
    assert len(cached()) == 27 and len(capsys.readouterr().err.splitlines()) <= 6


@pytest.mark.parametrize("where", ["http://127.0.0.1:{closed}/", "/caf\xe9", "http://[bad"])
def test_a_redirect_that_leads_nowhere_costs_that_file_alone(offer_many, server, where):
    offer_many()
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        server.fault = {"/1": "to " + where.format(closed=ours.getsockname()[1])}.get
        with pytest.raises(DataUnavailable, match=r"lacks 1.dat\. .* redirects to"):
            locate("toy", [1, 2])
    assert cached() == ["2.dat"]


def test_an_archive_of_several_people_is_asked_for_once(offer, server):
    offer(subjects={"all": [1, 2, 3]})
    server.fault = lambda _: 404
    with pytest.raises(DataUnavailable, match=r"lacks toy.dat\. "):
        locate("toy")
    assert len(server.requests) == 1


def test_terms_are_accepted_only_by_name(offer, server, capsys):
    offer(download="on_request")
    with pytest.raises(DataUnavailable, match="thesis-lib data toy --fetch"):
        fetch()
    assert main(["data", "--fetch"]) == 0
    assert "Missing: 1 of 1" in capsys.readouterr().out and server.requests == []
    assert main(["data", "toy", "--fetch"]) == 0
    assert "Here: all 1" in capsys.readouterr().out


def test_values_are_checked_whatever_their_spacing(offer, server, tmp_path):
    (other := tmp_path / "other").write_bytes(b"\r\n  x  y\r\n 1  2.50\r\n" + b"3\t4\r\n" * 5000)
    offer(checksum={"values_sha256": values_sha256_of(other)})
    fail_first(server, "corrupt")
    assert fetch() == CONTENT and len(server.requests) == 2


def test_files_come_a_few_at_once_under_our_own_name(offer_many, server):
    offer_many()
    together = threading.Barrier(download.AT_ONCE, timeout=20)

    def once_all_have_asked(path):
        if path != "/1":
            together.wait()

    server.fault = once_all_have_asked
    assert len(locate("toy", range(1, 2 + download.AT_ONCE))) == len(server.requests)
    assert server.agent.startswith("eeg-thesis-companion/")


@pytest.mark.parametrize("fault", [None, "cut_unannounced"])
def test_a_download_is_capped_whether_or_not_it_states_its_length(offer, server, fault):
    offer(most_megabytes=0.005)
    server.fault = lambda _: fault
    with pytest.raises(DataUnavailable, match=r"sends over 0.005 MB"):
        fetch()
    assert cached() == [] and len(server.requests) == 1


def test_physionet_is_asked_at_its_bucket_first():
    (file,) = describe("physionet_mi").files_for([1], [4])
    assert file.urls[0] == "https://physionet-open.s3.amazonaws.com/eegmmidb/1.0.0/S001/S001R04.edf"
    assert file.urls[1].startswith("https://physionet.org/")
