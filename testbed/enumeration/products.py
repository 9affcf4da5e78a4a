"""Disassembly by listing every plan. A plan is the set of unknowns that it earns."""

import itertools
from fractions import Fraction


def regrets(plans, profits):
    """Each plan's regret, exactly. ``profits`` maps each unknown to its two ends."""
    lower, upper = ({k: Fraction(ends[end]) for k, ends in profits.items()} for end in (0, 1))
    return {
        plan: max(
            sum(upper[k] for k in rival - plan) - sum(lower[k] for k in plan - rival)
            for rival in plans
        )
        for plan in plans
    }


def _pieces(parts, joints):
    pieces = [frozenset([part]) for part in parts]
    for ends in joints:
        joined = frozenset().union(*(piece for piece in pieces if piece & {*ends}))
        pieces = [*(piece for piece in pieces if not piece & joined), joined]
    return pieces


def sequences(given, cut=frozenset()):
    """Every sequence of operations, by trying every set of joints, with the pieces that it leaves.

    ``given`` has the arguments of `Product`.
    """

    def pieces(without):
        return _pieces(
            given["parts"], (own[:2] for k, own in given["joints"].items() if k not in without)
        )

    yield (), pieces(cut)
    firsts = (
        ({first} if isinstance(first, str) else {*first}, then)
        for first, then in given.get("rules", ())
    )
    free = sorted(
        given["joints"].keys() - cut - {then for first, then in firsts if not cut & first}
    )
    for size in range(1, len(free) + 1):
        for joints in map(frozenset, itertools.combinations(free, size)):
            after = pieces(cut | joints)
            inside = any({*given["joints"][k][:2]} <= piece for k in joints for piece in after)
            if len(after) == len(pieces(cut)) + 1 and not inside:
                yield from (
                    ((joints, *rest), left) for rest, left in sequences(given, cut | joints)
                )


def plans_with_joints(given):
    """What each sequence that frees the required parts earns, and the unknowns' profits."""
    costs = {("joint", k): own[2] for k, own in given["joints"].items()}
    costs |= {
        ("operation", frozenset(k)): own for k, own in given.get("operation_costs", {}).items()
    }
    costs |= {("sequence", k): own for k, own in given.get("sequence_costs", {}).items()}
    profits = {key: (-high, -low) for key, (low, high) in costs.items()}
    profits |= {("piece", frozenset([k])): own for k, own in given["parts"].items()}
    profits |= {("piece", frozenset(k)): own for k, own in given.get("subassemblies", {}).items()}
    plans = {}
    for steps, left in sequences(given):
        if all({part} in left for part in given.get("required", ())):
            earned = {("piece", piece) for piece in left} | {("operation", step) for step in steps}
            earned |= {
                ("joint", k) for step in steps if ("operation", step) not in costs for k in step
            }
            earned |= {
                ("sequence", pair)
                for a, b in itertools.pairwise(steps)
                for pair in itertools.product(a, b)
            }
            plans[steps] = frozenset(earned & profits.keys())
    return plans, profits


def plans_by_precedence(parts, needs, required=()):
    """Every set of parts that can come out, one after another."""
    plans = [frozenset()]
    seen = {*plans}
    for plan in plans:
        for part in (part for part in parts if part not in plan):
            rules = (own if isinstance(own, tuple) else (own,) for own in needs.get(part, ()))
            if all(plan.intersection(rule) for rule in rules) and plan | {part} not in seen:
                seen.add(plan | {part})
                plans.append(plan | {part})
    return [plan for plan in plans if plan >= {*required}]
