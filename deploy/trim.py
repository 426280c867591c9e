"""Shrinks the environment that runs it, for the image. It needs `strip`."""

import ast
import shutil
import subprocess
import sysconfig
from collections.abc import Iterator
from importlib import import_module
from importlib.metadata import distribution, packages_distributions
from pathlib import Path

LIBRARIES = Path(sysconfig.get_path("platlib"))
UNUSED = (
    "**/tests",
    "fontTools/**/*.c",
    "pyarrow/*flight*",
    "pyarrow/*s3*",
    "pyarrow/include",
    "zstandard/_cffi*",
)
LOCALES = ("root", "en", "ru", "uz")


def delete_unused() -> None:
    for pattern in UNUSED:
        for path in list(LIBRARIES.glob(pattern)):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    for path in LIBRARIES.glob("babel/locale-data/*.dat"):
        if path.stem.partition("_")[0] not in LOCALES:
            path.unlink()


def strip_symbols() -> None:
    """Not of wheels that bundle other libraries: those are patched, and `strip` may break them."""
    for package in ("cryptography", "fontTools", "kiwisolver", "pyarrow", "uvloop", "zstandard"):
        subprocess.run(["strip", *LIBRARIES.glob(f"{package}/**/*.so*")], check=True)


def load_what_nasos_imports() -> None:
    """It fails if too much has gone, and leaves bytecode for just the modules that are used."""
    installed = packages_distributions()
    for name in modules_of_nasos():
        if name.partition(".")[0] in installed:
            import_module(name)
    import_module("apprise").Apprise().details()  # which loads its plugins


def modules_of_nasos() -> Iterator[str]:
    """Its own, and all that they import, even inside a function."""
    for file in distribution("nasos").files or ():
        if file.suffix == ".py":
            yield ".".join(file.with_suffix("").parts).removesuffix(".__init__")
            for node in ast.walk(ast.parse(file.read_binary())):
                if isinstance(node, ast.Import):
                    yield from (alias.name for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and node.module:
                    yield node.module


if __name__ == "__main__":
    delete_unused()
    strip_symbols()
    load_what_nasos_imports()
