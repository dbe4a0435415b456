"""The Hamiltonian, written once. `generate` derives the kernels from it.

Units make μ = 1. The independent variable is the swept angle τ, with dτ/dt = ‖r × v‖/r², and
the cost is Δv, which orders transfers as the paper's ∫ρ dt does. With S = ‖primer‖ + p_Δv,

    K = p_L + dt/dτ · (p_t + a·Φ(S) + primer·g_J2),    a = thrust·exp(β·Δv),

and K = 0. A control law is a choice of Φ, whose slope is the throttle: 0 on a coast, S on a burn.
"""

import sympy as sp

STATE = sp.symbols("p ex ey hx hy longitude time dv", real=True)
COSTATE = sp.symbols("p_p p_ex p_ey p_hx p_hy p_l p_time p_dv", real=True)
PARAMETERS = sp.symbols("thrust beta epsilon oblateness pole_x pole_y pole_z", real=True)

p, ex, ey, hx, hy, longitude, _, dv = STATE
p_p, p_ex, p_ey, p_hx, p_hy, p_l, p_time, p_dv = COSTATE
thrust, beta, epsilon, oblateness, pole_x, pole_y, pole_z = PARAMETERS

# Named intermediate results, in order. Differentiating through them keeps the kernels short.
STEPS: dict[sp.Symbol, sp.Expr] = {}


def _step(name: str, expression: sp.Expr) -> sp.Symbol:
    symbol = sp.Symbol(name, real=True)
    STEPS[symbol] = expression
    return symbol


cos_l = _step("cos_l", sp.cos(longitude))
sin_l = _step("sin_l", sp.sin(longitude))
root_p = _step("root_p", sp.sqrt(p))
w = _step("w", 1 + ex * cos_l + ey * sin_l)
over_w = _step("over_w", 1 / w)
lever = _step("lever", root_p * over_w)
time_rate = _step("time_rate", root_p * lever**2)
height = _step("height", hx * sin_l - hy * cos_l)
half_s2 = _step("half_s2", (1 + hx**2 + hy**2) / 2)

# Gauss's equations, transposed: the primer vector in the radial, transverse, normal frame.
e_along = _step("e_along", p_ex * cos_l + p_ey * sin_l)
e_across = _step("e_across", p_ex * sin_l - p_ey * cos_l)
in_plane = _step("in_plane", 2 * p * p_p + (w + 1) * e_along + ex * p_ex + ey * p_ey)
spin = _step("spin", p_l - ey * p_ex + ex * p_ey)
h_along = _step("h_along", p_hx * cos_l + p_hy * sin_l)
out_of_plane = _step("out_of_plane", height * spin + half_s2 * h_along)
PRIMER = (
    _step("radial", root_p * e_across),
    _step("transverse", lever * in_plane),
    _step("normal", lever * out_of_plane),
)

# The ε term rounds the norm's kink at a zero primer; it vanishes with the smoothing.
primer_squared = _step("primer_squared", sum(part**2 for part in PRIMER) + (epsilon / 20) ** 2)
primer_norm = _step("primer_norm", sp.sqrt(primer_squared))
SWITCHING = _step("switching", primer_norm + p_dv)
mass_ratio = _step("mass_ratio", sp.exp(beta * dv))
ability = _step("ability", time_rate * thrust * mass_ratio)

# The smoothed Φ is a soft ramp, mirrored about S = -1 (a zero primer) so that it idles at no
# thrust: a strong engine wastes none, and for a small primer the law is that of least energy.
# Its width falls as 1/a. Otherwise it would pay to climb far out, just to have more time.
width = _step("width", epsilon * (1 - ex**2 - ey**2) / p)
ramp = _step("ramp", sp.sqrt(SWITCHING**2 + width**2))
mirror = _step("mirror", sp.sqrt((SWITCHING + 2) ** 2 + width**2))
idle = _step("idle", sp.sqrt(1 + width**2))

# The body's pole in the equinoctial frame (f, g, normal), then in the local one.
over_s2 = _step("over_s2", 1 / half_s2)
pole_n = _step("pole_n", (pole_x * hy - pole_y * hx + pole_z) * over_s2 - pole_z)
pole_f = _step("pole_f", pole_x - hy * (pole_n + pole_z))
pole_g = _step("pole_g", pole_y + hx * (pole_n + pole_z))
pole_r = _step("pole_r", pole_f * cos_l + pole_g * sin_l)
pole_t = _step("pole_t", pole_g * cos_l - pole_f * sin_l)
over_r = _step("over_r", w / p)
bulge = _step(
    "bulge",
    PRIMER[0] * (1 - 3 * pole_r**2) / 2 + pole_r * (PRIMER[1] * pole_t + PRIMER[2] * pole_n),
)

# K is the sum of these terms. The kernels skip a term that is zero.
TERMS = {
    "drift": p_l + p_time * time_rate,
    "burn": ability * SWITCHING,
    "smooth_burn": ability * ((ramp + mirror) / 2 - idle),
    "oblateness": -3 * oblateness * time_rate * over_r**4 * bulge,
}
