"""tb/cli/slurm-sweep, with a stand-in for sbatch that runs each job at once."""
import os
import subprocess
import sys
import unittest

from harness import ROPSIM, SOURCE, CommandTest

# It expands a log's name as the section "filename pattern" of sbatch's manual says.
SBATCH = r'''
import os, re, subprocess, sys
first = next(i for i, word in enumerate(sys.argv) if i > 0 and not word.startswith("--"))
options = dict(word[2:].partition("=")[::2] for word in sys.argv[1:first])
print(options, file=open("submitted", "a"))
for task in range(1, int(options.get("array", "1-1").split("-")[1]) + 1):
    log = re.sub(r"%\d*(.)", lambda match: {"%": "%", "a": str(task)}.get(match[1], "7"),
                 os.path.abspath(options["output"]))
    environment = {**os.environ, "SLURM_ARRAY_TASK_ID": str(task),
                   "SLURM_CPUS_PER_TASK": options.get("cpus-per-task", "1")}
    with open(log, "w") as output:
        subprocess.run(sys.argv[first:], env=environment, stdout=output, stderr=output)
print("7;cluster")
'''


class SlurmScript(CommandTest):
    def setUp(self):
        super().setUp()
        (self.folder / self.write("sbatch", f"#!{sys.executable}{SBATCH}")).chmod(0o755)
        self.sweep = (self.frames_input(1), "--vary", "pipes=1,2,4")

    def submit(self, *arguments, status=0):
        environment = {"PATH": f"{self.folder}:{os.environ['PATH']}", "ROPSIM": str(ROPSIM)}
        done = subprocess.run([SOURCE / "tb/cli/slurm-sweep", *arguments], cwd=self.folder,
                              env=environment, text=True, capture_output=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def test_a_percent_sign_in_the_folder_stays_one(self):
        self.submit("2", "100%a %j", *self.sweep)
        self.assertEqual(self.names("100%a %j/logs"), ["merge.log", "shard-1.log", "shard-2.log"])
        self.assertEqual(len(self.rows("100%a %j")), 3)

    def test_jobs_in_any_spelling_ask_for_processors(self):
        for i, jobs in enumerate([("-j", "2"), ("-j2",), ("--jobs", "2"), ("--jobs=2",)]):
            with self.subTest(jobs):
                self.submit("1", f"out{i}", *self.sweep, *jobs)
                self.assertEqual(len(self.rows(f"out{i}")), 3)
        self.assertEqual(self.read("submitted").count(b"'cpus-per-task': '2'"), 4)

    def test_no_shard_is_left_without_a_point(self):
        self.assertIn("runs 3 shards", self.submit("50", "out", *self.sweep))

    def test_with_a_goal_the_merge_gives_the_answer_of_size(self):
        for out, *goal in [("a", "--goal-ms", "1"), ("b", "--exhaustive", "--goal-ms=1")]:
            self.assertIn("runs 3 shards", self.submit("9", out, *self.sweep, *goal))
            self.assertIn(b"pipes = 1 ", self.read(f"{out}/best.toml"))
            self.assertIn(b"with the least area", self.read(f"{out}/logs/merge.log"))

    def test_a_mistake_submits_nothing(self):
        name = self.sweep[0]
        for cause, *arguments in [
            ("SHARDS takes", "0", "out", *self.sweep),
            ("DIR takes", "2", "", *self.sweep),
            ("INPUT is required", "2", *self.sweep),
            ("backslash", "2", "a\\b", *self.sweep),
            ("No such file", "2", "out", "missing.trace", "--vary", "pipes=1"),
            ("nearest is pipes", "2", "out", name, "--vary", "pipe=1,2"),
            ("--vary is required", "2", "out", name, name),
            ("golden, tlm or rtl", "2", "out", *self.sweep, "--engine", "fast"),
            ("leave out --out", "2", "out", *self.sweep, "--out=other"),
            ("leave out --shard", "2", "out", *self.sweep, "--shard", "1/2"),
            ("above 0", "2", "out", *self.sweep, "--goal-ms", "0"),
            ("-j takes", "2", "out", *self.sweep, "-j"),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.submit(*arguments, status=2))
                self.assertEqual(self.names("."), [name, "sbatch"])


if __name__ == "__main__":
    unittest.main()
