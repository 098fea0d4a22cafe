"""The library for each system, built once, with Fortran programs that call it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES, command, require
from umat_calls import FORMULAS, Caller

DRIVER = Path(__file__).with_name("umat_driver.f90")


def build(folder, target, compiler, programs):
    own = [
        word
        for name, text in FORMULAS.items()
        for word in ("--set", f'materials.{name}={{law="formula", fc=30, ft=2.5, stress="{text}"}}')
    ]
    own += "--set", 'materials.weakened={law="plastic_damage", fc=30, cracked_share=0.4}'
    own += "--set", 'materials.cycled={law="plastic_damage", fc=30, cyclic_damage=true}'
    own += "--set", 'materials.rough={law="plastic_damage", fc=30, crack_contact=0.3}'
    own += "--set", 'materials.light={law="plastic_damage", fc=30, density=1700}'
    done = command("umat", EXAMPLES / "tied_column.toml", *own, "--target", target, "--out", folder)
    assert done.returncode == 0, done.stderr
    for name, library in programs.items():
        subprocess.run([compiler, "-fopenmp", DRIVER, *library, "-o", name], cwd=folder, check=True)


@pytest.fixture(scope="session")
def linux(tmp_path_factory):
    require(sys.platform == "linux" and shutil.which("gfortran"), "gfortran, on Linux")
    folder = tmp_path_factory.mktemp("linux")
    programs = {"driver": ["-L.", "-lumat", f"-Wl,-rpath,{folder}"], "linked": ["umat.o"]}
    build(folder, "linux", "gfortran", programs)
    return Caller(folder, [], "", {})


@pytest.fixture(scope="session")
def windows(tmp_path_factory):
    compiler = "x86_64-w64-mingw32-gfortran"
    require(shutil.which(compiler) and shutil.which("wine"), "wine and gfortran of mingw-w64")
    folder = tmp_path_factory.mktemp("windows")
    programs = {"driver": ["-static", "umat.dll"], "linked": ["-static", "umat.obj"]}
    build(folder, "windows", compiler, programs)
    settings = {"WINEPREFIX": str(folder / "wine"), "WINEDEBUG": "-all"}
    environment = os.environ | settings | {"WINEDLLOVERRIDES": "mscoree,mshtml="}
    quiet = {"env": environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    (folder / "wine").mkdir()
    subprocess.run(["wineserver", "--persistent=60"], **quiet)  # or each call would start Wine anew
    subprocess.run(["wineboot", "--init"], check=True, **quiet)
    yield Caller(folder, ["wine"], ".exe", environment)
    subprocess.run(["wineserver", "--kill"], **quiet)
