"""What can happen to a sweep's folder and inputs while it runs, or between two runs."""
import os
import shutil
import signal
import unittest
from pathlib import Path

from harness import CAPTURE, SOURCE, CommandTest

SHADED = (CAPTURE, "--frames", "0", "--resolution", "160x120", "--vary", "pipes=1,2,4,8")
PIPES = ("--vary", "pipes=1,2,3,4,5,6")


class FolderTest(CommandTest):
    def sweep(self, *arguments, out="out", **options):
        return self.ropsim("sweep", *arguments, "--out", out, **options)

    def start_paused(self, *arguments):
        """Returns a sweep that has finished a point, has more to run, and waits for SIGCONT."""
        sweep = self.start("sweep", *arguments, "-j", "1", "--out", "out")
        self.wait_for(lambda: self.names("out/points", "[!.]*.json"))
        sweep.send_signal(signal.SIGSTOP)
        self.assertFalse((self.folder / "out/sweep.csv").exists(), "it was too quick to catch")
        return sweep

    def finish(self, sweep, status=0):
        sweep.send_signal(signal.SIGCONT)
        output = sweep.communicate()[0]
        self.assertEqual(sweep.returncode, status, output)
        return output


class Inputs(FolderTest):
    def setUp(self):
        super().setUp()
        self.name = self.frames_input(8, side=512)

    def test_an_edit_stops_the_sweep_and_no_old_row_survives_it(self):
        sweep = self.start_paused(self.name, *PIPES)
        self.write(self.name, "target A8 2 2\nrect 0 0 1 1 FFFFFFFF\n")
        self.assertIn(f"{self.name} changed while", self.finish(sweep, status=2))
        self.assertFalse((self.folder / "out/sweep.csv").exists())
        self.ropsim("merge", "out", "--out", "merged", status=3)
        self.assertEqual({row["frames"] for row in self.rows("merged")}, {"8"})
        self.assertNotIn("Kept", self.sweep(self.name, *PIPES))
        self.assertEqual({row["fragments"] for row in self.rows()}, {"1"})

    def test_an_edit_that_keeps_the_size_and_the_time_is_seen(self):
        sweep = self.start_paused(self.name, *PIPES)
        path = self.folder / self.name
        before = path.stat()
        path.write_text(path.read_text().replace("repeat 8", "repeat 1"))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        self.assertIn("changed while", self.finish(sweep, status=2))

    def test_saving_the_same_bytes_loses_nothing(self):
        sweep = self.start_paused(self.name, *PIPES)
        self.frames_input(8, side=512)
        self.assertIn("6 of 6 points done", self.finish(sweep))

    def test_shards_of_two_versions_do_not_mix_in_one_folder(self):
        name = self.frames_input(1)
        self.sweep(name, *PIPES, "--shard", "1/2")
        self.write(name, "target A8 2 2\nrect 0 0 1 1 FFFFFFFF\n")
        self.sweep(name, *PIPES, "--shard", "2/2")
        self.assertIn("no shard has run 3 points", self.ropsim("merge", "out", status=3))
        self.assertEqual({row["fragments"] for row in self.rows()}, {"1"})


