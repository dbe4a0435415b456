"""Made from hamiltonian.py by orbitopt_core.dynamics.generate. Do not edit."""
# fmt: off
# ruff: noqa

import math

import numpy as np

from orbitopt_core.dynamics.compiling import inner
from orbitopt_core.dynamics.layout import Array
from orbitopt_core.dynamics.vectors import load, store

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
ERROR_WEIGHTS = np.array([
    [0.01312004499419488, 0.0, 0.0, 0.0, 0.0, -1.2251564463762044, -0.4957589496572502, 1.6643771824549864, -0.35032884874997366, 0.3341791187130175, 0.08192320648511571, -0.022355307863886294, 0.0],
    [-0.18980075407240762, 0.0, 0.0, 0.0, 0.0, 4.450312892752409, 1.8915178993145003, -5.801203960010585, -0.4226823213237919, -0.1521609496625161, 0.20136540080403034, 0.02265179219836082, 0.0],
])


@inner
def add_drift(z: Array, parameters: Array, cos_l: float, sin_l: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's drift term to `rates`, and return the term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    longitude = z[5]
    p_l = z[13]
    p_time = z[14]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever = over_w*root_p
    time_rate = lever**2*root_p
    by_time_rate = p_time
    by_lever = 2*by_time_rate*lever*root_p
    by_over_w = by_lever*root_p
    by_w = -by_over_w*over_w**2
    by_root_p = by_lever*over_w + by_time_rate*lever**2
    by_sin_l = by_w*ey
    by_cos_l = by_w*ex
    rates[5] += 1
    rates[6] += time_rate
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
        d_lever = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever*root_p)*d_lever + (lever**2)*d_root_p
        d_by_time_rate = d_p_time
        d_by_lever = (2*lever*root_p)*d_by_time_rate + (2*by_time_rate*root_p)*d_lever + (2*by_time_rate*lever)*d_root_p
        d_by_over_w = (root_p)*d_by_lever + (by_lever)*d_root_p
        d_by_w = (-over_w**2)*d_by_over_w + (-2*by_over_w*over_w)*d_over_w
        d_by_root_p = (over_w)*d_by_lever + (lever**2)*d_by_time_rate + (2*by_time_rate*lever)*d_lever + (by_lever)*d_over_w
        d_by_sin_l = (ey)*d_by_w + (by_w)*d_ey
        d_by_cos_l = (ex)*d_by_w + (by_w)*d_ex
        store(rates, 64, load(rates, 64) + d_time_rate)
        store(rates, 80, load(rates, 80) + (-(1/2)/root_p)*d_by_root_p + ((1/2)*by_root_p/root_p**2)*d_root_p)
        store(rates, 88, load(rates, 88) + (-cos_l)*d_by_w + (-by_w)*d_cos_l)
        store(rates, 96, load(rates, 96) + (-sin_l)*d_by_w + (-by_w)*d_sin_l)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
    return float(p_l + p_time*time_rate)


