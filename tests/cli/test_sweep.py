"""sweep and merge."""
import os
import signal
import unittest
from pathlib import Path

from harness import CAPTURE, TRACES, CommandTest

GRID = ("--vary", "pipes=1,2", "--vary", "memory.latency_cycles=10,400")


class Sweep(CommandTest):
    def sweep(self, *arguments, out="out", **options):
        return self.ropsim("sweep", *arguments, "--out", out, **options)

    def test_a_row_has_the_totals_of_the_same_replay(self):
        self.sweep(CAPTURE, *GRID, "--frames", "0", "--set", "tile_pixels=8")
        rows = self.rows()
        self.assertEqual([(row["pipes"], row["memory.latency_cycles"]) for row in rows],
                         [("1", "10"), ("1", "400"), ("2", "10"), ("2", "400")])
        self.assertEqual(self.names(), ["points", "report.html", "sweep.csv", "sweep.json"])
        self.ropsim("replay", CAPTURE, "--frames", "0", "--set", "tile_pixels=8", "--set",
                    "pipes=2", "--set", "memory.latency_cycles=400", "--out", "one")
        for name, total in self.stats("one")["totals"].items():
            self.assertEqual(int(rows[3][name]), total, name)

    def test_a_point_from_a_recording_of_a_game_has_every_counter_of_a_plain_replay(self):
        job = (TRACES / "games/own-shadows.trace", "--frames", "1", "--config", "r520",
               "--resolution", "160x90", "--samples", "4")
        self.sweep(*job, "--vary", "pipes=2,4")
        self.ropsim("replay", *job, "--stats-only", "--out", "one")
        for name, total in self.stats("one")["totals"].items():
            self.assertEqual(int(self.rows()[1][name]), total, name)

    def test_a_row_has_the_worst_frame_and_the_cost_of_the_same_replay(self):
        name = self.write("a.rop", "target A8R8G8B8 64 64\n" + "".join(
            f"rect 0 0 {side} {side} FFFFFFFF\npresent\n" for side in (8, 64, 16)))
        self.sweep(name, "--vary", "pipes=2")
        self.ropsim("replay", name, "--set", "pipes=2", "--out", "one")
        row, stats = self.rows()[0], self.stats("one")
        self.assertAlmostEqual(float(row["worst_frame_ms"]), stats["frames"][1]["cycles"] / 400e3)
        for figure in ("area_mm2", "energy_mj_per_frame"):
            self.assertAlmostEqual(float(row[figure]) / stats["cost"][figure], 1, places=3)

    def test_the_table_leads_with_time(self):
        lines = self.sweep(self.frames_input(1), "--vary", "clock_mhz=1,4").splitlines()
        self.assertEqual(lines[0].split()[:3], ["input", "clock_mhz", "ms/frame"])
        slow, fast = (float(line.split()[2]) for line in lines[1:3])
        self.assertAlmostEqual(slow / fast, 4, delta=0.05)

    def test_the_report_ranks_by_time_where_pixels_per_clock_would_mislead(self):
        name = self.write("a.rop", "target A8R8G8B8 256 256\nclear color 00000000\n"
                                   "rect 0 0 4 4 FFFFFFFF\npresent\n")
        self.sweep(name, "--vary", "memory.fast_clear=false,true")
        slow, fast = self.rows()
        self.assertGreater(float(slow["pixels_per_clock"]), float(fast["pixels_per_clock"]))
        page = self.read("out/report.html").decode()
        self.assertIn("is fastest with memory.fast_clear=true", page)
        self.assertLess(page.index(">true</td>"), page.index(">false</td>"))
        self.assertNotIn("ixels per clock", page)

    def test_resolution_and_samples_can_be_varied(self):
        frame = (CAPTURE, "--frames", "0")
        output = self.sweep(*frame, "--vary", "resolution=80x60,160x120", "--vary", "samples=1,4",
                            "--vary", "pipes=1,2")
        self.assertEqual(output.count("back buffer is scaled to 80x60 and gets 4 samples"), 1)
        rows = {(row["resolution"], row["samples"], row["pipes"]): row for row in self.rows()}
        self.assertEqual(len({row["cycles"] for row in rows.values()}), 8)
        self.ropsim("replay", *frame, "--resolution", "160x120", "--samples", "4", "--out", "one")
        for name, total in self.stats("one")["totals"].items():
            column = "total_samples" if name == "samples" else name
            self.assertEqual(int(rows["160x120", "4", "1"][column]), total, name)

    def test_a_workload_that_cannot_be_had_is_refused_before_any_work(self):
        for cause, *arguments in [
            ("samples=3", CAPTURE, "--vary", "samples=3"),
            ("resolution=big", CAPTURE, "--vary", "resolution=big"),
            ("contradict", CAPTURE, "--vary", "samples=1,2", "--samples", "4"),
            ("1-frames.rop", self.frames_input(1), "--vary", "resolution=64x64,128x128"),
        ]:
            self.assertIn(cause, self.sweep(*arguments, status=2))
        self.assertFalse((self.folder / "out").exists())

    def test_a_varied_key_that_cannot_act_is_named(self):
        output = self.sweep(self.frames_input(1), "--vary", "compression.color=none,fragments",
                            "--vary", "watchdog_cycles=90000,99000", "--vary", "pipes=1,2")
        for text in (output, self.read("out/report.html").decode()):
            self.assertIn("compression.color could not act: nothing is multisampled", text)
            self.assertIn("watchdog_cycles had no effect", text)
            self.assertNotRegex(text, "pipes (could not|had no)")

    def test_the_table_is_utf_8_whatever_the_input_is_called(self):
        name = os.fsdecode(b"caf\xe9.rop")
        os.rename(self.folder / self.frames_input(1), self.folder / name)
        self.sweep(name, "--vary", "pipes=1,2", errors="replace")
        self.assertRegex(self.rows()[0]["input"], r"^caf.*\.rop$")

    def test_lists_of_caps_can_be_varied(self):
        self.sweep(TRACES / "own-foliage.trace", "--engine", "golden", "--frames", "0",
                   "--vary", "caps.alpha_cmp=all,always,ALWAYS+greaterequal")
        killed = {row["caps.alpha_cmp"]: int(row["fragments_alpha_killed"]) for row in self.rows()}
        self.assertGreater(killed["all"], 0)
        self.assertEqual(killed, {"all": killed["all"], "always": 0,
                                  "greaterequal+always": killed["all"]})

    def test_an_impossible_point_loses_no_other(self):
        output = self.sweep(self.frames_input(1), "--vary", "color_cache.kib=1,2", status=3)
        self.assertIn("1 of 2 points done, 1 failed", output)
        failed, done = self.rows()
        self.assertEqual((failed["status"], failed["cycles"]), ("failed", ""))
        self.assertIn("two sets", failed["message"])
        self.assertGreater(int(done["cycles"]), 0)

    def test_a_mistyped_value_is_refused_before_any_work(self):
        name = self.frames_input(1)
        self.assertIn("choice is 32", self.sweep(name, "--vary", "pipes=1,64", status=2))
        self.assertIn("twice", self.sweep(name, *GRID, "--vary", "pipes=4", status=2))
        self.assertIn("I/N", self.sweep(name, *GRID, "--shard", "3/2", status=2))
        self.assertFalse((self.folder / "out").exists())

    def test_only_points_that_are_new_or_changed_run_again(self):
        name = self.frames_input(1)
        self.sweep(name, "--vary", "pipes=1,2")
        self.assertIn("Kept 2 finished points", self.sweep(name, "--vary", "pipes=1,2,4"))
        self.assertNotIn("Kept", self.sweep(name, "--vary", "pipes=1,2", "--set", "tile_pixels=4"))
        self.write(name, "target A8 2 2\nrect 0 0 1 1 FFFFFFFF\n")
        self.sweep(name, "--vary", "pipes=1,2")
        self.assertEqual([row["fragments"] for row in self.rows()], ["1", "1"])

    def start_endless_second_point(self):
        """Returns the sweep, and the process of the point."""
        inputs = (self.frames_input(1), self.frames_input(10**7, side=512), self.frames_input(2))
        sweep = self.start("sweep", *inputs, "--vary", "pipes=2", "-j", "1", "--out", "out")
        children = Path(f"/proc/{sweep.pid}/task/{sweep.pid}/children")
        self.wait_for(lambda: self.names("out/points", "[!.]*.json") and children.read_text())
        return sweep, int(children.read_text())

    def test_ctrl_c_keeps_the_finished_points(self):
        sweep, _ = self.start_endless_second_point()
        sweep.send_signal(signal.SIGINT)
        self.assertIn("the same command resumes", sweep.communicate()[0])
        self.assertEqual([row["input"] for row in self.rows()], ["1-frames.rop"])
        self.assertIn("Kept 1", self.sweep("1-frames.rop", "--vary", "pipes=2"))

    def test_a_point_that_does_not_listen_cannot_hold_up_ctrl_c(self):
        sweep, point = self.start_endless_second_point()
        os.kill(point, signal.SIGSTOP)
        sweep.send_signal(signal.SIGINT)
        self.assertIn("the same command resumes", sweep.communicate(timeout=60)[0])

    def test_a_point_that_dies_loses_no_other(self):
        sweep, point = self.start_endless_second_point()
        os.kill(point, signal.SIGKILL)
        self.assertIn("the process died", sweep.communicate()[0])
        self.assertEqual(sweep.returncode, 1)
        self.assertEqual([row["status"] for row in self.rows()], ["complete", "failed", "complete"])

    def test_merged_shards_equal_the_whole_sweep(self):
        name = self.frames_input(2)
        self.sweep(name, *GRID, out="whole")
        for index in (0, 1, 2):
            self.sweep(name, *GRID, "--shard", f"{index}/3", out=f"shard{index}")
        output = self.ropsim("merge", "shard0", "shard1", "--out", "out", status=3)
        self.assertIn("no shard has run 1 point", output)
        self.ropsim("merge", "shard0", "shard1", "shard2", "--out", "out")
        self.assertEqual(self.read("out/sweep.csv"), self.read("whole/sweep.csv"))
        self.assertEqual(self.read("out/report.html"), self.read("whole/report.html"))

    def test_merge_refuses_what_is_not_a_shard_of_the_same_sweep(self):
        self.sweep(self.frames_input(1), *GRID, out="a")
        self.sweep(self.frames_input(2), *GRID, out="b")
        self.assertIn("not shards of one", self.ropsim("merge", "a", "b", "--out", "c", status=2))
        self.assertIn("no sweep.json", self.ropsim("merge", ".", status=2))
        self.write("b/sweep.json", "{")
        self.assertIn("b/sweep.json: ", self.ropsim("merge", "b", status=2))


if __name__ == "__main__":
    unittest.main()
