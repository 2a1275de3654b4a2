"""Builds the Cython modules. SGRAPH_BUILD=debug adds assertions, bounds checks and sanitizers."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

MODE = os.environ.get("SGRAPH_BUILD", "release")
FLAGS = {
    "release": ["-O3", "-g0"],
    "profile": ["-O3", "-g"],
    "debug": [
        "-O1",
        "-g",
        "-fno-wrapv",
        "-fsanitize=address,undefined",
        "-fno-sanitize-recover=all",
    ],
}[MODE]
FLAGS.append("-Wno-unused-function")  # Cython emits converters for structs that never need them
if sys.platform == "win32":
    FLAGS = ["/O2"]

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=["sgraph"],
        depends=[header.as_posix() for header in Path("sgraph").rglob("*.h")],
        define_macros=[("SG_DEBUG", str(int(MODE == "debug")))],
        extra_compile_args=FLAGS,
        extra_link_args=[flag for flag in FLAGS if flag.startswith("-fsanitize")],
    )
    for source in sorted(Path("sgraph").rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
        nthreads=2 if sys.platform == "linux" else 0,
        build_dir=f"build/cython-{MODE}",
        compiler_directives={
            "language_level": 3,
            "boundscheck": MODE == "debug",
            "initializedcheck": False,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build": {"build_base": f"build/{MODE}"}, "build_ext": {"parallel": os.cpu_count()}},
)
