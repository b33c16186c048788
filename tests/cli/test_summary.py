"""What a run says of itself, and the help that comes with the command."""
import csv
import json
import os
import re
import subprocess
import unittest

from harness import CAPTURE, SOURCE, CommandTest

RESOLVE_ONLY = "target A8R8G8B8 8 8 samples 4\nclear color FF000000\npresent\npresent\n"
CLEAR = "target A8R8G8B8 64 64 D24S8\nclear color FF000000 z 1\npresent\n"


class Summary(CommandTest):
    def test_passes_add_up_to_each_frame(self):
        name = self.write("a.rop", RESOLVE_ONLY + "skip\npresent none\nskip\nclear color FF000000\n"
                          "snapshot\npresent\n")
        self.ropsim("replay", name, "--detail", "passes", status=0)
        stats = self.stats()
        self.assertEqual(stats["frames"][1]["passes"][0]["targets"], "A8R8G8B8 8x8, 4 samples")
        self.assertEqual(stats["totals"]["draws_skipped"], 2)
        for frame in stats["frames"]:
            for counter in stats["totals"]:
                in_passes = sum(one[counter] for one in frame["passes"])
                self.assertEqual(in_passes, frame[counter], counter)

    def test_a_clear_that_is_partly_fast_is_labelled_whole_and_the_run_says_why(self):
        self.ropsim("replay", self.write("a.rop", CLEAR), "--config", "r520")
        stats = self.stats()
        self.assertEqual([c["state"] for c in stats["frames"][0]["clears"]],
                         ["clear A8R8G8B8, D24S8 ALWAYS write"])
        slow, fast = stats["remarks"]
        self.assertIn("without the stencil", slow["message"])
        self.assertIn("was fast", fast["message"])
        self.assertEqual((slow["first_call"], slow["count"], fast["count"]), (2, 1, 1))
        self.assertIn(b"the stencil (at line 2)", self.read("out/report.html"))

    def test_settings_that_could_not_act_are_named(self):
        settings = ("--set", "compression.color=equal-samples", "--set", "memory.fast_clear=true")
        output = self.ropsim("replay", self.frames_input(1), *settings)
        self.assertIn("compression.color (nothing is multisampled)", output)
        self.assertEqual([one["key"] for one in self.stats()["idle_settings"]],
                         ["compression.color", "memory.fast_clear"])
        self.assertIn(b"compression.color could not act", self.read("out/report.html"))
        self.assertNotIn("fast_clear", self.ropsim("replay", self.write("a.rop", CLEAR), *settings))

    def test_time_comes_first_and_ranks_the_runs(self):
        name = self.frames_input(2, side=64)
        output = self.ropsim("replay", name, "--out", "a")
        self.assertRegex(output.splitlines()[1], r"^[\d.]+ ms a frame")
        self.ropsim("replay", name, "--out", "b", "--set", "pipes=2", "--set", "clock_mhz=40")
        output = self.ropsim("compare", "a", "b")
        self.assertRegex(output.splitlines()[2], "^B is slower.* fewer cycles")
        self.assertRegex(output, r"Nanoseconds by frame\n.*\n +0 +[\d,]+ +[\d,]+ +\+")

    def test_a_name_in_latin_1_leaves_every_file_in_utf_8(self):
        name = os.fsdecode(b"caf\xe9.rop")
        os.rename(self.folder / self.frames_input(1), self.folder / name)
        self.ropsim("replay", name, "--timeline", "out/t.json", errors="replace")
        self.ropsim("sweep", name, "--vary", "pipes=1", "--out", "sweep", errors="replace")
        self.assertEqual(self.stats()["input"], "caf\ufffd.rop")
        self.assertIn("caf\ufffd.rop", str(json.loads(self.read("out/t.json").decode())))
        rows = csv.DictReader(self.read("sweep/sweep.csv").decode().splitlines())
        self.assertEqual(next(rows)["input"], "caf\ufffd.rop")

    def test_a_draw_too_small_to_judge_is_pointed_out(self):
        self.assertIn("too little work", self.ropsim("replay", self.frames_input(1, side=4)))
        self.assertIn(b"A draw that is too small", self.read("out/report.html"))
        self.assertNotIn("too little", self.ropsim("replay", self.frames_input(1, side=128)))
        self.assertNotIn(b"too small", self.read("out/report.html"))

    def test_curing_the_named_bottleneck_gains_time(self):
        name = self.write("a.rop", "target A8R8G8B8 256 256 D24S8\nclear z 1 stencil 0\n"
                                   "set ZENABLE=1\nrepeat 8\n  rect 0 0 256 256 FF102030\nend\n")
        base = ("--config", "r520", "--set", "memory.bus_bits=1024")
        for setting, verdict in (("hiz.pixels_per_cycle=4", "hierarchical Z"),
                                 ("tile_pixels=256", "supply of quads")):
            self.ropsim("replay", name, *base, "--set", setting)
            before = self.stats()
            self.assertEqual(before["bottleneck"], verdict)
            cure = re.search("Worth varying: <code>(.*?)<", self.read("out/report.html").decode())
            self.ropsim("replay", name, *base, "--set", setting, "--set", cure[1])
            self.assertLess(self.stats()["totals"]["cycles"], 0.8 * before["totals"]["cycles"])

    def test_cost_adds_up_from_its_parts_and_follows_the_cost_file(self):
        name = self.frames_input(2)
        self.assertRegex(self.ropsim("replay", name), r"Estimated at 180 nm: .* mm2, and .* mJ")
        cost = self.stats()["cost"]
        for figure in ("area_mm2", "energy_mj_per_frame"):
            self.assertGreater(cost[figure], 0)
            self.assertAlmostEqual(sum(cost[figure + "_by_part"].values()), cost[figure])
        self.ropsim("replay", name, "--engine", "golden")
        self.assertEqual(self.stats()["cost"]["area_mm2"], cost["area_mm2"])
        self.assertNotIn("energy_mj_per_frame", self.stats()["cost"])

        built_in = (SOURCE / "model/cost/coefficients.toml").read_text()
        mine = self.write("mine.toml", re.sub(r"(way_um2 = \D*)", r"\g<1>9", built_in))
        self.ropsim("replay", name, "--cost-file", mine)
        self.assertGreater(self.stats()["cost"]["area_mm2"], cost["area_mm2"])
        self.assertIn("bad.toml", self.ropsim("replay", name, "--out", "new", "--cost-file",
                                              self.write("bad.toml", "x = "), status=2))
        self.assertEqual(self.names(".", "new"), [])

    def test_the_workload_is_stated_and_a_recording_remembers_it(self):
        scaled = ("--resolution", "48x40", "--samples", 2)
        self.assertIn("at 48x40 with 2 samples", self.ropsim("replay", CAPTURE, *scaled))
        self.assertEqual(self.stats()["workload"], {"resolution": "48x40", "samples": 2})
        page = self.read("out/report.html").decode()
        self.assertIn("scaled to 48x40", page)
        self.assertNotIn("Warnings", page)
        self.ropsim("record", CAPTURE, *scaled, "-o", "a.ropq")
        self.ropsim("replay", "a.ropq", "--out", "again")
        for member in ("workload", "totals", "diagnostics"):
            self.assertEqual(self.stats("again")[member], self.stats()[member])
        self.ropsim("replay", CAPTURE, "--out", "plain")
        self.assertIn("A is as captured", self.ropsim("compare", "plain", "out"))
        self.ropsim("replay", "a.ropq", "--samples", 4, status=2)
        self.ropsim("replay", CAPTURE, "--resolution", "0x0", status=2)


