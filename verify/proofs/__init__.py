"""Writing evidence for a verdict: our own proofs, and VIPR certificates.

Start at `prover` for answers, and at `front_prover` for fronts. This folder may import `verdicts`,
the checker and refpk.
"""
