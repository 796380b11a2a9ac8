"""`fertlib simulate`: write a simulated survey, and the truth beside it."""

import argparse
from pathlib import Path

from fertlib.simulation.saving import WRITERS, save
from fertlib.simulation.scenarios import DEFAULT_SCENARIO, DIALS, SCENARIOS, dials_of
from fertlib.simulation.waves import DEFAULT_WOMEN, DESIGNS, run_waves


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s -o FILE [--women N] [--seed S] [--scenario NAME] [--DIAL X]..."
    parser.add_argument(
        "-o",
        "--output",
        type=_survey_path,
        required=True,
        metavar="FILE",
        help=f"ending in {', '.join(WRITERS)}; the truth goes to NAME_truth.csv beside it",
    )
    parser.add_argument(
        "--women",
        type=int,
        default=DEFAULT_WOMEN,
        metavar="N",
        help="number of interviews (default: %(default)s)",
    )
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="default: %(default)s")
    parser.add_argument(
        "--scenario",
        default=DEFAULT_SCENARIO,
        metavar="NAME",
        help=f"{', '.join(SCENARIOS)} (default: %(default)s)",
    )
    parser.add_argument(
        "--design",
        choices=DESIGNS,
        type=str.lower,
        default=DESIGNS[0],
        help="one survey (the default), two, or a panel; the first of two goes to NAME_earlier",
    )
    parser.add_argument(
        "--rounds",
        type=int,
        default=1,
        metavar="N",
        help="surveys --gap-months apart; the earlier go to NAME_earlier, NAME_earlier_2 and so on",
    )
    dials = parser.add_argument_group(
        "dials", f"with their values in {DEFAULT_SCENARIO}, and ranges"
    )
    for name, dial in DIALS.items():
        flag, meaning = f"--{name.replace('_', '-')}", dial.metadata["meaning"]
        if dial.type is bool:
            dials.add_argument(flag, action=argparse.BooleanOptionalAction, help=meaning)
        else:
            kind = type(dial.default)
            span = f"{dial.default}; {dial.metadata['low']} to {dial.metadata['high']}"
            dials.add_argument(flag, type=kind, metavar="X", help=f"{meaning} ({span})")


def run(args: argparse.Namespace) -> None:
    turned = {name: getattr(args, name) for name in DIALS if getattr(args, name) is not None}
    dials = dials_of(args.scenario, turned)
    waves = run_waves(dials, args.women, args.seed, args.design, args.rounds)
    settings = {name: getattr(args, name) for name in ("scenario", "women", "seed", "design")}
    settings |= {"rounds": args.rounds} if args.rounds > 1 else {}
    *surveys, truth = save(waves, settings | turned, args.output)
    for wave, path in zip(waves, surveys, strict=True):
        print(f"{path}: a simulated survey of {len(wave.table):,} women")
    print(f"{truth}: the truth about {surveys[0].name}")


def _survey_path(text: str) -> Path:
    path = Path(text)
    if path.suffix.lower() not in WRITERS:
        raise argparse.ArgumentTypeError(f"give '{text}' one of the endings {', '.join(WRITERS)}")
    return path