class Help(CommandTest):
    def commands(self):
        listing = self.ropsim("--help").split("Examples")[0]
        return re.findall(r"^  ([a-z][a-z-]+) ", listing, re.MULTILINE)

    def options(self, command):
        lines = self.ropsim(command, "--help").split("Examples")[0].splitlines()
        return {name for line in lines for name in re.findall(r"--[a-z-]+", line[:34])}

    def test_a_preset_that_is_not_validated_names_its_twin_and_is_not_taught(self):
        taught = "".join(self.ropsim(*words, "--help") for words in [(), *zip(self.commands())])
        for preset, twin in {"geforce-6800-ultra": "nv40", "geforce-7800-gtx": "g70",
                             "radeon-9700-pro": "r300", "radeon-x1900-xtx": "r520"}.items():
            self.assertNotIn(preset, taught)
            for config in (preset, self.write("a.toml", f'base = "{preset}"\n')):
                note = self.ropsim("config", "--config", config).splitlines()[0]
                self.assertIn(f"validated twin is --config {twin}", note)
            self.assertNotIn("twin", self.ropsim("config", *note.split("twin is")[1].split()))

    def complete(self, *words):
        script = self.ropsim("--completion") + """
            COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
            _ropsim
            echo "${COMPREPLY[@]}"
        """
        return subprocess.run(["bash", "-c", script, "bash", "ropsim", *words], cwd=self.folder,
                              capture_output=True, text=True, check=True).stdout.split()

    def test_the_manual_page_and_the_completion_have_every_option(self):
        manual = self.ropsim("--manual").replace("\\-", "-").replace("\\&", "")
        self.assertIn("sweep", self.commands())
        for command in self.commands():
            section = manual.split(f'.SS "ropsim {command} ')[1].split(".SS")[0]
            options = self.options(command)
            self.assertEqual({name for name in options if name not in section} - {"--help"}, set())
            self.assertEqual(set(self.complete(command, "--")), options)

    def test_completion_knows_values(self):
        self.write("game.trace", "")
        self.assertEqual(self.complete("rep"), ["replay"])
        self.assertEqual(self.complete("replay", "--engine", "t"), ["tlm"])
        self.assertEqual(self.complete("replay", "--config", "r5"), ["r520"])
        self.assertEqual(self.complete("replay", "--set", "hiz.en"), ["hiz.enabled="])
        self.assertEqual(self.complete("replay", "--stats-only", "ga"), ["game.trace"])


if __name__ == "__main__":
    unittest.main()
