"""The parts of `explain`: the limits, the questions about them and the items, and the ways to show the answers."""
