"""size."""
import re
import signal
import unittest

from harness import ADDITIVE_FRAMES, SOURCE, CommandTest

SMALL = ("--vary", "pipes=1,2,4", "--vary", "memory.bytes_per_cycle=8,32,128")
LARGE = ("--vary", "pipes=1,2,3,4,6", "--vary", "memory.bytes_per_cycle=8,16,32,64,128",
         "--vary", "color_cache.kib=2,4,8,16")


class Size(CommandTest):
    def setUp(self):
        super().setUp()
        self.name = self.frames_input(2, side=128)

    def size(self, *arguments, goal=0.02, out="out", **options):
        return self.ropsim("size", *arguments, "--goal-ms", goal, "--out", out, **options)

    def replay_best(self, name, folder="out"):
        """Returns its worst frame in ms, and its cost."""
        self.ropsim("replay", name, "--config", f"{folder}/best.toml", "--out", "one")
        stats = self.stats("one")
        return max(frame["cycles"] for frame in stats["frames"]) / 400e3, stats["cost"]

    def test_the_search_finds_the_answer_of_a_sweep_in_a_quarter_of_its_runs(self):
        self.ropsim("sweep", self.name, *LARGE, "--out", "all")
        rows = self.rows("all")
        times = sorted(float(row["worst_frame_ms"]) for row in rows)
        for minimize, column in (("area", "area_mm2"), ("energy", "energy_mj_per_frame")):
            for goal in (1.001 * times[10], 1.001 * times[60]):
                with self.subTest(minimize=minimize, goal=goal):
                    self.size(self.name, *LARGE, "--minimize", minimize, goal=goal)
                    self.assertLessEqual(len(self.rows()), 25)
                    ms, cost = self.replay_best(self.name)
                    least = min(float(row[column]) for row in rows
                                if float(row["worst_frame_ms"]) <= goal)
                    self.assertLessEqual(ms, goal)
                    self.assertAlmostEqual(cost[column] / least, 1, delta=0.02)

    def test_the_worst_frame_of_any_input_counts(self):
        uneven = self.write("uneven.rop", "target A8R8G8B8 256 256\n" + "".join(
            f"rect 0 0 {side} {side} FFFFFFFF\npresent\n" for side in (2, 2, 256, 2, 2, 2)))
        self.size(self.name, *SMALL, out="alone")
        self.assertGreater(self.replay_best(uneven, "alone")[0], 0.02)
        output = self.size(self.name, uneven, *SMALL)
        self.assertIn("frame 2 of uneven.rop", output)
        self.assertRegex(output, r"a margin of [\d.]+%\.\nLimited by")
        self.assertLessEqual(self.replay_best(uneven)[0], 0.02)

    def test_without_vary_it_has_a_space_of_its_own_apart_from_what_is_set(self):
        self.size(self.name, "--set", "color_cache.kib=8")
        self.assertLessEqual({"pipes", "memory.bytes_per_cycle", "depth_cache.kib", "hiz.enabled",
                              "compression.depth", "compression.color"}, set(self.rows()[0]))
        self.assertNotIn("color_cache.kib", self.rows()[0])
        self.assertLess(len(self.rows()), 60)
        self.assertLessEqual(self.replay_best(self.name)[0], 0.02)

    def test_a_goal_out_of_reach_names_the_nearest_design_and_leaves_no_answer(self):
        self.size(self.name, *SMALL)
        output = self.size(self.name, *SMALL, goal=0.0001, status=3)
        self.assertIn("the nearest is pipes=4 memory.bytes_per_cycle=128", output)
        self.assertEqual(self.names(),
                         ["pareto.svg", "points", "report.html", "sweep.csv", "sweep.json"])

    def test_it_says_how_to_build_the_rtl_or_what_that_lacks(self):
        self.assertIn("./run build --rtl out/best.toml", self.size(self.name, *SMALL))
        output = self.size(self.name, *SMALL, "--set", "double_rate_depth=true")
        self.assertIn("The RTL lacks double_rate_depth", output)
        self.assertNotIn("./run build", output)

    def test_the_number_of_processes_changes_nothing(self):
        for jobs in ("1", "3"):
            self.size(self.name, *LARGE, "-j", jobs, out=jobs)
        for file in ("sweep.csv", "best.toml", "pareto.svg"):
            self.assertEqual(self.read(f"1/{file}"), self.read(f"3/{file}"))

    def test_ctrl_c_leaves_no_answer_and_the_same_command_resumes(self):
        name = self.frames_input(6, side=512)
        search = self.start("size", name, *SMALL, "--goal-ms", "0.3", "-j", "1", "--out", "out")
        self.wait_for(lambda: self.names("out/points", "[!.]*.json"))
        search.send_signal(signal.SIGINT)
        self.assertIn("the same command resumes", search.communicate()[0])
        self.assertNotIn("best.toml", self.names())
        self.assertIn("Kept", self.size(name, *SMALL, goal=0.3))
        self.assertIn("best.toml", self.names())

    def test_shards_of_an_exhaustive_run_merge_into_its_answer(self):
        self.size(self.name, *SMALL, "--exhaustive", out="whole")
        self.assertEqual(len(self.rows("whole")), 9)
        for shard in ("1", "2"):
            self.size(self.name, *SMALL, "--exhaustive", "--shard", f"{shard}/2", out=shard)
            self.assertNotIn("best.toml", self.names(shard))
        self.assertIn("with the least area", self.ropsim("merge", "1", "2", "--out", "out"))
        for file in ("sweep.csv", "best.toml"):
            self.assertEqual(self.read(f"out/{file}"), self.read(f"whole/{file}"))
        self.size(self.name, *SMALL, "--exhaustive", "--shard", "2/2", goal=9, out="2")
        self.assertIn("goal differ", self.ropsim("merge", "1", "2", "--out", "out", status=2))

    def test_impossible_designs_are_left_out_and_counted(self):
        space = ("--vary", "color_cache.kib=1,2", "--vary", "pipes=1,2")
        output = self.size(self.name, *space, goal=9)
        self.assertIn("left out 2 impossible designs", output)
        self.assertEqual({row["color_cache.kib"] for row in self.rows()}, {"2"})

    def test_an_incomplete_input_gets_an_answer_with_a_warning(self):
        name = self.write("a.rop", ADDITIVE_FRAMES.format(frames=1, side=32)
                          + 'note incomplete "a draw is missing"\n')
        self.assertIn("a draw is missing", self.size(name, *SMALL, status=3))
        self.assertIn(b"a draw is missing", self.read("out/report.html"))
        self.assertIn("best.toml", self.names())

    def test_an_input_that_cannot_be_played_ends_the_search_at_once(self):
        output = self.size(self.name, *LARGE, "--frames", "5", status=2)
        self.assertIn("there is no frame 5", output)
        self.assertEqual(len(self.rows()), 2)

    def test_an_input_without_work_gets_the_smallest_design(self):
        name = self.write("a.rop", "target A8 2 2\npresent\n")
        for minimize in ("area", "energy"):
            self.assertNotRegex(self.size(name, *LARGE, "--minimize", minimize), r"\b(nan|inf)\b")
            self.assertNotRegex(self.read("out/report.html").decode(), r"\b(nan|inf)\b")
        self.assertIn("pipes=1 memory.bytes_per_cycle=8 color_cache.kib=2", self.size(name, *LARGE))

    def test_a_cost_file_changes_the_costs_also_in_a_folder_that_has_points(self):
        self.size(self.name, *SMALL, "--exhaustive")
        before = float(self.rows()[0]["energy_mj_per_frame"])
        table = (SOURCE / "model/cost/coefficients.toml").read_text()
        self.write("mine.toml", re.sub(r"(standby_mw = \{ value = )[\d.]+", r"\g<1>99999", table))
        self.size(self.name, *SMALL, "--exhaustive", "--cost-file", "mine.toml")
        self.assertGreater(float(self.rows()[0]["energy_mj_per_frame"]), 2 * before)

    def test_a_mistake_is_refused_before_any_work(self):
        other = self.write("other.rop", "config tile_pixels=4\ntarget A8 2 2\n")
        for goal in ("0", "-1", "nan", "inf", "4ms", "1e999"):
            self.assertIn("--goal-ms", self.size(self.name, goal=goal, status=2))
        for cause, *arguments in [
            ("area or energy", "--minimize", "time"),
            ("not the workload", "--vary", "samples=1,4"),
            ("no design is possible", "--vary", "color_cache.kib=1"),
            ("needs --exhaustive", "--shard", "1/2"),
            ("0x0", "--resolution", "0x0"),
            (self.name, "--resolution", "640x480"),
            ("missing.toml", "--cost-file", "missing.toml"),
            ("bad.toml", "--cost-file", self.write("bad.toml", "version = [")),
            ("different units", other),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.size(self.name, *arguments, status=2))
        self.assertFalse((self.folder / "out").exists())


if __name__ == "__main__":
    unittest.main()
