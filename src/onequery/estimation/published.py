"""Costs that others have published, to stand beside ours. None of them was counted here."""

from dataclasses import dataclass

_GE19 = "Gidney and Ekerå, arXiv:1905.09749, Table 1"
_G25 = "Gidney, arXiv:2505.15917, table in the code release of May 2025"


@dataclass(frozen=True)
class Published:
    name: str
    bits: int
    qubits: int
    toffolis: float
    """For the whole factoring, over all `queries`."""
    queries: float
    source: str
    remark: str


PUBLISHED = (
    *(
        Published(
            "Beauregard 2003", n, 2 * n + 3, cost, 1, _GE19, "Toffolis + T/2, as costed there"
        )
        for n, cost in ((1024, 6.2e13), (2048, 6.0e14), (3072, 2.2e15))
    ),
    *(
        Published("Gidney-Ekerå 2019", n, qubits, cost, 1, _GE19, "qubits are 3n + 0.002 n lg n")
        for n, qubits, cost in ((1024, 3092, 0.4e9), (2048, 6189, 2.7e9), (3072, 9287, 9.9e9))
    ),
    *(
        Published("Gidney 2025", n, qubits, cost, queries, _G25, "qubits leave out adder carries")
        for n, qubits, cost, queries in (
            (1024, 742, 1.1e9, 9.4),
            (1536, 1074, 3.1e9, 9.3),
            (2048, 1399, 6.5e9, 9.2),
            (3072, 2043, 1.9e10, 9.2),
            (4096, 2692, 4.0e10, 9.2),
            (6144, 3978, 1.2e11, 9.1),
            (8192, 5261, 2.7e11, 9.1),
        )
    ),
)
