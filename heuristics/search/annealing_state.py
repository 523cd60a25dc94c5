"""What an annealing kernel keeps between its calls."""


class AnnealingState:
    energy: float
    """Of the current point; infinite until it has been scored."""
    best_cost: float
    temperature: float
    climbs: int
    """The uphill moves since the temperature was set."""
    typical_time: float
    penalty: float
    """The least that breaking a hard window adds to the energy."""
