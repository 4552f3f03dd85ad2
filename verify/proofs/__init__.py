"""Writing evidence for a verdict: our own proofs, and VIPR certificates.

It may import `verdicts`, the checker and refpk.
"""
