"""Made from hamiltonian.py by orbitopt_core.dynamics.symbolic.generate. Do not edit."""
# fmt: off
# ruff: noqa

import math

import numpy as np

from orbitopt_core.dynamics.kernels.addresses import array_at, look_up, shared_on_demand
from orbitopt_core.dynamics.kernels.compiling import inner, pasted
from orbitopt_core.dynamics.kernels.vectors import lane, load, store
from orbitopt_core.dynamics.layout import Array, Shared

# Dormand and Prince's 8(5,3) pair, from SciPy; the last row gives the step itself.
STAGE_WEIGHTS = np.array([
    [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [0.05260015195876773, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [0.0197250569845379, 0.0591751709536137, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [0.02958758547680685, 0.0, 0.08876275643042054, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [0.2413651341592667, 0.0, -0.8845494793282861, 0.924834003261792, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [0.037037037037037035, 0.0, 0.0, 0.17082860872947386, 0.12546768756682242, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [0.037109375, 0.0, 0.0, 0.17025221101954405, 0.06021653898045596, -0.017578125, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    [0.03709200011850479, 0.0, 0.0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402, 0.008273789163814023, 0.0, 0.0, 0.0, 0.0, 0.0],
    [0.6241109587160757, 0.0, 0.0, -3.3608926294469414, -0.868219346841726, 27.59209969944671, 20.154067550477894, -43.48988418106996, 0.0, 0.0, 0.0, 0.0],
    [0.47766253643826434, 0.0, 0.0, -2.4881146199716677, -0.590290826836843, 21.230051448181193, 15.279233632882423, -33.28821096898486, -0.020331201708508627, 0.0, 0.0, 0.0],
    [-0.9371424300859873, 0.0, 0.0, 5.186372428844064, 1.0914373489967295, -8.149787010746927, -18.52006565999696, 22.739487099350505, 2.4936055526796523, -3.0467644718982196, 0.0, 0.0],
    [2.273310147516538, 0.0, 0.0, -10.53449546673725, -2.0008720582248625, -17.9589318631188, 27.94888452941996, -2.8589982771350235, -8.87285693353063, 12.360567175794303, 0.6433927460157636, 0.0],
    [0.054293734116568765, 0.0, 0.0, 0.0, 0.0, 4.450312892752409, 1.8915178993145003, -5.801203960010585, 0.3111643669578199, -0.1521609496625161, 0.20136540080403034, 0.04471061572777259],
])
# After the first stage, a row's weights are zero up to this one. Errors go as the last.
SECOND_STAGES = np.array([1, 1, 1, 2, 2, 3, 3, 3, 3, 3, 3, 3, 5])
ERROR_WEIGHTS = np.array([
    [0.01312004499419488, 0.0, 0.0, 0.0, 0.0, -1.2251564463762044, -0.4957589496572502, 1.6643771824549864, -0.35032884874997366, 0.3341791187130175, 0.08192320648511571, -0.022355307863886294, 0.0],
    [-0.18980075407240762, 0.0, 0.0, 0.0, 0.0, 4.450312892752409, 1.8915178993145003, -5.801203960010585, -0.4226823213237919, -0.1521609496625161, 0.20136540080403034, 0.02265179219836082, 0.0],
])


@inner
def add_coast(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's coast term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    longitude = z[5]
    p_l = z[13]
    p_time = z[14]
    cos_l = shared[0]
    sin_l = shared[1]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    by_time_rate = p_time*weight
    by_lever_arm = 2*by_time_rate*lever_arm*root_p
    by_over_w = by_lever_arm*root_p
    by_w = -by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_time_rate*lever_arm**2
    by_sin_l = by_w*ey
    by_cos_l = by_w*ex
    rates[5] += weight
    rates[6] += time_rate*weight
    rates[8] += -1/2*by_root_p/root_p
    rates[9] += -by_w*cos_l
    rates[10] += -by_w*sin_l
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_longitude = load(z, 56)
        d_p_time = load(z, 128)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever_arm = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever_arm*root_p)*d_lever_arm + (lever_arm**2)*d_root_p
        d_by_time_rate = (weight)*d_p_time
        d_by_lever_arm = (2*lever_arm*root_p)*d_by_time_rate + (2*by_time_rate*root_p)*d_lever_arm + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (-over_w**2)*d_by_over_w + (-2*by_over_w*over_w)*d_over_w
        d_by_root_p = (over_w)*d_by_lever_arm + (lever_arm**2)*d_by_time_rate + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (ey)*d_by_w + (by_w)*d_ey
        d_by_cos_l = (ex)*d_by_w + (by_w)*d_ex
        store(rates, 64, load(rates, 64) + (weight)*d_time_rate)
        store(rates, 80, load(rates, 80) + (-(1/2)/root_p)*d_by_root_p + ((1/2)*by_root_p/root_p**2)*d_root_p)
        store(rates, 88, load(rates, 88) + (-cos_l)*d_by_w + (-by_w)*d_cos_l)
        store(rates, 96, load(rates, 96) + (-sin_l)*d_by_w + (-by_w)*d_sin_l)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
    return float(weight*(p_l + p_time*time_rate))


@inner
def add_burn(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's burn term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    dv = z[7]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_time = z[14]
    p_dv = z[15]
    thrust = parameters[0]
    beta = parameters[1]
    epsilon = parameters[2]
    cos_l = shared[0]
    sin_l = shared[1]
    mass_ratio = shared[4]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    ability = mass_ratio*thrust*time_rate
    by_ability = switching*weight
    by_mass_ratio = by_ability*thrust*time_rate
    by_switching = ability*weight
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = 2*by_primer_squared*normal
    by_transverse = 2*by_primer_squared*transverse
    by_radial = 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust + p_time*weight
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin + weight
    rates[6] += time_rate*weight
    rates[7] += by_switching
    rates[8] += -2*by_in_plane*p_p - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l
    rates[11] += -by_half_s2*hx - by_height*sin_l
    rates[12] += -by_half_s2*hy + by_height*cos_l
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[15] += -beta*by_mass_ratio*mass_ratio
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_hx = load(z, 40)
        d_hy = load(z, 48)
        d_longitude = load(z, 56)
        d_dv = load(z, 72)
        d_p_p = load(z, 80)
        d_p_ex = load(z, 88)
        d_p_ey = load(z, 96)
        d_p_hx = load(z, 104)
        d_p_hy = load(z, 112)
        d_p_l = load(z, 120)
        d_p_time = load(z, 128)
        d_p_dv = load(z, 136)
        d_thrust = load(parameters, 47)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever_arm = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever_arm*root_p)*d_lever_arm + (lever_arm**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever_arm)*d_in_plane + (in_plane)*d_lever_arm
        d_normal = (out_of_plane)*d_lever_arm + (lever_arm)*d_out_of_plane
        d_primer_squared = (2*normal)*d_normal + (2*radial)*d_radial + (2*transverse)*d_transverse
        d_primer_norm = ((1/2)/primer_norm)*d_primer_squared
        d_switching = d_p_dv + d_primer_norm
        d_mass_ratio = (beta*mass_ratio)*d_dv
        d_ability = (thrust*time_rate)*d_mass_ratio + (mass_ratio*time_rate)*d_thrust + (mass_ratio*thrust)*d_time_rate
        d_by_ability = (weight)*d_switching
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability + (by_ability*time_rate)*d_thrust + (by_ability*thrust)*d_time_rate
        d_by_switching = (weight)*d_ability
        d_by_primer_norm = d_by_switching
        d_by_primer_squared = ((1/2)/primer_norm)*d_by_primer_norm + (-1/2*by_primer_norm/primer_norm**2)*d_primer_norm
        d_by_normal = (2*normal)*d_by_primer_squared + (2*by_primer_squared)*d_normal
        d_by_transverse = (2*transverse)*d_by_primer_squared + (2*by_primer_squared)*d_transverse
        d_by_radial = (2*radial)*d_by_primer_squared + (2*by_primer_squared)*d_radial
        d_by_out_of_plane = (lever_arm)*d_by_normal + (by_normal)*d_lever_arm
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever_arm)*d_by_transverse + (by_transverse)*d_lever_arm
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (by_out_of_plane)*d_h_along
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (weight)*d_p_time + (by_ability*mass_ratio)*d_thrust
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 64, load(rates, 64) + (weight)*d_time_rate)
        store(rates, 72, load(rates, 72) + d_by_switching)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (-(1/2)/root_p)*d_by_root_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (-by_w)*d_cos_l + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-by_half_s2)*d_hx + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (by_height)*d_cos_l + (-by_half_s2)*d_hy)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(weight*(ability*switching + p_l + p_time*time_rate))


@inner
def add_smooth(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's smooth term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    dv = z[7]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_time = z[14]
    p_dv = z[15]
    thrust = parameters[0]
    beta = parameters[1]
    epsilon = parameters[2]
    narrows = parameters[3]
    cos_l = shared[0]
    sin_l = shared[1]
    mass_ratio = shared[4]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    ability = mass_ratio*thrust*time_rate
    width = epsilon*(narrows*(-1 + (-ex**2 - ey**2 + 1)/p) + 1)
    ramp = math.sqrt(switching**2 + width**2)
    mirror = math.sqrt(width**2 + (switching + 2)**2)
    idle = math.sqrt(width**2 + 1)
    by_idle = -ability*weight
    by_mirror = (1/2)*ability*weight
    by_ramp = (1/2)*ability*weight
    by_width = by_idle*width/idle + by_mirror*width/mirror + by_ramp*width/ramp
    by_ability = weight*(-idle + (1/2)*mirror + (1/2)*ramp)
    by_mass_ratio = by_ability*thrust*time_rate
    by_switching = by_mirror*(switching + 2)/mirror + by_ramp*switching/ramp
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = 2*by_primer_squared*normal
    by_transverse = 2*by_primer_squared*transverse
    by_radial = 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust + p_time*weight
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin + weight
    rates[6] += time_rate*weight
    rates[7] += by_switching
    rates[8] += -2*by_in_plane*p_p - 1/2*by_root_p/root_p + by_width*epsilon*narrows*(-ex**2 - ey**2 + 1)/p**2
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l + 2*by_width*epsilon*ex*narrows/p
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l + 2*by_width*epsilon*ey*narrows/p
    rates[11] += -by_half_s2*hx - by_height*sin_l
    rates[12] += -by_half_s2*hy + by_height*cos_l
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[15] += -beta*by_mass_ratio*mass_ratio
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_hx = load(z, 40)
        d_hy = load(z, 48)
        d_longitude = load(z, 56)
        d_dv = load(z, 72)
        d_p_p = load(z, 80)
        d_p_ex = load(z, 88)
        d_p_ey = load(z, 96)
        d_p_hx = load(z, 104)
        d_p_hy = load(z, 112)
        d_p_l = load(z, 120)
        d_p_time = load(z, 128)
        d_p_dv = load(z, 136)
        d_thrust = load(parameters, 47)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever_arm = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever_arm*root_p)*d_lever_arm + (lever_arm**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever_arm)*d_in_plane + (in_plane)*d_lever_arm
        d_normal = (out_of_plane)*d_lever_arm + (lever_arm)*d_out_of_plane
        d_primer_squared = (2*normal)*d_normal + (2*radial)*d_radial + (2*transverse)*d_transverse
        d_primer_norm = ((1/2)/primer_norm)*d_primer_squared
        d_switching = d_p_dv + d_primer_norm
        d_mass_ratio = (beta*mass_ratio)*d_dv
        d_ability = (thrust*time_rate)*d_mass_ratio + (mass_ratio*time_rate)*d_thrust + (mass_ratio*thrust)*d_time_rate
        d_width = (-2*epsilon*ex*narrows/p)*d_ex + (-2*epsilon*ey*narrows/p)*d_ey + (-epsilon*narrows*(-ex**2 - ey**2 + 1)/p**2)*d_p
        d_ramp = (switching/ramp)*d_switching + (width/ramp)*d_width
        d_mirror = ((switching + 2)/mirror)*d_switching + (width/mirror)*d_width
        d_idle = (width/idle)*d_width
        d_by_idle = (-weight)*d_ability
        d_by_mirror = ((1/2)*weight)*d_ability
        d_by_ramp = ((1/2)*weight)*d_ability
        d_by_width = (width/idle)*d_by_idle + (width/mirror)*d_by_mirror + (width/ramp)*d_by_ramp + (-by_idle*width/idle**2)*d_idle + (-by_mirror*width/mirror**2)*d_mirror + (-by_ramp*width/ramp**2)*d_ramp + (by_idle/idle + by_mirror/mirror + by_ramp/ramp)*d_width
        d_by_ability = (-weight)*d_idle + ((1/2)*weight)*d_mirror + ((1/2)*weight)*d_ramp
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability + (by_ability*time_rate)*d_thrust + (by_ability*thrust)*d_time_rate
        d_by_switching = ((switching + 2)/mirror)*d_by_mirror + (switching/ramp)*d_by_ramp + (-by_mirror*(switching + 2)/mirror**2)*d_mirror + (-by_ramp*switching/ramp**2)*d_ramp + (by_mirror/mirror + by_ramp/ramp)*d_switching
        d_by_primer_norm = d_by_switching
        d_by_primer_squared = ((1/2)/primer_norm)*d_by_primer_norm + (-1/2*by_primer_norm/primer_norm**2)*d_primer_norm
        d_by_normal = (2*normal)*d_by_primer_squared + (2*by_primer_squared)*d_normal
        d_by_transverse = (2*transverse)*d_by_primer_squared + (2*by_primer_squared)*d_transverse
        d_by_radial = (2*radial)*d_by_primer_squared + (2*by_primer_squared)*d_radial
        d_by_out_of_plane = (lever_arm)*d_by_normal + (by_normal)*d_lever_arm
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever_arm)*d_by_transverse + (by_transverse)*d_lever_arm
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (by_out_of_plane)*d_h_along
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (weight)*d_p_time + (by_ability*mass_ratio)*d_thrust
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 64, load(rates, 64) + (weight)*d_time_rate)
        store(rates, 72, load(rates, 72) + d_by_switching)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (-(1/2)/root_p)*d_by_root_p + (epsilon*narrows*(-ex**2 - ey**2 + 1)/p**2)*d_by_width + (-2*by_width*epsilon*ex*narrows/p**2)*d_ex + (-2*by_width*epsilon*ey*narrows/p**2)*d_ey + (-2*by_width*epsilon*narrows*(-ex**2 - ey**2 + 1)/p**3)*d_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (2*epsilon*ex*narrows/p)*d_by_width + (-by_w)*d_cos_l + (2*by_width*epsilon*narrows/p)*d_ex + (-2*by_width*epsilon*ex*narrows/p**2)*d_p + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (2*epsilon*ey*narrows/p)*d_by_width + (2*by_width*epsilon*narrows/p)*d_ey + (-2*by_width*epsilon*ey*narrows/p**2)*d_p + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-by_half_s2)*d_hx + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (by_height)*d_cos_l + (-by_half_s2)*d_hy)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(weight*(ability*(-idle + (1/2)*mirror + (1/2)*ramp) + p_l + p_time*time_rate))


