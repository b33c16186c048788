"""What was stored with an earlier release still opens, and gives what it gave then."""
import csv
import json
import re
import shutil
import unittest

from harness import SOURCE, CommandTest

RELEASE = SOURCE / "tests/released/9993ff8"
RELEASES = sorted(RELEASE.parent.iterdir())
FLAGS = {
    "replay": "--engine --frames --config --set --out --snapshot --stats-only --timeline --wave "
              "--wave-cycles",
    "record": "-o --output --out --config --set --snapshot",
    "sweep": "--vary --out --engine --frames --config --set -j --jobs --shard",
    "merge": "--out",
    "check": "--config --set --out --frames --exact-timing",
    "regress": "--seed --cases --first-case --config --set --out -j --jobs --shard --shrink "
               "--fail-fast --ignore-timing",
    "coverage": "--all-holes --require-all",
    "config": "--config --set --presets",
    "info": "",
}


def table(path):
    return list(csv.reader(path.read_text().splitlines()))


def settings(toml):
    """Each line that sets a value, with its section."""
    section, found = "", set()
    for line in toml.splitlines():
        line = line.split("#")[0].strip()
        if line.startswith("["):
            section = line
        elif line:
            found.add((section, line))
    return found


class Released(CommandTest):
    def assert_grown_from(self, old, new, place="stats"):
        if isinstance(old, dict):
            for key, value in old.items():
                self.assertIn(key, new, place)
                self.assert_grown_from(value, new[key], f"{place}.{key}")
        elif isinstance(old, list):
            self.assertEqual(len(old), len(new), place)
            for i, pair in enumerate(zip(old, new)):
                self.assert_grown_from(*pair, f"{place}[{i}]")
        else:
            self.assertEqual(old, new, place)

    def assert_same_sweep(self, folder, release=RELEASE):
        """Every column keeps its place and its values."""
        old = table(release / "own-sweep/sweep.csv")
        new = table(self.folder / folder / "sweep.csv")
        self.assertEqual([row[:len(old[0])] for row in new], old)

    def test_every_command_keeps_its_flags(self):
        for command, flags in FLAGS.items():
            options = re.findall(r"^  (-\S+)", self.ropsim(command, "--help"), re.MULTILINE)
            self.assertLessEqual(set(flags.split()), set(",".join(options).split(",")), command)

    def test_a_configuration_keeps_every_value(self):
        for path in (release / "own-config.toml" for release in RELEASES):
            self.assertLessEqual(settings(path.read_text()),
                                 settings(self.ropsim("config", "--config", path)))

    def test_an_input_gives_the_same_statistics(self):
        old = json.loads((RELEASE / "stats.json").read_text())
        del old["input"]
        self.ropsim("replay", SOURCE / "tests/trace/rop/samples/version-1.rop")
        self.assert_grown_from(old, self.stats())

    def test_stored_statistics_can_be_compared_with_new_ones(self):
        self.ropsim("replay", SOURCE / "tests/trace/rop/samples/version-1.rop")
        output = self.ropsim("compare", RELEASE / "stats.json", "out")
        self.assertIn("Both have 951 cycles", output)
        self.assertIn("It is the same", output)

    def test_traces_and_recordings_replay_on_every_engine(self):
        for path in RELEASE.parent.glob("*/own-*.rop*"):
            with self.subTest(path):
                self.assertIn("agree", self.ropsim("check", "--exact-timing", path))

    def test_a_sweep_folder_merges_whole(self):
        for release in RELEASES:
            output = self.ropsim("merge", release / "own-sweep", "--out", release.name)
            self.assertIn("4 of 4 points", output)
            self.assert_same_sweep(release.name, release)

    def test_the_second_releases_statistics_can_be_compared(self):
        stored = RELEASE.parent / "dd7caa6/own-replay"
        self.assertIn("It is the same", self.ropsim("compare", stored, stored))

    def test_a_sweep_that_runs_again_gives_the_same_rows_and_joins_the_old_one(self):
        shutil.copy(RELEASE / "own-written.rop", self.folder)
        self.ropsim("sweep", "own-written.rop", "--vary", "pipes=1,2",
                    "--vary", "color_cache.kib=4,16", "--out", "new")
        self.assert_same_sweep("new")
        self.ropsim("merge", RELEASE / "own-sweep", "new", "--out", "both")


if __name__ == "__main__":
    unittest.main()
