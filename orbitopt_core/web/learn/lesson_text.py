"""The words of the guided lesson. Numbers in braces come from the solver."""

from typing import NamedTuple


class Step(NamedTuple):
    title: str
    prose: str  # Markdown, with mathematics between dollar signs
    figure_title: str
    page: str = "the main page"  # where its examples open
    path: str = "/"


class Caption(NamedTuple):
    label: str  # on the button that picks the view
    text: str


STEPS = {
    "primer": Step(
        "Why the engine is on or off",
        r"""
A push is worth more at some places in an orbit than at others. The **primer vector** $p_v$ keeps
the account: it points where a push would help most, and its length says how much.

Burning also has a price, in propellant. The **switching function** $H_1$ is the gain less that
price:

$$
H_1 = u_{\max}\,\frac{\lVert p_v\rVert}{m} - \beta\,u_{\max}\,p_m - 1
$$

Here $u_{\max}$ is the thrust, $1/\beta$ the exhaust speed, and $p_m$ the worth of mass.
Gain and price both grow in proportion to the throttle, so half measures never pay. Where
$H_1 > 0$ the engine runs flat out along the primer; elsewhere it is off. This is Pontryagin's
maximum principle, and a path that obeys it is an **extremal**.
""",
        "The primer and the switching function of Case A",
    ),
    "smoothing": Step(
        "How the throttle sharpens",
        r"""
An on-or-off throttle, called **bang-bang**, is hard to search for. A small change to a guess can
add or remove a whole burn, and Newton's method loses its way.

So the solver starts with an easier problem, whose throttle is a smooth function of $H_1$:

$$
\rho = \tfrac12\Big(1 + \frac{H_1}{\sqrt{H_1^2 + \varepsilon^2}}\Big)
$$

It solves that, lowers $\varepsilon$, and starts again from the last answer. Once the burns stand
out, it drops the smoothing and locates each switch exactly.

Step through the values of $\varepsilon$; earlier ones stay behind in grey. The smooth curves are
scaffolding, and only the exact one is a solution.
""",
        "The throttle of Case A as ε falls",
    ),
    "folds": Step(
        "What a conjugate point is",
        r"""
Leave the North Pole along several meridians. The paths spread, then meet again at the South
Pole. Up to there each is a shortest route; carried beyond, none is.

Extremals do the same. Start a fan of them from one orbit, with slightly different primers, and
plot how far each one's orbit strays from the middle one's. Where the fan **folds** over itself is
a **conjugate point**. The determinant $\delta$ measures the volume that the fan fills, so it
changes sign there.

On a burn the fan folds smoothly, and $\delta$ passes through zero. At a switch the neighbours
change their throttle at slightly different moments, which can flip the fan at once: $\delta$
jumps across zero.

If the fan does not fold before arrival, and the other checks hold, the transfer is *locally*
optimal: no path close to it does better.
""",
        "A fan of neighbouring extremals",
    ),
    "beaten": Step(
        "An extremal that is beaten",
        r"""
Pontryagin's principle is like a zero derivative. It holds at the bottom of a valley, but also on
a mountain pass.

This plane change obeys it at every instant, yet its fan folds *before* arrival. So it is not
locally optimal, and a cheaper path must lie close by.

The solver builds that path. It cuts the extremal in two, nudges the orbit at the cut in the
direction that the fold reveals, and solves both halves again. The result leaves from the same
orbit, reaches the same target, and uses less propellant.

A solver that stops at the maximum principle would have called the first path optimal.
""",
        "The extremal and its cheaper neighbour",
    ),
    "reduction": Step(
        "Why the determinant must be reduced",
        r"""
The test comes from Z. Chen's paper *Optimality Conditions Applied to Free-Time Multi-Burn Optimal
Orbital Transfers*. It prints $\delta$ as a 7×7 determinant: six orbital coordinates and
the mass.

But the mass *is* the cost, since $m = m_0 - \beta\,u_{\max}\int\rho\,dt$. As a result, scaling

$$
w = \Big(p_r,\; p_v,\; p_m + \frac{1}{\beta\,u_{\max}}\Big)
$$

changes nothing about the transfer. One direction of the fan has no width, ever. The printed
determinant is exactly zero, and what a computer returns for it is round-off.

Leave out that direction and the mass, and a 6×6 determinant remains. It has a sign that
means something, and it is the $\delta$ behind every verdict here.
""",
        "The printed and the reduced test on Case A",
    ),
    "feedback": Step(
        "Why a conjugate point ends feedback",
        r"""
No real spacecraft stays on its plan. **Feedback** measures the error $\Delta x$, and steers onto
the neighbouring extremal that leads from there to the target.

Those neighbours make a fan too, drawn backwards from the arrival. Let $X$ say how their states
spread, and $P$ how their costates do. The costate, and with it the primer, must then change by

$$
\Delta p = P\,X^{-1}\,\Delta x
$$

The matrix $P\,X^{-1}$ is the **gain**. Where the fan folds, $X$ has no inverse: in one direction
the neighbours all pass through the same state, and none starts from beside it. Towards that point
a small error asks for an ever larger correction.

Before the fold the formula gives numbers again, but they lead to an extremal that is no minimum.
So one test settles two questions. With no conjugate point, the transfer is locally optimal, *and*
feedback can keep a spacecraft on the best path.
""",
        "The gains of feedback on a plane change",
        "the Guidance page",
        "/guidance",
    ),
}