@inner
def add_coast_with_oblateness(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's coast_with_oblateness term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_time = z[14]
    oblateness_strength = parameters[6]
    oblateness_pole_x = parameters[7]
    oblateness_pole_y = parameters[8]
    oblateness_pole_z = parameters[9]
    cos_l = shared[0]
    sin_l = shared[1]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    over_s2 = 1/half_s2
    over_r = w/p
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    pole_n = -oblateness_pole_z + over_s2*(-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)
    pole_f = -hy*(oblateness_pole_z + pole_n) + oblateness_pole_x
    pole_g = hx*(oblateness_pole_z + pole_n) + oblateness_pole_y
    pole_r = cos_l*pole_f + pole_g*sin_l
    pole_t = cos_l*pole_g - pole_f*sin_l
    bulge = pole_r*(normal*pole_n + pole_t*transverse) + (1/2)*radial*(1 - 3*pole_r**2)
    by_bulge = -3*oblateness_strength*over_r**4*time_rate*weight
    by_pole_t = by_bulge*pole_r*transverse
    by_pole_r = by_bulge*(normal*pole_n - 3*pole_r*radial + pole_t*transverse)
    by_pole_g = by_pole_r*sin_l + by_pole_t*cos_l
    by_pole_f = by_pole_r*cos_l - by_pole_t*sin_l
    by_pole_n = by_bulge*normal*pole_r - by_pole_f*hy + by_pole_g*hx
    by_normal = by_bulge*pole_n*pole_r
    by_transverse = by_bulge*pole_r*pole_t
    by_radial = by_bulge*(1/2 - 3/2*pole_r**2)
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_over_r = -12*bulge*oblateness_strength*over_r**3*time_rate*weight
    by_over_s2 = by_pole_n*(-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)
    by_half_s2 = by_out_of_plane*h_along - by_over_s2*over_s2**2
    by_height = by_out_of_plane*spin
    by_time_rate = weight*(-3*bulge*oblateness_strength*over_r**4 + p_time)
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_pole_r*pole_g - by_pole_t*pole_f + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_pole_r*pole_f + by_pole_t*pole_g + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin + weight
    rates[6] += time_rate*weight
    rates[8] += -2*by_in_plane*p_p + by_over_r*w/p**2 - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l
    rates[11] += -by_half_s2*hx - by_height*sin_l - by_pole_g*(oblateness_pole_z + pole_n) + by_pole_n*oblateness_pole_y*over_s2
    rates[12] += -by_half_s2*hy + by_height*cos_l - by_pole_f*(-oblateness_pole_z - pole_n) - by_pole_n*oblateness_pole_x*over_s2
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_hx = load(z, 40)
        d_hy = load(z, 48)
        d_longitude = load(z, 56)
        d_p_p = load(z, 80)
        d_p_ex = load(z, 88)
        d_p_ey = load(z, 96)
        d_p_hx = load(z, 104)
        d_p_hy = load(z, 112)
        d_p_l = load(z, 120)
        d_p_time = load(z, 128)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever_arm = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever_arm*root_p)*d_lever_arm + (lever_arm**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_over_s2 = (-over_s2**2)*d_half_s2
        d_over_r = (-w/p**2)*d_p + (1/p)*d_w
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever_arm)*d_in_plane + (in_plane)*d_lever_arm
        d_normal = (out_of_plane)*d_lever_arm + (lever_arm)*d_out_of_plane
        d_pole_n = (-oblateness_pole_y*over_s2)*d_hx + (oblateness_pole_x*over_s2)*d_hy + (-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)*d_over_s2
        d_pole_f = (-oblateness_pole_z - pole_n)*d_hy + (-hy)*d_pole_n
        d_pole_g = (oblateness_pole_z + pole_n)*d_hx + (hx)*d_pole_n
        d_pole_r = (pole_f)*d_cos_l + (cos_l)*d_pole_f + (sin_l)*d_pole_g + (pole_g)*d_sin_l
        d_pole_t = (pole_g)*d_cos_l + (-sin_l)*d_pole_f + (cos_l)*d_pole_g + (-pole_f)*d_sin_l
        d_bulge = (pole_n*pole_r)*d_normal + (normal*pole_r)*d_pole_n + (normal*pole_n - 3*pole_r*radial + pole_t*transverse)*d_pole_r + (pole_r*transverse)*d_pole_t + (1/2 - 3/2*pole_r**2)*d_radial + (pole_r*pole_t)*d_transverse
        d_by_bulge = (-12*oblateness_strength*over_r**3*time_rate*weight)*d_over_r + (-3*oblateness_strength*over_r**4*weight)*d_time_rate
        d_by_pole_t = (pole_r*transverse)*d_by_bulge + (by_bulge*transverse)*d_pole_r + (by_bulge*pole_r)*d_transverse
        d_by_pole_r = (normal*pole_n - 3*pole_r*radial + pole_t*transverse)*d_by_bulge + (by_bulge*pole_n)*d_normal + (by_bulge*normal)*d_pole_n + (-3*by_bulge*radial)*d_pole_r + (by_bulge*transverse)*d_pole_t + (-3*by_bulge*pole_r)*d_radial + (by_bulge*pole_t)*d_transverse
        d_by_pole_g = (sin_l)*d_by_pole_r + (cos_l)*d_by_pole_t + (by_pole_t)*d_cos_l + (by_pole_r)*d_sin_l
        d_by_pole_f = (cos_l)*d_by_pole_r + (-sin_l)*d_by_pole_t + (by_pole_r)*d_cos_l + (-by_pole_t)*d_sin_l
        d_by_pole_n = (normal*pole_r)*d_by_bulge + (-hy)*d_by_pole_f + (hx)*d_by_pole_g + (by_pole_g)*d_hx + (-by_pole_f)*d_hy + (by_bulge*pole_r)*d_normal + (by_bulge*normal)*d_pole_r
        d_by_normal = (pole_n*pole_r)*d_by_bulge + (by_bulge*pole_r)*d_pole_n + (by_bulge*pole_n)*d_pole_r
        d_by_transverse = (pole_r*pole_t)*d_by_bulge + (by_bulge*pole_t)*d_pole_r + (by_bulge*pole_r)*d_pole_t
        d_by_radial = (1/2 - 3/2*pole_r**2)*d_by_bulge + (-3*by_bulge*pole_r)*d_pole_r
        d_by_out_of_plane = (lever_arm)*d_by_normal + (by_normal)*d_lever_arm
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever_arm)*d_by_transverse + (by_transverse)*d_lever_arm
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_over_r = (-12*oblateness_strength*over_r**3*time_rate*weight)*d_bulge + (-36*bulge*oblateness_strength*over_r**2*time_rate*weight)*d_over_r + (-12*bulge*oblateness_strength*over_r**3*weight)*d_time_rate
        d_by_over_s2 = (-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)*d_by_pole_n + (-by_pole_n*oblateness_pole_y)*d_hx + (by_pole_n*oblateness_pole_x)*d_hy
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (-over_s2**2)*d_by_over_s2 + (by_out_of_plane)*d_h_along + (-2*by_over_s2*over_s2)*d_over_s2
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (-3*oblateness_strength*over_r**4*weight)*d_bulge + (-12*bulge*oblateness_strength*over_r**3*weight)*d_over_r + (weight)*d_p_time
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w + (-by_over_r/p**2)*d_p
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (pole_g)*d_by_pole_r + (-pole_f)*d_by_pole_t + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy + (-by_pole_t)*d_pole_f + (by_pole_r)*d_pole_g
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (pole_f)*d_by_pole_r + (pole_g)*d_by_pole_t + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx + (by_pole_r)*d_pole_f + (by_pole_t)*d_pole_g
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 64, load(rates, 64) + (weight)*d_time_rate)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (w/p**2)*d_by_over_r + (-(1/2)/root_p)*d_by_root_p + (-2*by_over_r*w/p**3)*d_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p + (by_over_r/p**2)*d_w)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (-by_w)*d_cos_l + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-oblateness_pole_z - pole_n)*d_by_pole_g + (oblateness_pole_y*over_s2)*d_by_pole_n + (-by_half_s2)*d_hx + (by_pole_n*oblateness_pole_y)*d_over_s2 + (-by_pole_g)*d_pole_n + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (oblateness_pole_z + pole_n)*d_by_pole_f + (-oblateness_pole_x*over_s2)*d_by_pole_n + (by_height)*d_cos_l + (-by_half_s2)*d_hy + (-by_pole_n*oblateness_pole_x)*d_over_s2 + (by_pole_f)*d_pole_n)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
    return float(weight*(-3*bulge*oblateness_strength*over_r**4*time_rate + p_l + p_time*time_rate))


