"""Results print, pickle, turn into dictionaries and show in a notebook."""

import json
import pickle
from concurrent.futures import ProcessPoolExecutor
from xml.etree import ElementTree

import centroidal
import networkx as nx
import pytest
from support import INSTANCES, REPOSITORY

pytestmark = pytest.mark.filterwarnings("ignore::centroidal.Note")


def results(tmp_path):
    grid = nx.grid_2d_graph(3, 4)
    solution = centroidal.solve(grid, explain=True, certificate=tmp_path / "proof")
    options = {"weight": "length", "step": 90, "speed": {"1": 2, "*": 3}, "costs": {"Gate": 0.5}}
    plan = centroidal.place(INSTANCES / "campus.inp", 2, time_limit=0.2, **options)
    return [
        solution,
        centroidal.solve(grid, allow=[(0, 0)]),
        centroidal.all_bases(grid),
        centroidal.bounds(grid),
        centroidal.verify(grid, [(0, 0), (2, 3)]),
        centroidal.check_certificate(grid, tmp_path / "proof"),
        plan,
        centroidal.evaluate(plan, events=10),
        centroidal.locate(plan, order=plan.landmarks),
    ]


def test_every_result_survives_a_pickle_whole(tmp_path):
    for result in results(tmp_path):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and copy.problem.nodes == result.problem.nodes
        for show in str, repr, type(result).to_dict, type(result).to_json, type(result)._repr_svg_:
            assert show(copy) == show(result)
        assert ElementTree.fromstring(result._repr_svg_()).tag.endswith("svg")
        assert json.loads(json.dumps(result.to_dict(), skipkeys=True)).keys() == result.to_dict().keys()


def test_results_come_back_from_other_processes():
    with ProcessPoolExecutor(2) as pool:
        found = list(pool.map(centroidal.solve, [nx.path_graph(count) for count in (3, 8)]))
        with pytest.raises(centroidal.InputError) as raised:
            pool.submit(centroidal.solve, REPOSITORY / "tests/fixtures/inputs/out-of-range.col").result()
    assert [result.dimension for result in found] == [2, 4] and raised.value.line > 0


def test_how_results_print():
    path = nx.path_graph(8)
    assert str(centroidal.solve(path)) == "Centroidal dimension: 4 (optimal, proved by bounds)\nLandmarks: 0, 2, 5, 7"
    assert str(centroidal.verify(path, [0, 2, 7])) == "Not locating.\nConfused:\n  2, 3\n  5, 6, 7"
    assert len(repr(centroidal.solve("tree:2000"))) < 300
    assert centroidal.bounds(path).to_dict()["bounds"][0].keys() == {"name", "side", "value", "landmarks"}


def test_a_pickle_of_version_1_opens():
    stored = (REPOSITORY / "tests/fixtures/pickle-1/results.pickle").read_bytes()
    solution, plan, of_table = pickle.loads(stored)
    assert solution.dimension == 4 and solution.landmarks[0] == (0, 0) and centroidal.verify(solution)
    assert centroidal.locate(plan, order=[plan.landmarks[0]]).exact and plan.unit == "m"
    assert centroidal.solve(of_table).dimension == of_table.dimension == 2


def test_a_later_or_damaged_pickle_is_refused():
    problem = centroidal.Problem("path:3")
    _, stored, *rest = problem.__getstate__()
    with pytest.raises(centroidal.UsageError, match="format version 2"):
        problem.__setstate__((2, stored, *rest))
    for damage in "[1,9,1]", "[0,2,1]":
        with pytest.raises(centroidal.InputError):
            problem.__setstate__((1, stored.replace("[1,2,1]", damage), *rest))
