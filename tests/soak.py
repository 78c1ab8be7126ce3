"""Checks paging under seeded combinations of every policy and option, up to a number of faults.

A round is two boots of one machine: `stress` for variety, then for volume either two `random`s or
`sharers`, whose processes fork and share their pages. Its seed decides all of it, and a failed
round prints its command.
"""

import argparse
import collections
import itertools
import math
import os
import random
import sys

from harness import guest_program, run
from kernel_cases import POLICIES, assert_no_leak

SLOW_DISKS = ["5us", "30us", "ssd", "hdd"]
DISKS = ["ram"] * 4 + SLOW_DISKS

FRAMES = [8, 12, 16, 32, 64, 256, 256, 256]
FEWEST_STEPS = 500

# A round leaves out each of these half of the time.
OPTIONS = {
    "--load-control": ["working-set", "pff"],
    "--allocation": ["equal", "proportional", "priority"],
    "--prefetch": [1, 4, 16],
    "--cluster": [2, 8, 16],
    "--fork": ["eager"],
    "--lock-limit": [0, 2],
}

HOUR = 3600  # millions of faults outlast the usual backstop on a busy host
TOTALS = ["faults", "zero_fills", "file_reads", "cow_copies", "swap_ins", "swap_outs", "evictions",
          "forks", "leaked_frames", "leaked_slots"]


def machine_options(seed, disks=DISKS, frames=FRAMES):
    """Returns options for `faultline run`. Consecutive seeds go through all the policies."""
    choose = random.Random(seed).choice
    frame_count = choose(frames)
    options = ["--policy", POLICIES[seed % len(POLICIES)], "--disk", choose(disks),
               "--frames", frame_count, "--mem", "64M", "--swap", "48M"]
    for option, values in OPTIONS.items():
        if choose([True, False]):
            options += [option, choose(values)]
    if frame_count >= 12 and choose([True, False]):  # the buffer must leave eight frames
        options += ["--buffer", choose(["1:2", "2:4"])]
    if "--allocation" in options and choose([True, False]):
        options += ["--min-frames", choose([8, 12])]
    return options


def value_of(name, options):
    return options[options.index(name) + 1]


def shortened(steps, options):
    """Evens out the rounds' lengths in host time.

    A fault that sleeps costs QEMU several others. With few frames, program text is evicted too,
    and QEMU translates it afresh each time that it comes back.
    """
    frames = value_of("--frames", options)
    if frames == max(FRAMES) and value_of("--disk", options) == "ram":
        return steps
    return max(FEWEST_STEPS, steps * frames // max(FRAMES) // 100)


def run_round(seed, steps, audit_every, **choices):
    """Boots once, asserts that all went well, and returns the statistics."""
    options = machine_options(seed, **choices)
    choose = random.Random(f"workload {seed}").choice
    pages, processes = 3 * value_of("--frames", options), choose([3, 6, 10])
    switch_every = choose([0, 0, 0, steps // 10])

    result = run(*options, "stress", seed, steps, pages, processes, audit_every, switch_every)
    assert result.out == f"stress: seed {seed}, {steps} steps, verified\n", repr(result)
    assert result.err == "", repr(result)
    assert_no_leak(result)
    return result.stats


def run_volume(seed, references, shares):
    """Processes touch their pages at random and check each. Returns the statistics."""
    options = machine_options(seed)
    frames = value_of("--frames", options)
    if frames < 32 or value_of("--disk", options) != "ram":
        references //= 1000
    elif "--prefetch" in options:  # which, on random references, moves many pages at each fault
        references //= 100
    pages = 8 * frames

    if shares:
        result = run(*options, guest_program("sharers"), pages, 2 * references, seed, timeout=HOUR)
        assert result.out == "sharers: verified\n" and result.stats["fork_shared"], repr(result)
    else:
        command = f"random {pages} {references} 30"
        result = run(*options, "sh", "-c", f"{command} {2 * seed} & {command} {2 * seed + 1}; wait",
                     timeout=HOUR)
        assert result.out == f"random: {references} references to {pages} pages, verified\n" * 2, \
            repr(result)
    assert result.err == "", repr(result)
    assert_no_leak(result)
    return result.stats


def main(argv):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=100_000_000, help="stop after this many")
    parser.add_argument("--minutes", type=float, default=math.inf, help="or after this long")
    parser.add_argument("--steps", type=int, default=20_000, help="of the longest `stress`")
    parser.add_argument("--references", type=int, default=2_500_000, help="of the longest `random`")
    parser.add_argument("--seed", type=int, default=0, help="of the first round")
    arguments = parser.parse_args(argv)

    totals = collections.Counter()
    start = os.times()
    for seed in itertools.count(arguments.seed):
        options = machine_options(seed)
        steps = shortened(arguments.steps, options)
        shares = ("eager" not in options and
                  2 * totals["faults_in_sharers"] <= totals["faults"])  # which keeps that at half
        try:
            varied = run_round(seed, steps, audit_every=min(2000, steps // 10))
            volume = run_volume(seed, arguments.references, shares)
        except AssertionError as failure:
            print(f"round {seed} failed:\n{failure}", file=sys.stderr)
            return 1
        statistics = {name: varied[name] + volume[name] for name in TOTALS}
        totals.update(statistics, rounds=1, faults_in_stress=varied["faults"],
                      faults_in_sharers=volume["faults"] * shares)
        if value_of("--disk", options) != "ram":
            totals.update(rounds_with_latency=1, faults_with_latency=statistics["faults"])
        print(f"round {seed}: {totals['faults']:,} faults so far", file=sys.stderr)
        end = os.times()
        if totals["faults"] >= arguments.faults or end[4] - start[4] >= 60 * arguments.minutes:
            break

    totals["cpu_seconds"] = round(sum(end[:4]) - sum(start[:4]))
    for name, total in totals.items():
        print(f"{name:20} {total:>13,}")
    print("no wrong byte and no leak")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
