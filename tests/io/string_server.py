"""A stand-in for STRING's download server, on loopback."""

import gzip
import re
import ssl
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
    if kind == "sequences":
        return "".join(f">{taxon}.P{n:02}\nM{'KLWE'[n % 4] * (n + 5)}\n" for n in range(31))
    if kind == "enrichment":
        terms = [
            "Biological Process (Gene Ontology)\tGO:000000{}\tProcess {}",
            "Local Network Cluster (STRING)\tCL:{}\tCluster {}",
            "Reference publications (PubMed)\tPMID:{}\tPaper {}",
        ]
        rows = [f"{taxon}.P{n:02}\t{t.format(n // 10, n // 10)}" for n in range(30) for t in terms]
        return "\n".join(["#string_protein_id\tcategory\tterm\tdescription", *rows])
    scores = {1: "900 0 900", 2: "500 0 500", 3: "0 200 200"}
    rows = [
        f"{taxon}.P{n:02} {taxon}.P{(n + sign * step) % 30:02} {scores[step]}"
        for n in range(30)
        for step in scores
        for sign in (1, -1)
    ]
    return "\n".join(["protein1 protein2 experimental textmining combined_score", *rows])


class _Handler(BaseHTTPRequestHandler):
    """A fault is a word, or a status with its headers, such as `(429, {"Retry-After": "3"})`."""

    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.ranges.append(self.headers["Range"])
        fault = self.server.faults.pop() if self.server.faults else None
        file = r"/protein\.(.+)/(4932|1423)\.protein\.\1\.(?:fa|txt)\.gz"
        wanted = re.fullmatch(file, self.path)
        if fault == "busy" or isinstance(fault, tuple):
            return self.answer(*((503, {}) if fault == "busy" else fault))
        if not (wanted or self.path == "/species.v12.0.txt"):
            return self.answer(404, {})
        body, status = SPECIES.encode(), 200
        headers = {"ETag": '"new"' if fault == "changed" else '"old"'}
        if wanted:
            text = string_file(wanted[2], wanted[1].split(".")[0])
            body = gzip.compress(text.encode(), mtime=int(fault == "changed"))
        if fault == "sign-in page":
            body = b"<html>Please sign in</html>"
        if self.server.resumes and self.headers["If-Range"] == headers["ETag"]:
            start = 0 if fault == "wrong part" else int(self.headers["Range"][6:-1])
            headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
            body, status = body[start:], 206
        if fault != "cut unannounced":
            headers["Content-Length"] = str(len(body))
        sent = {"cut": -20, "cut unannounced": -20, "trickle": 10}.get(fault)
        return self.answer(status, headers, body[:sent])

    def answer(self, status, headers, body=b""):
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def string_server(certificate=None):
    """It has `url`, the paths and `ranges` of its `requests`, and `faults` for the next ones.

    The last fault comes first. It sends a part of a file only once `resumes` is set.
    """
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url = f"http{'s' * bool(certificate)}://127.0.0.1:{server.server_port}"
        server.requests, server.ranges, server.faults, server.resumes = [], [], [], False
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
