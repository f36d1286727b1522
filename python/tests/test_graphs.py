"""Every kind of graph gives the answer of brute force, in the caller's own nodes."""

import json
import math
import random
from decimal import Decimal
from fractions import Fraction

import centroidal
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import wntr
from support import INSTANCES, distances, minimum_sets, printed


class Opaque:
    def __str__(self):
        return "all alike"


class SageLike:
    def __init__(self, graph):
        self.graph = graph

    def vertices(self):
        return list(self.graph)

    def edges(self):
        return list(self.graph.edges(data="length"))

    def is_directed(self):
        return self.graph.is_directed()


def random_graphs(count):
    chance = random.Random(1)
    for number in range(count):
        graph = nx.gnp_random_graph(chance.randint(1, 7), 0.45, seed=number, directed=number % 3 == 0)
        for _, _, data in graph.edges(data=True):
            data["length"] = chance.choice([0.1, 0.2, 0.3, 1, Decimal("0.4"), Fraction(1, 5), np.float32(0.3)])
        nodes = chance.sample([1, "1", (0, 1), "a,b", Opaque(), Opaque(), frozenset([2]), "\ud800", ""], len(graph))
        yield nx.relabel_nodes(graph, dict(enumerate(nodes)))


def as_igraph(graph):
    converted = igraph.Graph.from_networkx(graph)
    converted.vs["name"] = list(graph)
    return converted


@pytest.mark.parametrize("convert", [lambda graph: graph, as_igraph, SageLike])
@pytest.mark.parametrize("weight", [None, "length"])
def test_graph_objects_agree_with_brute_force(convert, weight):
    for graph in random_graphs(60):
        for parameter in "cd", "md", "drs":
            expected = minimum_sets(distances(graph, weight), parameter)
            found = centroidal.all_bases(convert(graph), weight=weight, parameter=parameter)
            assert {frozenset(own) for own in found} == {frozenset(own) for own in expected}


def test_the_first_calls():
    graph = nx.grid_2d_graph(6, 6)
    result = centroidal.solve(graph, time_limit=100)
    assert (result.status, result.dimension) == ("optimal", 6)
    assert all(any(landmark is node for node in graph) for landmark in result.landmarks)
    assert centroidal.verify(graph, result.landmarks).locating
    assert not centroidal.verify(graph, result.landmarks[1:])


def test_a_float_counts_as_it_prints():
    edges = [("x", "m", 0.1), ("m", "a", 0.2), ("x", "b", 0.3)]
    assert centroidal.verify(edges, ["a", "b"]).rankings()["x"] == [["a", "b"]]
    edges[2] = ("x", "b", 0.1 + 0.2)
    assert centroidal.verify(edges, ["a", "b"]).rankings()["x"] == [["a"], ["b"]]
    tiny = [("x", "a", 1e-07), ("x", "b", Decimal("0.0000001"))]
    assert centroidal.verify(tiny, ["a", "b"]).rankings()["x"] == [["a", "b"]]


def test_lists_of_edges():
    path = nx.path_graph(8)
    nx.set_edge_attributes(path, 2, "length")
    for edges in path.edges, iter(path.edges), path.edges(data=True), np.array(path.edges), map(set, path.edges):
        assert centroidal.solve(edges).dimension == 4
    assert centroidal.solve(nx.MultiGraph((u, v, str(u + 1), {}) for u, v in path.edges).edges).dimension == 4
    assert centroidal.solve(path.edges(data=True), weight="length", resolution=2).dimension == 3
    assert centroidal.verify([(0, 1), (1, 2)], [1], directed=True).silent == [2]


def test_directions_can_be_dropped_and_the_shortest_of_parallel_edges_counts():
    arcs = nx.MultiDiGraph([(0, 1, {"w": 5}), (1, 0, {"w": 1}), (1, 2, {"w": 2}), (2, 2, {})])
    assert centroidal.verify(arcs, [0, 2], weight="w", directed=False).rankings()[1] == [[0], [2]]
    assert centroidal.verify(arcs, [0, 1], weight="w").silent == [2]