@inner
def add_burn(z: Array, parameters: Array, cos_l: float, sin_l: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's burn term to `rates`, and return the term."""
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
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever = over_w*root_p
    time_rate = lever**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever
    normal = lever*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    mass_ratio = math.exp(beta*dv)
    ability = mass_ratio*thrust*time_rate
    by_ability = switching
    by_mass_ratio = by_ability*thrust*time_rate
    by_switching = ability
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = 2*by_primer_squared*normal
    by_transverse = 2*by_primer_squared*transverse
    by_radial = 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust
    by_lever = by_normal*out_of_plane + 2*by_time_rate*lever*root_p + by_transverse*in_plane
    by_over_w = by_lever*root_p
    by_w = by_in_plane*e_along - by_over_w*over_w**2
    by_root_p = by_lever*over_w + by_radial*e_across + by_time_rate*lever**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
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
        d_p_dv = load(z, 136)
        d_thrust = load(parameters, 7)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever*root_p)*d_lever + (lever**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever)*d_in_plane + (in_plane)*d_lever
        d_normal = (out_of_plane)*d_lever + (lever)*d_out_of_plane
        d_primer_squared = (2*normal)*d_normal + (2*radial)*d_radial + (2*transverse)*d_transverse
        d_primer_norm = ((1/2)/primer_norm)*d_primer_squared
        d_switching = d_p_dv + d_primer_norm
        d_mass_ratio = (beta*mass_ratio)*d_dv
        d_ability = (thrust*time_rate)*d_mass_ratio + (mass_ratio*time_rate)*d_thrust + (mass_ratio*thrust)*d_time_rate
        d_by_ability = d_switching
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability + (by_ability*time_rate)*d_thrust + (by_ability*thrust)*d_time_rate
        d_by_switching = d_ability
        d_by_primer_norm = d_by_switching
        d_by_primer_squared = ((1/2)/primer_norm)*d_by_primer_norm + (-1/2*by_primer_norm/primer_norm**2)*d_primer_norm
        d_by_normal = (2*normal)*d_by_primer_squared + (2*by_primer_squared)*d_normal
        d_by_transverse = (2*transverse)*d_by_primer_squared + (2*by_primer_squared)*d_transverse
        d_by_radial = (2*radial)*d_by_primer_squared + (2*by_primer_squared)*d_radial
        d_by_out_of_plane = (lever)*d_by_normal + (by_normal)*d_lever
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever)*d_by_transverse + (by_transverse)*d_lever
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (by_out_of_plane)*d_h_along
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (by_ability*mass_ratio)*d_thrust
        d_by_lever = (out_of_plane)*d_by_normal + (2*lever*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever + (by_normal)*d_out_of_plane + (2*by_time_rate*lever)*d_root_p
        d_by_over_w = (root_p)*d_by_lever + (by_lever)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w
        d_by_root_p = (over_w)*d_by_lever + (e_across)*d_by_radial + (lever**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever)*d_lever + (by_lever)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 72, load(rates, 72) + d_by_switching)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (-(1/2)/root_p)*d_by_root_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (-by_w)*d_cos_l + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-by_half_s2)*d_hx + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (by_height)*d_cos_l + (-by_half_s2)*d_hy)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(ability*switching)


