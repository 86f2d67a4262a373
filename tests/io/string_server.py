"""A stand-in for STRING's download server, on loopback."""

import gzip
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

SPECIES = """#taxon_id\tSTRING_type\tSTRING_name_compact\tofficial_name_NCBI\tdomain
1423\tcore\tBacillus subtilis\tBacillus subtilis 168\tBacteria
1396\tperiphery\tBacillus cereus\tBacillus cereus\tBacteria
"""


def string_file(taxon, kind):
    """Thirty proteins in a ring. The pairs three apart are known from text mining alone."""
    if kind == "info":
        rows = [f"{taxon}.P{n:02}\tGEN{n}\t100\tProtein {n}" for n in range(30)]
        return "\n".join(["#string_protein_id\tpreferred_name\tprotein_size\tannotation", *rows])
    if kind == "aliases":
        rows = [f"{taxon}.P{n:02}\tOLD{n}\tSynonym" for n in range(30)]
        return "\n".join(["#string_protein_id\talias\tsource", *rows])
    scores = {1: "900 0 900", 2: "500 0 500", 3: "0 200 200"}
    rows = [
        f"{taxon}.P{n:02} {taxon}.P{(n + sign * step) % 30:02} {scores[step]}"
        for n in range(30)
        for step in scores
        for sign in (1, -1)
    ]
    return "\n".join(["protein1 protein2 experimental textmining combined_score", *rows])


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        fault = self.server.faults.pop() if self.server.faults else None
        wanted = re.fullmatch(r"/protein\.(.+)/(4932|1423)\.protein\.\1\.txt\.gz", self.path)
        if fault == "busy" or not (wanted or self.path == "/species.v12.0.txt"):
            self.send_error(503 if fault else 404)
            return
        body = SPECIES.encode()
        if wanted:
            body = gzip.compress(string_file(wanted[2], wanted[1].split(".")[0]).encode())
        if fault == "sign-in page":
            body = b"<html>Please sign in</html>"
        self.send_response(200)
        if fault != "cut unannounced":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:-20] if fault in ("cut", "cut unannounced") else body)

    def log_message(self, *_):
        pass


@contextmanager
def string_server():
    """It has `url`, the paths of its `requests`, and `faults` to commit on the next ones."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url, server.requests, server.faults = (
            f"http://127.0.0.1:{server.server_port}",
            [],
            [],
        )
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
