"""Which kinds of move a model gets, and how likely each is before the search has learnt better."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lsp2py_runtime.engines.local import tuning
from lsp2py_runtime.engines.local.compile.cardinalities import cardinality_tables
from lsp2py_runtime.engines.local.compile.network import Network
from lsp2py_runtime.engines.local.compile.owner_costs import owner_cost_tables
from lsp2py_runtime.engines.local.jit.records import Vector
from lsp2py_runtime.engines.local.state import NONE, Arm
from lsp2py_runtime.model.ops import Op

# The share of moves that another random move follows, which gets over narrow barriers.
_DOUBLED_SHARE = 0.03


class Neighbourhood(NamedTuple):
    # An entry in `kernels/moves`.
    entry: str
    prior: float
    is_continuous: bool = False
    # Whether it is a compound move already, which no other move or repair follows.
    is_compound: bool = False


def _labelled_units(network: Network) -> int:
    """The integers and one-hot groups that have more than two values, but not very many."""
    domains = network.shared["variables"].array[network.shared["integers"].array]
    widths = domains["high"].astype(float) - domains["low"]
    integers = ((widths > 1) & (widths < tuning.MOST_LABELS)).sum()
    return int(integers + (network.shared["groups"].array["size"] > 2).sum())


def _neighbourhoods(network: Network) -> Iterator[Neighbourhood]:
    """Each kind of decision gets a share that grows with the square root of its number."""
    integers, floats = (len(network.shared[kind]) ** 0.5 for kind in ("integers", "floats"))
    families = network.collections.families
    elements = sum(family.size for family in families) ** 0.5
    if integers:
        yield Neighbourhood("step.propose", 0.55 * integers)
    if integers > 1:
        yield Neighbourhood("pair.propose", 0.15 * integers)
        yield Neighbourhood("swap_values.propose", 0.3 * integers)
        if len(network.shared["integers"]) > tuning.LONGEST_BLOCK:
            yield Neighbourhood(
                "swap_blocks.propose", tuning.BLOCK_SWAP_PRIOR * integers, is_compound=True
            )
            yield Neighbourhood(
                "swap_blocks.propose_fill", tuning.BLOCK_FILL_PRIOR * integers, is_compound=True
            )
    labelled = _labelled_units(network)
    if 2 < labelled <= tuning.MOST_RELABELLED_UNITS:
        prior = tuning.VALUE_RELABELLING_PRIOR * integers
        yield Neighbourhood("relabel.propose", prior, is_compound=True)
    if labelled > 2 and len(network.constraints) > labelled:
        prior = tuning.KEMPE_CHAIN_PRIOR * integers
        yield Neighbourhood("relabel.propose_chain", prior, is_compound=True)
    if len(network.derived(cardinality_tables).starts):
        yield Neighbourhood(
            "shift_flag.propose", tuning.FLAG_SHIFT_PRIOR * integers, is_compound=True
        )
    if network.derived(owner_cost_tables).owner_count:
        yield Neighbourhood(
            "ejection_chain.propose", tuning.CHAIN_PRIOR * max(integers, elements), is_compound=True
        )
    if floats:
        yield Neighbourhood("step.propose_for_floats", 0.6 * floats, is_continuous=True)
    if floats > 1:
        yield Neighbourhood("pair.propose_for_floats", 0.4 * floats, is_continuous=True)
    if elements:
        yield Neighbourhood("relocate.propose", 0.45 * elements)
        yield Neighbourhood("swap_items.propose", 0.25 * elements)
    if any(family.members[0].op is Op.LIST for family in families):
        yield Neighbourhood("two_opt.propose", 0.3 * elements)
    rows = network.shared["families"].array
    if ((rows["peer_count"] > 1) & (rows["is_closed"] == 0)).any():
        yield Neighbourhood("transfer.propose", 0.5 * elements)
    if (peers := rows[(rows["peer_count"] > 2) & (rows["is_closed"] == 1)]).size:
        yield Neighbourhood(
            "across_peers.propose_relabelling",
            tuning.RELABELLING_PRIOR * elements,
            is_compound=True,
        )
        yield Neighbourhood(
            "across_peers.propose_chain", tuning.RELABELLING_PRIOR * elements, is_compound=True
        )
        if (peers["member_count"] == 1).any():
            yield Neighbourhood(
                "across_peers.propose_reordering",
                tuning.REORDERING_PRIOR * elements,
                is_compound=True,
            )


def make_arms(network: Network) -> Vector[Arm]:
    has_numbers = len(network.shared["integers"]) + len(network.shared["floats"]) > 0
    manners = [(1.0, False, 0), (_DOUBLED_SHARE, True, 0)]
    has_watched_elements = (network.shared["cells"].array["element"] != NONE).any()
    if (has_numbers or has_watched_elements) and network.first_target:
        repairs = tuning.MOST_REPAIRS
        manners += [(0.3, False, 1), (0.3, False, repairs), (_DOUBLED_SHARE, True, repairs)]
    rows = [
        {
            "neighbourhood": network.kernels.address(neighbourhood.entry),
            "is_continuous": neighbourhood.is_continuous,
            "prior": neighbourhood.prior * share,
            "is_doubled": is_doubled,
            "repairs": repairs,
        }
        for neighbourhood in _neighbourhoods(network)
        for share, is_doubled, repairs in (manners[:1] if neighbourhood.is_compound else manners)
    ]
    return Vector.of_rows(Arm, rows)
