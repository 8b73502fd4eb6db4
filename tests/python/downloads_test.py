"""`affray data fetch`, against a server on loopback."""
import hashlib
import os
import shutil
import subprocess
import threading
import unittest
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from unittest import mock

from affray import downloads
from support import PUBLIC_DATA, InFolder, command, needs_public_data

FILES = {"data.ion": b"levels\n" * 1000, "Atoms/data.atom.h1": b"lines\n" * 1000}
LINES = "/Data/Atoms/data.atom.h1"
FOLDER, PUBLISHED = Path("home/affray/kurucz"), downloads.kurucz()
MANIFEST = """
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 8}
opacity: [{plugin: opacity_lte, atomic_data: kurucz}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 5000 A, max: 6000 A, count: 2}
"""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        fault = self.server.faults.pop(0) if self.server.faults and self.path == LINES else ""
        body = FILES[self.path.removeprefix("/Data/")]
        if fault == "silent":
            return
        self.send_response(int(fault) if fault.isdigit() else 200)
        self.send_header("Content-Length", len(body))
        self.end_headers()
        self.wfile.write({"cut": body[:100], "changed": body.upper()}.get(fault, body))

    def log_message(self, *_):
        pass


class Fetch(InFolder):
    def setUp(self):
        self.server = HTTPServer(("127.0.0.1", 0), Handler)
        self.server.asked, self.server.faults = [], []
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()
        self.addCleanup(self.stop_server)
        self.data = replace(PUBLISHED, address=f"http://127.0.0.1:{self.server.server_port}/Data",
                            digests={name: hashlib.sha256(body).hexdigest() for name, body in FILES.items()})
        for patch in (mock.patch.dict(os.environ, XDG_DATA_HOME=os.path.abspath("home"), no_proxy="*"),
                      mock.patch.dict(downloads.DATA_SETS, kurucz=lambda: self.data),
                      mock.patch.object(downloads, "PAUSE_SECONDS", 0)):
            patch.start()
            self.addCleanup(patch.stop)
        self.addCleanup(shutil.rmtree, "home", ignore_errors=True)

    def stop_server(self):
        self.server.shutdown()
        self.server.server_close()

    def assert_fetched(self, *arguments):
        status, text = command("data", "fetch", "kurucz", *arguments)
        self.assertEqual(status, 0, text)
        files = filter(Path.is_file, FOLDER.rglob("*"))
        self.assertEqual({str(path.relative_to(FOLDER)): path.read_bytes() for path in files}, FILES)
        return text

    def test_it_gives_credit_and_fetches_only_what_is_missing_or_damaged(self):
        self.assertRegex(self.assert_fetched(), f"(?s)R. L. Kurucz.*GPL.*{FOLDER}\n$")
        (FOLDER / "data.ion").write_text("damaged")
        self.assert_fetched()
        self.assertEqual(self.server.asked, ["/Data/data.ion", LINES, "/Data/data.ion"])

    def test_passing_faults_are_tried_again(self):
        self.server.faults = ["cut", "503"]
        self.assert_fetched()
        self.assertEqual(self.server.asked.count(LINES), 3)

    def test_lasting_faults_leave_no_data_and_the_next_fetch_carries_on(self):
        for faults, cause in [(3 * ["cut"], "was cut"), (3 * ["changed"], "digest"),
                              (3 * ["silent"], "connection failed"), (["404"], "answers 404")]:
            self.server.faults = faults
            status, text = command("data", "fetch", "kurucz")
            self.assertEqual((status, FOLDER.exists()), (1, False))
            self.assertRegex(text, f"error: .*data.atom.h1: .*{cause}")
        self.assert_fetched()
        self.assertEqual(self.server.asked.count("/Data/data.ion"), 1)

    def test_without_a_network_it_says_what_to_do_and_that_works(self):
        self.stop_server()
        status, text = command("data", "fetch", "kurucz")
        self.assertEqual(status, 1)
        self.assertRegex(text, r"(?s)connection failed.*archive/176d0a9\w+.tar.gz.*fetch kurucz --from FOLDER")
        Path("Data/Atoms").mkdir(parents=True)
        for name in FILES:
            Path("Data", name).write_text("another edition")
        self.assert_refused("data fetch kurucz --from Data", "Data/data.ion: does not have the published file's digest")
        self.assert_refused("data fetch kurucz --from Data/Atoms", "data.ion: cannot be read")
        self.assert_refused("data fetch kurucz --from absent", "absent: expected a folder")
        for name, body in FILES.items():
            Path("Data", name).write_bytes(body)
        self.assert_fetched("--from", "Data")

    def test_a_manifest_finds_the_data_by_name(self):
        def check():
            return subprocess.run([os.environ["AFFRAY_PROGRAM"], "check", "m.yaml"], capture_output=True, text=True)
        Path("m.yaml").write_text(MANIFEST)
        self.assertRegex(check().stderr, "m.yaml:4.* 'affray data fetch kurucz' downloads")
        self.assert_fetched()
        # The server's files are no atomic data, so the reader names the one that it has found.
        self.assertIn(f"{FOLDER.resolve()}/data.ion", check().stderr)
        Path("kurucz").write_text("a file of the user's")
        self.assertIn(f"{Path('kurucz').resolve()}:1", check().stderr)

    def test_a_second_fetch_at_once_is_refused(self):
        with downloads.locked(FOLDER):
            self.assert_refused("data fetch kurucz", "another fetch")

    @needs_public_data
    def test_the_digests_are_those_of_the_public_files(self):
        data = replace(self.data, digests=PUBLISHED.digests)
        folder = downloads.fetch(data, str(PUBLIC_DATA / "atomic/kurucz_supernu"))
        self.assertEqual(len(list(folder.glob("Atoms/data.atom.*"))), 172)


if __name__ == "__main__":
    unittest.main()
