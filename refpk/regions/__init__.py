"""Several parameters: exact cells and corners, and the solver on top of `knapsack`.

Start at `envelope`. The terms corner and plane are explained in `refpk.model.box`. This folder may
import the model, `knapsack` and `compiled`.
"""
