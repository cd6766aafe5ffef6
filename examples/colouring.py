"""Graph colouring: give no two neighbours the same of a few colours. The graph is invented."""

import runcut
from runcut_kernels import Assignment


def colour(size, edges, colours, **budget):
    """The cost is the number of edges whose ends have one colour, and the search ends at none."""
    near = [[a + b - node for a, b in edges if node in (a, b)] for node in range(size)]

    def clashes(given):
        return sum(given[a] == given[b] for a, b in edges)

    def change(given, node, new):
        return sum((given[other] == new) - (given[other] == given[node]) for other in near[node])

    return runcut.improve(Assignment(size, colours, clashes, delta=change), target=0, **budget).best


if __name__ == "__main__":
    wheel = [(node, (node + 1) % 9) for node in range(9)] + [(node, 9) for node in range(9)]
    print(colour(10, wheel, 4, seconds=2).values)