@inner
def add_smooth_burn(z: Array, parameters: Array, cos_l: float, sin_l: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's smooth_burn term to `rates`, and return the term."""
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
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever = over_w*root_p
    time_rate = lever**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever
    normal = lever*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    mass_ratio = math.exp(beta*dv)
    ability = mass_ratio*thrust*time_rate
    width = epsilon*(-ex**2 - ey**2 + 1)/p
    ramp = math.sqrt(switching**2 + width**2)
    mirror = math.sqrt(width**2 + (switching + 2)**2)
    idle = math.sqrt(width**2 + 1)
    by_idle = -ability
    by_mirror = (1/2)*ability
    by_ramp = (1/2)*ability
    by_width = by_idle*width/idle + by_mirror*width/mirror + by_ramp*width/ramp
    by_ability = -idle + (1/2)*mirror + (1/2)*ramp
    by_mass_ratio = by_ability*thrust*time_rate
    by_switching = by_mirror*(switching + 2)/mirror + by_ramp*switching/ramp
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = 2*by_primer_squared*normal
    by_transverse = 2*by_primer_squared*transverse
    by_radial = 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust
    by_lever = by_normal*out_of_plane + 2*by_time_rate*lever*root_p + by_transverse*in_plane
    by_over_w = by_lever*root_p
    by_w = by_in_plane*e_along - by_over_w*over_w**2
    by_root_p = by_lever*over_w + by_radial*e_across + by_time_rate*lever**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
    rates[7] += by_switching
    rates[8] += -2*by_in_plane*p_p - 1/2*by_root_p/root_p + by_width*epsilon*(-ex**2 - ey**2 + 1)/p**2
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l + 2*by_width*epsilon*ex/p
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l + 2*by_width*epsilon*ey/p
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
        d_p_dv = load(z, 136)
        d_thrust = load(parameters, 7)
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever*root_p)*d_lever + (lever**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever)*d_in_plane + (in_plane)*d_lever
        d_normal = (out_of_plane)*d_lever + (lever)*d_out_of_plane
        d_primer_squared = (2*normal)*d_normal + (2*radial)*d_radial + (2*transverse)*d_transverse
        d_primer_norm = ((1/2)/primer_norm)*d_primer_squared
        d_switching = d_p_dv + d_primer_norm
        d_mass_ratio = (beta*mass_ratio)*d_dv
        d_ability = (thrust*time_rate)*d_mass_ratio + (mass_ratio*time_rate)*d_thrust + (mass_ratio*thrust)*d_time_rate
        d_width = (-2*epsilon*ex/p)*d_ex + (-2*epsilon*ey/p)*d_ey + (-epsilon*(-ex**2 - ey**2 + 1)/p**2)*d_p
        d_ramp = (switching/ramp)*d_switching + (width/ramp)*d_width
        d_mirror = ((switching + 2)/mirror)*d_switching + (width/mirror)*d_width
        d_idle = (width/idle)*d_width
        d_by_idle = (-1.00000000000000)*d_ability
        d_by_mirror = (0.500000000000000)*d_ability
        d_by_ramp = (0.500000000000000)*d_ability
        d_by_width = (width/idle)*d_by_idle + (width/mirror)*d_by_mirror + (width/ramp)*d_by_ramp + (-by_idle*width/idle**2)*d_idle + (-by_mirror*width/mirror**2)*d_mirror + (-by_ramp*width/ramp**2)*d_ramp + (by_idle/idle + by_mirror/mirror + by_ramp/ramp)*d_width
        d_by_ability = (-1.00000000000000)*d_idle + (0.500000000000000)*d_mirror + (0.500000000000000)*d_ramp
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability + (by_ability*time_rate)*d_thrust + (by_ability*thrust)*d_time_rate
        d_by_switching = ((switching + 2)/mirror)*d_by_mirror + (switching/ramp)*d_by_ramp + (-by_mirror*(switching + 2)/mirror**2)*d_mirror + (-by_ramp*switching/ramp**2)*d_ramp + (by_mirror/mirror + by_ramp/ramp)*d_switching
        d_by_primer_norm = d_by_switching
        d_by_primer_squared = ((1/2)/primer_norm)*d_by_primer_norm + (-1/2*by_primer_norm/primer_norm**2)*d_primer_norm
        d_by_normal = (2*normal)*d_by_primer_squared + (2*by_primer_squared)*d_normal
        d_by_transverse = (2*transverse)*d_by_primer_squared + (2*by_primer_squared)*d_transverse
        d_by_radial = (2*radial)*d_by_primer_squared + (2*by_primer_squared)*d_radial
        d_by_out_of_plane = (lever)*d_by_normal + (by_normal)*d_lever
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever)*d_by_transverse + (by_transverse)*d_lever
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (by_out_of_plane)*d_h_along
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (by_ability*mass_ratio)*d_thrust
        d_by_lever = (out_of_plane)*d_by_normal + (2*lever*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever + (by_normal)*d_out_of_plane + (2*by_time_rate*lever)*d_root_p
        d_by_over_w = (root_p)*d_by_lever + (by_lever)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w
        d_by_root_p = (over_w)*d_by_lever + (e_across)*d_by_radial + (lever**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever)*d_lever + (by_lever)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 72, load(rates, 72) + d_by_switching)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (-(1/2)/root_p)*d_by_root_p + (epsilon*(-ex**2 - ey**2 + 1)/p**2)*d_by_width + (-2*by_width*epsilon*ex/p**2)*d_ex + (-2*by_width*epsilon*ey/p**2)*d_ey + (-2*by_width*epsilon*(-ex**2 - ey**2 + 1)/p**3)*d_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (2*epsilon*ex/p)*d_by_width + (-by_w)*d_cos_l + (2*by_width*epsilon/p)*d_ex + (-2*by_width*epsilon*ex/p**2)*d_p + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (2*epsilon*ey/p)*d_by_width + (2*by_width*epsilon/p)*d_ey + (-2*by_width*epsilon*ey/p**2)*d_p + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-by_half_s2)*d_hx + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (by_height)*d_cos_l + (-by_half_s2)*d_hy)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(ability*(-idle + (1/2)*mirror + (1/2)*ramp))


