"""What is to be drawn of a front: its points against the true ones, or a map of their cells."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import refpk
from refpk.errors import InputError, LimitError
from refpk.keywords import keyword
from refpk.model.box import Box
from refpk.model.instance import Instance
from refpk.model.numbers import Line, tolerance
from refpk.pictures.captions import Captions
from refpk.pictures.maps import map_of_front
from verify.fronts.audit import certify_front, front_range
from verify.fronts.pareto_report import ParetoReport
from verify.fronts.report import Audit

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def judged_front(
    instance: Instance, points: Any, captions: Captions, **options: Any
) -> tuple["Figure", Audit | None]:
    """Audit the points, if there are any, and draw them. `options` are those of `certify_front`."""
    from refpk.pictures.regions import free_axes
    from refpk.pictures.scatter import Scatter, draw_scatter

    kernel, box = options["kernel"], front_range(options["lo"], options["hi"], instance.parameters)
    if options["pareto"]:
        _require_drawable(instance, options["lo"], options["hi"])
    elif isinstance(box, Box):
        free_axes(box)
    else:
        raise InputError(f"a front of two objectives is drawn with {keyword('pareto', True)}.")
    if points is None:
        eps = tolerance(options["eps"])
        title = f"{captions.title}: the Pareto front"
        return draw_scatter(
            Scatter(title, captions, _front(instance, eps, kernel), eps, None)
        ), None

    report = certify_front(instance, points, **options)
    if report.limit and not report.is_compared:
        raise LimitError(report.limit)
    if not report.values:
        raise InputError("there is no point to draw.")
    if not isinstance(report, ParetoReport):
        assert isinstance(box, Box)
        return map_of_front(instance, report, box, captions, kernel), report
    true, eps = report.true_points, Fraction(0)
    if true is None:
        true, eps = _front(instance, report.eps, kernel), report.eps
    title = captions.judged(report.verdict, report.eps)
    return draw_scatter(Scatter(title, captions, true, eps, report)), report


def _require_drawable(instance: Instance, lo: object, hi: object) -> None:
    if instance.parameters > 2:
        cause = f"a picture shows two or three objectives, but there are {1 + instance.parameters}"
        raise InputError(f"{cause}; pick some, as in {keyword('objectives', (1, 2, 3))}.")
    if lo is not None or hi is not None:
        ends = f"{keyword('lo')} and {keyword('hi')}"
        raise InputError(f"the whole front has no range of λ; leave out {ends}.")


def _front(instance: Instance, eps: Fraction, kernel: bool) -> list[Line]:
    return [point.values for point in refpk.pareto_front(instance, eps, kernel=kernel)]
