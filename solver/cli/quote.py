"""Say when one more order could be done, without harming any other."""

import argparse
import json
from collections.abc import Iterator
from fractions import Fraction

from solver.book import Amount, plain
from solver.cli.sources import add_read_options, read_source
from solver.cli.variation import add_variation, with_variation
from solver.formats import moment_typed
from solver.model import to_units
from solver.planning import QUOTE_SECONDS, Offer, Quote, in_days, quote
from solver.search import Params


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", nargs=1, metavar="PROJECT")
    add("--product", required=True, metavar="NAME", help="a product, or an order that it is like")
    add("--quantity", required=True, type=quantity, metavar="N")
    add("--wanted", metavar="DATE", help="when the customer wants it: gives the chance of that")
    add_variation(parser)
    add("--time", type=float, default=QUOTE_SECONDS, metavar="S", help="seconds of search (2)")
    add("--json", action="store_true", help="print the answer as JSON")
    add_read_options(parser)


def quantity(text: str) -> Amount:
    return plain(Fraction(text.replace("/", "?")))


def run(args: argparse.Namespace) -> int:
    seconds = Params(time_limit=args.time).seconds_allowed
    project = with_variation(read_source(args).as_project(), args.variation)
    wanted = args.wanted and moment_typed(args.wanted, project.data.settings, "--wanted")
    answer = quote(project, args.product, args.quantity, seconds=seconds, wanted=wanted)
    if args.json:
        facts = {"product": args.product, "quantity": args.quantity}
        print(json.dumps(facts | _facts(answer)))
    else:
        print("\n".join(_sentences(answer, f"{args.quantity} × {args.product}", args.wanted)))
    return 0


def _facts(answer: Quote) -> dict[str, object]:
    facts = _finishes(answer, answer.earliest)
    if offer := answer.wanted:
        slips = [{"job": s.job, "later_by": to_units(s.after - s.before)} for s in offer.slips]
        chance = answer.prospect(offer).chance
        at_risk = [each._asdict() for each in answer.endangered(offer)]
        others = {"slips": slips, "endangered": at_risk}
        facts["wanted"] = _finishes(answer, offer) | {"chance": chance} | others
    return facts


def _finishes(answer: Quote, offer: Offer) -> dict[str, object]:
    clock, facts = offer.plan.instance.clock, dict[str, object]()
    for key, ticks in (("finish", offer.finish), ("safe_finish", answer.prospect(offer).safe_end)):
        facts[key] = to_units(ticks)
        facts[f"{key}_date"] = clock.date(ticks).isoformat() if clock.start else None
    return facts


def _sentences(answer: Quote, what: str, wanted: str) -> Iterator[str]:
    instance = answer.earliest.plan.instance
    clock, (finish, safe_finish, _) = instance.clock, answer.prospect(answer.earliest)
    if "variation" in instance.features:
        yield f"{what} is likely to be done by {clock.format_minute(finish)}."
        yield f"In nine cases of ten, it is done by {clock.format_minute(safe_finish)}."
    else:
        yield f"{what} can be done by {clock.format_time(finish)}."
    if offer := answer.wanted:
        yield f"The chance of having it by {wanted} is {answer.prospect(offer).chance:.0%}."
        slips = ", ".join(f"{s.job} by {in_days(clock, s.after - s.before)}" for s in offer.slips)
        yield f"For that, these orders would slip: {slips}." if slips else "No order would slip."
        for job, before, after in answer.endangered(offer):
            yield f"The chance of {job} would fall from {before:.0%} to {after:.0%}."
