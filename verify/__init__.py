"""Judge answers to the parametric knapsack problem, and the programs that give them."""

from verify.ports.in_process import PortFailure, check_port
from verify.proofs.prover import write_proof
from verify.verdicts.certifier import certify
from verify.verdicts.verdict import Verdict, Witness

__all__ = ["PortFailure", "Verdict", "Witness", "certify", "check_port", "write_proof"]
