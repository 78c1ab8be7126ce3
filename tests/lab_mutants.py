"""Changes each lab's reference mechanically, and grades every change: `make mutants`.

A mutant must lose points, or be listed in tests/labs/NAME/equivalent.txt, under a line with `#`
that says why no requirement of the handout can tell it from the reference.
"""

import argparse
import copy
import os
import random
import re
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from faultline_driver.lab.definition import Lab, lab_names
from faultline_driver.lab.functions import functions_in
from faultline_driver.lab.grader import Grader
from faultline_driver.lab.starter import starter_files
from lab_trials import TRIALS, base_files, hand_in

LEAST_CAUGHT = 0.95
DEFAULT_SAMPLES = {"pager": 150}  # all of them would take too long
MOVED_BOUNDS = {" < ": " <= ", " <= ": " < ", " > ": " >= ", " >= ": " > ", " + 1": " + 0"}
FLIPPED = {" == ": " != ", " != ": " == ", " && ": " || ", " || ": " && "}
DECLARATION = re.compile(r"(?!return|else)\w[\w ]*[ *](\w+)(\[.*\])?( =|;)")


class Mutant(NamedTuple):
    name: str
    files: dict
    places: tuple  # its function, then its file


def statements(body):
    """Yields the start and end of each statement, at any depth, as .clang-format lays them out."""
    for first in re.finditer(r"^( +)(?![ }]|else|/\*|\*/|\* )", body, flags=re.MULTILINE):
        before = re.sub(r"/\*.*?\*/", "", body[:first.start()], flags=re.DOTALL).rstrip()
        if before.endswith((";", "{", "}", ")", "else")):
            whole = re.compile(rf".*\n(\n*{first[1]}([ }}]|else).*\n)*").match(body, first.start())
            yield first.start(), whole.end()


def brief(text):
    return re.sub(r"\s*/\*.*", "", text.strip().partition("\n")[0])[:44].rstrip()


def changes(body):
    """Yields a name and the new text for each change of one function's body."""
    found = list(statements(body))
    for start, end in found:
        text = body[start:end]
        is_last_word = text.startswith("    return")
        if not DECLARATION.match(text.strip()) and not is_last_word:
            yield f"drop {brief(text)}", f"{body[:start]};\n{body[end:]}"
        for later, last in found:
            other = body[later:last]
            gap = re.sub(r"/\*.*?\*/", "", body[end:later], flags=re.DOTALL)
            declared = DECLARATION.match(text.strip())
            is_needed = declared and re.search(rf"\b{declared[1]}\b", other)
            if (later >= end and not gap.strip() and not is_needed
                    and not other.lstrip().startswith("return")
                    and re.match(" *", text)[0] == re.match(" *", other)[0]):
                yield (f"swap {brief(text)} | {brief(other)}",
                       body[:start] + other + text + body[last:])
        condition = re.match(r" *(?:if|while) (\(.*\))", text)
        if condition:
            flipped = f"{text[:condition.start(1)]}(!{condition[1]}){text[condition.end(1):]}"
            yield f"flip {brief(text)}", body[:start] + flipped + body[end:]

    code = re.sub(r"/\*.*?\*/", lambda comment: " " * len(comment[0]), body, flags=re.DOTALL)
    for old, new in {**MOVED_BOUNDS, **FLIPPED}.items():
        for place in re.finditer(re.escape(old), code):
            line = body[body.rfind("\n", 0, place.start()) + 1:]
            yield (f"make {old.strip()} {new.strip()} in {brief(line)}",
                   body[:place.start()] + new + body[place.end():])


def mutants(lab):
    """Only the functions that the student writes are changed."""
    files, given = base_files(lab), "".join(starter_files(lab).values())
    names = Counter()
    for path, text in files.items():
        for function, match in functions_in(text).items():
            start = match.end("head")
            if text[match.start("head"):match.end()] in given:
                continue
            for change, body in changes(text[start:match.end()]):
                name = f"{Path(path).name} {function}: {change}"
                names[name] += 1
                yield Mutant(name + f" ({names[name]})" * (names[name] > 1),
                             {**files, path: text[:start] + body + text[match.end():]},
                             (f"{path} {function}", path))


def equivalents(lab):
    path = TRIALS / lab.name / "equivalent.txt"
    lines = path.read_text().splitlines() if path.exists() else []
    assert not lines or lines[0].startswith("#"), f"{path} must start with a reason"
    return {line for line in lines if line and not line.startswith("#")}


def verdict(grader, mutant, catches):
    """Tries first the checks that caught most of its neighbours, which changes only the cost."""
    grader = copy.copy(grader)
    grader.checks = sorted(grader.checks, key=lambda check: [-catches[place, check.name]
                                                             for place in mutant.places])
    with tempfile.TemporaryDirectory(prefix="faultline-") as folder:
        result = grader.grade(hand_in(Path(folder), mutant.files), until_failure=True)
    if result.problem:
        return "invalid"
    last = result.marks[-1]
    if last.score == last.check.points:
        return "survived"
    catches.update((place, last.check.name) for place in mutant.places)
    return "caught"


def try_lab(lab, sample=None, jobs=1, only=""):
    """Returns the verdict on each mutant that is not listed as equivalent, by its name."""
    listed = equivalents(lab)
    chosen = [each for each in mutants(lab) if re.search(only, each.name)]
    if sample:  # shuffled first, so that listing one more changes the sample by only one
        random.Random(lab.seed).shuffle(chosen)
    chosen = [each for each in chosen if each.name not in listed]
    if sample and sample < len(chosen):
        print(f"{lab.name}: a seeded sample of {sample} of the {len(chosen)} mutants; "
              "--sample 0 tries all", flush=True)
        chosen = chosen[:sample]
    grader, verdicts, catches = Grader(lab), {}, Counter()
    with ThreadPoolExecutor(jobs) as pool:
        outcomes = pool.map(lambda each: verdict(grader, each, catches), chosen)
        for each, outcome in zip(chosen, outcomes):
            verdicts[each.name] = outcome
            if outcome == "survived":
                print(f"{lab.name}: full marks for {each.name}", flush=True)
    return verdicts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labs", nargs="*", metavar="LAB")
    parser.add_argument("--sample", type=int, metavar="N",
                        help="try N mutants of each lab; 0 tries all, even of the pager")
    parser.add_argument("--only", default="", metavar="REGEX", help="try those with such a name")
    parser.add_argument("--jobs", type=int, metavar="N", default=os.cpu_count())
    arguments = parser.parse_args()
    total = Counter()
    for lab in sorted(map(Lab, arguments.labs or lab_names()), key=lambda lab: lab.order):
        sample = DEFAULT_SAMPLES.get(lab.name) if arguments.sample is None else arguments.sample
        counts = Counter(try_lab(lab, sample, arguments.jobs, arguments.only).values())
        total += counts
        if counts:
            print(f"{lab.name}: {counts['caught']} caught, {counts['survived']} survived, "
                  f"{len(equivalents(lab))} equivalent, {counts['invalid']} do not compile",
                  flush=True)
    share = total["caught"] / max(total["caught"] + total["survived"], 1)
    print(f"{share:.1%} of those not equivalent were caught; {LEAST_CAUGHT:.0%} must be")
    return int(share < LEAST_CAUGHT)


if __name__ == "__main__":
    sys.exit(main())
