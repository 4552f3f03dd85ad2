"""Have a modelling tool write one knapsack in several ways: `python modellers.py TOOL FOLDER`.

The files in tests/cases/models/written were made so, and the tests need none of the tools.
"""

import subprocess
import sys
from pathlib import Path

NAMES, WEIGHTS, PROFITS, CAPACITY = "abcde", [12, 7, 20, 5, 11], [31, 17, 44, 9, 26], 30
WAYS = ("binary", "integer", "constant", "range", "idle", "unbounded")


def dot(numbers, variables):
    return sum(number * variable for number, variable in zip(numbers, variables))


def constant(way):
    return 100 if way == "constant" else 0


def with_pulp(way, stem):
    import pulp

    model = pulp.LpProblem("k", pulp.LpMaximize)
    kind, upper = "Binary" if way == "binary" else "Integer", None if way == "unbounded" else 1
    x = [pulp.LpVariable(name, 0, upper, kind) for name in NAMES]
    model += dot(PROFITS, x) + constant(way)
    model += dot(WEIGHTS, x) <= CAPACITY
    if way == "range":
        model += dot(WEIGHTS, x) >= 0
    if way == "idle":
        model += sum(x) <= 5
    model.writeLP(f"{stem}.lp")
    model.writeMPS(f"{stem}.mps")


def with_pyomo(way, stem):
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    domain = pyo.Binary if way == "binary" else pyo.Integers
    model.x = pyo.Var(list(NAMES), domain=domain, bounds=(0, None if way == "unbounded" else 1))
    x = list(model.x.values())
    model.gain = pyo.Objective(expr=dot(PROFITS, x) + constant(way), sense=pyo.maximize)
    model.room = pyo.Constraint(expr=(0 if way == "range" else None, dot(WEIGHTS, x), CAPACITY))
    if way == "idle":
        model.all = pyo.Constraint(expr=sum(x) <= 5)
    for suffix in ("lp", "mps"):
        model.write(f"{stem}.{suffix}", io_options={"symbolic_solver_labels": True})


def with_ortools(way, stem):
    from ortools.linear_solver import pywraplp

    model = pywraplp.Solver.CreateSolver("SCIP")
    x = [model.IntVar(0, model.infinity() if way == "unbounded" else 1, name) for name in NAMES]
    row = model.Constraint(0 if way == "range" else -model.infinity(), CAPACITY)
    for weight, variable in zip(WEIGHTS, x):
        row.SetCoefficient(variable, weight)
    if way == "idle":
        model.Add(sum(x) <= 5)
    model.Maximize(dot(PROFITS, x) + constant(way))
    Path(f"{stem}.lp").write_text(model.ExportModelAsLpFormat(False))
    Path(f"{stem}.mps").write_text(model.ExportModelAsMpsFormat(False, False))


def with_highspy(way, stem):
    import highspy

    model = highspy.Highs()
    model.silent()
    upper = highspy.kHighsInf if way == "unbounded" else 1
    x = [model.addIntegral(0, upper, name=name) for name in NAMES]
    model.addRow(0 if way == "range" else -highspy.kHighsInf, CAPACITY, 5, range(5), WEIGHTS)
    if way == "idle":
        model.addConstr(sum(x) <= 5)
    model.setObjective(dot(PROFITS, x) + constant(way), highspy.ObjSense.kMaximize)
    for suffix in ("lp", "mps"):
        model.writeModel(f"{stem}.{suffix}")


def with_mip(way, stem):
    import mip

    model = mip.Model(sense=mip.MAXIMIZE, solver_name=mip.CBC)
    upper = mip.INF if way == "unbounded" else 1
    x = [model.add_var(name, ub=upper, var_type=mip.INTEGER) for name in NAMES]
    model.objective = mip.maximize(dot(PROFITS, x) + constant(way))
    model += dot(WEIGHTS, x) <= CAPACITY
    if way == "range":
        model += dot(WEIGHTS, x) >= 0
    if way == "idle":
        model += sum(x) <= 5
    for suffix in ("lp", "mps"):
        model.write(f"{stem}.{suffix}")


def with_glpsol(way, stem):
    def total(numbers):
        return " + ".join(f"{number} * {name}" for number, name in zip(numbers, NAMES))

    kind = {"binary": "binary", "unbounded": "integer >= 0"}.get(way, "integer >= 0 <= 1")
    lines = [f"var {name} {kind};" for name in NAMES]
    lines.append(f"maximize gain: {total(PROFITS)} + {constant(way)};")
    lines.append(f"s.t. room: {'0 <= ' if way == 'range' else ''}{total(WEIGHTS)} <= {CAPACITY};")
    if way == "idle":
        lines.append(f"s.t. every: {total([1] * 5)} <= 5;")
    Path(f"{stem}.mod").write_text("\n".join([*lines, "end;", ""]))
    outputs = ["--wlp", f"{stem}.lp", "--wfreemps", f"{stem}.mps", "--wmps", f"{stem}.fixed.mps"]
    subprocess.run(["glpsol", "--check", "-m", f"{stem}.mod", *outputs], check=True)


if __name__ == "__main__":
    for way in WAYS:
        globals()[f"with_{sys.argv[1]}"](way, f"{sys.argv[2]}/{way}")