FAN_ORBITS = (
    "Each neighbour's orbit at that time, with its difference from the grey one magnified "
    "{magnification} times. Drag the time through the conjugate point: the orbits close up, and "
    "open again with their colours swapped."
)

CAPTIONS = {
    "primer": Caption(
        "",
        "The engine burns exactly while the primer is above its break-even level: {burns} times, "
        "for {burning_h:.0f} of the {time_h:.0f} hours.",
    ),
    "smoothed": Caption(
        "ε = {epsilon:.2g}",
        "A smoothed problem with ε = {epsilon:.2g}: a stepping stone, not a solution.",
    ),
    "exact": Caption(
        "Exact", "With no smoothing left the throttle is 0 or 1, and switches {switches} times."
    ),
    "burn": Caption(
        "On a burn",
        "The neighbours meet at {conjugate_h:.2f} h, in mid-burn. This transfer arrives at "
        "{time_h:.2f} h, before the fold, so it is locally optimal.",
    ),
    "switch": Caption(
        "At a switch",
        "The fan flips at {conjugate_h:.2f} h, as the engine switches. This transfer arrives at "
        "{time_h:.2f} h, before the fold, so it is locally optimal.",
    ),
    "burn_close": Caption(
        "On a burn, close up",
        "The two sides of the fan slide through each other at {conjugate_h:.2f} h, and δ passes "
        "through zero.",
    ),
    "switch_close": Caption(
        "At a switch, close up",
        "The two sides of the fan change places in the moments between their switches, at "
        "{conjugate_h:.2f} h. δ jumps across zero without touching it.",
    ),
    "beaten": Caption(
        "",
        "The conjugate point comes at {conjugate_h:.2f} h, and arrival at {time_h:.2f} h. The "
        "neighbour saves {saving_g:.1f} g of {propellant_kg:.1f} kg: little, but a proof. ΔP and "
        "Δi show how its orbit's size and tilt differ on the way.",
    ),
    "determinants": Caption(
        "Both determinants",
        "As printed, δ changes sign {sign_changes} times, and none of them means anything. The "
        "reduced δ keeps its sign.",
    ),
    "singular": Caption(
        "Singular values",
        "At arrival, six singular values of the printed matrix lie between {sixth} and "
        "{largest}. The seventh is {seventh}: the direction with no width.",
    ),
    "unbounded": Caption(
        "With a conjugate point",
        "The gains grow without bound at {unbounded_h:.2f} h, which is conjugate to the arrival. "
        "They also rise at the very end, as on every transfer. "
        "The fan from the departure folds at another time, {conjugate_h:.2f} h: if either fan "
        "folds, so does the other.",
    ),
    "unbounded_close": Caption(
        "Close up",
        "One gain, with its sign. It goes to infinity at {unbounded_h:.2f} h, and comes back from "
        "the other side.",
    ),
    "bounded": Caption(
        "With none",
        "A locally optimal transfer between the same orbits. Its gains rise only at the very end, "
        "when little time is left to correct an error.",
    ),
}
