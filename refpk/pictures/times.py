"""A benchmark's times against the number of items, on logarithmic axes."""

from matplotlib.figure import Figure

_STYLES = ("o-", "s--", ".:")


def draw_times(ladders: dict[str, dict[str, list[tuple[int, float]]]]) -> Figure:
    """Give each ladder a colour, and each solver on it a style."""
    figure = Figure(figsize=(9, 5), layout="constrained")
    panel = figure.subplots()
    for colour, (ladder, solvers) in enumerate(ladders.items()):
        for style, (solver, points) in zip(_STYLES, solvers.items()):
            if points:
                panel.loglog(
                    *zip(*points), style, color=f"C{colour % 10}", label=f"{solver}: {ladder}"
                )
    panel.set(xlabel="items", ylabel="seconds")
    panel.grid(alpha=0.25, which="both")
    if panel.lines:
        figure.legend(loc="outside lower center", ncols=2, fontsize="small", frameon=False)
    return figure
