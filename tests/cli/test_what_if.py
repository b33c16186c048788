"""what-if."""
import csv
import signal
import unittest

from harness import CAPTURE, CommandTest

FILL = "target A8R8G8B8 256 256\nrect 0 0 256 256 FFFFFFFF\npresent\n"


def settings(words):
    return [part for word in words.split() for part in ("--set", word)]


class WhatIf(CommandTest):
    def what_if(self, *arguments, **options):
        """Returns what it printed, and the rows by their change."""
        output = self.ropsim("what-if", *arguments, "--out", "out", **options)
        rows = csv.DictReader(self.read("out/what-if.csv").decode().splitlines())
        return output, {row["change"]: row for row in rows}

    def test_each_row_is_what_a_replay_with_its_words_gives(self):
        job = (CAPTURE, "--frames", "0", "--resolution", "96x64", "--samples", "2",
               "--config", "r420")
        _, rows = self.what_if(*job)
        speedups = [float(row["speedup"]) for row in rows.values()]
        self.assertEqual(speedups, sorted(speedups, reverse=True))
        self.ropsim("replay", *job, "--out", "base")
        for change in (*list(rows)[::12], "memory.bus_bits=512 memory.channels=8"):
            self.ropsim("replay", *job, *settings(change), "--out", "one")
            row, stats = rows[change], self.stats("one")
            self.assertEqual(int(row["cycles"]), stats["totals"]["cycles"], change)
            self.assertAlmostEqual(float(row["speedup"]) * int(row["cycles"]),
                                   self.stats("base")["totals"]["cycles"], delta=1)
            for figure in ("area_mm2", "energy_mj_per_frame"):
                self.assertAlmostEqual(float(row[figure]) / stats["cost"][figure], 1, places=3)
        self.assertNotIn("recordings", self.names())

    def test_it_names_the_limit_and_what_is_to_spare(self):
        output, rows = self.what_if(self.write("a.rop", FILL), "--set", "memory.bytes_per_cycle=2")
        self.assertEqual(next(iter(rows)), "memory.bytes_per_cycle=4")
        self.assertNotIn("pair", {row["kind"] for row in rows.values()})
        spare = output.split("What can be halved")[1]
        self.assertIn("depth_cache.kib=8", spare)
        self.assertNotIn("memory.bytes_per_cycle=1", spare)

    def test_it_switches_on_only_the_mechanisms_that_are_off(self):
        _, rows = self.what_if(self.frames_input(1), "--set", "memory.fast_clear=true")
        self.assertLessEqual({"hiz.enabled=true", "compression.depth=plane"}, set(rows))
        self.assertNotIn("memory.fast_clear=true", rows)

    def test_two_limits_that_hide_each_other_are_relieved_together(self):
        balanced = "interpolator.quads_per_cycle=1 memory.bytes_per_cycle=512 port_bytes=64"
        output, rows = self.what_if(self.write("a.rop", FILL), *settings(balanced))
        self.assertIn("pairs were tried", output)
        change, best = next(iter(rows.items()))
        self.assertEqual(set(change.split()), {"pipes=2", "interpolator.quads_per_cycle=2"})
        self.assertGreater(float(best["speedup"]), 1.5)

    def test_the_same_command_resumes(self):
        _, rows = self.what_if(self.frames_input(1))
        output, again = self.what_if(self.frames_input(1))
        self.assertIn(f"Kept {len(rows) + 1} finished points", output)
        self.assertEqual(again, rows)

    def test_after_ctrl_c_it_draws_no_conclusion(self):
        process = self.start("what-if", self.frames_input(8, side=512), "--out", "out")
        self.wait_for(lambda: self.names("out/points", "[!.]*.json"))
        process.send_signal(signal.SIGINT)
        output = process.communicate()[0]
        self.assertIn("not final", output)
        self.assertNotRegex(output, "No change|Nothing can")

    def test_a_design_or_a_frame_that_cannot_be_had_gives_no_table(self):
        name = self.frames_input(1)
        for cause, *arguments in [("two sets", "--set", "color_cache.kib=1"),
                                  ("no frame 7", "--frames", "7")]:
            self.assertIn(cause, self.ropsim("what-if", name, *arguments, "--out", "out", status=2))
        self.assertNotIn("what-if.csv", self.names())


if __name__ == "__main__":
    unittest.main()
