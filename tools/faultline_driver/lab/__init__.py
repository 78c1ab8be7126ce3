"""The lab course: cutting starters from the source tree, and grading what comes back.

    definition   reads labs/NAME/lab.ini
    functions    replaces and moves C functions by name
    stage        works out the sources of a lab's kernel
    starter      writes a student's tree
    roster       says whose files are whose, in what `archives` unpacks
    submission   takes a lab's files from one student's
    marking      grades a class, by `grader` or by `release1`
    compiler     builds a kernel from them
    guest        boots it, within the limits that `monitor` enforces
    probe        checks that drive the program in labs/common/probe/
    replays      checks that compare a policy with the simulator's answers
    strict       checks that run a policy under a strict host
    grader       runs a rubric; `results` words the outcome
    bundle       packs all this for Gradescope

docs/labs.md is the instructor's guide.
"""
