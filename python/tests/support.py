"""What the tests share: paths, the installed command, and brute force from the definitions."""

import itertools
import json
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx

REPOSITORY = Path(__file__).parents[2]
INSTANCES = REPOSITORY / "instances"
COMMAND = Path(sys.executable).with_name("centroidal")


def run(*arguments):
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, check=False)


def printed(*arguments):
    ran = run(*arguments, "--json")
    assert ran.returncode == 0, ran.stderr
    return json.loads(ran.stdout)


def distances(graph, weight=None):
    """From each node to each, in exact fractions of the lengths as they print."""

    def length(_tail, _head, data):
        return 1 if weight is None else Fraction(str(data[weight]))

    rows = dict(nx.all_pairs_dijkstra_path_length(graph, weight=length))
    return {node: {other: rows[node].get(other, math.inf) for other in graph} for node in graph}


def look(row, landmarks, parameter):
    own = [row[landmark] for landmark in landmarks]
    if parameter == "cd":
        return tuple(sorted(set(own)).index(distance) for distance in own)
    first = min(own) if parameter == "drs" else 0
    return tuple(distance if distance == math.inf else distance - first for distance in own)


def minimum_sets(table, parameter="cd"):
    sites = list(next(iter(table.values())))
    for size in range(1, len(sites) + 1):
        found = [
            list(landmarks)
            for landmarks in itertools.combinations(sites, size)
            if len({look(row, landmarks, parameter) for row in table.values()}) == len(table)
        ]
        if found:
            return found
    return []
