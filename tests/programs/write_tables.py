"""Writes small networks as pandas, NetworkX, igraph and WNTR do by default.

Prints a line for each file: its name, whether it must be read, and its edges.
"""

import json
from itertools import product

import igraph
import networkx as nx
import pandas as pd
import wntr

PAIRS = {
    "town": [(0, 1), (1, 2), (2, 3), (3, 0), (2, 4), (4, 5)],
    "path": [(0, 1), (1, 2), (2, 3), (3, 4)],
    "star": [(0, 1), (0, 2), (0, 3), (0, 4)],
    "petersen": list(nx.petersen_graph().edges),
}
NAMES = {"zero": lambda v: v, "one": lambda v: v + 1, "word": lambda v: f"J-{v}"}
LENGTHS = {"none": None, "whole": lambda i: i % 3 + 1, "fine": lambda i: 10.5 + i}


def report(file, edges, must_be_read):
    spelt = sorted("-".join(sorted([str(u), str(v)])) for u, v, *_ in edges)
    print(file, "read" if must_be_read else "either", " ".join(spelt), sep="\t")


def with_pandas(stem, edges):
    named = ["source", "target", "weight"][: len(edges[0])]
    for columns, index, header in product([named, None], [True, False], [True, False]):
        frame = pd.DataFrame(edges, columns=columns)
        name = f"{stem}-{bool(columns)}-{index}-{header}"
        frame.to_csv(f"{name}.csv", index=index, header=header)
        frame.to_csv(f"{name}.tsv", index=index, header=header, sep="\t")
        frame.to_excel(f"{name}.xlsx", index=index, header=header)
        for extension in ["csv", "tsv", "xlsx"]:
            report(f"{name}.{extension}", edges, header and (columns or index))


def with_networkx(stem, edges):
    graph = nx.Graph()
    graph.add_edges_from((u, v, {"weight": w[0]} if w else {}) for u, v, *w in edges)

    def write_json(graph, file):
        with open(file, "w") as out:
            json.dump(nx.node_link_data(graph), out)

    writers = {
        "txt": nx.write_edgelist,
        "edgelist": nx.write_weighted_edgelist,
        "lists": nx.write_adjlist,
        "adjlist": nx.write_multiline_adjlist,
        "gexf": nx.write_gexf,
        "json": write_json,
        "matrix.csv": lambda graph, file: nx.to_pandas_adjacency(graph).to_csv(file),
    }
    for extension, write in writers.items():
        write(graph, f"{stem}.{extension}")
        report(f"{stem}.{extension}", edges, True)


def with_igraph(stem, edges):
    rows = [(str(u), str(v), *w) for u, v, *w in edges]
    graph = igraph.Graph.TupleList(rows, weights=len(rows[0]) > 2)
    weights = "weight" if graph.is_weighted() else None
    graph.write_ncol(f"{stem}.ncol", weights=weights)
    graph.write_lgl(f"{stem}.lgl", weights=weights)
    graph.write_lgl(f"{stem}-lgl.txt", weights=weights)
    for file in [f"{stem}.ncol", f"{stem}.lgl", f"{stem}-lgl.txt"]:
        report(file, edges, file.endswith("ncol"))
    graph.get_edge_dataframe().to_csv(f"{stem}-igraph.csv")
    report(f"{stem}-igraph.csv", graph.get_edgelist(), True)


def with_wntr():
    model = wntr.network.WaterNetworkModel()
    model.add_reservoir("R", coordinates=(0, 0))
    for at in range(1, 5):
        model.add_junction(f"J{at}", coordinates=(100 * at, 7 * at))
    model.add_pump("U", "R", "J1")
    model.add_pipe("P1", "J1", "J2")
    model.add_pipe("P2", "J2", "J3")
    model.add_valve("V", "J3", "J4")
    edges = [(link.start_node_name, link.end_node_name) for _, link in model.links()]
    wntr.network.write_json(model, "water.json")
    wntr.network.write_inpfile(model, "water.inp")
    pd.DataFrame(model.to_dict()["links"]).to_csv("water.csv")
    for file in ["water.json", "water.inp", "water.csv"]:
        report(file, edges, True)


for shape, naming, measure in product(PAIRS, NAMES, LENGTHS):
    name, length = NAMES[naming], LENGTHS[measure]
    edges = [
        (name(u), name(v), *([length(at)] if length else []))
        for at, (u, v) in enumerate(PAIRS[shape])
    ]
    for write in [with_pandas, with_networkx, with_igraph]:
        write(f"{shape}-{naming}-{measure}", edges)
with_wntr()
