"""Plants a random sample of one-token faults in the RTL, and counts those that the tests find.

All the faults are built into one program and switched on one at a time. A fault that survives must
be in survivors.toml, with the reason why it cannot change what the pipe does.
"""
import argparse
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from mutants import SWITCH, Mutant, choose, mutants_of, plant
from project import BUILD, JOBS, ROOT, build

FOLDER = BUILD / "signoff/mutants"
LEAST_KILLED = 0.98
FEW_CASES = 100
MOST_SECONDS = 600  # Of processor time. The watchdog ends a hang long before.
# Packages that the switch is put in front of, one for each program.
FIRST_FILES = ("rop_pkg.sv", "rop_depth_codec_pkg.sv")
# A fault may change an expression's width, or turn an enumeration into plain bits.
LINT_OFF = "/* verilator lint_off WIDTH */ /* verilator lint_off ENUMVALUE */\n"
# The regression runs the module inside the adapter, and the others decide no result.
NOT_MUTATED = re.compile(r"rop_pipe\.sv|rop_clock_gate\.sv|\w+_check\.sv")


def design_files() -> list[Path]:
    return [path for path in sorted((ROOT / "rtl").glob("*.sv"))
            if not NOT_MUTATED.fullmatch(path.name)]


def write_if_changed(path: Path, text: str) -> None:
    if not path.exists() or path.read_text() != text:
        path.write_text(text)


class Judges:
    """The regression and the codec's test, around RTL that holds every one of the faults."""

    def __init__(self, mutants: list[Mutant], jobs: int) -> None:
        FOLDER.mkdir(parents=True, exist_ok=True)
        for path in (ROOT / "rtl").glob("*.sv*"):
            lint_off = LINT_OFF if path.suffix == ".sv" else ""
            switch = SWITCH if path.name in FIRST_FILES else ""
            write_if_changed(FOLDER / path.name, lint_off + switch + plant(path, mutants))
        self.ropsim = build("tb/signoff/ropsim_mutants", jobs)
        self.codec_test = build("tests/rtl/codec/mutants/rtl_codec_mutants", jobs)

    def passes(self, number: int, in_codec: bool, cases: int) -> bool:
        with tempfile.TemporaryDirectory() as out:
            command = [self.codec_test, "--gtest_fail_fast"] if in_codec else [
                self.ropsim, "regress", "--cases", cases, "--fail-fast", "--shrink", 0, "-j", 1,
                "--out", out]
            done = subprocess.run(["prlimit", f"--cpu={MOST_SECONDS}", *map(str, command)],
                                  env={**os.environ, "ROPSIM_MUTANT": str(number)},
                                  capture_output=True)
        if done.returncode not in (0, 1):
            raise SystemExit(f"mutant {number} ended with {done.returncode}: {done.stderr!r}")
        return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mutants", type=int, default=300)
    parser.add_argument("--seed", type=int, default=24)
    parser.add_argument("--cases", type=int, default=2000, help="of the regression, at most")
    parser.add_argument("-j", "--jobs", type=int, default=JOBS)
    args = parser.parse_args()

    reasons = tomllib.loads(Path(__file__).with_name("survivors.toml").read_text())
    files = design_files()
    mutants = choose(files, args.mutants, args.seed)
    judges = Judges(mutants, args.jobs)
    if not (judges.passes(0, False, args.cases) and judges.passes(0, True, 0)):
        raise SystemExit("the tests fail with no fault switched on")

    def survives(number: int, mutant: Mutant) -> bool:
        return judges.passes(number, mutant.file.startswith("rop_depth_codec"),
                             FEW_CASES if mutant.name in reasons else args.cases)

    killed = equivalent = 0
    with ThreadPoolExecutor(args.jobs) as pool:
        outcomes = pool.map(survives, range(1, len(mutants) + 1), mutants)
        for mutant, survived in zip(mutants, outcomes):
            killed += not survived
            equivalent += survived and mutant.name in reasons
            if survived:
                print(f"{mutant.name} (line {mutant.line}, for {' '.join(mutant.original.split())})"
                      f"\n    {reasons.get(mutant.name, 'SURVIVED, with no reason')}", flush=True)
    changing = len(mutants) - equivalent
    print(f"mutation: {killed} of {changing} killed ({killed / changing:.1%}); "
          f"{equivalent} more change nothing; a sample of {len(mutants)} from "
          f"{sum(len(mutants_of(path)) for path in files):,}, seed {args.seed}")
    return 0 if killed >= LEAST_KILLED * changing else 1


if __name__ == "__main__":
    sys.exit(main())
