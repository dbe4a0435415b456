"""Made from hamiltonian.py by orbitopt_core.dynamics.symbolic.generate. Do not edit."""
# fmt: off
# ruff: noqa

import math

import numpy as np

from orbitopt_core.dynamics.kernels.addresses import array_at, look_up, shared_on_demand
from orbitopt_core.dynamics.kernels.compiling import inner, pasted
from orbitopt_core.dynamics.kernels.vectors import lane, load, store
from orbitopt_core.dynamics.layout import Array, Shared


@inner
def add_power_burn(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's power_burn term, weighted, to `rates`, and return the weighted term."""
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
    power_array = parameters[21]
    power_bus = parameters[22]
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
    spare = over_r**2*power_array - power_bus
    past_none = math.sqrt(spare**2 + 1.0e-8)
    fed = (1/2)*past_none + (1/2)*spare
    past_full = math.sqrt(2.0e-6*fed/(fed + 1) + (fed - 1)**2)
    power = (1/2)*fed - 1/2*past_full + 1/2
    by_power = ability*switching*weight
    by_past_full = -1/2*by_power
    by_fed = by_past_full*(fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full + (1/2)*by_power
    by_past_none = (1/2)*by_fed
    by_spare = (1/2)*by_fed + by_past_none*spare/past_none
    by_ability = switching*weight*(power - 1)
    by_mass_ratio = by_ability*thrust*time_rate
    by_switching = ability*weight*(power - 1)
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
    by_over_r = 2*by_spare*over_r*power_array
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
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
        d_spare = (2*over_r*power_array)*d_over_r
        d_past_none = (spare/past_none)*d_spare
        d_fed = (0.500000000000000)*d_past_none + (0.500000000000000)*d_spare
        d_past_full = ((fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full)*d_fed
        d_power = (0.500000000000000)*d_fed + (-0.500000000000000)*d_past_full
        d_by_power = (switching*weight)*d_ability + (ability*weight)*d_switching
        d_by_past_full = (-0.500000000000000)*d_by_power
        d_by_fed = ((fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full)*d_by_past_full + (0.500000000000000)*d_by_power + (by_past_full*(2.0e-6*fed/(fed + 1)**3 + 1 - 2.0e-6/(fed + 1)**2)/past_full)*d_fed + (-by_past_full*(fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full**2)*d_past_full
        d_by_past_none = (0.500000000000000)*d_by_fed
        d_by_spare = (0.500000000000000)*d_by_fed + (spare/past_none)*d_by_past_none + (-by_past_none*spare/past_none**2)*d_past_none + (by_past_none/past_none)*d_spare
        d_by_ability = (switching*weight)*d_power + (weight*(power - 1))*d_switching
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability + (by_ability*time_rate)*d_thrust + (by_ability*thrust)*d_time_rate
        d_by_switching = (weight*(power - 1))*d_ability + (ability*weight)*d_power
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
        d_by_over_r = (2*over_r*power_array)*d_by_spare + (2*by_spare*power_array)*d_over_r
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (by_out_of_plane)*d_h_along
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (by_ability*mass_ratio)*d_thrust
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w + (-by_over_r/p**2)*d_p
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx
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
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-by_half_s2)*d_hx + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (by_height)*d_cos_l + (-by_half_s2)*d_hy)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(ability*switching*weight*(power - 1))


@inner
def add_power_smooth(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's power_smooth term, weighted, to `rates`, and return the weighted term."""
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
    narrows = parameters[3]
    power_array = parameters[21]
    power_bus = parameters[22]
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
    spare = over_r**2*power_array - power_bus
    past_none = math.sqrt(spare**2 + 1.0e-8)
    fed = (1/2)*past_none + (1/2)*spare
    past_full = math.sqrt(2.0e-6*fed/(fed + 1) + (fed - 1)**2)
    power = (1/2)*fed - 1/2*past_full + 1/2
    by_power = ability*weight*(-idle + (1/2)*mirror + (1/2)*ramp)
    by_past_full = -1/2*by_power
    by_fed = by_past_full*(fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full + (1/2)*by_power
    by_past_none = (1/2)*by_fed
    by_spare = (1/2)*by_fed + by_past_none*spare/past_none
    by_idle = -ability*weight*(power - 1)
    by_mirror = (1/2)*ability*weight*(power - 1)
    by_ramp = (1/2)*ability*weight*(power - 1)
    by_width = by_idle*width/idle + by_mirror*width/mirror + by_ramp*width/ramp
    by_ability = weight*(power - 1)*(-idle + (1/2)*mirror + (1/2)*ramp)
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
    by_over_r = 2*by_spare*over_r*power_array
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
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
        d_spare = (2*over_r*power_array)*d_over_r
        d_past_none = (spare/past_none)*d_spare
        d_fed = (0.500000000000000)*d_past_none + (0.500000000000000)*d_spare
        d_past_full = ((fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full)*d_fed
        d_power = (0.500000000000000)*d_fed + (-0.500000000000000)*d_past_full
        d_by_power = (weight*(-idle + (1/2)*mirror + (1/2)*ramp))*d_ability + (-ability*weight)*d_idle + ((1/2)*ability*weight)*d_mirror + ((1/2)*ability*weight)*d_ramp
        d_by_past_full = (-0.500000000000000)*d_by_power
        d_by_fed = ((fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full)*d_by_past_full + (0.500000000000000)*d_by_power + (by_past_full*(2.0e-6*fed/(fed + 1)**3 + 1 - 2.0e-6/(fed + 1)**2)/past_full)*d_fed + (-by_past_full*(fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full**2)*d_past_full
        d_by_past_none = (0.500000000000000)*d_by_fed
        d_by_spare = (0.500000000000000)*d_by_fed + (spare/past_none)*d_by_past_none + (-by_past_none*spare/past_none**2)*d_past_none + (by_past_none/past_none)*d_spare
        d_by_idle = (-weight*(power - 1))*d_ability + (-ability*weight)*d_power
        d_by_mirror = ((1/2)*weight*(power - 1))*d_ability + ((1/2)*ability*weight)*d_power
        d_by_ramp = ((1/2)*weight*(power - 1))*d_ability + ((1/2)*ability*weight)*d_power
        d_by_width = (width/idle)*d_by_idle + (width/mirror)*d_by_mirror + (width/ramp)*d_by_ramp + (-by_idle*width/idle**2)*d_idle + (-by_mirror*width/mirror**2)*d_mirror + (-by_ramp*width/ramp**2)*d_ramp + (by_idle/idle + by_mirror/mirror + by_ramp/ramp)*d_width
        d_by_ability = (-weight*(power - 1))*d_idle + ((1/2)*weight*(power - 1))*d_mirror + (weight*(-idle + (1/2)*mirror + (1/2)*ramp))*d_power + ((1/2)*weight*(power - 1))*d_ramp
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
        d_by_over_r = (2*over_r*power_array)*d_by_spare + (2*by_spare*power_array)*d_over_r
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (by_out_of_plane)*d_h_along
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability + (by_ability*thrust)*d_mass_ratio + (by_ability*mass_ratio)*d_thrust
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w + (-by_over_r/p**2)*d_p
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx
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
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-by_half_s2)*d_hx + (-by_height)*d_sin_l)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (by_height)*d_cos_l + (-by_half_s2)*d_hy)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(ability*weight*(power - 1)*(-idle + (1/2)*mirror + (1/2)*ramp))


@inner
def add_power_steered(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's power_steered term, weighted, to `rates`, and return the weighted term."""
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
    power_array = parameters[21]
    power_bus = parameters[22]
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
    spare = over_r**2*power_array - power_bus
    past_none = math.sqrt(spare**2 + 1.0e-8)
    fed = (1/2)*past_none + (1/2)*spare
    past_full = math.sqrt(2.0e-6*fed/(fed + 1) + (fed - 1)**2)
    power = (1/2)*fed - 1/2*past_full + 1/2
    by_power = ability*weight*(normal*u_normal + p_dv*u_throttle + radial*u_radial + transverse*u_transverse)
    by_past_full = -1/2*by_power
    by_fed = by_past_full*(fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full + (1/2)*by_power
    by_past_none = (1/2)*by_fed
    by_spare = (1/2)*by_fed + by_past_none*spare/past_none
    by_ability = weight*(power - 1)*(normal*u_normal + p_dv*u_throttle + radial*u_radial + transverse*u_transverse)
    by_mass_ratio = by_ability*thrust*time_rate
    by_normal = ability*u_normal*weight*(power - 1)
    by_transverse = ability*u_transverse*weight*(power - 1)
    by_radial = ability*u_radial*weight*(power - 1)
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_over_r = 2*by_spare*over_r*power_array
    by_half_s2 = by_out_of_plane*h_along
    by_height = by_out_of_plane*spin
    by_time_rate = by_ability*mass_ratio*thrust
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p
    by_w = by_in_plane*e_along + by_over_r/p - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
    rates[7] += ability*u_throttle*weight*(power - 1)
    rates[8] += -2*by_in_plane*p_p + by_over_r*w/p**2 - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l
    rates[11] += -by_half_s2*hx - by_height*sin_l
    rates[12] += -by_half_s2*hy + by_height*cos_l
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[15] += -beta*by_mass_ratio*mass_ratio
    rates[176] += ability*radial*weight*(power - 1)
    rates[177] += ability*transverse*weight*(power - 1)
    rates[178] += ability*normal*weight*(power - 1)
    rates[179] += ability*p_dv*weight*(power - 1)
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
        d_by_power = (ability*u_normal*weight)*d_normal + (ability*u_throttle*weight)*d_p_dv + (ability*u_radial*weight)*d_radial + (ability*u_transverse*weight)*d_transverse
        d_by_past_full = (-0.500000000000000)*d_by_power
        d_by_fed = ((fed - 1.0e-6*fed/(fed + 1)**2 - 1 + 1.0e-6/(fed + 1))/past_full)*d_by_past_full + (0.500000000000000)*d_by_power
        d_by_past_none = (0.500000000000000)*d_by_fed
        d_by_spare = (0.500000000000000)*d_by_fed + (spare/past_none)*d_by_past_none
        d_by_ability = (u_normal*weight*(power - 1))*d_normal + (u_throttle*weight*(power - 1))*d_p_dv + (u_radial*weight*(power - 1))*d_radial + (u_transverse*weight*(power - 1))*d_transverse
        d_by_mass_ratio = (thrust*time_rate)*d_by_ability
        d_by_over_r = (2*over_r*power_array)*d_by_spare
        d_by_half_s2 = (by_out_of_plane)*d_h_along
        d_by_height = (by_out_of_plane)*d_spin
        d_by_time_rate = (mass_ratio*thrust)*d_by_ability
        d_by_lever_arm = (2*lever_arm*root_p)*d_by_time_rate + (by_transverse)*d_in_plane + (by_normal)*d_out_of_plane
        d_by_over_w = (root_p)*d_by_lever_arm
        d_by_w = (1/p)*d_by_over_r + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along
        d_by_root_p = (over_w)*d_by_lever_arm + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across
        d_by_sin_l = (hx)*d_by_height + (ey)*d_by_w + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy
        d_by_cos_l = (-hy)*d_by_height + (ex)*d_by_w + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx
        store(rates, 80, load(rates, 80) + (w/p**2)*d_by_over_r + (-(1/2)/root_p)*d_by_root_p + (-2*by_in_plane)*d_p_p)
        store(rates, 88, load(rates, 88) + (-cos_l)*d_by_w + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio)
        store(rates, 144, load(rates, 144) + (ability*weight*(power - 1))*d_radial)
        store(rates, 152, load(rates, 152) + (ability*weight*(power - 1))*d_transverse)
        store(rates, 160, load(rates, 160) + (ability*weight*(power - 1))*d_normal)
        store(rates, 168, load(rates, 168) + (ability*weight*(power - 1))*d_p_dv)
    return float(ability*weight*(power - 1)*(normal*u_normal + p_dv*u_throttle + radial*u_radial + transverse*u_transverse))


def power(z_address: int, parameters_address: int, rates_address: int, engine: int, fields: int, cos_l: float, sin_l: float, weight: float) -> float:
    """Add the flow of the power term."""
    z = array_at(z_address)
    parameters = array_at(parameters_address)
    rates = array_at(rates_address)
    shared = shared_on_demand(z, parameters, cos_l, sin_l)
    if engine == 1:
        return add_power_burn(z, parameters, shared, weight, bool(fields), rates)
    if engine == 2:
        return add_power_smooth(z, parameters, shared, weight, bool(fields), rates)
    if engine == 4:
        return add_power_steered(z, parameters, shared, weight, bool(fields), rates)
    return 0.0