@inner
def add_oblateness(z: Array, parameters: Array, cos_l: float, sin_l: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's oblateness term to `rates`, and return the term."""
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
    oblateness = parameters[3]
    pole_x = parameters[4]
    pole_y = parameters[5]
    pole_z = parameters[6]
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever = over_w*root_p
    time_rate = lever**2*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever
    normal = lever*out_of_plane
    over_s2 = 1/half_s2
    pole_n = over_s2*(-hx*pole_y + hy*pole_x + pole_z) - pole_z
    pole_f = -hy*(pole_n + pole_z) + pole_x
    pole_g = hx*(pole_n + pole_z) + pole_y
    pole_r = cos_l*pole_f + pole_g*sin_l
    pole_t = cos_l*pole_g - pole_f*sin_l
    over_r = w/p
    bulge = pole_r*(normal*pole_n + pole_t*transverse) + (1/2)*radial*(1 - 3*pole_r**2)
    by_bulge = -3*oblateness*over_r**4*time_rate
    by_over_r = -12*bulge*oblateness*over_r**3*time_rate
    by_pole_t = by_bulge*pole_r*transverse
    by_pole_r = by_bulge*(normal*pole_n - 3*pole_r*radial + pole_t*transverse)
    by_pole_g = by_pole_r*sin_l + by_pole_t*cos_l
    by_pole_f = by_pole_r*cos_l - by_pole_t*sin_l
    by_pole_n = by_bulge*normal*pole_r - by_pole_f*hy + by_pole_g*hx
    by_over_s2 = by_pole_n*(-hx*pole_y + hy*pole_x + pole_z)
    by_normal = by_bulge*pole_n*pole_r
    by_transverse = by_bulge*pole_r*pole_t
    by_radial = by_bulge*(1/2 - 3/2*pole_r**2)
    by_out_of_plane = by_normal*lever
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_half_s2 = by_out_of_plane*h_along - by_over_s2*over_s2**2
    by_height = by_out_of_plane*spin
    by_time_rate = -3*bulge*oblateness*over_r**4
    by_lever = by_normal*out_of_plane + 2*by_time_rate*lever*root_p + by_transverse*in_plane
    by_over_w = by_lever*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever*over_w + by_radial*e_across + by_time_rate*lever**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_pole_r*pole_g - by_pole_t*pole_f + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_pole_r*pole_f + by_pole_t*pole_g + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
    rates[8] += -2*by_in_plane*p_p + by_over_r*w/p**2 - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l
    rates[11] += -by_half_s2*hx - by_height*sin_l - by_pole_g*(pole_n + pole_z) + by_pole_n*over_s2*pole_y
    rates[12] += -by_half_s2*hy + by_height*cos_l - by_pole_f*(-pole_n - pole_z) - by_pole_n*over_s2*pole_x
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
        d_cos_l = (-sin_l)*d_longitude
        d_sin_l = (cos_l)*d_longitude
        d_root_p = ((1/2)/root_p)*d_p
        d_w = (ex)*d_cos_l + (cos_l)*d_ex + (sin_l)*d_ey + (ey)*d_sin_l
        d_over_w = (-over_w**2)*d_w
        d_lever = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever*root_p)*d_lever + (lever**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever)*d_in_plane + (in_plane)*d_lever
        d_normal = (out_of_plane)*d_lever + (lever)*d_out_of_plane
        d_over_s2 = (-over_s2**2)*d_half_s2
        d_pole_n = (-over_s2*pole_y)*d_hx + (over_s2*pole_x)*d_hy + (-hx*pole_y + hy*pole_x + pole_z)*d_over_s2
        d_pole_f = (-pole_n - pole_z)*d_hy + (-hy)*d_pole_n
        d_pole_g = (pole_n + pole_z)*d_hx + (hx)*d_pole_n
        d_pole_r = (pole_f)*d_cos_l + (cos_l)*d_pole_f + (sin_l)*d_pole_g + (pole_g)*d_sin_l
        d_pole_t = (pole_g)*d_cos_l + (-sin_l)*d_pole_f + (cos_l)*d_pole_g + (-pole_f)*d_sin_l
        d_over_r = (-w/p**2)*d_p + (1/p)*d_w
        d_bulge = (pole_n*pole_r)*d_normal + (normal*pole_r)*d_pole_n + (normal*pole_n - 3*pole_r*radial + pole_t*transverse)*d_pole_r + (pole_r*transverse)*d_pole_t + (1/2 - 3/2*pole_r**2)*d_radial + (pole_r*pole_t)*d_transverse
        d_by_bulge = (-12*oblateness*over_r**3*time_rate)*d_over_r + (-3*oblateness*over_r**4)*d_time_rate
        d_by_over_r = (-12*oblateness*over_r**3*time_rate)*d_bulge + (-36*bulge*oblateness*over_r**2*time_rate)*d_over_r + (-12*bulge*oblateness*over_r**3)*d_time_rate
        d_by_pole_t = (pole_r*transverse)*d_by_bulge + (by_bulge*transverse)*d_pole_r + (by_bulge*pole_r)*d_transverse
        d_by_pole_r = (normal*pole_n - 3*pole_r*radial + pole_t*transverse)*d_by_bulge + (by_bulge*pole_n)*d_normal + (by_bulge*normal)*d_pole_n + (-3*by_bulge*radial)*d_pole_r + (by_bulge*transverse)*d_pole_t + (-3*by_bulge*pole_r)*d_radial + (by_bulge*pole_t)*d_transverse
        d_by_pole_g = (sin_l)*d_by_pole_r + (cos_l)*d_by_pole_t + (by_pole_t)*d_cos_l + (by_pole_r)*d_sin_l
        d_by_pole_f = (cos_l)*d_by_pole_r + (-sin_l)*d_by_pole_t + (by_pole_r)*d_cos_l + (-by_pole_t)*d_sin_l
        d_by_pole_n = (normal*pole_r)*d_by_bulge + (-hy)*d_by_pole_f + (hx)*d_by_pole_g + (by_pole_g)*d_hx + (-by_pole_f)*d_hy + (by_bulge*pole_r)*d_normal + (by_bulge*normal)*d_pole_r
        d_by_over_s2 = (-hx*pole_y + hy*pole_x + pole_z)*d_by_pole_n + (-by_pole_n*pole_y)*d_hx + (by_pole_n*pole_x)*d_hy
        d_by_normal = (pole_n*pole_r)*d_by_bulge + (by_bulge*pole_r)*d_pole_n + (by_bulge*pole_n)*d_pole_r
        d_by_transverse = (pole_r*pole_t)*d_by_bulge + (by_bulge*pole_t)*d_pole_r + (by_bulge*pole_r)*d_pole_t
        d_by_radial = (1/2 - 3/2*pole_r**2)*d_by_bulge + (-3*by_bulge*pole_r)*d_pole_r
        d_by_out_of_plane = (lever)*d_by_normal + (by_normal)*d_lever
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever)*d_by_transverse + (by_transverse)*d_lever
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (-over_s2**2)*d_by_over_s2 + (by_out_of_plane)*d_h_along + (-2*by_over_s2*over_s2)*d_over_s2
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (-3*oblateness*over_r**4)*d_bulge + (-12*bulge*oblateness*over_r**3)*d_over_r
        d_by_lever = (out_of_plane)*d_by_normal + (2*lever*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever + (by_normal)*d_out_of_plane + (2*by_time_rate*lever)*d_root_p
        d_by_over_w = (root_p)*d_by_lever + (by_lever)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w + (-by_over_r/p**2)*d_p
        d_by_root_p = (over_w)*d_by_lever + (e_across)*d_by_radial + (lever**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever)*d_lever + (by_lever)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (pole_g)*d_by_pole_r + (-pole_f)*d_by_pole_t + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy + (-by_pole_t)*d_pole_f + (by_pole_r)*d_pole_g
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (pole_f)*d_by_pole_r + (pole_g)*d_by_pole_t + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx + (by_pole_r)*d_pole_f + (by_pole_t)*d_pole_g
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (w/p**2)*d_by_over_r + (-(1/2)/root_p)*d_by_root_p + (-2*by_over_r*w/p**3)*d_p + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p + (by_over_r/p**2)*d_w)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (-by_w)*d_cos_l + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-pole_n - pole_z)*d_by_pole_g + (over_s2*pole_y)*d_by_pole_n + (-by_half_s2)*d_hx + (by_pole_n*pole_y)*d_over_s2 + (-by_pole_g)*d_pole_n + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (pole_n + pole_z)*d_by_pole_f + (-over_s2*pole_x)*d_by_pole_n + (by_height)*d_cos_l + (-by_half_s2)*d_hy + (-by_pole_n*pole_x)*d_over_s2 + (by_pole_f)*d_pole_n)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
    return float(-3*bulge*oblateness*over_r**4*time_rate)


