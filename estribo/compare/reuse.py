"""Lets a run with a swap in it keep what the swap cannot reach, such as the analysis of a frame."""

from collections import defaultdict
from collections.abc import Iterator

from estribo.compare.dependencies import Dependencies, Node
from estribo.compare.swap import Swap
from estribo.compiler.ir.code import Place, lineage
from estribo.compiler.link.routes import Reach
from estribo.runtime.run import Run


class Reuse:
    """The columns of the baseline's run, and which of them read which."""

    def __init__(self, before: Dependencies) -> None:
        self.before = before
        self.readers: dict[Node, list[Node]] = defaultdict(list)
        self.known = dict.fromkeys(before.run.base.columns)
        waiting = list(self.known)
        for node in waiting:
            for need in self._rests_on(node):
                self.readers[need].append(node)
                if need not in self.known:
                    self.known[need] = None
                    waiting.append(need)

    def _rests_on(self, node: Node) -> Iterator[Node]:
        """What a node names on any branch, its guards, and whatever lists the rows that it runs on or over."""
        links = [*(self.before.place(node) or Place()).links, *self.before.fact_links(node)]
        yield from self.before.named_by(node)
        yield from ((node[0], gate) for gate in (self.before.place(node) or Place()).gates)
        for path in {node[0], *(link.kind for link in links if isinstance(link, Reach))}:
            for kind in (self.before.model.kinds[outer] for outer in lineage(path) if outer):
                yield kind.parent, kind.rows_key
                if kind.inside:
                    yield kind.path, kind.inside

    def seed(self, run: Run, swap: Swap) -> None:
        """Gives a new run the baseline's columns that the swap does not affect."""
        if swap.blocks:
            return
        changed = {"status", *(key for _, key in swap.nodes)}
        waiting = [node for node in self.known if node[1] in changed]
        reached = set(waiting)
        for node in waiting:
            for reader in self.readers[node]:
                if reader not in reached:
                    reached.add(reader)
                    waiting.append(reader)
        old = self.before.run
        run.store, run.reasons = old.store, old.reasons
        for node, column in old.base.columns.items():
            if node in self.known and node not in reached:
                run.base.columns[node] = column
