"""Makes submissions for the labs' tests, and grades them.

tests/labs/NAME/wrong/ holds typical mistakes, each as changes to the reference: a line
`Expect: CHECK: TEXT`, the check that must fail and a part of what it must say, and then blocks of
`@@ PATH`, lines with `-` to take out, and lines with `+` to put in their place.
tests/labs/NAME/right/ holds other correct solutions, in that form or as folders of whole files.
All are model-written.

A lab whose reference is spread over all of kernel/vm/ has a whole solution in right/from-handout/,
and its mistakes and mutants are changes to that.
"""

import json
import re

from faultline_driver.lab.definition import Lab
from faultline_driver.lab.stage import read
from faultline_driver.lab.starter import solution_files
from harness import ROOT, faultline

TRIALS = ROOT / "tests/labs"


def trials(kind):
    """Returns each `wrong` or `right` file as LAB/NAME."""
    return sorted(f"{path.parents[1].name}/{path.stem}" for path in TRIALS.glob(f"*/{kind}/*")
                  if path.suffix == ".edit" or not Lab(path.parents[1].name).is_alone)


def base_files(lab):
    """Returns the solution that mistakes and mutants are made from."""
    whole = TRIALS / lab.name / "right/from-handout"
    return read(["kernel"], whole) if lab.is_alone else solution_files(lab)


def hand_in(folder, files):
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(text.encode() if isinstance(text, str) else text)
    return folder


def trial(kind, name):
    """Returns the lab, the files, and the check and the words of any `Expect` line."""
    lab, stem = name.split("/")
    if (TRIALS / lab / kind / stem).is_dir():
        return lab, read(["kernel"], TRIALS / lab / kind / stem)
    heading, *blocks = re.split(r"^@@ ", (TRIALS / lab / kind / f"{stem}.edit").read_text(),
                                flags=re.MULTILINE)
    files = base_files(Lab(lab))
    for block in blocks:
        path, *lines = block.splitlines()
        old, new = ("".join(f"{line[1:]}\n" for line in lines if line.startswith(sign))
                    for sign in "-+")
        assert old and files[path].count(old) == 1, f"{name} no longer fits {path}:\n{old}"
        files[path] = files[path].replace(old, new)
    expectation = re.search(r"Expect: (\w+): (.*)", heading)
    return lab, files, *(expectation.groups() if expectation else ())


def as_entry(policy):
    """Returns one of our policies as an entry in the contest."""
    text = (ROOT / f"kernel/policy/{policy}.c").read_text()
    text = re.sub(r"POLICY\(\w+\)", "POLICY(entry)", text)
    return {"kernel/policy/entry.c": text.replace(f'.name = "{policy}"', '.name = "entry"')}


def grade(lab, folder, scratch, *options, **keywords):
    """Returns results.json, with the text that was printed under `text`."""
    path = scratch / "results.json"
    result = faultline("lab", "grade", lab, folder, "--json", path, *options, **keywords)
    return {**json.loads(path.read_text()), "text": result.out}


def grade_files(lab, files, scratch, *options, **keywords):
    return grade(lab, hand_in(scratch / "submission", files), scratch, *options, **keywords)