@inner
def switching_function(z: Array, parameters: Array, cos_l: float, sin_l: float, gradient: Array, node: Array) -> float:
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
    root_p = math.sqrt(p)
    w = cos_l*ex + ey*sin_l + 1
    over_w = 1/w
    lever = over_w*root_p
    height = -cos_l*hy + hx*sin_l
    half_s2 = (1/2)*hx**2 + (1/2)*hy**2 + 1/2
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever
    normal = lever*out_of_plane
    primer_squared = (1/400)*epsilon**2 + normal**2 + radial**2 + transverse**2
    primer_norm = math.sqrt(primer_squared)
    switching = p_dv + primer_norm
    by_switching = 1
    by_primer_norm = by_switching
    by_primer_squared = (1/2)*by_primer_norm/primer_norm
    by_normal = 2*by_primer_squared*normal
    by_transverse = 2*by_primer_squared*transverse
    by_radial = 2*by_primer_squared*radial
    by_out_of_plane = by_normal*lever
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_lever = by_normal*out_of_plane + by_transverse*in_plane
    by_over_w = by_lever*root_p
    by_w = by_in_plane*e_along - by_over_w*over_w**2
    by_root_p = by_lever*over_w + by_radial*e_across
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
    time_rate = lever**2*root_p
    mass_ratio = math.exp(beta*dv)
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
    node[6] = radial
    node[7] = transverse
    node[8] = normal
    node[4] = ability
    return float(switching)
