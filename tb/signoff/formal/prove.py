#!/usr/bin/env python3
"""Proves properties of the RTL with Yosys and ABC, and shows that their covers are reachable."""
import argparse
import os
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from proofs import PROOFS, Edit, Proof

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
SEARCH_CYCLES = 40  # For covers and counterexamples.

# No pass here may assume a value for a register that has no reset.
# No reset is asynchronous: async2sync only lowers the clocked assertions of Yosys 0.37 and later.
YOSYS_SCRIPT = """read_verilog -formal -sv -defer -I{rtl} {sources}
chparam{settings} {top}
hierarchy -check -top {top}
proc -norom
flatten
async2sync
opt_clean
memory_collect
memory_map
opt_expr -fine
opt_clean
wreduce -keepdc
opt_expr -fine
simplemap
opt_clean
techmap
opt_clean
opt_expr -keepdc
opt_merge -keepdc
opt_clean
check -assert
dffunmap
setundef -anyseq
aigmap
opt_clean
design -save both
chformal -cover -remove
opt_clean
write_smt2 -wires proof.smt2
delete -output
write_aiger -I -zinit -map proof.map proof.aig
design -load both
chformal -assert -remove
techmap -map {here}/cover_to_assert.v
techmap
aigmap
opt_clean
write_aiger -I -zinit covers.aig
"""


class Failure(Exception):
    """A tool failed, or gave no answer."""


@dataclass(frozen=True)
class Outcome:
    passed: bool
    text: str
    covers: int = 0


