#!/usr/bin/env python3
"""Shows that Yosys reads the RTL as Verilator does.

Yosys writes its elaborated design back out as plain Verilog, and ropsim is built around that and
runs the random regression. The synthesis figures and the proofs rest on that reading.
"""
import argparse
import os
import re
import sys
from pathlib import Path

from design import CHECK_COMMANDS, PIPE, Failure, read_commands, run, run_yosys_strictly

ROOT = Path(__file__).resolve().parents[3]
FOLDER = ROOT / "build-round-trip"


def write_rtl(folder: Path, parameters: list[str]) -> None:
    """Makes `folder` look like rtl/ to the build."""
    folder.mkdir(parents=True, exist_ok=True)
    written = folder / "from_yosys.v"
    run_yosys_strictly(ROOT / "rtl", [*read_commands(ROOT / "rtl", parameters), *CHECK_COMMANDS,
                                      "opt -fast -keepdc", "wreduce -keepdc", "opt_clean -purge",
                                      f"write_verilog -noattr {written}"])
    # The build sets the parameters, which Yosys has already applied.
    unused = "".join(f"  parameter {line};\n" for line in parameters)
    text = re.sub(rf"^module {PIPE}\([^;]*;\n", lambda header: header[0] + unused,
                  written.read_text(), flags=re.M)
    quiet = "".join(f"// verilator lint_off {warning}\n"
                    for warning in ("WIDTH", "UNOPTFLAT", "CASEOVERLAP", "UNSIGNED", "CMPCONST"))
    for name, content in (("rop.f", "rop.sv\n"), ("rop_assert.svh", ""), ("rop.sv", quiet + text)):
        if not (folder / name).exists() or (folder / name).read_text() != content:
            (folder / name).write_text(content)


def regress(arguments: argparse.Namespace) -> str:
    jobs = str(arguments.jobs)
    tool = arguments.build / "tb/rtl/ropsim_rtl_parameters"
    write_rtl(FOLDER / "rtl", run([str(tool), arguments.config]).split())
    run(["cmake", "-S", str(ROOT), "-B", str(FOLDER), "-G", "Ninja", "-DROPSIM_TESTS=OFF",
         f"-DROPSIM_RTL_DIR={FOLDER / 'rtl'}", f"-DROPSIM_RTL_CONFIGS={arguments.config}",
         "-DROPSIM_RTL_WAVES=OFF", "-DROPSIM_RTL_OPTIMIZE=-O0"])
    run(["ninja", "-C", str(FOLDER), "-j", jobs, "ropsim"])
    return run([str(FOLDER / "ropsim"), "regress", "--cases", str(arguments.cases), "-j", jobs,
                "--shrink", "0", "--out", str(FOLDER / "regress")]).splitlines()[-1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--config", default="default", help="a preset, or a TOML file's full path")
    parser.add_argument("--cases", type=int, default=60)
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the CMake build folder")
    arguments = parser.parse_args()
    try:
        print(f"round trip: passed, {arguments.config} as Yosys reads it: {regress(arguments)}")
    except (Failure, OSError) as error:
        print(f"{error}\nround trip: FAILED")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
