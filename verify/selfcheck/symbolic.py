"""The paper's algebra, checked with sympy."""

from typing import Any, NamedTuple

from verify.selfcheck.lemmas import Lemma


class Identity(NamedTuple):
    statement: str
    left: Any
    right: Any


def identities() -> list[Identity]:
    """Return the equations. An inequality is an equation with a term that is plainly ≥ 0."""
    import sympy

    a, b, alpha, beta, lam, next_alpha = sympy.symbols("a b alpha beta lambda alpha_next")
    delta, eps, optimum, spare = sympy.symbols("delta epsilon p spare", positive=True)
    phi = alpha + lam * beta
    (continuous,) = sympy.solve(next_alpha + lam * (beta + delta) - phi, next_alpha)
    lower = optimum - spare  # φ ≤ p*
    return [
        Identity(
            "§3.2: dfᵢ/dλ = (bᵢα − aᵢβ)/φ²",
            sympy.diff((a + lam * b) / phi, lam),
            (b * alpha - a * beta) / phi**2,
        ),
        Identity("§3.3: the dual slope at λⱼ is −λⱼ", (continuous - alpha) / delta, -lam),
        Identity(
            "§4: (1−ε)(p* − εφ) = (1−ε)²p* + (1−ε)ε(p* − φ)",
            (1 - eps) * (optimum - eps * lower),
            (1 - eps) ** 2 * optimum + (1 - eps) * eps * spare,
        ),
        Identity(
            "§4: (1−ε)²p* = (1−2ε)p* + ε²p*",
            (1 - eps) ** 2 * optimum,
            (1 - 2 * eps) * optimum + eps**2 * optimum,
        ),
        Identity("§4: (1−ε/2)² = 1−ε + ε²/4", (1 - eps / 2) ** 2, 1 - eps + eps**2 / 4),
    ]


def check_identity(identity: Identity) -> Lemma:
    """Measure the difference of the two sides, as a rational function in lowest terms."""
    import sympy

    difference = sympy.cancel(identity.left - identity.right)
    return Lemma(identity.statement, str(difference), "= 0", difference == 0)
