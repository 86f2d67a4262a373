"""Write small networks in each format, by other libraries' writers where there is one."""

import csv
import gzip
import io
import json
import tarfile
import zipfile

import networkx as nx
import openpyxl
import pandas as pd


def edges_of(network):
    """{(lower id, higher id): weight}"""
    ids = network.nodes.ids
    rows = zip(ids[network.source], ids[network.target], network.weight.tolist(), strict=True)
    return {tuple(sorted((a, b))): weight for a, b, weight in rows}


def adds_up(network):
    receipt = network.receipt
    assert receipt.rows == network.n_edges + sum(tally.count for tally in receipt.tallies)
    assert (receipt.nodes, receipt.edges) == (network.n_nodes, network.n_edges)
    assert network.degree.all() and (network.source < network.target).all()
    assert (network.weight >= 0).all() and network.weight.max() < float("inf")
    return network


def tallies(network):
    """{reason: (count, the lines of its examples)}"""
    return {t.reason: (t.count, [e.line for e in t.examples]) for t in network.receipt.tallies}


def zipped(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def tarred(compression, **members):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode=f"w:{compression}") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content.encode())
            archive.addfile(member, io.BytesIO(content.encode()))
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            if isinstance(cell.value, str):
                cell.data_type = "s"
    book.save(data := io.BytesIO())
    return data.getvalue()


def _rows(edges):
    return [("source", "target", "weight"), *((a, b, w) for (a, b), w in edges.items())]


def _delimited(rows, separator, encoding="utf-8", **style):
    csv.writer(text := io.StringIO(), delimiter=separator, **style).writerows(rows)
    return text.getvalue().encode(encoding)


def _graph(edges):
    graph = nx.Graph()
    graph.add_weighted_edges_from((a, b, w) for (a, b), w in edges.items())
    return graph


def _by_networkx(write):
    def writer(edges):
        write(_graph(edges), data := io.BytesIO())
        return data.getvalue()

    return writer


def _json(convert):
    return lambda edges: json.dumps(convert(_graph(edges))).encode()


def _cx(graph):
    number = {node: at for at, node in enumerate(graph)}
    edges = list(enumerate(graph.edges(data="weight"), 50))
    return [
        {"numberVerification": [{"longNumber": 281474976710655}]},
        {"nodes": [{"@id": at, "n": node} for node, at in number.items()]},
        *({"edges": [{"@id": at, "s": number[a], "t": number[b]}]} for at, (a, b, _) in edges),
        {"edgeAttributes": [{"po": at, "n": "weight", "v": str(w)} for at, (*_, w) in edges]},
    ]


def _cx2(graph):
    number = {node: at for at, node in enumerate(graph)}
    declared = {"nodes": {"name": {"a": "n"}}, "edges": {"score": {"a": "s", "d": "double"}}}
    edges = graph.edges(data="weight")
    return [
        {"CXVersion": "2.0"},
        {"attributeDeclarations": [declared]},
        {"nodes": [{"id": at, "v": {"n": node}, "x": 1} for node, at in number.items()]},
        {"edges": [{"id": 0, "s": number[a], "t": number[b], "v": {"s": w}} for a, b, w in edges]},
    ]


def _frame(edges):
    return pd.DataFrame(_rows(edges)[1:], columns=["source", "target", "weight"])


def _european(edges):
    return _frame(edges).to_csv(sep=";", decimal=",", float_format="%.17e").encode("utf-8-sig")


# These hold any name.
WRITERS = {
    "csv": lambda edges: _delimited(_rows(edges), ","),
    "tsv.gz": lambda edges: gzip.compress(_delimited(_rows(edges), "\t"), mtime=0),
    "zip": lambda edges: zipped(edges=_delimited(_rows(edges), ";", quoting=csv.QUOTE_ALL)),
    "utf16": lambda edges: _delimited(_rows(edges), "\t", "utf-16"),
    "european": _european,
    "xlsx": lambda edges: workbook(Edges=_rows(edges)),
    "parquet": lambda edges: _frame(edges).to_parquet(),
    "matrix": lambda edges: nx.to_pandas_adjacency(_graph(edges)).to_csv().encode(),
    "graphml": _by_networkx(nx.write_graphml_xml),
    "gexf": _by_networkx(nx.write_gexf),
    "gml": _by_networkx(nx.write_gml),
    "node-link": _json(nx.node_link_data),
    "cyjs": _json(nx.cytoscape_data),
    "cx": _json(_cx),
    "cx2": _json(_cx2),
    "records": lambda edges: json.dumps(_frame(edges).to_dict("records")).encode(),
}


def _lines(template, header=""):
    def writer(edges):
        rows = (template.format(a=a, b=b, w=w) + "\n" for (a, b), w in edges.items())
        return (header + "".join(rows)).encode()

    return writer


# These need names without spaces or punctuation.
PLAIN_WRITERS = {
    "string": _lines("{a} {b} {w}\n{b} {a} {w}", "protein1 protein2 combined_score\n"),
    "website": _lines(
        "{a}\t{b}\t9.{a}\t9.{b}\t0\t{w}",
        "#node1\tnode2\tnode1_string_id\tnode2_string_id\thomology\tcombined_score\n",
    ),
    "mitab": _lines("uniprotkb:{a}\tuniprotkb:{b}" + "\t-" * 12 + "\tintact-miscore:{w}"),
    "cytoscape": _lines('7,"{a} (pp) {b}",{w}', "SUID,name,weight\n"),
    "gephi": _lines("{a},{b},Undirected,3,,{w}", "Source,Target,Type,Id,Label,Weight\n"),
    "konect": _lines("{a} {b} {w} 1199", "% sym posweighted\n"),
    "pajek": _by_networkx(nx.write_pajek),
    "edgelist": _by_networkx(nx.write_edgelist),
    "headless": _by_networkx(nx.write_weighted_edgelist),
}
