"""A sweep that may merge labels, and so ends with a bound, on networks with or without cycles.

The arcs are put in one sequence (`order`). The rival may use only some of them, its *moves*, and
only in that sequence. That weakens it, so the least regret against it is a lower bound. The path
may take any way at all: it goes along *legs* from *stop* to stop, and a leg that runs against the
sequence is charged too little (`course`). A label holds the rival's lead at each node that has a
move behind and a move ahead. The least of two labels, entry by entry, is no worse than either, so
merging keeps the bound valid (`labels`). Sweeps go back and forth, and each uses the last one's
labels to judge its own. They also lead to good paths (`dive`).
"""
