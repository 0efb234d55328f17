"""The records that several specialists share."""

from __future__ import annotations

from lsp2py_runtime.engines.local.jit.records import Record


class AdaptiveTemperature(Record):
    """A temperature tuned to a target acceptance rate of uphill moves, which Python sets."""

    rate: float
    temperature: float
    # Since the temperature last changed.
    tried: int
    uphill: int