@inner
def add_burn_with_oblateness(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's burn_with_oblateness term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    dv = z[7]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_time = z[14]
    p_dv = z[15]
    thrust = parameters[0]
    beta = parameters[1]
    epsilon = parameters[2]
    oblateness_strength = parameters[6]
    oblateness_pole_x = parameters[7]
    oblateness_pole_y = parameters[8]
    oblateness_pole_z = parameters[9]
    cos_l = shared[0]
    sin_l = shared[1]
    mass_ratio = shared[4]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    over_s2 = 1/half_s2
    over_r = w/p
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    ability = mass_ratio*thrust*time_rate
    pole_n = -oblateness_pole_z + over_s2*(-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)
    pole_f = -hy*(oblateness_pole_z + pole_n) + oblateness_pole_x
    pole_g = hx*(oblateness_pole_z + pole_n) + oblateness_pole_y
    pole_r = cos_l*pole_f + pole_g*sin_l
    pole_t = cos_l*pole_g - pole_f*sin_l
    bulge = pole_r*(normal*pole_n + pole_t*transverse) + (1/2)*radial*(1 - 3*pole_r**2)
    by_bulge = -3*oblateness_strength*over_r**4*time_rate*weight
    by_pole_t = by_bulge*pole_r*transverse
    by_pole_r = by_bulge*(normal*pole_n - 3*pole_r*radial + pole_t*transverse)
    by_pole_g = by_pole_r*sin_l + by_pole_t*cos_l
    by_pole_f = by_pole_r*cos_l - by_pole_t*sin_l
    by_pole_n = by_bulge*normal*pole_r - by_pole_f*hy + by_pole_g*hx
    by_ability = switching*weight
    by_mass_ratio = by_ability*thrust*time_rate
    by_switching = ability*weight
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = by_bulge*pole_n*pole_r + 2*by_primer_squared*normal
    by_transverse = by_bulge*pole_r*pole_t + 2*by_primer_squared*transverse
    by_radial = by_bulge*(1/2 - 3/2*pole_r**2) + 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_over_r = -12*bulge*oblateness_strength*over_r**3*time_rate*weight
    by_over_s2 = by_pole_n*(-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)
    by_half_s2 = by_out_of_plane*h_along - by_over_s2*over_s2**2
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust + weight*(-3*bulge*oblateness_strength*over_r**4 + p_time)
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_pole_r*pole_g - by_pole_t*pole_f + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_pole_r*pole_f + by_pole_t*pole_g + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin + weight
    rates[6] += time_rate*weight
    rates[7] += by_switching
    rates[8] += -2*by_in_plane*p_p + by_over_r*w/p**2 - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l
    rates[11] += -by_half_s2*hx - by_height*sin_l - by_pole_g*(oblateness_pole_z + pole_n) + by_pole_n*oblateness_pole_y*over_s2
    rates[12] += -by_half_s2*hy + by_height*cos_l - by_pole_f*(-oblateness_pole_z - pole_n) - by_pole_n*oblateness_pole_x*over_s2
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[15] += -beta*by_mass_ratio*mass_ratio
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_hx = load(z, 40)
        d_hy = load(z, 48)
        d_longitude = load(z, 56)
        d_dv = load(z, 72)
        d_p_p = load(z, 80)
        d_p_ex = load(z, 88)
        d_p_ey = load(z, 96)
        d_p_hx = load(z, 104)
        d_p_hy = load(z, 112)
        d_p_l = load(z, 120)
        d_p_time = load(z, 128)
        d_p_dv = load(z, 136)
        d_thrust = load(parameters, 47)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever_arm = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever_arm*root_p)*d_lever_arm + (lever_arm**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_over_s2 = (-over_s2**2)*d_half_s2
        d_over_r = (-w/p**2)*d_p + (1/p)*d_w
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever_arm)*d_in_plane + (in_plane)*d_lever_arm
        d_normal = (out_of_plane)*d_lever_arm + (lever_arm)*d_out_of_plane
        d_primer_squared = (2*normal)*d_normal + (2*radial)*d_radial + (2*transverse)*d_transverse
        d_primer_norm = ((1/2)/primer_norm)*d_primer_squared
        d_switching = d_p_dv + d_primer_norm
        d_mass_ratio = (beta*mass_ratio)*d_dv
        d_ability = (thrust*time_rate)*d_mass_ratio + (mass_ratio*time_rate)*d_thrust + (mass_ratio*thrust)*d_time_rate
        d_pole_n = (-oblateness_pole_y*over_s2)*d_hx + (oblateness_pole_x*over_s2)*d_hy + (-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)*d_over_s2
        d_pole_f = (-oblateness_pole_z - pole_n)*d_hy + (-hy)*d_pole_n
        d_pole_g = (oblateness_pole_z + pole_n)*d_hx + (hx)*d_pole_n
        d_pole_r = (pole_f)*d_cos_l + (cos_l)*d_pole_f + (sin_l)*d_pole_g + (pole_g)*d_sin_l
        d_pole_t = (pole_g)*d_cos_l + (-sin_l)*d_pole_f + (cos_l)*d_pole_g + (-pole_f)*d_sin_l
        d_bulge = (pole_n*pole_r)*d_normal + (normal*pole_r)*d_pole_n + (normal*pole_n - 3*pole_r*radial + pole_t*transverse)*d_pole_r + (pole_r*transverse)*d_pole_t + (1/2 - 3/2*pole_r**2)*d_radial + (pole_r*pole_t)*d_transverse
        d_by_bulge = (-12*oblateness_strength*over_r**3*time_rate*weight)*d_over_r + (-3*oblateness_strength*over_r**4*weight)*d_time_rate
        d_by_pole_t = (pole_r*transverse)*d_by_bulge + (by_bulge*transverse)*d_pole_r + (by_bulge*pole_r)*d_transverse
        d_by_pole_r = (normal*pole_n - 3*pole_r*radial + pole_t*transverse)*d_by_bulge + (by_bulge*pole_n)*d_normal + (by_bulge*normal)*d_pole_n + (-3*by_bulge*radial)*d_pole_r + (by_bulge*transverse)*d_pole_t + (-3*by_bulge*pole_r)*d_radial + (by_bulge*pole_t)*d_transverse
        d_by_pole_g = (sin_l)*d_by_pole_r + (cos_l)*d_by_pole_t + (by_pole_t)*d_cos_l + (by_pole_r)*d_sin_l
        d_by_pole_f = (cos_l)*d_by_pole_r + (-sin_l)*d_by_pole_t + (by_pole_r)*d_cos_l + (-by_pole_t)*d_sin_l
        d_by_pole_n = (normal*pole_r)*d_by_bulge + (-hy)*d_by_pole_f + (hx)*d_by_pole_g + (by_pole_g)*d_hx + (-by_pole_f)*d_hy + (by_bulge*pole_r)*d_normal + (by_bulge*normal)*d_pole_r
        d_by_ability = (weight)*d_switching
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability + (by_ability*time_rate)*d_thrust + (by_ability*thrust)*d_time_rate
        d_by_switching = (weight)*d_ability
        d_by_primer_norm = d_by_switching
        d_by_primer_squared = ((1/2)/primer_norm)*d_by_primer_norm + (-1/2*by_primer_norm/primer_norm**2)*d_primer_norm
        d_by_normal = (pole_n*pole_r)*d_by_bulge + (2*normal)*d_by_primer_squared + (2*by_primer_squared)*d_normal + (by_bulge*pole_r)*d_pole_n + (by_bulge*pole_n)*d_pole_r
        d_by_transverse = (pole_r*pole_t)*d_by_bulge + (2*transverse)*d_by_primer_squared + (by_bulge*pole_t)*d_pole_r + (by_bulge*pole_r)*d_pole_t + (2*by_primer_squared)*d_transverse
        d_by_radial = (1/2 - 3/2*pole_r**2)*d_by_bulge + (2*radial)*d_by_primer_squared + (-3*by_bulge*pole_r)*d_pole_r + (2*by_primer_squared)*d_radial
        d_by_out_of_plane = (lever_arm)*d_by_normal + (by_normal)*d_lever_arm
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever_arm)*d_by_transverse + (by_transverse)*d_lever_arm
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_over_r = (-12*oblateness_strength*over_r**3*time_rate*weight)*d_bulge + (-36*bulge*oblateness_strength*over_r**2*time_rate*weight)*d_over_r + (-12*bulge*oblateness_strength*over_r**3*weight)*d_time_rate
        d_by_over_s2 = (-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)*d_by_pole_n + (-by_pole_n*oblateness_pole_y)*d_hx + (by_pole_n*oblateness_pole_x)*d_hy
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (-over_s2**2)*d_by_over_s2 + (by_out_of_plane)*d_h_along + (-2*by_over_s2*over_s2)*d_over_s2
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (-3*oblateness_strength*over_r**4*weight)*d_bulge + (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (-12*bulge*oblateness_strength*over_r**3*weight)*d_over_r + (weight)*d_p_time + (by_ability*mass_ratio)*d_thrust
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w + (-by_over_r/p**2)*d_p
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (pole_g)*d_by_pole_r + (-pole_f)*d_by_pole_t + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy + (-by_pole_t)*d_pole_f + (by_pole_r)*d_pole_g
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (pole_f)*d_by_pole_r + (pole_g)*d_by_pole_t + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx + (by_pole_r)*d_pole_f + (by_pole_t)*d_pole_g
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 64, load(rates, 64) + (weight)*d_time_rate)
        store(rates, 72, load(rates, 72) + d_by_switching)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (w/p**2)*d_by_over_r + (-(1/2)/root_p)*d_by_root_p + (-2*by_over_r*w/p**3)*d_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p + (by_over_r/p**2)*d_w)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (-by_w)*d_cos_l + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-oblateness_pole_z - pole_n)*d_by_pole_g + (oblateness_pole_y*over_s2)*d_by_pole_n + (-by_half_s2)*d_hx + (by_pole_n*oblateness_pole_y)*d_over_s2 + (-by_pole_g)*d_pole_n + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (oblateness_pole_z + pole_n)*d_by_pole_f + (-oblateness_pole_x*over_s2)*d_by_pole_n + (by_height)*d_cos_l + (-by_half_s2)*d_hy + (-by_pole_n*oblateness_pole_x)*d_over_s2 + (by_pole_f)*d_pole_n)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(weight*(ability*switching - 3*bulge*oblateness_strength*over_r**4*time_rate + p_l + p_time*time_rate))


@inner
def add_smooth_with_oblateness(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's smooth_with_oblateness term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    dv = z[7]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_time = z[14]
    p_dv = z[15]
    thrust = parameters[0]
    beta = parameters[1]
    epsilon = parameters[2]
    narrows = parameters[3]
    oblateness_strength = parameters[6]
    oblateness_pole_x = parameters[7]
    oblateness_pole_y = parameters[8]
    oblateness_pole_z = parameters[9]
    cos_l = shared[0]
    sin_l = shared[1]
    mass_ratio = shared[4]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    over_s2 = 1/half_s2
    over_r = w/p
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    ability = mass_ratio*thrust*time_rate
    width = epsilon*(narrows*(-1 + (-ex**2 - ey**2 + 1)/p) + 1)
    ramp = math.sqrt(switching**2 + width**2)
    mirror = math.sqrt(width**2 + (switching + 2)**2)
    idle = math.sqrt(width**2 + 1)
    pole_n = -oblateness_pole_z + over_s2*(-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)
    pole_f = -hy*(oblateness_pole_z + pole_n) + oblateness_pole_x
    pole_g = hx*(oblateness_pole_z + pole_n) + oblateness_pole_y
    pole_r = cos_l*pole_f + pole_g*sin_l
    pole_t = cos_l*pole_g - pole_f*sin_l
    bulge = pole_r*(normal*pole_n + pole_t*transverse) + (1/2)*radial*(1 - 3*pole_r**2)
    by_bulge = -3*oblateness_strength*over_r**4*time_rate*weight
    by_pole_t = by_bulge*pole_r*transverse
    by_pole_r = by_bulge*(normal*pole_n - 3*pole_r*radial + pole_t*transverse)
    by_pole_g = by_pole_r*sin_l + by_pole_t*cos_l
    by_pole_f = by_pole_r*cos_l - by_pole_t*sin_l
    by_pole_n = by_bulge*normal*pole_r - by_pole_f*hy + by_pole_g*hx
    by_idle = -ability*weight
    by_mirror = (1/2)*ability*weight
    by_ramp = (1/2)*ability*weight
    by_width = by_idle*width/idle + by_mirror*width/mirror + by_ramp*width/ramp
    by_ability = weight*(-idle + (1/2)*mirror + (1/2)*ramp)
    by_mass_ratio = by_ability*thrust*time_rate
    by_switching = by_mirror*(switching + 2)/mirror + by_ramp*switching/ramp
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = by_bulge*pole_n*pole_r + 2*by_primer_squared*normal
    by_transverse = by_bulge*pole_r*pole_t + 2*by_primer_squared*transverse
    by_radial = by_bulge*(1/2 - 3/2*pole_r**2) + 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_over_r = -12*bulge*oblateness_strength*over_r**3*time_rate*weight
    by_over_s2 = by_pole_n*(-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)
    by_half_s2 = by_out_of_plane*h_along - by_over_s2*over_s2**2
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust + weight*(-3*bulge*oblateness_strength*over_r**4 + p_time)
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_pole_r*pole_g - by_pole_t*pole_f + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_pole_r*pole_f + by_pole_t*pole_g + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin + weight
    rates[6] += time_rate*weight
    rates[7] += by_switching
    rates[8] += -2*by_in_plane*p_p + by_over_r*w/p**2 - 1/2*by_root_p/root_p + by_width*epsilon*narrows*(-ex**2 - ey**2 + 1)/p**2
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l + 2*by_width*epsilon*ex*narrows/p
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l + 2*by_width*epsilon*ey*narrows/p
    rates[11] += -by_half_s2*hx - by_height*sin_l - by_pole_g*(oblateness_pole_z + pole_n) + by_pole_n*oblateness_pole_y*over_s2
    rates[12] += -by_half_s2*hy + by_height*cos_l - by_pole_f*(-oblateness_pole_z - pole_n) - by_pole_n*oblateness_pole_x*over_s2
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[15] += -beta*by_mass_ratio*mass_ratio
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_hx = load(z, 40)
        d_hy = load(z, 48)
        d_longitude = load(z, 56)
        d_dv = load(z, 72)
        d_p_p = load(z, 80)
        d_p_ex = load(z, 88)
        d_p_ey = load(z, 96)
        d_p_hx = load(z, 104)
        d_p_hy = load(z, 112)
        d_p_l = load(z, 120)
        d_p_time = load(z, 128)
        d_p_dv = load(z, 136)
        d_thrust = load(parameters, 47)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever_arm = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever_arm*root_p)*d_lever_arm + (lever_arm**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_over_s2 = (-over_s2**2)*d_half_s2
        d_over_r = (-w/p**2)*d_p + (1/p)*d_w
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever_arm)*d_in_plane + (in_plane)*d_lever_arm
        d_normal = (out_of_plane)*d_lever_arm + (lever_arm)*d_out_of_plane
        d_primer_squared = (2*normal)*d_normal + (2*radial)*d_radial + (2*transverse)*d_transverse
        d_primer_norm = ((1/2)/primer_norm)*d_primer_squared
        d_switching = d_p_dv + d_primer_norm
        d_mass_ratio = (beta*mass_ratio)*d_dv
        d_ability = (thrust*time_rate)*d_mass_ratio + (mass_ratio*time_rate)*d_thrust + (mass_ratio*thrust)*d_time_rate
        d_width = (-2*epsilon*ex*narrows/p)*d_ex + (-2*epsilon*ey*narrows/p)*d_ey + (-epsilon*narrows*(-ex**2 - ey**2 + 1)/p**2)*d_p
        d_ramp = (switching/ramp)*d_switching + (width/ramp)*d_width
        d_mirror = ((switching + 2)/mirror)*d_switching + (width/mirror)*d_width
        d_idle = (width/idle)*d_width
        d_pole_n = (-oblateness_pole_y*over_s2)*d_hx + (oblateness_pole_x*over_s2)*d_hy + (-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)*d_over_s2
        d_pole_f = (-oblateness_pole_z - pole_n)*d_hy + (-hy)*d_pole_n
        d_pole_g = (oblateness_pole_z + pole_n)*d_hx + (hx)*d_pole_n
        d_pole_r = (pole_f)*d_cos_l + (cos_l)*d_pole_f + (sin_l)*d_pole_g + (pole_g)*d_sin_l
        d_pole_t = (pole_g)*d_cos_l + (-sin_l)*d_pole_f + (cos_l)*d_pole_g + (-pole_f)*d_sin_l
        d_bulge = (pole_n*pole_r)*d_normal + (normal*pole_r)*d_pole_n + (normal*pole_n - 3*pole_r*radial + pole_t*transverse)*d_pole_r + (pole_r*transverse)*d_pole_t + (1/2 - 3/2*pole_r**2)*d_radial + (pole_r*pole_t)*d_transverse
        d_by_bulge = (-12*oblateness_strength*over_r**3*time_rate*weight)*d_over_r + (-3*oblateness_strength*over_r**4*weight)*d_time_rate
        d_by_pole_t = (pole_r*transverse)*d_by_bulge + (by_bulge*transverse)*d_pole_r + (by_bulge*pole_r)*d_transverse
        d_by_pole_r = (normal*pole_n - 3*pole_r*radial + pole_t*transverse)*d_by_bulge + (by_bulge*pole_n)*d_normal + (by_bulge*normal)*d_pole_n + (-3*by_bulge*radial)*d_pole_r + (by_bulge*transverse)*d_pole_t + (-3*by_bulge*pole_r)*d_radial + (by_bulge*pole_t)*d_transverse
        d_by_pole_g = (sin_l)*d_by_pole_r + (cos_l)*d_by_pole_t + (by_pole_t)*d_cos_l + (by_pole_r)*d_sin_l
        d_by_pole_f = (cos_l)*d_by_pole_r + (-sin_l)*d_by_pole_t + (by_pole_r)*d_cos_l + (-by_pole_t)*d_sin_l
        d_by_pole_n = (normal*pole_r)*d_by_bulge + (-hy)*d_by_pole_f + (hx)*d_by_pole_g + (by_pole_g)*d_hx + (-by_pole_f)*d_hy + (by_bulge*pole_r)*d_normal + (by_bulge*normal)*d_pole_r
        d_by_idle = (-weight)*d_ability
        d_by_mirror = ((1/2)*weight)*d_ability
        d_by_ramp = ((1/2)*weight)*d_ability
        d_by_width = (width/idle)*d_by_idle + (width/mirror)*d_by_mirror + (width/ramp)*d_by_ramp + (-by_idle*width/idle**2)*d_idle + (-by_mirror*width/mirror**2)*d_mirror + (-by_ramp*width/ramp**2)*d_ramp + (by_idle/idle + by_mirror/mirror + by_ramp/ramp)*d_width
        d_by_ability = (-weight)*d_idle + ((1/2)*weight)*d_mirror + ((1/2)*weight)*d_ramp
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability + (by_ability*time_rate)*d_thrust + (by_ability*thrust)*d_time_rate
        d_by_switching = ((switching + 2)/mirror)*d_by_mirror + (switching/ramp)*d_by_ramp + (-by_mirror*(switching + 2)/mirror**2)*d_mirror + (-by_ramp*switching/ramp**2)*d_ramp + (by_mirror/mirror + by_ramp/ramp)*d_switching
        d_by_primer_norm = d_by_switching
        d_by_primer_squared = ((1/2)/primer_norm)*d_by_primer_norm + (-1/2*by_primer_norm/primer_norm**2)*d_primer_norm
        d_by_normal = (pole_n*pole_r)*d_by_bulge + (2*normal)*d_by_primer_squared + (2*by_primer_squared)*d_normal + (by_bulge*pole_r)*d_pole_n + (by_bulge*pole_n)*d_pole_r
        d_by_transverse = (pole_r*pole_t)*d_by_bulge + (2*transverse)*d_by_primer_squared + (by_bulge*pole_t)*d_pole_r + (by_bulge*pole_r)*d_pole_t + (2*by_primer_squared)*d_transverse
        d_by_radial = (1/2 - 3/2*pole_r**2)*d_by_bulge + (2*radial)*d_by_primer_squared + (-3*by_bulge*pole_r)*d_pole_r + (2*by_primer_squared)*d_radial
        d_by_out_of_plane = (lever_arm)*d_by_normal + (by_normal)*d_lever_arm
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever_arm)*d_by_transverse + (by_transverse)*d_lever_arm
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_over_r = (-12*oblateness_strength*over_r**3*time_rate*weight)*d_bulge + (-36*bulge*oblateness_strength*over_r**2*time_rate*weight)*d_over_r + (-12*bulge*oblateness_strength*over_r**3*weight)*d_time_rate
        d_by_over_s2 = (-hx*oblateness_pole_y + hy*oblateness_pole_x + oblateness_pole_z)*d_by_pole_n + (-by_pole_n*oblateness_pole_y)*d_hx + (by_pole_n*oblateness_pole_x)*d_hy
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (-over_s2**2)*d_by_over_s2 + (by_out_of_plane)*d_h_along + (-2*by_over_s2*over_s2)*d_over_s2
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (-3*oblateness_strength*over_r**4*weight)*d_bulge + (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (-12*bulge*oblateness_strength*over_r**3*weight)*d_over_r + (weight)*d_p_time + (by_ability*mass_ratio)*d_thrust
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w + (-by_over_r/p**2)*d_p
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (pole_g)*d_by_pole_r + (-pole_f)*d_by_pole_t + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy + (-by_pole_t)*d_pole_f + (by_pole_r)*d_pole_g
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (pole_f)*d_by_pole_r + (pole_g)*d_by_pole_t + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx + (by_pole_r)*d_pole_f + (by_pole_t)*d_pole_g
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 64, load(rates, 64) + (weight)*d_time_rate)
        store(rates, 72, load(rates, 72) + d_by_switching)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (w/p**2)*d_by_over_r + (-(1/2)/root_p)*d_by_root_p + (epsilon*narrows*(-ex**2 - ey**2 + 1)/p**2)*d_by_width + (-2*by_width*epsilon*ex*narrows/p**2)*d_ex + (-2*by_width*epsilon*ey*narrows/p**2)*d_ey + (-2*by_over_r*w/p**3 - 2*by_width*epsilon*narrows*(-ex**2 - ey**2 + 1)/p**3)*d_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p + (by_over_r/p**2)*d_w)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (2*epsilon*ex*narrows/p)*d_by_width + (-by_w)*d_cos_l + (2*by_width*epsilon*narrows/p)*d_ex + (-2*by_width*epsilon*ex*narrows/p**2)*d_p + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (2*epsilon*ey*narrows/p)*d_by_width + (2*by_width*epsilon*narrows/p)*d_ey + (-2*by_width*epsilon*ey*narrows/p**2)*d_p + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-oblateness_pole_z - pole_n)*d_by_pole_g + (oblateness_pole_y*over_s2)*d_by_pole_n + (-by_half_s2)*d_hx + (by_pole_n*oblateness_pole_y)*d_over_s2 + (-by_pole_g)*d_pole_n + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (oblateness_pole_z + pole_n)*d_by_pole_f + (-oblateness_pole_x*over_s2)*d_by_pole_n + (by_height)*d_cos_l + (-by_half_s2)*d_hy + (-by_pole_n*oblateness_pole_x)*d_over_s2 + (by_pole_f)*d_pole_n)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(weight*(ability*(-idle + (1/2)*mirror + (1/2)*ramp) - 3*bulge*oblateness_strength*over_r**4*time_rate + p_l + p_time*time_rate))


