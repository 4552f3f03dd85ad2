"""Judge answers to the parametric knapsack problem, and the programs that give them.

This package may import all of refpk but its command line. The names in `__all__`, `strategies`
and `checker` are public.
"""

from verify.ports.in_process import PortFailure, check_port
from verify.proofs.prover import write_proof
from verify.traces.comparison import TraceComparison, diff_trace
from verify.verdicts.certifier import certify
from verify.verdicts.verdict import Verdict, Witness

__all__ = [
    "PortFailure",
    "TraceComparison",
    "Verdict",
    "Witness",
    "certify",
    "check_port",
    "diff_trace",
    "write_proof",
]
