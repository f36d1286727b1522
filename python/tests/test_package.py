"""What the wheel installs: the command, the stubs, and a module that needs no other."""

import doctest
import importlib.metadata
import json
import signal
import subprocess
import sys
from pathlib import Path

import centroidal
import pytest
from support import COMMAND, INSTANCES, REPOSITORY, run


def test_it_is_one_abi3_wheel_that_needs_no_other_package():
    assert "-abi3-" in importlib.metadata.distribution("centroidal").read_text("WHEEL")
    assert not importlib.metadata.requires("centroidal")
    assert {"py.typed", "_native.pyi"} <= {file.name for file in Path(centroidal.__file__).parent.iterdir()}
    program = "import centroidal, sys; centroidal.solve([(0, 1)]); print({'networkx', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_the_stubs_match_the_module(tmp_path):
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "centroidal._native"], cwd=tmp_path, check=True)


def test_the_command_has_its_version_and_exit_statuses():
    assert run("--version").stdout == f"centroidal {centroidal.__version__}\n"
    assert [run("verify", "path:8", "--landmarks", own).returncode for own in ("1,3,6,8", "1", "9")] == [0, 1, 2]


@pytest.mark.parametrize("start", [[COMMAND], [sys.executable, "-m", "centroidal"]])
def test_a_benchmark_finds_the_command_again(start, tmp_path):
    (tmp_path / "suite.toml").write_text("[[graph]]\nsource = 'path:8'\n[[contender]]\nbackend = 'search'\n")
    output = subprocess.check_output([*start, "bench", "suite.toml", "--json"], cwd=tmp_path)
    assert json.loads(output)["outcome"] == "solved"


def test_the_command_hands_in_its_result_on_ctrl_c():
    arguments = [COMMAND, "solve", "gnp:8..300,0.5", "--time-limit=100", "--json"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert json.loads(process.stdout.readline())["status"] == "optimal"
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=100)[1], process.returncode) == ("", 130)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples_print_what_they_show(page, tmp_path, monkeypatch):
    (tmp_path / "instances").symlink_to(INSTANCES)
    monkeypatch.chdir(tmp_path)
    text = (REPOSITORY / page).read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted > 0 and outcome.failed == 0
