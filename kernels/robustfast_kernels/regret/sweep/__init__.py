"""The exact label sweep over an acyclic network.

The network is processed one level at a time. A node is *pending* when a processed node has an arc
to it. A *label* is a prefix that ends at a pending node, with one entry for each pending node: the
rival's longest distance to it in the prefix's scenario, less the prefix's own length. Nothing else
about the prefix matters later, so a label that is nowhere below another at its node can go.

Each level takes four steps: `pick` finds the arcs and labels that can matter, `relax` moves their
rivals forward, `branch` lists the ways in which the prefixes go on, and `select` keeps those that
no other dominates. At the target the least entry is the least regret.
"""