@inner
def add_shaded_burn(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's shaded_burn term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    time = z[6]
    dv = z[7]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_dv = z[15]
    thrust = parameters[0]
    beta = parameters[1]
    epsilon = parameters[2]
    shadow_depth = parameters[23]
    shadow_width = parameters[24]
    shadow_body_radius = parameters[25]
    shadow_anomaly = parameters[26]
    shadow_rate = parameters[27]
    shadow_e = parameters[28]
    shadow_perihelion_x = parameters[29]
    shadow_perihelion_y = parameters[30]
    shadow_perihelion_z = parameters[31]
    shadow_past_perihelion_x = parameters[32]
    shadow_past_perihelion_y = parameters[33]
    shadow_past_perihelion_z = parameters[34]
    cos_l = shared[0]
    sin_l = shared[1]
    cos_m = shared[2]
    sin_m = shared[3]
    mass_ratio = shared[4]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    over_s2 = 1/half_s2
    over_r = w/p
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    ability = mass_ratio*thrust*time_rate
    anomaly = shadow_anomaly + shadow_rate*time
    centre = shadow_e*sin_m*((5/2)*cos_m*shadow_e + 2)
    cos_centre = (1/24)*centre**4 - 1/2*centre**2 + 1
    sin_centre = -1/6*centre**3 + centre
    cos_sun = cos_centre*cos_m - sin_centre*sin_m
    sin_sun = cos_centre*sin_m + cos_m*sin_centre
    sun_x = cos_sun*shadow_perihelion_x + shadow_past_perihelion_x*sin_sun
    sun_y = cos_sun*shadow_perihelion_y + shadow_past_perihelion_y*sin_sun
    sun_z = cos_sun*shadow_perihelion_z + shadow_past_perihelion_z*sin_sun
    sun_n = over_s2*(-hx*sun_y + hy*sun_x + sun_z) - sun_z
    sun_f = -hy*(sun_n + sun_z) + sun_x
    sun_g = hx*(sun_n + sun_z) + sun_y
    sun_r = cos_l*sun_f + sin_l*sun_g
    sin_limb = over_r*shadow_body_radius
    limb_squared = min(max(1.0 - sin_limb**2, 1.0e-6), 1.0)
    cos_limb = math.sqrt(limb_squared)
    over_width = 1/(shadow_width*sin_limb)
    sun_height = 0.999991180012965*cos_limb - 4.263e-5*sin_limb + sun_r
    clearance = over_width*sun_height
    edge = min(max(clearance, -1.0), 1.0)
    sunlight = -1/16*shadow_depth*(-edge*(3*edge**4 - 10*edge**2 + 15) + 8) + 1
    by_sunlight = ability*switching*weight
    by_edge = -1/16*by_sunlight*shadow_depth*(-3*edge**4 + 10*edge**2 - edge*(12*edge**3 - 20*edge) - 15)
    by_clearance = by_edge
    by_sun_height = by_clearance*over_width
    by_over_width = by_clearance*sun_height
    by_cos_limb = 0.999991180012965*by_sun_height
    by_limb_squared = (1/2)*by_cos_limb/cos_limb
    by_sin_limb = -2*by_limb_squared*sin_limb - by_over_width/(shadow_width*sin_limb**2) - 4.263e-5*by_sun_height
    by_sun_r = by_sun_height
    by_sun_g = by_sun_r*sin_l
    by_sun_f = by_sun_r*cos_l
    by_sun_n = -by_sun_f*hy + by_sun_g*hx
    by_sun_z = -by_sun_f*hy + by_sun_g*hx + by_sun_n*(over_s2 - 1)
    by_sun_y = by_sun_g - by_sun_n*hx*over_s2
    by_sun_x = by_sun_f + by_sun_n*hy*over_s2
    by_sin_sun = by_sun_x*shadow_past_perihelion_x + by_sun_y*shadow_past_perihelion_y + by_sun_z*shadow_past_perihelion_z
    by_cos_sun = by_sun_x*shadow_perihelion_x + by_sun_y*shadow_perihelion_y + by_sun_z*shadow_perihelion_z
    by_sin_centre = -by_cos_sun*sin_m + by_sin_sun*cos_m
    by_cos_centre = by_cos_sun*cos_m + by_sin_sun*sin_m
    by_centre = by_cos_centre*((1/6)*centre**3 - centre) + by_sin_centre*(1 - 1/2*centre**2)
    by_sin_m = by_centre*shadow_e*((5/2)*cos_m*shadow_e + 2) - by_cos_sun*sin_centre + by_sin_sun*cos_centre
    by_cos_m = (5/2)*by_centre*shadow_e**2*sin_m + by_cos_sun*cos_centre + by_sin_sun*sin_centre
    by_anomaly = -by_cos_m*sin_m + by_sin_m*cos_m
    by_ability = sunlight*switching*weight
    by_mass_ratio = by_ability*thrust*time_rate
    by_switching = ability*sunlight*weight
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = 2*by_primer_squared*normal
    by_transverse = 2*by_primer_squared*transverse
    by_radial = 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_over_r = by_sin_limb*shadow_body_radius
    by_over_s2 = by_sun_n*(-hx*sun_y + hy*sun_x + sun_z)
    by_half_s2 = by_out_of_plane*h_along - by_over_s2*over_s2**2
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_sun_r*sun_g + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_sun_r*sun_f + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
    rates[7] += by_switching
    rates[8] += -2*by_in_plane*p_p + by_over_r*w/p**2 - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l
    rates[11] += -by_half_s2*hx - by_height*sin_l - by_sun_g*(sun_n + sun_z) + by_sun_n*over_s2*sun_y
    rates[12] += -by_half_s2*hy + by_height*cos_l - by_sun_f*(-sun_n - sun_z) - by_sun_n*over_s2*sun_x
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[14] += -by_anomaly*shadow_rate
    rates[15] += -beta*by_mass_ratio*mass_ratio
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_hx = load(z, 40)
        d_hy = load(z, 48)
        d_longitude = load(z, 56)
        d_time = load(z, 64)
        d_dv = load(z, 72)
        d_p_p = load(z, 80)
        d_p_ex = load(z, 88)
        d_p_ey = load(z, 96)
        d_p_hx = load(z, 104)
        d_p_hy = load(z, 112)
        d_p_l = load(z, 120)
        d_p_dv = load(z, 136)
        d_thrust = load(parameters, 47)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever_arm = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever_arm*root_p)*d_lever_arm + (lever_arm**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_over_s2 = (-over_s2**2)*d_half_s2
        d_over_r = (-w/p**2)*d_p + (1/p)*d_w
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever_arm)*d_in_plane + (in_plane)*d_lever_arm
        d_normal = (out_of_plane)*d_lever_arm + (lever_arm)*d_out_of_plane
        d_primer_squared = (2*normal)*d_normal + (2*radial)*d_radial + (2*transverse)*d_transverse
        d_primer_norm = ((1/2)/primer_norm)*d_primer_squared
        d_switching = d_p_dv + d_primer_norm
        d_mass_ratio = (beta*mass_ratio)*d_dv
        d_ability = (thrust*time_rate)*d_mass_ratio + (mass_ratio*time_rate)*d_thrust + (mass_ratio*thrust)*d_time_rate
        d_anomaly = (shadow_rate)*d_time
        d_cos_m = (-sin_m)*d_anomaly
        d_sin_m = (cos_m)*d_anomaly
        d_centre = ((5/2)*shadow_e**2*sin_m)*d_cos_m + (shadow_e*((5/2)*cos_m*shadow_e + 2))*d_sin_m
        d_cos_centre = ((1/6)*centre**3 - centre)*d_centre
        d_sin_centre = (1 - 1/2*centre**2)*d_centre
        d_cos_sun = (cos_m)*d_cos_centre + (cos_centre)*d_cos_m + (-sin_m)*d_sin_centre + (-sin_centre)*d_sin_m
        d_sin_sun = (sin_m)*d_cos_centre + (sin_centre)*d_cos_m + (cos_m)*d_sin_centre + (cos_centre)*d_sin_m
        d_sun_x = (shadow_perihelion_x)*d_cos_sun + (shadow_past_perihelion_x)*d_sin_sun
        d_sun_y = (shadow_perihelion_y)*d_cos_sun + (shadow_past_perihelion_y)*d_sin_sun
        d_sun_z = (shadow_perihelion_z)*d_cos_sun + (shadow_past_perihelion_z)*d_sin_sun
        d_sun_n = (-over_s2*sun_y)*d_hx + (over_s2*sun_x)*d_hy + (-hx*sun_y + hy*sun_x + sun_z)*d_over_s2 + (hy*over_s2)*d_sun_x + (-hx*over_s2)*d_sun_y + (over_s2 - 1)*d_sun_z
        d_sun_f = (-sun_n - sun_z)*d_hy + (-hy)*d_sun_n + d_sun_x + (-hy)*d_sun_z
        d_sun_g = (sun_n + sun_z)*d_hx + (hx)*d_sun_n + d_sun_y + (hx)*d_sun_z
        d_sun_r = (sun_f)*d_cos_l + (sun_g)*d_sin_l + (cos_l)*d_sun_f + (sin_l)*d_sun_g
        d_sin_limb = (shadow_body_radius)*d_over_r
        d_limb_squared = (-2*sin_limb)*d_sin_limb
        d_cos_limb = ((1/2)/cos_limb)*d_limb_squared
        d_over_width = (-1/(shadow_width*sin_limb**2))*d_sin_limb
        d_sun_height = (0.999991180012965)*d_cos_limb + (-4.26300000000000e-5)*d_sin_limb + d_sun_r
        d_clearance = (sun_height)*d_over_width + (over_width)*d_sun_height
        d_edge = d_clearance
        d_sunlight = (-1/16*shadow_depth*(-3*edge**4 + 10*edge**2 - edge*(12*edge**3 - 20*edge) - 15))*d_edge
        d_by_sunlight = (switching*weight)*d_ability + (ability*weight)*d_switching
        d_by_edge = (-1/16*shadow_depth*(-3*edge**4 + 10*edge**2 - edge*(12*edge**3 - 20*edge) - 15))*d_by_sunlight + (-1/16*by_sunlight*shadow_depth*(-24*edge**3 - edge*(36*edge**2 - 20) + 40*edge))*d_edge
        d_by_clearance = d_by_edge
        d_by_sun_height = (over_width)*d_by_clearance + (by_clearance)*d_over_width
        d_by_over_width = (sun_height)*d_by_clearance + (by_clearance)*d_sun_height
        d_by_cos_limb = (0.999991180012965)*d_by_sun_height
        d_by_limb_squared = ((1/2)/cos_limb)*d_by_cos_limb + (-1/2*by_cos_limb/cos_limb**2)*d_cos_limb
        d_by_sin_limb = (-2*sin_limb)*d_by_limb_squared + (-1/(shadow_width*sin_limb**2))*d_by_over_width + (-4.26300000000000e-5)*d_by_sun_height + (-2*by_limb_squared + 2*by_over_width/(shadow_width*sin_limb**3))*d_sin_limb
        d_by_sun_r = d_by_sun_height
        d_by_sun_g = (sin_l)*d_by_sun_r + (by_sun_r)*d_sin_l
        d_by_sun_f = (cos_l)*d_by_sun_r + (by_sun_r)*d_cos_l
        d_by_sun_n = (-hy)*d_by_sun_f + (hx)*d_by_sun_g + (by_sun_g)*d_hx + (-by_sun_f)*d_hy
        d_by_sun_z = (-hy)*d_by_sun_f + (hx)*d_by_sun_g + (over_s2 - 1)*d_by_sun_n + (by_sun_g)*d_hx + (-by_sun_f)*d_hy + (by_sun_n)*d_over_s2
        d_by_sun_y = d_by_sun_g + (-hx*over_s2)*d_by_sun_n + (-by_sun_n*over_s2)*d_hx + (-by_sun_n*hx)*d_over_s2
        d_by_sun_x = d_by_sun_f + (hy*over_s2)*d_by_sun_n + (by_sun_n*over_s2)*d_hy + (by_sun_n*hy)*d_over_s2
        d_by_sin_sun = (shadow_past_perihelion_x)*d_by_sun_x + (shadow_past_perihelion_y)*d_by_sun_y + (shadow_past_perihelion_z)*d_by_sun_z
        d_by_cos_sun = (shadow_perihelion_x)*d_by_sun_x + (shadow_perihelion_y)*d_by_sun_y + (shadow_perihelion_z)*d_by_sun_z
        d_by_sin_centre = (-sin_m)*d_by_cos_sun + (cos_m)*d_by_sin_sun + (by_sin_sun)*d_cos_m + (-by_cos_sun)*d_sin_m
        d_by_cos_centre = (cos_m)*d_by_cos_sun + (sin_m)*d_by_sin_sun + (by_cos_sun)*d_cos_m + (by_sin_sun)*d_sin_m
        d_by_centre = ((1/6)*centre**3 - centre)*d_by_cos_centre + (1 - 1/2*centre**2)*d_by_sin_centre + (by_cos_centre*((1/2)*centre**2 - 1) - by_sin_centre*centre)*d_centre
        d_by_sin_m = (shadow_e*((5/2)*cos_m*shadow_e + 2))*d_by_centre + (-sin_centre)*d_by_cos_sun + (cos_centre)*d_by_sin_sun + (by_sin_sun)*d_cos_centre + ((5/2)*by_centre*shadow_e**2)*d_cos_m + (-by_cos_sun)*d_sin_centre
        d_by_cos_m = ((5/2)*shadow_e**2*sin_m)*d_by_centre + (cos_centre)*d_by_cos_sun + (sin_centre)*d_by_sin_sun + (by_cos_sun)*d_cos_centre + (by_sin_sun)*d_sin_centre + ((5/2)*by_centre*shadow_e**2)*d_sin_m
        d_by_anomaly = (-sin_m)*d_by_cos_m + (cos_m)*d_by_sin_m + (by_sin_m)*d_cos_m + (-by_cos_m)*d_sin_m
        d_by_ability = (switching*weight)*d_sunlight + (sunlight*weight)*d_switching
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability + (by_ability*time_rate)*d_thrust + (by_ability*thrust)*d_time_rate
        d_by_switching = (sunlight*weight)*d_ability + (ability*weight)*d_sunlight
        d_by_primer_norm = d_by_switching
        d_by_primer_squared = ((1/2)/primer_norm)*d_by_primer_norm + (-1/2*by_primer_norm/primer_norm**2)*d_primer_norm
        d_by_normal = (2*normal)*d_by_primer_squared + (2*by_primer_squared)*d_normal
        d_by_transverse = (2*transverse)*d_by_primer_squared + (2*by_primer_squared)*d_transverse
        d_by_radial = (2*radial)*d_by_primer_squared + (2*by_primer_squared)*d_radial
        d_by_out_of_plane = (lever_arm)*d_by_normal + (by_normal)*d_lever_arm
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever_arm)*d_by_transverse + (by_transverse)*d_lever_arm
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_over_r = (shadow_body_radius)*d_by_sin_limb
        d_by_over_s2 = (-hx*sun_y + hy*sun_x + sun_z)*d_by_sun_n + (-by_sun_n*sun_y)*d_hx + (by_sun_n*sun_x)*d_hy + (by_sun_n*hy)*d_sun_x + (-by_sun_n*hx)*d_sun_y + (by_sun_n)*d_sun_z
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (-over_s2**2)*d_by_over_s2 + (by_out_of_plane)*d_h_along + (-2*by_over_s2*over_s2)*d_over_s2
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (by_ability*mass_ratio)*d_thrust
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w + (-by_over_r/p**2)*d_p
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (sun_g)*d_by_sun_r + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy + (by_sun_r)*d_sun_g
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (sun_f)*d_by_sun_r + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx + (by_sun_r)*d_sun_f
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 72, load(rates, 72) + d_by_switching)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (w/p**2)*d_by_over_r + (-(1/2)/root_p)*d_by_root_p + (-2*by_over_r*w/p**3)*d_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p + (by_over_r/p**2)*d_w)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (-by_w)*d_cos_l + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-sun_n - sun_z)*d_by_sun_g + (over_s2*sun_y)*d_by_sun_n + (-by_half_s2)*d_hx + (by_sun_n*sun_y)*d_over_s2 + (-by_height)*d_sin_l + (-by_sun_g)*d_sun_n + (by_sun_n*over_s2)*d_sun_y + (-by_sun_g)*d_sun_z)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (sun_n + sun_z)*d_by_sun_f + (-over_s2*sun_x)*d_by_sun_n + (by_height)*d_cos_l + (-by_half_s2)*d_hy + (-by_sun_n*sun_x)*d_over_s2 + (by_sun_f)*d_sun_n + (-by_sun_n*over_s2)*d_sun_x + (by_sun_f)*d_sun_z)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 128, load(rates, 128) + (-shadow_rate)*d_by_anomaly)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(ability*sunlight*switching*weight)


