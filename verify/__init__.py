"""Judge answers to the parametric knapsack problem, and the programs that give them.

This package may import all of refpk but its command line. The names in `__all__` and
`strategies` are public, and so are `load`, `parse`, `check` and `outcome` in `checker`.
"""

from verify.account import Report, Unchecked
from verify.bench.report import BenchReport
from verify.bench.timing import time_port
from verify.campaign.fuzzing import fuzz
from verify.campaign.summary import FuzzReport
from verify.conformance.report import ConformReport
from verify.conformance.running import conform
from verify.conformance.vectors import VectorsReport, write_vectors
from verify.evidence.certification import (
    Certification,
    certify_with_evidence,
    cross_check,
    write_vipr,
)
from verify.evidence.solving import SolveReport, solve_with_evidence
from verify.evidence.stated import certify
from verify.evidence.whole_front import FoundFront, front_with_evidence
from verify.fronts.audit import certify_front
from verify.fronts.pareto_report import ParetoReport
from verify.fronts.report import FrontReport
from verify.ports.in_process import PortFailure, check_port
from verify.proofs.checking import ProofReport, check_proof
from verify.proofs.front_prover import write_front_proof
from verify.proofs.prover import write_proof
from verify.traces.comparison import TraceComparison, diff_trace
from verify.verdicts.verdict import Verdict, Witness

__all__ = [
    "BenchReport",
    "Certification",
    "ConformReport",
    "FoundFront",
    "FrontReport",
    "FuzzReport",
    "ParetoReport",
    "PortFailure",
    "ProofReport",
    "Report",
    "SolveReport",
    "TraceComparison",
    "Unchecked",
    "VectorsReport",
    "Verdict",
    "Witness",
    "certify",
    "certify_front",
    "certify_with_evidence",
    "check_port",
    "check_proof",
    "conform",
    "cross_check",
    "diff_trace",
    "front_with_evidence",
    "fuzz",
    "solve_with_evidence",
    "time_port",
    "write_front_proof",
    "write_proof",
    "write_vectors",
    "write_vipr",
]