def test_files_and_families_have_names_for_nodes():
    assert centroidal.solve("path:8").landmarks == ["1", "3", "6", "8"]
    assert centroidal.verify("path:8", [1, 3, "6", 8])
    assert centroidal.solve(INSTANCES / "bell-75.gr").dimension == 4
    assert centroidal.verify("rankings:5").landmarks == ["1", "2", "3", "4", "5"]


def test_a_note_is_a_warning_at_the_callers_line(tmp_path):
    (tmp_path / "net.csv").write_text("from,to,km\na,b,2\nb,c,3\n")
    with pytest.warns(centroidal.Note, match="`weight` takes one") as notes:
        centroidal.solve(tmp_path / "net.csv")
    assert notes[0].filename == __file__


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("directed", [False, True])
def test_a_water_model_in_feet_ties_as_its_file_does(directed):
    path = wntr.library.model_library.get_filepath("Net3")
    options = {"weight": "length", "directed": directed}
    model = centroidal.Problem(wntr.network.WaterNetworkModel(path), **options)
    file = centroidal.Problem(path, **options)

    def rankings(problem):
        found = centroidal.verify(problem, file.nodes).rankings()
        return {node: [set(tie) for tie in ranking] for node, ranking in found.items()}

    assert rankings(model) == rankings(file)
    flags = ["--weight", "length"] + ["--directed"] * directed
    assert centroidal.solve(model).dimension == printed("solve", path, *flags)["dimension"]


@pytest.mark.parametrize("parameter", ["cd", "md", "drs"])
def test_tables_agree_with_brute_force(parameter, tmp_path):
    chance = random.Random(2)
    for _ in range(150):
        targets, sites = range(chance.randint(1, 6)), range(chance.randint(1, 6))
        table = {target: {site: chance.choice([0, 0, 1, 2, 3, math.inf]) for site in sites} for target in targets}
        expected = minimum_sets(table, parameter)
        problem = centroidal.Problem(centroidal.DistanceTable(table), parameter=parameter)
        assert sorted(centroidal.all_bases(problem)) == expected, table
        result = centroidal.solve(problem, certificate=tmp_path / "proof")
        assert result.dimension == (len(expected[0]) if expected else None), table
        assert centroidal.check_certificate(problem, tmp_path / "proof").cost == result.dimension, table


def test_sites_keep_their_names_where_targets_share_them(tmp_path):
    table = centroidal.DistanceTable([[0, 1, 2], [1, 0, 1], [2, 1, 0]], "abc", "abc")
    (tmp_path / "costs.csv").write_text("vertex,cost\na,5\nb,1\nc,1\n")
    result = centroidal.solve(table, costs=tmp_path / "costs.csv", parameter="md")
    assert result.landmarks == json.loads(result.to_json())["landmarks"] == ["c"]


def test_a_gap_is_last_in_an_order_unless_there_is_a_range():
    table = centroidal.DistanceTable({"x": {"A": 1, "B": 2}, "y": {"A": 1}})
    assert (centroidal.solve(table).status, centroidal.solve(table, range=2).dimension) == ("infeasible", 2)


def test_the_forms_of_a_table():
    rows = [[0, 2.5, None], [1, 1, 1], [3, 0.5, math.nan]]
    names = {"targets": ["x", "y", "z"], "sites": ["x", "b", "c"]}
    frame = pd.DataFrame(rows, index=names["targets"], columns=names["sites"])
    for table in (
        centroidal.DistanceTable(rows, **names),
        centroidal.DistanceTable(frame),
        centroidal.DistanceTable(frame.to_numpy(), **names),
        centroidal.DistanceTable(frame.convert_dtypes()),
        centroidal.DistanceTable(frame.to_dict("index")),
    ):
        assert centroidal.solve(table).landmarks == ["x", "b"]
        assert centroidal.solve(table, targets=["x", "y"], forbid=["x"]).landmarks == ["b", "c"]
        assert centroidal.locate(table, ["x", "b"], order=["b", "x"]).source == "z"
