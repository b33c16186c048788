"""Holds the presets against fill rates measured on real cards.

docs/design/accuracy.md has the method.
"""
import argparse
import csv
import json
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from project import JOBS, ROOT, ROPSIM, markdown_table, replace_table, run

MEAN_LIMIT, ROW_LIMIT = 0.10, 0.20
KEY_OF_COLUMN = {"core_mhz": "clock_mhz", "memory_mhz": "memory.clock_mhz",
                 "bus_bits": "memory.bus_bits"}
Row = dict[str, str]


@dataclass
class Rate:
    """In millions of pixels a second."""
    card: str
    test: str
    measured: float
    modelled: float
    is_outlier: bool

    @property
    def error(self) -> float:
        return self.modelled / self.measured - 1


def rows_of(table: Path) -> list[Row]:
    with table.open(newline="", encoding="utf-8-sig") as text:
        return list(csv.DictReader(text))


def simulate(program: Path, trace: Path, card: Row) -> float:
    settings = [f"--set={key}={card[column]}" for column, key in KEY_OF_COLUMN.items()]
    with tempfile.TemporaryDirectory() as out:
        run(program, "replay", trace, "--stats-only", "--out", out, "--config", card["preset"],
            *settings)
        frame = json.loads(Path(out, "stats.json").read_text())["frames"][-1]
    return float(frame["fragments"] / frame["cycles"]) * float(card["core_mhz"])


def compare(program: Path, folder: Path, jobs: int) -> list[Rate]:
    cards = {card["card"]: card for card in rows_of(folder / "cards.csv")}

    def rate(row: Row) -> Rate:
        modelled = simulate(program, folder / f"{row['test']}.rop", cards[row["card"]])
        return Rate(row["card"], row["test"], float(row["mpixels_per_s"]), modelled,
                    bool(row["outlier"]))

    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(rate, rows_of(folder / "measurements.csv")))


def summary(rates: list[Rate]) -> str:
    def line(name: str, group: list[Rate]) -> list[str]:
        worst = max(group, key=lambda rate: abs(rate.error))
        return [name, str(len(group)), f"{mean(abs(rate.error) for rate in group):.1%}",
                f"{worst.error:+.1%}, {worst.card} {worst.test}"]

    groups = {"All": rates, "Without the outliers": [rate for rate in rates if not rate.is_outlier]}
    return markdown_table(["Measurements", "Rows", "Mean absolute error", "Worst"],
                          [line(name, group) for name, group in groups.items() if group])


def plot(rates: list[Rate], file: Path) -> None:
    from matplotlib import rcParams  # type: ignore
    from matplotlib.figure import Figure  # type: ignore

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "ropsim", "font.size": 9})
    figure = Figure(figsize=(9, 1 + 0.21 * len(rates)), layout="constrained")
    both, errors = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    places = range(len(rates))
    both.scatter([rate.measured for rate in rates], places, 70, "black", "|", label="card")
    both.scatter([rate.modelled for rate in rates], places, 18, "C0", label="model")
    both.set(xscale="log", xlabel="million pixels a second", ylim=(len(rates) - 0.5, -0.5))
    both.set_yticks(places, [f"{rate.card}  {rate.test}" for rate in rates])
    both.grid(color="0.9")
    both.set_axisbelow(True)
    both.legend(loc="upper right")
    for limit in (ROW_LIMIT, MEAN_LIMIT):
        errors.axvspan(-100 * limit, 100 * limit, color="black", alpha=0.06, linewidth=0)
    bars = errors.barh(places, [100 * rate.error for rate in rates],
                       color=["0.6" if rate.is_outlier else "C0" for rate in rates])
    errors.bar_label(bars, fmt="%+.1f", padding=2, fontsize=8)
    errors.set(xlabel="error of the model in %; outliers in grey", xmargin=0.22)
    figure.savefig(file, metadata={"Date": None, "Creator": None})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with cards.csv, measurements.csv and TEST.rop")
    parser.add_argument("-j", "--jobs", type=int, default=JOBS)
    parser.add_argument("--ropsim", type=Path, default=ROPSIM)
    parser.add_argument("--update-docs", action="store_true",
                        help="rewrite the table and the plot of docs/design/accuracy.md")
    args = parser.parse_args()
    try:
        rates = compare(args.ropsim, args.folder, args.jobs)
    except KeyError as error:
        parser.error(f"{args.folder}: there is no column or card named {error}")
    except (OSError, ValueError) as error:
        parser.error(f"{args.folder}: {error}")
    if not rates:
        parser.error(f"{args.folder}: measurements.csv has no rows")
    for rate in rates:
        print(f"{rate.card:22}{rate.test:12}{rate.measured:9.0f}{rate.modelled:9.0f}"
              f"{rate.error:+8.1%}{'  (an outlier)' * rate.is_outlier}")
    print(summary(rates))
    if args.update_docs:
        plot(rates, ROOT / "docs/images/cards.svg")
        replace_table(ROOT / "docs/design/accuracy.md", "cards table", summary(rates))
    within = (mean(abs(rate.error) for rate in rates) <= MEAN_LIMIT
              and all(rate.is_outlier or abs(rate.error) <= ROW_LIMIT for rate in rates))
    print("The errors are", "within" if within else "NOT within", "the limits of",
          f"{MEAN_LIMIT:.0%} in the mean and {ROW_LIMIT:.0%} in a row.")
    return 0 if within else 1


if __name__ == "__main__":
    sys.exit(main())
