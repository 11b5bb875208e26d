"""Where a table ends up. The noise can flip at any moment, so either outcome is possible in every state."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from ...support.errors import InputError
from ..array_types import Indices
from .table import Table


def graph_of(links: Indices) -> Any:
    """The sparse matrix that has an entry from each state to those in its row of `links`."""
    count, each = links.shape
    return csr_array((np.ones(links.size), (np.arange(count).repeat(each), links.ravel())), shape=(count, count))


def steady_part(table: Table) -> Table:
    """The states to which the table keeps returning, in the order in which it first can reach them."""
    count, graph = len(table), graph_of(table.next)
    reached = breadth_first_order(graph, table.start, return_predecessors=False)
    group = connected_components(graph, connection="strong")[1]
    left = group[(group[table.next] != group[:, None]).any(axis=1)]
    kept = reached[~np.isin(group[reached], left)]
    if len(others := kept[group[kept] != group[kept[0]]]):
        raise InputError(
            f"controller: it has no single steady state: from the start it can reach state {kept[0]} or state "
            f"{others[0]}, and neither ever leads to the other"
        )
    number = np.zeros(count, np.int64)
    number[kept] = np.arange(len(kept))
    return Table(
        table.angle[kept], table.wait[kept], table.reset_time[kept], number[table.next[kept]], table.phase[kept]
    )
