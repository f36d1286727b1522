"""An error is an exception that names the argument."""

import math
from fractions import Fraction

import centroidal
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import wntr
from support import INSTANCES

PATH = nx.path_graph(5)
WATER = wntr.network.WaterNetworkModel(str(INSTANCES / "town.inp"))
TABLE = centroidal.DistanceTable([[1, 2], [2, 1]])


@pytest.mark.parametrize(
    ("argument", "value"),
    [
        ("parameter", "xy"),
        ("require", [9]),
        ("forbid", "ab"),
        ("allow", 3),
        ("targets", [[1]]),
        ("costs", {0: -1}),
        ("costs", {0: math.nan}),
        ("costs", [1, 2]),
        ("margin", 1.5),
        ("margin", "much"),
        ("clock_error", -1),
        ("resolution", math.inf),
        ("range", 1e-40),
        ("survive", -1),
        ("survive", 1.5),
        ("speed", 0),
        ("speed", {(0, 4): 1}),
        ("step", 0),
        ("best_effort", "yes"),
        ("weight", "length"),
        ("weight", True),
        ("directed", "no"),
        ("sheet", "one"),
        ("max_size", -1),
        ("time_limit", -1),
        ("time_limit", math.nan),
        ("memory_limit", "lots"),
        ("threads", 0),
        ("seed", 2**70),
        ("backend", "quick"),
        ("solver", "nothing"),
        ("without", "greedy"),
        ("shard", "2/2"),
        ("start", [0]),
        ("progress", 3),
        ("timelimit", 3),
    ],
)
def test_a_bad_option_is_named(argument, value):
    with pytest.raises((centroidal.UsageError, TypeError), match=f"`{argument}`") as raised:
        centroidal.solve(PATH, **{argument: value})
    assert "--" not in str(raised.value)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: centroidal.solve(nx.Graph()), "`graph` has no nodes"),
        (lambda: centroidal.solve(7), "`graph` must be"),
        (lambda: centroidal.solve(["ab", "bc"]), "`graph`: an edge is two nodes"),
        (lambda: centroidal.solve(np.ones((3, 3))), "DistanceTable"),
        (lambda: centroidal.solve(pd.DataFrame({"a": [1], "b": [2]})), "DistanceTable"),
        (lambda: centroidal.solve([[0, 1, 1], [1, 0, 1], [1, 1, 0]]), "DistanceTable"),
        (lambda: centroidal.solve([("a", "b", "20")]), "not a string"),
        (lambda: centroidal.solve([(0, 1, Fraction(1, 3))]), "1/3 is not a decimal"),
        (lambda: centroidal.solve(WATER, weight="diameter"), "`weight`"),
        (lambda: centroidal.solve({0: {1: 2}}), "DistanceTable"),
        (lambda: centroidal.solve("grid:3"), "`graph`: grid:3"),
        (lambda: centroidal.solve("path:3..5"), "`graph`: this needs one graph"),
        (lambda: centroidal.solve([(0, 1, 2), (1, 2)]), "`weight`: the edge from 1 to 2"),
        (lambda: centroidal.solve([(0, 1, 0)]), "`zero_length: shortest`"),
        (lambda: centroidal.solve(PATH, max_size=2, max_cost=2), "`max_size` and `max_cost`"),
        (lambda: centroidal.solve(centroidal.Problem(PATH), weight="w"), "`weight` has no meaning"),
        (lambda: centroidal.solve(centroidal.DistanceTable([[1, 2], [3]])), "`distances`: the row"),
        (lambda: centroidal.solve(centroidal.DistanceTable([[1, -2]])), "`distances`: in the row"),
        (lambda: centroidal.solve(TABLE, resolution=1), "`resolution` needs a network"),
        (lambda: centroidal.place(TABLE, 1), "needs a network"),
        (lambda: centroidal.place(PATH, 0), "`budget`"),
        (lambda: centroidal.verify(PATH), "`landmarks`: at least one"),
        (lambda: centroidal.verify(PATH, ["0"]), "`landmarks`: there is no node '0'; did you mean 0?"),
        (lambda: centroidal.locate(PATH, [0, 4]), "`order` or `times`"),
        (lambda: centroidal.locate(PATH, [0, 4], order=[1]), "`order`: .* is not a landmark"),
        (lambda: centroidal.locate(PATH, [0, 4], order=[0], dead=[1]), "`dead`"),
        (lambda: centroidal.evaluate(PATH, [0, 4], noise=2), "`noise`"),
        (lambda: centroidal.evaluate(PATH, [0, 4], dead=2), "`dead`"),
        (lambda: centroidal.evaluate(PATH, [0, 4], events=0), "`events`"),
        (lambda: centroidal.export(PATH, "model.cnf"), "`max_size`"),
        (lambda: centroidal.draw(PATH, path="picture.png"), "`path`"),
    ],
)
def test_a_bad_call_says_what_is_wrong(call, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises((centroidal.UsageError, TypeError), match=words):
        call()
    assert not list(tmp_path.iterdir())


def test_files_and_solvers_have_their_own_exceptions(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing.gml"):
        centroidal.solve(tmp_path / "missing.gml")
    (tmp_path / "bad.gr").write_text("p td 2 1\n1 3\n")
    with pytest.raises(centroidal.InputError, match="bad.gr: line 2: ") as raised:
        centroidal.solve(tmp_path / "bad.gr")
    assert raised.value.line == 2
    with pytest.raises(centroidal.SolverError):
        centroidal.solve(PATH, solver="false {model}", model_format="wcnf")
    with pytest.raises(centroidal.Stopped) as stopped:
        centroidal.export("grid:20x20", tmp_path / "m.wcnf", time_limit=0)
    assert stopped.value.reason == "time_limit" and not (tmp_path / "m.wcnf").exists()
