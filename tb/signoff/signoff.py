"""Runs the whole verification of the RTL, and prints one table. Logs go to build/signoff."""
import argparse
import shutil
import subprocess
import sys

from project import JOBS, ROOT, markdown_table, replace_table

FOLDER = "build/signoff"
REGRESSION = f"{FOLDER}/regress"
# Each command checks its own goal, and ends with a line that says what it found.
STEPS = {
    "regression": ("No failure", f"build/ropsim regress --cases 20000 --out {REGRESSION} -j JOBS"),
    "functional-coverage": ("100%", f"build/ropsim coverage --require-all {REGRESSION}"),
    "code-coverage": ("100% line, 95% toggle", "tb/signoff/code_coverage.py -j JOBS"),
    "mutation": ("98% of the faults that matter", "tb/signoff/mutate.py -j JOBS"),
    "exhaustive": ("No difference", "build/ropsim_exhaustive -j JOBS"),
    "formal": ("Every proof and cover", "tb/signoff/formal/prove.py -j JOBS"),
    "synthesis": ("No latch", "tb/signoff/synth/synth.py -j JOBS"),
}


def run_step(name: str, jobs: int) -> list[str]:
    goal, command = STEPS[name]
    words = command.replace("JOBS", str(jobs)).split()
    if words[0].endswith(".py"):
        words = [sys.executable, "-B", *words]
    log = ROOT / FOLDER / f"{name}.log"
    print(f"Running {name}; its log is {log.relative_to(ROOT)}", file=sys.stderr, flush=True)
    with log.open("w") as output:
        status = subprocess.run(words, cwd=ROOT, stdout=output, stderr=subprocess.STDOUT).returncode
    found = "".join(log.read_text().strip().splitlines()[-1:])
    return [name, goal, found.removeprefix(f"{name.replace('-', ' ')}: "),
            "passed" if status == 0 else "FAILED"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("steps", nargs="*", help=f"some of: {', '.join(STEPS)}")
    parser.add_argument("-j", "--jobs", type=int, default=JOBS)
    parser.add_argument("--update-docs", action="store_true",
                        help="rewrite docs/design/verification.md")
    args = parser.parse_args()
    if unknown := set(args.steps) - set(STEPS):
        parser.error(f"there is no step {min(unknown)}")
    if args.steps and args.update_docs:
        parser.error("--update-docs needs every step")

    (ROOT / FOLDER).mkdir(parents=True, exist_ok=True)
    names = [name for name in STEPS if name in args.steps or not args.steps]
    if "regression" in names:
        shutil.rmtree(ROOT / REGRESSION, ignore_errors=True)
    rows = [run_step(name, args.jobs) for name in names]
    table = markdown_table(["Step", "Goal", "Found", "Verdict"], rows)
    print(table)
    if args.update_docs:
        replace_table(ROOT / "docs/design/verification.md", "signoff table", table)
    return 0 if all(row[-1] == "passed" for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