@inner
def add_shaded_smooth(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's shaded_smooth term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    time = z[6]
    dv = z[7]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_dv = z[15]
    thrust = parameters[0]
    beta = parameters[1]
    epsilon = parameters[2]
    narrows = parameters[3]
    shadow_depth = parameters[23]
    shadow_width = parameters[24]
    shadow_body_radius = parameters[25]
    shadow_anomaly = parameters[26]
    shadow_rate = parameters[27]
    shadow_e = parameters[28]
    shadow_perihelion_x = parameters[29]
    shadow_perihelion_y = parameters[30]
    shadow_perihelion_z = parameters[31]
    shadow_past_perihelion_x = parameters[32]
    shadow_past_perihelion_y = parameters[33]
    shadow_past_perihelion_z = parameters[34]
    cos_l = shared[0]
    sin_l = shared[1]
    cos_m = shared[2]
    sin_m = shared[3]
    mass_ratio = shared[4]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    over_s2 = 1/half_s2
    over_r = w/p
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    ability = mass_ratio*thrust*time_rate
    width = epsilon*(narrows*(-1 + (-ex**2 - ey**2 + 1)/p) + 1)
    ramp = math.sqrt(switching**2 + width**2)
    mirror = math.sqrt(width**2 + (switching + 2)**2)
    idle = math.sqrt(width**2 + 1)
    anomaly = shadow_anomaly + shadow_rate*time
    centre = shadow_e*sin_m*((5/2)*cos_m*shadow_e + 2)
    cos_centre = (1/24)*centre**4 - 1/2*centre**2 + 1
    sin_centre = -1/6*centre**3 + centre
    cos_sun = cos_centre*cos_m - sin_centre*sin_m
    sin_sun = cos_centre*sin_m + cos_m*sin_centre
    sun_x = cos_sun*shadow_perihelion_x + shadow_past_perihelion_x*sin_sun
    sun_y = cos_sun*shadow_perihelion_y + shadow_past_perihelion_y*sin_sun
    sun_z = cos_sun*shadow_perihelion_z + shadow_past_perihelion_z*sin_sun
    sun_n = over_s2*(-hx*sun_y + hy*sun_x + sun_z) - sun_z
    sun_f = -hy*(sun_n + sun_z) + sun_x
    sun_g = hx*(sun_n + sun_z) + sun_y
    sun_r = cos_l*sun_f + sin_l*sun_g
    sin_limb = over_r*shadow_body_radius
    limb_squared = min(max(1.0 - sin_limb**2, 1.0e-6), 1.0)
    cos_limb = math.sqrt(limb_squared)
    over_width = 1/(shadow_width*sin_limb)
    sun_height = 0.999991180012965*cos_limb - 4.263e-5*sin_limb + sun_r
    clearance = over_width*sun_height
    edge = min(max(clearance, -1.0), 1.0)
    sunlight = -1/16*shadow_depth*(-edge*(3*edge**4 - 10*edge**2 + 15) + 8) + 1
    by_sunlight = ability*weight*(-idle + (1/2)*mirror + (1/2)*ramp)
    by_edge = -1/16*by_sunlight*shadow_depth*(-3*edge**4 + 10*edge**2 - edge*(12*edge**3 - 20*edge) - 15)
    by_clearance = by_edge
    by_sun_height = by_clearance*over_width
    by_over_width = by_clearance*sun_height
    by_cos_limb = 0.999991180012965*by_sun_height
    by_limb_squared = (1/2)*by_cos_limb/cos_limb
    by_sin_limb = -2*by_limb_squared*sin_limb - by_over_width/(shadow_width*sin_limb**2) - 4.263e-5*by_sun_height
    by_sun_r = by_sun_height
    by_sun_g = by_sun_r*sin_l
    by_sun_f = by_sun_r*cos_l
    by_sun_n = -by_sun_f*hy + by_sun_g*hx
    by_sun_z = -by_sun_f*hy + by_sun_g*hx + by_sun_n*(over_s2 - 1)
    by_sun_y = by_sun_g - by_sun_n*hx*over_s2
    by_sun_x = by_sun_f + by_sun_n*hy*over_s2
    by_sin_sun = by_sun_x*shadow_past_perihelion_x + by_sun_y*shadow_past_perihelion_y + by_sun_z*shadow_past_perihelion_z
    by_cos_sun = by_sun_x*shadow_perihelion_x + by_sun_y*shadow_perihelion_y + by_sun_z*shadow_perihelion_z
    by_sin_centre = -by_cos_sun*sin_m + by_sin_sun*cos_m
    by_cos_centre = by_cos_sun*cos_m + by_sin_sun*sin_m
    by_centre = by_cos_centre*((1/6)*centre**3 - centre) + by_sin_centre*(1 - 1/2*centre**2)
    by_sin_m = by_centre*shadow_e*((5/2)*cos_m*shadow_e + 2) - by_cos_sun*sin_centre + by_sin_sun*cos_centre
    by_cos_m = (5/2)*by_centre*shadow_e**2*sin_m + by_cos_sun*cos_centre + by_sin_sun*sin_centre
    by_anomaly = -by_cos_m*sin_m + by_sin_m*cos_m
    by_idle = -ability*sunlight*weight
    by_mirror = (1/2)*ability*sunlight*weight
    by_ramp = (1/2)*ability*sunlight*weight
    by_width = by_idle*width/idle + by_mirror*width/mirror + by_ramp*width/ramp
    by_ability = sunlight*weight*(-idle + (1/2)*mirror + (1/2)*ramp)
    by_mass_ratio = by_ability*thrust*time_rate
    by_switching = by_mirror*(switching + 2)/mirror + by_ramp*switching/ramp
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = 2*by_primer_squared*normal
    by_transverse = 2*by_primer_squared*transverse
    by_radial = 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_over_r = by_sin_limb*shadow_body_radius
    by_over_s2 = by_sun_n*(-hx*sun_y + hy*sun_x + sun_z)
    by_half_s2 = by_out_of_plane*h_along - by_over_s2*over_s2**2
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_sun_r*sun_g + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_sun_r*sun_f + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
    rates[7] += by_switching
    rates[8] += -2*by_in_plane*p_p + by_over_r*w/p**2 - 1/2*by_root_p/root_p + by_width*epsilon*narrows*(-ex**2 - ey**2 + 1)/p**2
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l + 2*by_width*epsilon*ex*narrows/p
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l + 2*by_width*epsilon*ey*narrows/p
    rates[11] += -by_half_s2*hx - by_height*sin_l - by_sun_g*(sun_n + sun_z) + by_sun_n*over_s2*sun_y
    rates[12] += -by_half_s2*hy + by_height*cos_l - by_sun_f*(-sun_n - sun_z) - by_sun_n*over_s2*sun_x
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[14] += -by_anomaly*shadow_rate
    rates[15] += -beta*by_mass_ratio*mass_ratio
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_hx = load(z, 40)
        d_hy = load(z, 48)
        d_longitude = load(z, 56)
        d_time = load(z, 64)
        d_dv = load(z, 72)
        d_p_p = load(z, 80)
        d_p_ex = load(z, 88)
        d_p_ey = load(z, 96)
        d_p_hx = load(z, 104)
        d_p_hy = load(z, 112)
        d_p_l = load(z, 120)
        d_p_dv = load(z, 136)
        d_thrust = load(parameters, 47)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever_arm = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever_arm*root_p)*d_lever_arm + (lever_arm**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_over_s2 = (-over_s2**2)*d_half_s2
        d_over_r = (-w/p**2)*d_p + (1/p)*d_w
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever_arm)*d_in_plane + (in_plane)*d_lever_arm
        d_normal = (out_of_plane)*d_lever_arm + (lever_arm)*d_out_of_plane
        d_primer_squared = (2*normal)*d_normal + (2*radial)*d_radial + (2*transverse)*d_transverse
        d_primer_norm = ((1/2)/primer_norm)*d_primer_squared
        d_switching = d_p_dv + d_primer_norm
        d_mass_ratio = (beta*mass_ratio)*d_dv
        d_ability = (thrust*time_rate)*d_mass_ratio + (mass_ratio*time_rate)*d_thrust + (mass_ratio*thrust)*d_time_rate
        d_width = (-2*epsilon*ex*narrows/p)*d_ex + (-2*epsilon*ey*narrows/p)*d_ey + (-epsilon*narrows*(-ex**2 - ey**2 + 1)/p**2)*d_p
        d_ramp = (switching/ramp)*d_switching + (width/ramp)*d_width
        d_mirror = ((switching + 2)/mirror)*d_switching + (width/mirror)*d_width
        d_idle = (width/idle)*d_width
        d_anomaly = (shadow_rate)*d_time
        d_cos_m = (-sin_m)*d_anomaly
        d_sin_m = (cos_m)*d_anomaly
        d_centre = ((5/2)*shadow_e**2*sin_m)*d_cos_m + (shadow_e*((5/2)*cos_m*shadow_e + 2))*d_sin_m
        d_cos_centre = ((1/6)*centre**3 - centre)*d_centre
        d_sin_centre = (1 - 1/2*centre**2)*d_centre
        d_cos_sun = (cos_m)*d_cos_centre + (cos_centre)*d_cos_m + (-sin_m)*d_sin_centre + (-sin_centre)*d_sin_m
        d_sin_sun = (sin_m)*d_cos_centre + (sin_centre)*d_cos_m + (cos_m)*d_sin_centre + (cos_centre)*d_sin_m
        d_sun_x = (shadow_perihelion_x)*d_cos_sun + (shadow_past_perihelion_x)*d_sin_sun
        d_sun_y = (shadow_perihelion_y)*d_cos_sun + (shadow_past_perihelion_y)*d_sin_sun
        d_sun_z = (shadow_perihelion_z)*d_cos_sun + (shadow_past_perihelion_z)*d_sin_sun
        d_sun_n = (-over_s2*sun_y)*d_hx + (over_s2*sun_x)*d_hy + (-hx*sun_y + hy*sun_x + sun_z)*d_over_s2 + (hy*over_s2)*d_sun_x + (-hx*over_s2)*d_sun_y + (over_s2 - 1)*d_sun_z
        d_sun_f = (-sun_n - sun_z)*d_hy + (-hy)*d_sun_n + d_sun_x + (-hy)*d_sun_z
        d_sun_g = (sun_n + sun_z)*d_hx + (hx)*d_sun_n + d_sun_y + (hx)*d_sun_z
        d_sun_r = (sun_f)*d_cos_l + (sun_g)*d_sin_l + (cos_l)*d_sun_f + (sin_l)*d_sun_g
        d_sin_limb = (shadow_body_radius)*d_over_r
        d_limb_squared = (-2*sin_limb)*d_sin_limb
        d_cos_limb = ((1/2)/cos_limb)*d_limb_squared
        d_over_width = (-1/(shadow_width*sin_limb**2))*d_sin_limb
        d_sun_height = (0.999991180012965)*d_cos_limb + (-4.26300000000000e-5)*d_sin_limb + d_sun_r
        d_clearance = (sun_height)*d_over_width + (over_width)*d_sun_height
        d_edge = d_clearance
        d_sunlight = (-1/16*shadow_depth*(-3*edge**4 + 10*edge**2 - edge*(12*edge**3 - 20*edge) - 15))*d_edge
        d_by_sunlight = (weight*(-idle + (1/2)*mirror + (1/2)*ramp))*d_ability + (-ability*weight)*d_idle + ((1/2)*ability*weight)*d_mirror + ((1/2)*ability*weight)*d_ramp
        d_by_edge = (-1/16*shadow_depth*(-3*edge**4 + 10*edge**2 - edge*(12*edge**3 - 20*edge) - 15))*d_by_sunlight + (-1/16*by_sunlight*shadow_depth*(-24*edge**3 - edge*(36*edge**2 - 20) + 40*edge))*d_edge
        d_by_clearance = d_by_edge
        d_by_sun_height = (over_width)*d_by_clearance + (by_clearance)*d_over_width
        d_by_over_width = (sun_height)*d_by_clearance + (by_clearance)*d_sun_height
        d_by_cos_limb = (0.999991180012965)*d_by_sun_height
        d_by_limb_squared = ((1/2)/cos_limb)*d_by_cos_limb + (-1/2*by_cos_limb/cos_limb**2)*d_cos_limb
        d_by_sin_limb = (-2*sin_limb)*d_by_limb_squared + (-1/(shadow_width*sin_limb**2))*d_by_over_width + (-4.26300000000000e-5)*d_by_sun_height + (-2*by_limb_squared + 2*by_over_width/(shadow_width*sin_limb**3))*d_sin_limb
        d_by_sun_r = d_by_sun_height
        d_by_sun_g = (sin_l)*d_by_sun_r + (by_sun_r)*d_sin_l
        d_by_sun_f = (cos_l)*d_by_sun_r + (by_sun_r)*d_cos_l
        d_by_sun_n = (-hy)*d_by_sun_f + (hx)*d_by_sun_g + (by_sun_g)*d_hx + (-by_sun_f)*d_hy
        d_by_sun_z = (-hy)*d_by_sun_f + (hx)*d_by_sun_g + (over_s2 - 1)*d_by_sun_n + (by_sun_g)*d_hx + (-by_sun_f)*d_hy + (by_sun_n)*d_over_s2
        d_by_sun_y = d_by_sun_g + (-hx*over_s2)*d_by_sun_n + (-by_sun_n*over_s2)*d_hx + (-by_sun_n*hx)*d_over_s2
        d_by_sun_x = d_by_sun_f + (hy*over_s2)*d_by_sun_n + (by_sun_n*over_s2)*d_hy + (by_sun_n*hy)*d_over_s2
        d_by_sin_sun = (shadow_past_perihelion_x)*d_by_sun_x + (shadow_past_perihelion_y)*d_by_sun_y + (shadow_past_perihelion_z)*d_by_sun_z
        d_by_cos_sun = (shadow_perihelion_x)*d_by_sun_x + (shadow_perihelion_y)*d_by_sun_y + (shadow_perihelion_z)*d_by_sun_z
        d_by_sin_centre = (-sin_m)*d_by_cos_sun + (cos_m)*d_by_sin_sun + (by_sin_sun)*d_cos_m + (-by_cos_sun)*d_sin_m
        d_by_cos_centre = (cos_m)*d_by_cos_sun + (sin_m)*d_by_sin_sun + (by_cos_sun)*d_cos_m + (by_sin_sun)*d_sin_m
        d_by_centre = ((1/6)*centre**3 - centre)*d_by_cos_centre + (1 - 1/2*centre**2)*d_by_sin_centre + (by_cos_centre*((1/2)*centre**2 - 1) - by_sin_centre*centre)*d_centre
        d_by_sin_m = (shadow_e*((5/2)*cos_m*shadow_e + 2))*d_by_centre + (-sin_centre)*d_by_cos_sun + (cos_centre)*d_by_sin_sun + (by_sin_sun)*d_cos_centre + ((5/2)*by_centre*shadow_e**2)*d_cos_m + (-by_cos_sun)*d_sin_centre
        d_by_cos_m = ((5/2)*shadow_e**2*sin_m)*d_by_centre + (cos_centre)*d_by_cos_sun + (sin_centre)*d_by_sin_sun + (by_cos_sun)*d_cos_centre + (by_sin_sun)*d_sin_centre + ((5/2)*by_centre*shadow_e**2)*d_sin_m
        d_by_anomaly = (-sin_m)*d_by_cos_m + (cos_m)*d_by_sin_m + (by_sin_m)*d_cos_m + (-by_cos_m)*d_sin_m
        d_by_idle = (-sunlight*weight)*d_ability + (-ability*weight)*d_sunlight
        d_by_mirror = ((1/2)*sunlight*weight)*d_ability + ((1/2)*ability*weight)*d_sunlight
        d_by_ramp = ((1/2)*sunlight*weight)*d_ability + ((1/2)*ability*weight)*d_sunlight
        d_by_width = (width/idle)*d_by_idle + (width/mirror)*d_by_mirror + (width/ramp)*d_by_ramp + (-by_idle*width/idle**2)*d_idle + (-by_mirror*width/mirror**2)*d_mirror + (-by_ramp*width/ramp**2)*d_ramp + (by_idle/idle + by_mirror/mirror + by_ramp/ramp)*d_width
        d_by_ability = (-sunlight*weight)*d_idle + ((1/2)*sunlight*weight)*d_mirror + ((1/2)*sunlight*weight)*d_ramp + (weight*(-idle + (1/2)*mirror + (1/2)*ramp))*d_sunlight
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability + (by_ability*time_rate)*d_thrust + (by_ability*thrust)*d_time_rate
        d_by_switching = ((switching + 2)/mirror)*d_by_mirror + (switching/ramp)*d_by_ramp + (-by_mirror*(switching + 2)/mirror**2)*d_mirror + (-by_ramp*switching/ramp**2)*d_ramp + (by_mirror/mirror + by_ramp/ramp)*d_switching
        d_by_primer_norm = d_by_switching
        d_by_primer_squared = ((1/2)/primer_norm)*d_by_primer_norm + (-1/2*by_primer_norm/primer_norm**2)*d_primer_norm
        d_by_normal = (2*normal)*d_by_primer_squared + (2*by_primer_squared)*d_normal
        d_by_transverse = (2*transverse)*d_by_primer_squared + (2*by_primer_squared)*d_transverse
        d_by_radial = (2*radial)*d_by_primer_squared + (2*by_primer_squared)*d_radial
        d_by_out_of_plane = (lever_arm)*d_by_normal + (by_normal)*d_lever_arm
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever_arm)*d_by_transverse + (by_transverse)*d_lever_arm
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_over_r = (shadow_body_radius)*d_by_sin_limb
        d_by_over_s2 = (-hx*sun_y + hy*sun_x + sun_z)*d_by_sun_n + (-by_sun_n*sun_y)*d_hx + (by_sun_n*sun_x)*d_hy + (by_sun_n*hy)*d_sun_x + (-by_sun_n*hx)*d_sun_y + (by_sun_n)*d_sun_z
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (-over_s2**2)*d_by_over_s2 + (by_out_of_plane)*d_h_along + (-2*by_over_s2*over_s2)*d_over_s2
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (by_ability*mass_ratio)*d_thrust
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w + (-by_over_r/p**2)*d_p
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (sun_g)*d_by_sun_r + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy + (by_sun_r)*d_sun_g
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (sun_f)*d_by_sun_r + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx + (by_sun_r)*d_sun_f
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 72, load(rates, 72) + d_by_switching)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (w/p**2)*d_by_over_r + (-(1/2)/root_p)*d_by_root_p + (epsilon*narrows*(-ex**2 - ey**2 + 1)/p**2)*d_by_width + (-2*by_width*epsilon*ex*narrows/p**2)*d_ex + (-2*by_width*epsilon*ey*narrows/p**2)*d_ey + (-2*by_over_r*w/p**3 - 2*by_width*epsilon*narrows*(-ex**2 - ey**2 + 1)/p**3)*d_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p + (by_over_r/p**2)*d_w)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (2*epsilon*ex*narrows/p)*d_by_width + (-by_w)*d_cos_l + (2*by_width*epsilon*narrows/p)*d_ex + (-2*by_width*epsilon*ex*narrows/p**2)*d_p + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (2*epsilon*ey*narrows/p)*d_by_width + (2*by_width*epsilon*narrows/p)*d_ey + (-2*by_width*epsilon*ey*narrows/p**2)*d_p + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-sun_n - sun_z)*d_by_sun_g + (over_s2*sun_y)*d_by_sun_n + (-by_half_s2)*d_hx + (by_sun_n*sun_y)*d_over_s2 + (-by_height)*d_sin_l + (-by_sun_g)*d_sun_n + (by_sun_n*over_s2)*d_sun_y + (-by_sun_g)*d_sun_z)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (sun_n + sun_z)*d_by_sun_f + (-over_s2*sun_x)*d_by_sun_n + (by_height)*d_cos_l + (-by_half_s2)*d_hy + (-by_sun_n*sun_x)*d_over_s2 + (by_sun_f)*d_sun_n + (-by_sun_n*over_s2)*d_sun_x + (by_sun_f)*d_sun_z)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 128, load(rates, 128) + (-shadow_rate)*d_by_anomaly)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(ability*sunlight*weight*(-idle + (1/2)*mirror + (1/2)*ramp))


