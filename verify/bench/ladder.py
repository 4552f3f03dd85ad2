"""Run a ladder of sizes: time each case, certify each answer, and compare."""

import hashlib
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from operator import attrgetter
from statistics import median

import refpk
from refpk.compiled import loading
from refpk.errors import LimitError
from refpk.families import generate
from refpk.limits import announce
from refpk.methods import solve
from refpk.model.instance import Instance
from verify.bench.results import SHORTEST, Saved, SizeResult, Step
from verify.cases.fitting import clamped, draft_of
from verify.ports import wire
from verify.ports.clocks import Timing
from verify.ports.options import PortOptions
from verify.ports.outcome import Outcome
from verify.ports.port import Port

_SECONDS_A_CASE, _MOST_RUNS = 0.4, 25
_CONFIRMATIONS = 2


@dataclass(frozen=True)
class Bench:
    options: PortOptions
    seed: int
    tolerance: float
    against: tuple[str, ...] = ()
    baseline: dict[Step, Saved] = field(default_factory=dict)
    saving: bool = False

    def run(self, steps: Sequence[Step]) -> Iterator[SizeResult]:
        """Yield a result for each step, but end a ladder where the port is wrong or too slow."""
        if max(step.size for step in steps) >= (100 if self.options.domain.pareto else 500):
            loading.load_if_built()  # So that our own time is that of a warm run.
        last: dict[tuple[str, Fraction], SizeResult] = {}
        for done, step in enumerate(steps):
            if (below := last.get(step.ladder)) and not self._goes_on(below, step):
                continue
            announce(f"{step}: case {done + 1} of {len(steps)}")
            last[step.ladder] = result = self._result(step)
            yield result

    def _goes_on(self, below: SizeResult, step: Step) -> bool:
        if below.seconds is None:
            return below.outcome.status == "skipped"
        # Even linear growth would pass the timeout, and no saved time says that it should not.
        return (
            step in self.baseline
            or below.seconds * step.size <= self.options.timeout * below.step.size
        )

    def _result(self, step: Step) -> SizeResult:
        options = replace(self.options, eps=step.eps)
        drawn = generate(step.family, step.size, self.seed, parameters=options.domain.parameters)
        instance = clamped(options.domain, draft_of(drawn))
        request = wire.request(0, instance, replace(options, wire="text", once=None))
        task = "pareto" if options.domain.pareto else str(options.domain.span)
        digest = hashlib.sha256(request + task.encode()).hexdigest()[:16]
        saved = self.baseline.get(step)
        saved = saved if saved and saved.digest == digest else None
        fewest = 3 if self.against or self.baseline or self.saving else 1
        result = self._measured(step, digest, instance, options, saved, fewest)
        # A measurement may be the machine's doing, so a suspicious one only leads to longer ones
        # on new processes, and each of those must find the port slower.
        suspicious = self._exceeds(result, self.tolerance**0.5)
        for _ in range(_CONFIRMATIONS):
            if suspicious:
                result = self._measured(step, digest, instance, options, saved, 2 * fewest + 1)
                suspicious = result.slower = self._exceeds(result, self.tolerance)
        if result.seconds is not None:
            result.own = _own_seconds(instance, options)
        return result

    def _measured(
        self,
        step: Step,
        digest: str,
        instance: Instance,
        options: PortOptions,
        saved: Saved | None,
        fewest: int,
    ) -> SizeResult:
        with ExitStack() as stack:
            commands = [options.command, *([self.against] if self.against else [])]
            ports = (Port(replace(options, command=command), timed=True) for command in commands)
            samples = [_Sample(stack.enter_context(closing(port))) for port in ports]
            yardsticks, began = [_yardstick()], time.monotonic()
            for run in range(min(_MOST_RUNS, max(fewest, step.size))):
                case = _rotated(instance, run)
                for sample in reversed(samples) if run % 2 else samples:  # They take turns first.
                    sample.take(case)
                yardsticks.append(_yardstick())
                if not samples[0].usable or (
                    run + 1 >= fewest and time.monotonic() - began > _SECONDS_A_CASE
                ):
                    break
        own, *others = samples
        result = SizeResult(step, digest, own.outcome, own.seconds, own.cpu, median(yardsticks))
        if others:
            result.other, result.other_outcome = others[0].seconds, others[0].outcome
        elif saved:  # A machine that is slower now excuses the part of the time that was computing.
            slower_by = max(0, result.yardstick / saved.yardstick - 1)
            result.other = saved.seconds + saved.cpu * slower_by
        return result

    def _exceeds(self, result: SizeResult, factor: float) -> bool:
        if result.other is None or (result.seconds is None and result.outcome.status != "slow"):
            return False
        seconds = self.options.timeout if result.seconds is None else result.seconds
        return seconds > max(factor * result.other, result.other + SHORTEST)


def _rotated(instance: Instance, run: int) -> Instance:
    """Start at another item in each run, or a port that remembers answers would seem instant."""
    start = run % len(instance.items)
    return Instance(instance.capacity, instance.items[start:] + instance.items[:start])


class _Sample:
    """One command's times on one case."""

    def __init__(self, port: Port) -> None:
        self._port, self._timings, self._starts = port, list[Timing](), list[Timing]()
        self.outcome = Outcome("passed")
        if (first := port.warm_up()) and first.status == "failed":
            self.outcome = first._replace(reason=f"On a case of one item: {first.reason}")

    @property
    def usable(self) -> bool:
        return self.outcome.status in ("passed", "undecided")

    def take(self, instance: Instance) -> None:
        port = self._port
        if not self.usable:
            return
        if port.options.once:  # It starts anew for each case, which is not to count.
            port.judge(port.options.domain.simplest)
            self._starts.append(port.transport.timing)
        outcome = port.judge(instance, within=port.options.timeout)
        if self.outcome.status == "passed" or outcome.status != "passed":
            self.outcome = outcome
        self._timings.append(port.transport.timing)

    def _net(self, part: Callable[[Timing], float]) -> float:
        start = median(map(part, self._starts)) if self._starts else 0
        return max(median(map(part, self._timings)) - start, 1e-6)

    @property
    def seconds(self) -> float | None:
        return self._net(attrgetter("seconds")) if self.usable else None

    @property
    def cpu(self) -> float:
        return min(self._net(attrgetter("cpu")), self.seconds) if self.seconds else 0


def _yardstick() -> float:
    began = time.thread_time()
    sum(k * k % 7 for k in range(50_000))
    return max(time.thread_time() - began, 1e-6)


def _own_seconds(instance: Instance, options: PortOptions) -> float | None:
    """Time refpk's default method on the case; a short run is repeated."""
    (lo, hi), times = options.domain.span, list[float]()
    with suppress(LimitError):
        while len(times) < 3 and sum(times) < _SECONDS_A_CASE:
            began = time.perf_counter()
            if options.domain.pareto:
                refpk.pareto_front(instance, options.eps, time_limit=options.timeout)
            else:
                solve(instance, options.eps, lo=lo, hi=hi, time_limit=options.timeout)
            times.append(time.perf_counter() - began)
    return min(times, default=None)
