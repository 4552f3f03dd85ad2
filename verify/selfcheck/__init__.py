"""refpk's checks on itself: independent oracles, the paper's lemmas, and every method in turn.

It may import all of `verify` but `campaign`. The oracles share no solving code with refpk.
"""