@inner
def add_penalty(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's penalty term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    longitude = z[5]
    floor_height = parameters[35]
    floor_radius = parameters[36]
    floor_steepness = parameters[37]
    floor_local = parameters[38]
    ceiling_height = parameters[39]
    ceiling_radius = parameters[40]
    ceiling_steepness = parameters[41]
    ceiling_local = parameters[42]
    cos_l = shared[0]
    sin_l = shared[1]
    w = cos_l*ex + ey*sin_l + 1
    e2 = ex**2 + ey**2
    floor_e = math.sqrt(e2 + (1 - e2)**2/floor_steepness**2)
    floor_inverse = (floor_local*w + (1 - floor_local)*(floor_e + 1))/p
    floor_value = math.exp(-floor_steepness*(-floor_inverse*floor_radius + 1))
    roundness = math.sqrt((1 - e2)**2 + 0.0009)
    axis = p/roundness
    period = axis**(3/2)
    ceiling_e = math.sqrt(e2 + (1 - e2)**2/ceiling_steepness**2)
    ceiling_inverse = (ceiling_local*w + (1 - ceiling_e)*(1 - ceiling_local))/p
    ceiling_value = math.exp(ceiling_steepness*(-ceiling_inverse*ceiling_radius + 1))
    penalty = ceiling_height*ceiling_value + floor_height*floor_value*period
    by_penalty = -weight
    by_ceiling_value = by_penalty*ceiling_height
    by_ceiling_inverse = -by_ceiling_value*ceiling_radius*ceiling_steepness*ceiling_value
    by_ceiling_e = by_ceiling_inverse*(ceiling_local - 1)/p
    by_period = by_penalty*floor_height*floor_value
    by_axis = (3/2)*math.sqrt(axis)*by_period
    by_roundness = -by_axis*p/roundness**2
    by_floor_value = by_penalty*floor_height*period
    by_floor_inverse = by_floor_value*floor_radius*floor_steepness*floor_value
    by_floor_e = by_floor_inverse*(1 - floor_local)/p
    by_e2 = by_ceiling_e*(1/2 + (1/2)*(2*e2 - 2)/ceiling_steepness**2)/ceiling_e + by_floor_e*(1/2 + (1/2)*(2*e2 - 2)/floor_steepness**2)/floor_e + by_roundness*(e2 - 1)/roundness
    by_w = by_ceiling_inverse*ceiling_local/p + by_floor_inverse*floor_local/p
    by_sin_l = by_w*ey
    by_cos_l = by_w*ex
    rates[8] += -by_axis/roundness + by_ceiling_inverse*(ceiling_local*w + (1 - ceiling_e)*(1 - ceiling_local))/p**2 + by_floor_inverse*(floor_local*w + (1 - floor_local)*(floor_e + 1))/p**2
    rates[9] += -2*by_e2*ex - by_w*cos_l
    rates[10] += -2*by_e2*ey - by_w*sin_l
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_longitude = load(z, 56)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_e2 = (2*ex)*d_ex + (2*ey)*d_ey
        d_floor_e = ((1/2 + (1/2)*(2*e2 - 2)/floor_steepness**2)/floor_e)*d_e2
        d_floor_inverse = ((1 - floor_local)/p)*d_floor_e + (-(floor_local*w + (1 - floor_local)*(floor_e + 1))/p**2)*d_p + (floor_local/p)*d_w
        d_floor_value = (floor_radius*floor_steepness*floor_value)*d_floor_inverse
        d_roundness = ((e2 - 1)/roundness)*d_e2
        d_axis = (1/roundness)*d_p + (-p/roundness**2)*d_roundness
        d_period = ((3/2)*math.sqrt(axis))*d_axis
        d_ceiling_e = ((1/2 + (1/2)*(2*e2 - 2)/ceiling_steepness**2)/ceiling_e)*d_e2
        d_ceiling_inverse = ((ceiling_local - 1)/p)*d_ceiling_e + (-(ceiling_local*w + (1 - ceiling_e)*(1 - ceiling_local))/p**2)*d_p + (ceiling_local/p)*d_w
        d_ceiling_value = (-ceiling_radius*ceiling_steepness*ceiling_value)*d_ceiling_inverse
        d_by_ceiling_inverse = (-by_ceiling_value*ceiling_radius*ceiling_steepness)*d_ceiling_value
        d_by_ceiling_e = ((ceiling_local - 1)/p)*d_by_ceiling_inverse + (-by_ceiling_inverse*(ceiling_local - 1)/p**2)*d_p
        d_by_period = (by_penalty*floor_height)*d_floor_value
        d_by_axis = ((3/4)*by_period/math.sqrt(axis))*d_axis + ((3/2)*math.sqrt(axis))*d_by_period
        d_by_roundness = (-p/roundness**2)*d_by_axis + (-by_axis/roundness**2)*d_p + (2*by_axis*p/roundness**3)*d_roundness
        d_by_floor_value = (by_penalty*floor_height)*d_period
        d_by_floor_inverse = (floor_radius*floor_steepness*floor_value)*d_by_floor_value + (by_floor_value*floor_radius*floor_steepness)*d_floor_value
        d_by_floor_e = ((1 - floor_local)/p)*d_by_floor_inverse + (-by_floor_inverse*(1 - floor_local)/p**2)*d_p
        d_by_e2 = ((1/2 + (1/2)*(2*e2 - 2)/ceiling_steepness**2)/ceiling_e)*d_by_ceiling_e + ((1/2 + (1/2)*(2*e2 - 2)/floor_steepness**2)/floor_e)*d_by_floor_e + ((e2 - 1)/roundness)*d_by_roundness + (-by_ceiling_e*(1/2 + (1/2)*(2*e2 - 2)/ceiling_steepness**2)/ceiling_e**2)*d_ceiling_e + (by_ceiling_e/(ceiling_e*ceiling_steepness**2) + by_floor_e/(floor_e*floor_steepness**2) + by_roundness/roundness)*d_e2 + (-by_floor_e*(1/2 + (1/2)*(2*e2 - 2)/floor_steepness**2)/floor_e**2)*d_floor_e + (-by_roundness*(e2 - 1)/roundness**2)*d_roundness
        d_by_w = (ceiling_local/p)*d_by_ceiling_inverse + (floor_local/p)*d_by_floor_inverse + (-by_ceiling_inverse*ceiling_local/p**2 - by_floor_inverse*floor_local/p**2)*d_p
        d_by_sin_l = (ey)*d_by_w + (by_w)*d_ey
        d_by_cos_l = (ex)*d_by_w + (by_w)*d_ex
        store(rates, 80, load(rates, 80) + (-1/roundness)*d_by_axis + ((ceiling_local*w + (1 - ceiling_e)*(1 - ceiling_local))/p**2)*d_by_ceiling_inverse + ((floor_local*w + (1 - floor_local)*(floor_e + 1))/p**2)*d_by_floor_inverse + (by_ceiling_inverse*(ceiling_local - 1)/p**2)*d_ceiling_e + (by_floor_inverse*(1 - floor_local)/p**2)*d_floor_e + (-2*by_ceiling_inverse*(ceiling_local*w + (1 - ceiling_e)*(1 - ceiling_local))/p**3 - 2*by_floor_inverse*(floor_local*w + (1 - floor_local)*(floor_e + 1))/p**3)*d_p + (by_axis/roundness**2)*d_roundness + (by_ceiling_inverse*ceiling_local/p**2 + by_floor_inverse*floor_local/p**2)*d_w)
        store(rates, 88, load(rates, 88) + (-2*ex)*d_by_e2 + (-cos_l)*d_by_w + (-by_w)*d_cos_l + (-2*by_e2)*d_ex)
        store(rates, 96, load(rates, 96) + (-2*ey)*d_by_e2 + (-sin_l)*d_by_w + (-2*by_e2)*d_ey + (-by_w)*d_sin_l)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
    return float(-penalty*weight)


@inner
def add_steered(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's steered term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    dv = z[7]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_dv = z[15]
    thrust = parameters[0]
    beta = parameters[1]
    u_radial = parameters[43]
    u_transverse = parameters[44]
    u_normal = parameters[45]
    u_throttle = parameters[46]
    cos_l = shared[0]
    sin_l = shared[1]
    mass_ratio = shared[4]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    ability = mass_ratio*thrust*time_rate
    by_ability = weight*(normal*u_normal + p_dv*u_throttle + radial*u_radial + transverse*u_transverse)
    by_mass_ratio = by_ability*thrust*time_rate
    by_normal = ability*u_normal*weight
    by_transverse = ability*u_transverse*weight
    by_radial = ability*u_radial*weight
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
    rates[7] += ability*u_throttle*weight
    rates[8] += -2*by_in_plane*p_p - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l
    rates[11] += -by_half_s2*hx - by_height*sin_l
    rates[12] += -by_half_s2*hy + by_height*cos_l
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[15] += -beta*by_mass_ratio*mass_ratio
    rates[176] += ability*radial*weight
    rates[177] += ability*transverse*weight
    rates[178] += ability*normal*weight
    rates[179] += ability*p_dv*weight
    if fields:
        d_p_p = load(z, 80)
        d_p_ex = load(z, 88)
        d_p_ey = load(z, 96)
        d_p_hx = load(z, 104)
        d_p_hy = load(z, 112)
        d_p_l = load(z, 120)
        d_p_dv = load(z, 136)
        d_e_along = (cos_l)*d_p_ex + (sin_l)*d_p_ey
        d_e_across = (sin_l)*d_p_ex + (-cos_l)*d_p_ey
        d_in_plane = (w + 1)*d_e_along + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p
        d_spin = (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (cos_l)*d_p_hx + (sin_l)*d_p_hy
        d_out_of_plane = (half_s2)*d_h_along + (height)*d_spin
        d_radial = (root_p)*d_e_across
        d_transverse = (lever_arm)*d_in_plane
        d_normal = (lever_arm)*d_out_of_plane
        d_by_ability = (u_normal*weight)*d_normal + (u_throttle*weight)*d_p_dv + (u_radial*weight)*d_radial + (u_transverse*weight)*d_transverse
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability
        d_by_half_s2 = (by_out_of_plane)*d_h_along
        d_by_height = (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability
        d_by_lever_arm = (2*lever_arm*root_p)*d_by_time_rate + (by_transverse)*d_in_plane + (by_normal)*d_out_of_plane
        d_by_over_w = (root_p)*d_by_lever_arm
        d_by_w = (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along
        d_by_root_p = (over_w)*d_by_lever_arm + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across
        d_by_sin_l = (hx)*d_by_height + (ey)*d_by_w + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy
        d_by_cos_l = (-hy)*d_by_height + (ex)*d_by_w + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx
        store(rates, 80, load(rates, 80) + (-(1/2)/root_p)*d_by_root_p + (-2*by_in_plane)*d_p_p)
        store(rates, 88, load(rates, 88) + (-cos_l)*d_by_w + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio)
        store(rates, 144, load(rates, 144) + (ability*weight)*d_radial)
        store(rates, 152, load(rates, 152) + (ability*weight)*d_transverse)
        store(rates, 160, load(rates, 160) + (ability*weight)*d_normal)
        store(rates, 168, load(rates, 168) + (ability*weight)*d_p_dv)
    return float(ability*weight*(normal*u_normal + p_dv*u_throttle + radial*u_radial + transverse*u_transverse))


@inner
def add_shaded_steered(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's shaded_steered term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    time = z[6]
    dv = z[7]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_dv = z[15]
    thrust = parameters[0]
    beta = parameters[1]
    shadow_depth = parameters[23]
    shadow_width = parameters[24]
    shadow_body_radius = parameters[25]
    shadow_anomaly = parameters[26]
    shadow_rate = parameters[27]
    shadow_e = parameters[28]
    shadow_perihelion_x = parameters[29]
    shadow_perihelion_y = parameters[30]
    shadow_perihelion_z = parameters[31]
    shadow_past_perihelion_x = parameters[32]
    shadow_past_perihelion_y = parameters[33]
    shadow_past_perihelion_z = parameters[34]
    u_radial = parameters[43]
    u_transverse = parameters[44]
    u_normal = parameters[45]
    u_throttle = parameters[46]
    cos_l = shared[0]
    sin_l = shared[1]
    cos_m = shared[2]
    sin_m = shared[3]
    mass_ratio = shared[4]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    time_rate = lever_arm**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    over_s2 = 1/half_s2
    over_r = w/p
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    ability = mass_ratio*thrust*time_rate
    anomaly = shadow_anomaly + shadow_rate*time
    centre = shadow_e*sin_m*((5/2)*cos_m*shadow_e + 2)
    cos_centre = (1/24)*centre**4 - 1/2*centre**2 + 1
    sin_centre = -1/6*centre**3 + centre
    cos_sun = cos_centre*cos_m - sin_centre*sin_m
    sin_sun = cos_centre*sin_m + cos_m*sin_centre
    sun_x = cos_sun*shadow_perihelion_x + shadow_past_perihelion_x*sin_sun
    sun_y = cos_sun*shadow_perihelion_y + shadow_past_perihelion_y*sin_sun
    sun_z = cos_sun*shadow_perihelion_z + shadow_past_perihelion_z*sin_sun
    sun_n = over_s2*(-hx*sun_y + hy*sun_x + sun_z) - sun_z
    sun_f = -hy*(sun_n + sun_z) + sun_x
    sun_g = hx*(sun_n + sun_z) + sun_y
    sun_r = cos_l*sun_f + sin_l*sun_g
    sin_limb = over_r*shadow_body_radius
    limb_squared = min(max(1.0 - sin_limb**2, 1.0e-6), 1.0)
    cos_limb = math.sqrt(limb_squared)
    over_width = 1/(shadow_width*sin_limb)
    sun_height = 0.999991180012965*cos_limb - 4.263e-5*sin_limb + sun_r
    clearance = over_width*sun_height
    edge = min(max(clearance, -1.0), 1.0)
    sunlight = -1/16*shadow_depth*(-edge*(3*edge**4 - 10*edge**2 + 15) + 8) + 1
    by_sunlight = ability*weight*(normal*u_normal + p_dv*u_throttle + radial*u_radial + transverse*u_transverse)
    by_edge = -1/16*by_sunlight*shadow_depth*(-3*edge**4 + 10*edge**2 - edge*(12*edge**3 - 20*edge) - 15)
    by_clearance = by_edge
    by_sun_height = by_clearance*over_width
    by_over_width = by_clearance*sun_height
    by_cos_limb = 0.999991180012965*by_sun_height
    by_limb_squared = (1/2)*by_cos_limb/cos_limb
    by_sin_limb = -2*by_limb_squared*sin_limb - by_over_width/(shadow_width*sin_limb**2) - 4.263e-5*by_sun_height
    by_sun_r = by_sun_height
    by_sun_g = by_sun_r*sin_l
    by_sun_f = by_sun_r*cos_l
    by_sun_n = -by_sun_f*hy + by_sun_g*hx
    by_sun_z = -by_sun_f*hy + by_sun_g*hx + by_sun_n*(over_s2 - 1)
    by_sun_y = by_sun_g - by_sun_n*hx*over_s2
    by_sun_x = by_sun_f + by_sun_n*hy*over_s2
    by_sin_sun = by_sun_x*shadow_past_perihelion_x + by_sun_y*shadow_past_perihelion_y + by_sun_z*shadow_past_perihelion_z
    by_cos_sun = by_sun_x*shadow_perihelion_x + by_sun_y*shadow_perihelion_y + by_sun_z*shadow_perihelion_z
    by_sin_centre = -by_cos_sun*sin_m + by_sin_sun*cos_m
    by_cos_centre = by_cos_sun*cos_m + by_sin_sun*sin_m
    by_centre = by_cos_centre*((1/6)*centre**3 - centre) + by_sin_centre*(1 - 1/2*centre**2)
    by_sin_m = by_centre*shadow_e*((5/2)*cos_m*shadow_e + 2) - by_cos_sun*sin_centre + by_sin_sun*cos_centre
    by_cos_m = (5/2)*by_centre*shadow_e**2*sin_m + by_cos_sun*cos_centre + by_sin_sun*sin_centre
    by_anomaly = -by_cos_m*sin_m + by_sin_m*cos_m
    by_ability = sunlight*weight*(normal*u_normal + p_dv*u_throttle + radial*u_radial + transverse*u_transverse)
    by_mass_ratio = by_ability*thrust*time_rate
    by_normal = ability*sunlight*u_normal*weight
    by_transverse = ability*sunlight*u_transverse*weight
    by_radial = ability*sunlight*u_radial*weight
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_over_r = by_sin_limb*shadow_body_radius
    by_over_s2 = by_sun_n*(-hx*sun_y + hy*sun_x + sun_z)
    by_half_s2 = by_out_of_plane*h_along - by_over_s2*over_s2**2
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_sun_r*sun_g + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_sun_r*sun_f + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
    rates[7] += ability*sunlight*u_throttle*weight
    rates[8] += -2*by_in_plane*p_p + by_over_r*w/p**2 - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l
    rates[11] += -by_half_s2*hx - by_height*sin_l - by_sun_g*(sun_n + sun_z) + by_sun_n*over_s2*sun_y
    rates[12] += -by_half_s2*hy + by_height*cos_l - by_sun_f*(-sun_n - sun_z) - by_sun_n*over_s2*sun_x
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[14] += -by_anomaly*shadow_rate
    rates[15] += -beta*by_mass_ratio*mass_ratio
    rates[176] += ability*radial*sunlight*weight
    rates[177] += ability*sunlight*transverse*weight
    rates[178] += ability*normal*sunlight*weight
    rates[179] += ability*p_dv*sunlight*weight
    if fields:
        d_p_p = load(z, 80)
        d_p_ex = load(z, 88)
        d_p_ey = load(z, 96)
        d_p_hx = load(z, 104)
        d_p_hy = load(z, 112)
        d_p_l = load(z, 120)
        d_p_dv = load(z, 136)
        d_e_along = (cos_l)*d_p_ex + (sin_l)*d_p_ey
        d_e_across = (sin_l)*d_p_ex + (-cos_l)*d_p_ey
        d_in_plane = (w + 1)*d_e_along + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p
        d_spin = (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (cos_l)*d_p_hx + (sin_l)*d_p_hy
        d_out_of_plane = (half_s2)*d_h_along + (height)*d_spin
        d_radial = (root_p)*d_e_across
        d_transverse = (lever_arm)*d_in_plane
        d_normal = (lever_arm)*d_out_of_plane
        d_by_sunlight = (ability*u_normal*weight)*d_normal + (ability*u_throttle*weight)*d_p_dv + (ability*u_radial*weight)*d_radial + (ability*u_transverse*weight)*d_transverse
        d_by_edge = (-1/16*shadow_depth*(-3*edge**4 + 10*edge**2 - edge*(12*edge**3 - 20*edge) - 15))*d_by_sunlight
        d_by_clearance = d_by_edge
        d_by_sun_height = (over_width)*d_by_clearance
        d_by_over_width = (sun_height)*d_by_clearance
        d_by_cos_limb = (0.999991180012965)*d_by_sun_height
        d_by_limb_squared = ((1/2)/cos_limb)*d_by_cos_limb
        d_by_sin_limb = (-2*sin_limb)*d_by_limb_squared + (-1/(shadow_width*sin_limb**2))*d_by_over_width + (-4.26300000000000e-5)*d_by_sun_height
        d_by_sun_r = d_by_sun_height
        d_by_sun_g = (sin_l)*d_by_sun_r
        d_by_sun_f = (cos_l)*d_by_sun_r
        d_by_sun_n = (-hy)*d_by_sun_f + (hx)*d_by_sun_g
        d_by_sun_z = (-hy)*d_by_sun_f + (hx)*d_by_sun_g + (over_s2 - 1)*d_by_sun_n
        d_by_sun_y = d_by_sun_g + (-hx*over_s2)*d_by_sun_n
        d_by_sun_x = d_by_sun_f + (hy*over_s2)*d_by_sun_n
        d_by_sin_sun = (shadow_past_perihelion_x)*d_by_sun_x + (shadow_past_perihelion_y)*d_by_sun_y + (shadow_past_perihelion_z)*d_by_sun_z
        d_by_cos_sun = (shadow_perihelion_x)*d_by_sun_x + (shadow_perihelion_y)*d_by_sun_y + (shadow_perihelion_z)*d_by_sun_z
        d_by_sin_centre = (-sin_m)*d_by_cos_sun + (cos_m)*d_by_sin_sun
        d_by_cos_centre = (cos_m)*d_by_cos_sun + (sin_m)*d_by_sin_sun
        d_by_centre = ((1/6)*centre**3 - centre)*d_by_cos_centre + (1 - 1/2*centre**2)*d_by_sin_centre
        d_by_sin_m = (shadow_e*((5/2)*cos_m*shadow_e + 2))*d_by_centre + (-sin_centre)*d_by_cos_sun + (cos_centre)*d_by_sin_sun
        d_by_cos_m = ((5/2)*shadow_e**2*sin_m)*d_by_centre + (cos_centre)*d_by_cos_sun + (sin_centre)*d_by_sin_sun
        d_by_anomaly = (-sin_m)*d_by_cos_m + (cos_m)*d_by_sin_m
        d_by_ability = (sunlight*u_normal*weight)*d_normal + (sunlight*u_throttle*weight)*d_p_dv + (sunlight*u_radial*weight)*d_radial + (sunlight*u_transverse*weight)*d_transverse
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability
        d_by_over_r = (shadow_body_radius)*d_by_sin_limb
        d_by_over_s2 = (-hx*sun_y + hy*sun_x + sun_z)*d_by_sun_n
        d_by_half_s2 = (-over_s2**2)*d_by_over_s2 + (by_out_of_plane)*d_h_along
        d_by_height = (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability
        d_by_lever_arm = (2*lever_arm*root_p)*d_by_time_rate + (by_transverse)*d_in_plane + (by_normal)*d_out_of_plane
        d_by_over_w = (root_p)*d_by_lever_arm
        d_by_w = (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along
        d_by_root_p = (over_w)*d_by_lever_arm + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across
        d_by_sin_l = (hx)*d_by_height + (sun_g)*d_by_sun_r + (ey)*d_by_w + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy
        d_by_cos_l = (-hy)*d_by_height + (sun_f)*d_by_sun_r + (ex)*d_by_w + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx
        store(rates, 80, load(rates, 80) + (w/p**2)*d_by_over_r + (-(1/2)/root_p)*d_by_root_p + (-2*by_in_plane)*d_p_p)
        store(rates, 88, load(rates, 88) + (-cos_l)*d_by_w + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-sun_n - sun_z)*d_by_sun_g + (over_s2*sun_y)*d_by_sun_n)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (sun_n + sun_z)*d_by_sun_f + (-over_s2*sun_x)*d_by_sun_n)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l)
        store(rates, 128, load(rates, 128) + (-shadow_rate)*d_by_anomaly)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio)
        store(rates, 144, load(rates, 144) + (ability*sunlight*weight)*d_radial)
        store(rates, 152, load(rates, 152) + (ability*sunlight*weight)*d_transverse)
        store(rates, 160, load(rates, 160) + (ability*sunlight*weight)*d_normal)
        store(rates, 168, load(rates, 168) + (ability*sunlight*weight)*d_p_dv)
    return float(ability*sunlight*weight*(normal*u_normal + p_dv*u_throttle + radial*u_radial + transverse*u_transverse))


@pasted
def add_in_full_light(z: Array, parameters: Array, shared: Shared, weight: float, engine: int, fields: bool, rates: Array) -> float:
    """Add the flow of every built-in term but the shadow and the penalties."""
    if parameters[6] != 0:
        if engine == 0:
            return add_coast_with_oblateness(z, parameters, shared, weight, fields, rates)
        if engine == 1:
            return add_burn_with_oblateness(z, parameters, shared, weight, fields, rates)
        return add_smooth_with_oblateness(z, parameters, shared, weight, fields, rates)
    if engine == 0:
        return add_coast(z, parameters, shared, weight, fields, rates)
    if engine == 1:
        return add_burn(z, parameters, shared, weight, fields, rates)
    return add_smooth(z, parameters, shared, weight, fields, rates)


@pasted
def add_forces(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of a coast under the built-in forces."""
    if parameters[6] != 0:
        return add_coast_with_oblateness(z, parameters, shared, weight, fields, rates)
    return add_coast(z, parameters, shared, weight, fields, rates)


@inner
def switching_function(z: Array, parameters: Array, shared: Shared, gradient: Array, node: Array) -> float:
    """S; its gradient goes into `gradient`, and the primer and ability into `node`."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    dv = z[7]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    p_dv = z[15]
    thrust = parameters[0]
    beta = parameters[1]
    epsilon = parameters[2]
    cos_l = shared[0]
    sin_l = shared[1]
    mass_ratio = shared[4]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever_arm = over_w*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    by_switching = 1
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = 2*by_primer_squared*normal
    by_transverse = 2*by_primer_squared*transverse
    by_radial = 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_lever_arm = by_normal*out_of_plane + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
    time_rate = lever_arm**2*root_p
    ability = mass_ratio*thrust*time_rate
    gradient[0] = 2*by_in_plane*p_p + (1/2)*by_root_p/root_p
    gradient[1] = by_in_plane*p_ex + by_spin*p_ey + by_w*cos_l
    gradient[2] = by_in_plane*p_ey - by_spin*p_ex + by_w*sin_l
    gradient[3] = by_half_s2*hx + by_height*sin_l
    gradient[4] = by_half_s2*hy - by_height*cos_l
    gradient[5] = -by_cos_l*sin_l + by_sin_l*cos_l
    gradient[6] = 0
    gradient[7] = 0
    gradient[8] = 2*by_in_plane*p
    gradient[9] = by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    gradient[10] = -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    gradient[11] = by_h_along*cos_l
    gradient[12] = by_h_along*sin_l
    gradient[13] = by_spin
    gradient[14] = 0
    gradient[15] = by_switching
    node[8] = radial
    node[9] = transverse
    node[10] = normal
    node[4] = ability
    return float(switching)


@inner
def clearance_at(z: Array, parameters: Array, shared: Shared) -> float:
    """The clearance."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    time = z[6]
    shadow_width = parameters[24]
    shadow_body_radius = parameters[25]
    shadow_anomaly = parameters[26]
    shadow_rate = parameters[27]
    shadow_e = parameters[28]
    shadow_perihelion_x = parameters[29]
    shadow_perihelion_y = parameters[30]
    shadow_perihelion_z = parameters[31]
    shadow_past_perihelion_x = parameters[32]
    shadow_past_perihelion_y = parameters[33]
    shadow_past_perihelion_z = parameters[34]
    cos_l = shared[0]
    sin_l = shared[1]
    cos_m = shared[2]
    sin_m = shared[3]
    w = cos_l*ex + ey*sin_l + 1
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    over_s2 = 1/half_s2
    over_r = w/p
    anomaly = shadow_anomaly + shadow_rate*time
    centre = shadow_e*sin_m*((5/2)*cos_m*shadow_e + 2)
    cos_centre = (1/24)*centre**4 - 1/2*centre**2 + 1
    sin_centre = -1/6*centre**3 + centre
    cos_sun = cos_centre*cos_m - sin_centre*sin_m
    sin_sun = cos_centre*sin_m + cos_m*sin_centre
    sun_x = cos_sun*shadow_perihelion_x + shadow_past_perihelion_x*sin_sun
    sun_y = cos_sun*shadow_perihelion_y + shadow_past_perihelion_y*sin_sun
    sun_z = cos_sun*shadow_perihelion_z + shadow_past_perihelion_z*sin_sun
    sun_n = over_s2*(-hx*sun_y + hy*sun_x + sun_z) - sun_z
    sun_f = -hy*(sun_n + sun_z) + sun_x
    sun_g = hx*(sun_n + sun_z) + sun_y
    sun_r = cos_l*sun_f + sin_l*sun_g
    sin_limb = over_r*shadow_body_radius
    limb_squared = min(max(1.0 - sin_limb**2, 1.0e-6), 1.0)
    cos_limb = math.sqrt(limb_squared)
    over_width = 1/(shadow_width*sin_limb)
    sun_height = 0.999991180012965*cos_limb - 4.263e-5*sin_limb + sun_r
    clearance = over_width*sun_height
    return float(clearance)


@inner
def penalty_at(z: Array, parameters: Array, shared: Shared) -> float:
    """The penalty."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    longitude = z[5]
    floor_height = parameters[35]
    floor_radius = parameters[36]
    floor_steepness = parameters[37]
    floor_local = parameters[38]
    ceiling_height = parameters[39]
    ceiling_radius = parameters[40]
    ceiling_steepness = parameters[41]
    ceiling_local = parameters[42]
    cos_l = shared[0]
    sin_l = shared[1]
    w = cos_l*ex + ey*sin_l + 1
    e2 = ex**2 + ey**2
    floor_e = math.sqrt(e2 + (1 - e2)**2/floor_steepness**2)
    floor_inverse = (floor_local*w + (1 - floor_local)*(floor_e + 1))/p
    floor_value = math.exp(-floor_steepness*(-floor_inverse*floor_radius + 1))
    roundness = math.sqrt((1 - e2)**2 + 0.0009)
    axis = p/roundness
    period = axis**(3/2)
    ceiling_e = math.sqrt(e2 + (1 - e2)**2/ceiling_steepness**2)
    ceiling_inverse = (ceiling_local*w + (1 - ceiling_e)*(1 - ceiling_local))/p
    ceiling_value = math.exp(ceiling_steepness*(-ceiling_inverse*ceiling_radius + 1))
    penalty = ceiling_height*ceiling_value + floor_height*floor_value*period
    return float(penalty)