class Recordings(FolderTest):
    def leave_a_recording(self):
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        self.sweep(*SHADED, "--shard", "1/2")
        [recording] = (self.folder / "out/recordings").iterdir()
        return recording

    def test_one_that_is_cut_or_damaged_is_shaded_again(self):
        self.sweep(*SHADED, out="whole")
        for damage in (lambda data: data[:len(data) // 2], lambda data: b"",
                       lambda data: data[:5000] + bytes([data[5000] ^ 1]) + data[5001:]):
            recording = self.leave_a_recording()
            recording.write_bytes(damage(recording.read_bytes()))
            self.assertIn("shaded again", self.sweep(*SHADED))
            self.assertEqual(self.read("out/sweep.csv"), self.read("whole/sweep.csv"))

    def test_one_that_is_cut_under_the_points_spoils_none(self):
        arguments = (CAPTURE, *PIPES)
        sweep = self.start_paused(*arguments)
        [recording] = (self.folder / "out/recordings").iterdir()
        os.truncate(recording, 10000)
        self.finish(sweep)
        self.assertEqual(len({(row["status"], row["fragments"]) for row in self.rows()}), 1)

    def test_stale_ones_go_and_a_file_of_the_user_stays(self):
        stale = self.leave_a_recording()
        for name in ("0123456789abcdef.ropq", ".0123456789abcdef.ropq.host-7.partial", "mine.ropq"):
            shutil.copy(stale, stale.parent / name)
        self.sweep(*SHADED, "--samples", "2", "--shard", "1/2")
        self.assertFalse(stale.exists())
        self.sweep(*SHADED, "--samples", "2")
        self.assertEqual(self.names("out/recordings"), ["mine.ropq"])


class Sharing(FolderTest):
    def test_a_running_sweep_keeps_every_other_command_out(self):
        name = self.frames_input(8, side=512)
        sweep = self.start_paused(name, *PIPES)
        for command in (("sweep", name, *PIPES), ("sweep", name, *PIPES, "--shard", "1/2"),
                        ("merge", "out"), ("what-if", name), ("size", name, "--goal-ms", "1")):
            self.assertIn("in use", self.ropsim(*command, "--out", "out", status=2))
        self.finish(sweep)

    def test_shards_share_a_folder_but_only_with_their_own_kind(self):
        name = self.frames_input(8, side=512)
        first = self.start_paused(name, *PIPES, "--shard", "1/2")
        self.assertIn("in use", self.sweep(name, "--vary", "pipes=7,8", "--shard", "2/2", status=2))
        self.sweep(name, *PIPES, "--shard", "2/2")
        self.assertIn("6 of 6 points done", self.finish(first))

    def test_shards_that_start_together_leave_a_whole_table(self):
        shards = [self.start("sweep", *SHADED, "--shard", f"{i}/4", "--out", "out")
                  for i in range(4)]
        for shard in shards:
            self.finish(shard)
        self.assertEqual([row["status"] for row in self.rows()], ["complete"] * 4)


class OwnFiles(FolderTest):
    def test_they_are_replaced_only_with_overwrite(self):
        name = self.frames_input(1)
        self.sweep(name, "--vary", "pipes=1", out="shard")
        sweep, size = ("sweep", name, "--vary", "pipes=1"), ("size", name, "--vary", "pipes=1")
        for i, (file, *command) in enumerate([
            ("report.html", *sweep), ("sweep.csv", *sweep), ("sweep.json", *sweep),
            ("report.html", "merge", "shard"), ("what-if.csv", "what-if", name),
            ("best.toml", *size, "--goal-ms", "1"), ("pareto.svg", *size, "--goal-ms", "1"),
        ]):
            with self.subTest(file=file, command=command[0]):
                out = Path(f"out{i}")
                (self.folder / out).mkdir()
                self.write(out / file, "mine")
                self.assertIn("--overwrite", self.ropsim(*command, "--out", out, status=2))
                self.assertEqual((self.names(out), self.read(out / file)), ([file], b"mine"))
                self.ropsim(*command, "--out", out, "--overwrite")
                self.assertNotEqual(self.read(out / file), b"mine")

    def test_an_input_is_not_replaced_even_then(self):
        (self.folder / "out").mkdir()
        os.rename(self.folder / self.frames_input(1), self.folder / "out/sweep.csv")
        self.assertIn("an input", self.sweep("out/sweep.csv", *PIPES, "--overwrite", status=2))

    def test_the_folders_of_both_releases_are_known_as_its_own(self):
        for release in ("9993ff8", "dd7caa6"):
            shutil.copytree(SOURCE / f"tests/released/{release}/own-sweep", self.folder / release)
            self.assertIn("4 of 4 points", self.ropsim("merge", release))
            self.assertEqual({row["worst_frame_ms"] for row in self.rows(release)}, {""})
            self.sweep(self.frames_input(1), "--vary", "pipes=1", out=release)


if __name__ == "__main__":
    unittest.main()