class Model:
    """A harness around the RTL, as a circuit in `folder`."""

    def __init__(self, proof: Proof, rtl: Path, folder: Path, seconds: int) -> None:
        self.proof, self.folder, self.seconds = proof, folder, seconds
        sources = [rtl / name for name in (rtl / "rop.f").read_text().split()
                   if name.endswith(".sv")] + sorted(HERE.glob("*.sv"))
        settings = "".join(f" -set {name} {value}" for name, value in proof.parameters.items())
        (folder / "model.ys").write_text(YOSYS_SCRIPT.format(
            rtl=rtl, here=HERE, top=f"{proof.harness}_harness", settings=settings,
            sources=" ".join(map(str, sources))))
        self.run("yosys", "-q", "-e", ".*", "model.ys")

    def run(self, *command: str, may_fail: bool = False) -> str:
        done = subprocess.run(command, cwd=self.folder, text=True, check=False,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        with (self.folder / "log.txt").open("a") as log:
            log.write(done.stdout)
        if done.returncode != 0 and not may_fail:
            raise Failure(f"{command[0]} failed: {done.stdout[-1000:].strip()}")
        return done.stdout

    def abc(self, circuit: str, commands: str) -> str:
        return self.run("yosys-abc", "-c", f"read {circuit}.aig; fold; strash; {commands}")

    def count(self, circuit: str) -> int:
        """The number of properties, from the circuit's header."""
        with (self.folder / f"{circuit}.aig").open("rb") as file:
            header = file.readline().split()
        return int(header[6]) if len(header) > 6 else 0

    def search(self, cycles: int) -> str | None:
        """Names an assertion that fails within `cycles`, if there is one."""
        said = self.abc("proof", f"bmc3 -F {cycles} -T {self.seconds}; write_cex -a failure.aiw")
        if f"No output asserted in {cycles} frames" in said:
            return None
        if "was asserted in frame" not in said:
            raise Failure(f"no answer for {cycles} cycles in {self.seconds} s")
        said = self.run("yosys-smtbmc", "-s", "z3", "--unroll", "--noprogress", "--aig-noheader",
                        "--aig", "proof.map:failure.aiw", "--dump-vcd", "failure.vcd",
                        "proof.smt2", may_fail=True)
        name = re.search(r"Assert failed in \S+ (\S+)", said)
        if not name:
            raise Failure("z3 does not confirm ABC's counterexample")
        return name[1]

    def prove(self) -> str | None:
        """Returns None if the assertions hold, and else the name of one that fails."""
        proof = self.proof
        if proof.bound_cycles:
            return self.search(proof.bound_cycles)
        if proof.induction_cycles:
            step = self.abc("proof", f"orpos; ind -F {proof.induction_cycles + 1}")
            if "Networks are equivalent" in step:
                return self.search(proof.induction_cycles + 1)
        else:
            said = self.abc("proof", f"scorr; dc2; pdr -T {self.seconds}")
            # Newer ABC gives no verdict on a circuit that simplifies to nothing.
            if "All outputs solved" in said:
                said = self.abc("proof", f"pdr -T {self.seconds}")
            if "Property proved" in said:
                return None
        failed = self.search(SEARCH_CYCLES)
        if not failed:
            raise Failure("neither proved nor refuted")
        return failed

    def reach_covers(self) -> int:
        covers = self.count("covers")
        cycles = self.proof.bound_cycles or SEARCH_CYCLES
        said = self.abc("covers", f"bmc3 -a -F {cycles} -T {self.seconds}")
        reached = len(set(re.findall(r"Output +(\d+) was asserted", said)))
        if covers == 0 or reached != covers:
            raise Failure(f"only {reached} of {covers} covers were reached")
        return covers


def method(proof: Proof) -> str:
    if proof.bound_cycles:
        return f"bounded to {proof.bound_cycles} cycles"
    return f"proved by {proof.induction_cycles}-induction" if proof.induction_cycles else (
        "proved by PDR")


def copy_rtl(rtl: Path, edits: list[Edit], folder: Path) -> Path:
    copy = Path(shutil.copytree(rtl, folder / "rtl"))
    for edit in edits:
        text = (copy / edit.file).read_text()
        if text.count(edit.old) != 1:
            raise Failure(f"{edit.file} does not have `{edit.old}` exactly once")
        (copy / edit.file).write_text(text.replace(edit.old, edit.new))
    return copy


def check_proof(model: Model) -> Outcome:
    if failed := model.prove():
        return Outcome(False, f"{failed} fails: {os.path.relpath(model.folder / 'failure.vcd')}")
    covers = model.reach_covers()
    return Outcome(True, f"{method(model.proof)}; assertions: {model.count('proof')}, "
                         f"covers reached: {covers}", covers)


def check_fault(model: Model, fault: Edit) -> Outcome:
    failed = model.search(model.proof.bound_cycles or SEARCH_CYCLES)
    return Outcome(bool(failed), f"a fault in {fault.file} fails {failed or 'nothing'}")


def run_job(arguments: argparse.Namespace, proof: Proof, fault: Edit | None) -> Outcome:
    name = proof.name + (f"-fault-{proof.faults.index(fault) + 1}" if fault else "")
    folder = (arguments.build / "formal" / name).resolve()
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    start = time.monotonic()
    try:
        rtl = copy_rtl(arguments.rtl, proof.sizes + ([fault] if fault else []), folder)
        model = Model(proof, rtl, folder, arguments.seconds)
        outcome = check_fault(model, fault) if fault else check_proof(model)
    except (Failure, OSError) as error:
        outcome = Outcome(False, f"{error} (see {os.path.relpath(folder)})")
    print(f"{'ok' if outcome.passed else 'FAILED':6} {proof.name:13} "
          f"{time.monotonic() - start:5.1f} s  {outcome.text}", flush=True)
    return outcome


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PROOF",
                        help="only these: " + ", ".join(proof.name for proof in PROOFS))
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--quick", action="store_true", help="only the proofs that take seconds")
    parser.add_argument("--faults", action="store_true",
                        help="plant faults in a copy of the RTL, and expect each proof to fail")
    parser.add_argument("--seconds", type=int, default=900, help="the limit for each solver run")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="takes the work files")
    parser.add_argument("--rtl", type=Path, default=ROOT / "rtl", help="the folder of rop.f")
    arguments = parser.parse_args()
    for name in set(arguments.names) - {proof.name for proof in PROOFS}:
        parser.error(f"there is no proof '{name}'")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    proofs = [proof for proof in PROOFS if (proof.name in arguments.names if arguments.names
                                            else proof.is_quick or not arguments.quick)]
    jobs: list[tuple[Proof, Edit | None]] = [(proof, None) for proof in proofs]
    if arguments.faults:
        jobs = [(proof, fault) for proof in proofs for fault in proof.faults]
    with ThreadPoolExecutor(max(1, arguments.jobs)) as pool:
        outcomes = list(pool.map(lambda job: run_job(arguments, *job), jobs))
    passed = sum(outcome.passed for outcome in outcomes)
    summary = f"{passed} of {len(jobs)} planted faults caught"
    if not arguments.faults:
        bounded = sum(proof.bound_cycles != 0 for proof in proofs)
        summary = (f"{passed} of {len(jobs)} proofs hold ({len(jobs) - bounded} unbounded, "
                   f"{bounded} bounded), {sum(each.covers for each in outcomes)} covers reached")
    print(f"formal: {'passed' if passed == len(jobs) else 'FAILED'}, {summary}")
    return 0 if passed == len(jobs) else 1


if __name__ == "__main__":
    sys.exit(main())
