"""A law from the user's own package or script. It is the one that the manual shows."""

import csv
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from support import ROOT, command, require
from umat_calls import Caller, call, read_cards

from fe_confined import InputError, Mander, register
from fe_confined.materials.concrete.base import Concrete

PAGE = (ROOT / "docs" / "adding-a-law.md").read_text(encoding="utf-8")
LAW = re.findall(r"```python\n(.*?)```", PAGE, re.S)[0]
PROJECT = re.findall(r"```toml\n(.*?)```", PAGE, re.S)[1]
PRISM = """
materials.c = { law = "Desayi", fc = 30 }
section = { width = 100, depth = 100, material = "c" }
load.eccentricity = [0, 0]
"""


@pytest.mark.slow
def test_an_installed_law_works_in_run_sweep_and_umat(tmp_path):
    (source := tmp_path / "source").mkdir()
    (source / "my_laws.py").write_text(LAW)
    (source / "pyproject.toml").write_text(PROJECT)
    (case := tmp_path / "prism.toml").write_text(PRISM)
    pip = "pip install --no-deps --no-build-isolation --no-index --target"
    install = [sys.executable, "-m", *pip.split(), tmp_path / "site", source]
    subprocess.run(install, check=True, capture_output=True)
    assert '"Desayi" is unknown' in command("check", case, cwd=tmp_path).stderr

    def output(*words):
        path = os.pathsep.join([str(tmp_path / "site"), os.environ.get("PYTHONPATH", "")])
        done = command(*words, env=os.environ | {"PYTHONPATH": path}, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert "Peak load 300.0 kN" in output("run", case, "--out", "run", "--no-pictures")
    assert "Krishnan" in output("laws")
    output("sweep", case, "--vary", "materials.c.fc=[20, 40]", "--out", "sweep", "--no-pictures")
    with (tmp_path / "sweep" / "results.csv").open() as file:
        assert [float(x["peak_load_N"]) for x in csv.DictReader(file)] == approx(
            [2e5, 4e5], rel=1e-3
        )

    require(sys.platform == "linux" and shutil.which("gfortran"), "gfortran, on Linux")
    output("umat", case, "--out", ".")
    driver = ROOT / "tests" / "umat_bridge" / "umat_driver.f90"
    subprocess.run(["gfortran", driver, "umat.o", "-o", "driver"], cwd=tmp_path, check=True)
    card = read_cards((tmp_path / "material.inp").read_text())["C"]
    done = call(Caller(tmp_path, [], "", {}), card, np.array([[-0.001], [-0.001]]), ndi=1)
    assert np.loadtxt(done.stdout.splitlines())[:, 1] == approx([-24, -30])


@pytest.mark.slow
@pytest.mark.parametrize("where", ["script", "module"])
def test_a_registered_law_works_in_a_sweep_which_notices_its_changes(tmp_path, where):
    (tmp_path / "prism.toml").write_text(PRISM)
    use = """
import fe_confined
fe_confined.register(Desayi)
found = fe_confined.sweep("prism.toml", {"materials.c.fc": [20]}, out="out", pictures=False)
print(found.reused, round(found.column("peak_load_N")[0] / 1e3))
"""

    def printed(law):
        (tmp_path / "my_laws.py").write_text(law)
        script = (law if where == "script" else "from my_laws import Desayi") + use
        (tmp_path / "script.py").write_text(script)
        return subprocess.check_output([sys.executable, "-B", "script.py"], cwd=tmp_path, text=True)

    halved = LAW.replace("2 * self.fc", "self.fc").replace(
        "constants, self.fc", "constants, self.fc / 2"
    )
    assert [printed(x) for x in (LAW, LAW, halved)] == ["0 200\n", "1 200\n", "0 100\n"]


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (Concrete, "all its methods"),
        ("mander", "a class of law"),
        (type("Mine", (Mander,), {"__module__": __name__}), "a name of its own"),
        (type("Mine", (Mander,), {"__module__": __name__, "name": "Mander"}), "is taken"),
        (type("Mine", (Mander,), {"__module__": __name__, "name": "B25"}), "is taken"),
    ],
)
def test_what_cannot_be_registered_says_why(law, words):
    with pytest.raises(InputError, match=words):
        register(law)


SCALED = LAW.replace(
    "return curve.E * strain * share,", "return scale.K * curve.E * strain * share,"
)
SWEEP = """
import fe_confined, scale, sys
from my_laws import Desayi
fe_confined.register(Desayi)
scale.K = float(sys.argv[1]) or scale.K
found = fe_confined.sweep("prism.toml", {"materials.c.fc": [20]}, out="out", pictures=False)
row = found.rows[0]
print(found.reused, round(row["peak_load_N"] / 1e3) if row["converged"] else row["stop_reason"])
"""


@pytest.mark.slow
def test_a_number_from_another_module_is_never_stale_in_compiled_code_or_a_sweep(tmp_path):
    """The prism carries K times 20 MPa on 100 by 100 mm."""
    (tmp_path / "prism.toml").write_text(PRISM)
    (tmp_path / "my_laws.py").write_text(f"import scale\n{SCALED}")
    (tmp_path / "script.py").write_text(SWEEP)

    def printed(in_the_file, in_the_script=0):
        (tmp_path / "scale.py").write_text(f"K = {in_the_file}")
        words = [sys.executable, "-B", "script.py", str(in_the_script)]
        return subprocess.check_output(words, cwd=tmp_path, text=True).strip()

    assert [printed(x) for x in (1.0, 1.0, 0.9)] == ["0 200", "1 200", "0 180"]
    assert printed(0.9, in_the_script=0.8) == "0 160"
