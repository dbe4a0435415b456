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
def add_third_bodies(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's third_bodies term, weighted, to `rates`, and return the weighted term."""
    p = z[0]
    ex = z[1]
    ey = z[2]
    hx = z[3]
    hy = z[4]
    longitude = z[5]
    time = z[6]
    p_p = z[8]
    p_ex = z[9]
    p_ey = z[10]
    p_hx = z[11]
    p_hy = z[12]
    p_l = z[13]
    third_bodies_strength = parameters[17]
    third_bodies_positions = parameters[18]
    third_bodies_sun_mu = parameters[19]
    third_bodies_moon_mu = parameters[20]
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
    e_along = cos_l*p_ex + p_ey*sin_l
    e_across = -cos_l*p_ey + p_ex*sin_l
    in_plane = e_along*(w + 1) + ex*p_ex + ey*p_ey + 2*p*p_p
    spin = ex*p_ey - ey*p_ex + p_l
    h_along = cos_l*p_hx + p_hy*sin_l
    out_of_plane = h_along*half_s2 + height*spin
    radial = e_across*root_p
    transverse = in_plane*lever_arm
    normal = lever_arm*out_of_plane
    radius = over_w*p
    bodies_series = look_up(third_bodies_positions, time)
    bodies_0 = lane(bodies_series[0], 0)
    bodies_1 = lane(bodies_series[0], 1)
    bodies_2 = lane(bodies_series[0], 2)
    bodies_3 = lane(bodies_series[0], 3)
    bodies_4 = lane(bodies_series[0], 4)
    bodies_5 = lane(bodies_series[0], 5)
    solar_n = -bodies_2 + over_s2*(bodies_0*hy - bodies_1*hx + bodies_2)
    solar_f = bodies_0 - hy*(bodies_2 + solar_n)
    solar_g = bodies_1 + hx*(bodies_2 + solar_n)
    solar_r = cos_l*solar_f + sin_l*solar_g
    solar_t = cos_l*solar_g - sin_l*solar_f
    solar_d2 = bodies_0**2 + bodies_1**2 + bodies_2**2
    solar_s2 = radius*(radius - 2*solar_r) + solar_d2
    solar_d = math.sqrt(solar_d2)
    solar_over_d = 1/solar_d
    solar_s = math.sqrt(solar_s2)
    solar_over_s = 1/solar_s
    solar_along = normal*solar_n + radial*solar_r + solar_t*transverse
    solar_tide = -radial*radius*solar_over_s**3 + solar_along*(-solar_over_d**3 + solar_over_s**3)
    lunar_n = -bodies_5 + over_s2*(bodies_3*hy - bodies_4*hx + bodies_5)
    lunar_f = bodies_3 - hy*(bodies_5 + lunar_n)
    lunar_g = bodies_4 + hx*(bodies_5 + lunar_n)
    lunar_r = cos_l*lunar_f + lunar_g*sin_l
    lunar_t = cos_l*lunar_g - lunar_f*sin_l
    lunar_d2 = bodies_3**2 + bodies_4**2 + bodies_5**2
    lunar_s2 = lunar_d2 + radius*(-2*lunar_r + radius)
    lunar_d = math.sqrt(lunar_d2)
    lunar_over_d = 1/lunar_d
    lunar_s = math.sqrt(lunar_s2)
    lunar_over_s = 1/lunar_s
    lunar_along = lunar_n*normal + lunar_r*radial + lunar_t*transverse
    lunar_tide = lunar_along*(-lunar_over_d**3 + lunar_over_s**3) - lunar_over_s**3*radial*radius
    tides = lunar_tide*third_bodies_moon_mu + solar_tide*third_bodies_sun_mu
    by_tides = third_bodies_strength*time_rate*weight
    by_lunar_tide = by_tides*third_bodies_moon_mu
    by_lunar_along = by_lunar_tide*(-lunar_over_d**3 + lunar_over_s**3)
    by_lunar_over_s = by_lunar_tide*(3*lunar_along*lunar_over_s**2 - 3*lunar_over_s**2*radial*radius)
    by_lunar_s = -by_lunar_over_s*lunar_over_s**2
    by_lunar_over_d = -3*by_lunar_tide*lunar_along*lunar_over_d**2
    by_lunar_d = -by_lunar_over_d*lunar_over_d**2
    by_lunar_s2 = (1/2)*by_lunar_s/lunar_s
    by_lunar_d2 = (1/2)*by_lunar_d/lunar_d + by_lunar_s2
    by_lunar_t = by_lunar_along*transverse
    by_lunar_r = by_lunar_along*radial - 2*by_lunar_s2*radius
    by_lunar_g = by_lunar_r*sin_l + by_lunar_t*cos_l
    by_lunar_f = by_lunar_r*cos_l - by_lunar_t*sin_l
    by_lunar_n = by_lunar_along*normal - by_lunar_f*hy + by_lunar_g*hx
    by_solar_tide = by_tides*third_bodies_sun_mu
    by_solar_along = by_solar_tide*(-solar_over_d**3 + solar_over_s**3)
    by_solar_over_s = by_solar_tide*(-3*radial*radius*solar_over_s**2 + 3*solar_along*solar_over_s**2)
    by_solar_s = -by_solar_over_s*solar_over_s**2
    by_solar_over_d = -3*by_solar_tide*solar_along*solar_over_d**2
    by_solar_d = -by_solar_over_d*solar_over_d**2
    by_solar_s2 = (1/2)*by_solar_s/solar_s
    by_solar_d2 = (1/2)*by_solar_d/solar_d + by_solar_s2
    by_solar_t = by_solar_along*transverse
    by_solar_r = by_solar_along*radial - 2*by_solar_s2*radius
    by_solar_g = by_solar_r*sin_l + by_solar_t*cos_l
    by_solar_f = by_solar_r*cos_l - by_solar_t*sin_l
    by_solar_n = by_solar_along*normal - by_solar_f*hy + by_solar_g*hx
    by_bodies_5 = 2*bodies_5*by_lunar_d2 - by_lunar_f*hy + by_lunar_g*hx + by_lunar_n*(over_s2 - 1)
    by_bodies_4 = 2*bodies_4*by_lunar_d2 + by_lunar_g - by_lunar_n*hx*over_s2
    by_bodies_3 = 2*bodies_3*by_lunar_d2 + by_lunar_f + by_lunar_n*hy*over_s2
    by_bodies_2 = 2*bodies_2*by_solar_d2 - by_solar_f*hy + by_solar_g*hx + by_solar_n*(over_s2 - 1)
    by_bodies_1 = 2*bodies_1*by_solar_d2 + by_solar_g - by_solar_n*hx*over_s2
    by_bodies_0 = 2*bodies_0*by_solar_d2 + by_solar_f + by_solar_n*hy*over_s2
    by_radius = by_lunar_s2*(-2*lunar_r + 2*radius) - by_lunar_tide*lunar_over_s**3*radial + by_solar_s2*(2*radius - 2*solar_r) - by_solar_tide*radial*solar_over_s**3
    by_normal = by_lunar_along*lunar_n + by_solar_along*solar_n
    by_transverse = by_lunar_along*lunar_t + by_solar_along*solar_t
    by_radial = by_lunar_along*lunar_r - by_lunar_tide*lunar_over_s**3*radius + by_solar_along*solar_r - by_solar_tide*radius*solar_over_s**3
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_over_s2 = by_lunar_n*(bodies_3*hy - bodies_4*hx + bodies_5) + by_solar_n*(bodies_0*hy - bodies_1*hx + bodies_2)
    by_half_s2 = by_out_of_plane*h_along - by_over_s2*over_s2**2
    by_height = by_out_of_plane*spin
    by_time_rate = third_bodies_strength*tides*weight
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p + by_radius*p
    by_w = by_in_plane*e_along - by_over_w*over_w**2
    by_root_p = by_lever_arm*over_w + by_radial*e_across + by_time_rate*lever_arm**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_lunar_r*lunar_g - by_lunar_t*lunar_f + by_solar_r*solar_g - by_solar_t*solar_f + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy + by_lunar_r*lunar_f + by_lunar_t*lunar_g + by_solar_r*solar_f + by_solar_t*solar_g + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
    rates[8] += -2*by_in_plane*p_p - by_radius*over_w - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_spin*p_ex - by_w*sin_l
    rates[11] += bodies_1*by_solar_n*over_s2 + bodies_4*by_lunar_n*over_s2 - by_half_s2*hx - by_height*sin_l - by_lunar_g*(bodies_5 + lunar_n) - by_solar_g*(bodies_2 + solar_n)
    rates[12] += -bodies_0*by_solar_n*over_s2 - bodies_3*by_lunar_n*over_s2 - by_half_s2*hy + by_height*cos_l - by_lunar_f*(-bodies_5 - lunar_n) - by_solar_f*(-bodies_2 - solar_n)
    rates[13] += by_cos_l*sin_l - by_sin_l*cos_l
    rates[14] += -by_bodies_0*lane(bodies_series[1], 0) - by_bodies_1*lane(bodies_series[1], 1) - by_bodies_2*lane(bodies_series[1], 2) - by_bodies_3*lane(bodies_series[1], 3) - by_bodies_4*lane(bodies_series[1], 4) - by_bodies_5*lane(bodies_series[1], 5)
    if fields:
        d_p = load(z, 16)
        d_ex = load(z, 24)
        d_ey = load(z, 32)
        d_hx = load(z, 40)
        d_hy = load(z, 48)
        d_longitude = load(z, 56)
        d_time = load(z, 64)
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
        d_lever_arm = (root_p)*d_over_w + (over_w)*d_root_p
        d_time_rate = (2*lever_arm*root_p)*d_lever_arm + (lever_arm**2)*d_root_p
        d_height = (-hy)*d_cos_l + (sin_l)*d_hx + (-cos_l)*d_hy + (hx)*d_sin_l
        d_half_s2 = (hx)*d_hx + (hy)*d_hy
        d_over_s2 = (-over_s2**2)*d_half_s2
        d_e_along = (p_ex)*d_cos_l + (cos_l)*d_p_ex + (sin_l)*d_p_ey + (p_ey)*d_sin_l
        d_e_across = (-p_ey)*d_cos_l + (sin_l)*d_p_ex + (-cos_l)*d_p_ey + (p_ex)*d_sin_l
        d_in_plane = (w + 1)*d_e_along + (p_ex)*d_ex + (p_ey)*d_ey + (2*p_p)*d_p + (ex)*d_p_ex + (ey)*d_p_ey + (2*p)*d_p_p + (e_along)*d_w
        d_spin = (p_ey)*d_ex + (-p_ex)*d_ey + (-ey)*d_p_ex + (ex)*d_p_ey + d_p_l
        d_h_along = (p_hx)*d_cos_l + (cos_l)*d_p_hx + (sin_l)*d_p_hy + (p_hy)*d_sin_l
        d_out_of_plane = (half_s2)*d_h_along + (h_along)*d_half_s2 + (spin)*d_height + (height)*d_spin
        d_radial = (root_p)*d_e_across + (e_across)*d_root_p
        d_transverse = (lever_arm)*d_in_plane + (in_plane)*d_lever_arm
        d_normal = (out_of_plane)*d_lever_arm + (lever_arm)*d_out_of_plane
        d_radius = (p)*d_over_w + (over_w)*d_p
        d_bodies_0 = (lane(bodies_series[1], 0))*d_time
        d_bodies_1 = (lane(bodies_series[1], 1))*d_time
        d_bodies_2 = (lane(bodies_series[1], 2))*d_time
        d_bodies_3 = (lane(bodies_series[1], 3))*d_time
        d_bodies_4 = (lane(bodies_series[1], 4))*d_time
        d_bodies_5 = (lane(bodies_series[1], 5))*d_time
        d_solar_n = (hy*over_s2)*d_bodies_0 + (-hx*over_s2)*d_bodies_1 + (over_s2 - 1)*d_bodies_2 + (-bodies_1*over_s2)*d_hx + (bodies_0*over_s2)*d_hy + (bodies_0*hy - bodies_1*hx + bodies_2)*d_over_s2
        d_solar_f = d_bodies_0 + (-hy)*d_bodies_2 + (-bodies_2 - solar_n)*d_hy + (-hy)*d_solar_n
        d_solar_g = d_bodies_1 + (hx)*d_bodies_2 + (bodies_2 + solar_n)*d_hx + (hx)*d_solar_n
        d_solar_r = (solar_f)*d_cos_l + (solar_g)*d_sin_l + (cos_l)*d_solar_f + (sin_l)*d_solar_g
        d_solar_t = (solar_g)*d_cos_l + (-solar_f)*d_sin_l + (-sin_l)*d_solar_f + (cos_l)*d_solar_g
        d_solar_d2 = (2*bodies_0)*d_bodies_0 + (2*bodies_1)*d_bodies_1 + (2*bodies_2)*d_bodies_2
        d_solar_s2 = (2*radius - 2*solar_r)*d_radius + d_solar_d2 + (-2*radius)*d_solar_r
        d_solar_d = ((1/2)/solar_d)*d_solar_d2
        d_solar_over_d = (-solar_over_d**2)*d_solar_d
        d_solar_s = ((1/2)/solar_s)*d_solar_s2
        d_solar_over_s = (-solar_over_s**2)*d_solar_s
        d_solar_along = (solar_n)*d_normal + (solar_r)*d_radial + (normal)*d_solar_n + (radial)*d_solar_r + (transverse)*d_solar_t + (solar_t)*d_transverse
        d_solar_tide = (-radius*solar_over_s**3)*d_radial + (-radial*solar_over_s**3)*d_radius + (-solar_over_d**3 + solar_over_s**3)*d_solar_along + (-3*solar_along*solar_over_d**2)*d_solar_over_d + (-3*radial*radius*solar_over_s**2 + 3*solar_along*solar_over_s**2)*d_solar_over_s
        d_lunar_n = (hy*over_s2)*d_bodies_3 + (-hx*over_s2)*d_bodies_4 + (over_s2 - 1)*d_bodies_5 + (-bodies_4*over_s2)*d_hx + (bodies_3*over_s2)*d_hy + (bodies_3*hy - bodies_4*hx + bodies_5)*d_over_s2
        d_lunar_f = d_bodies_3 + (-hy)*d_bodies_5 + (-bodies_5 - lunar_n)*d_hy + (-hy)*d_lunar_n
        d_lunar_g = d_bodies_4 + (hx)*d_bodies_5 + (bodies_5 + lunar_n)*d_hx + (hx)*d_lunar_n
        d_lunar_r = (lunar_f)*d_cos_l + (cos_l)*d_lunar_f + (sin_l)*d_lunar_g + (lunar_g)*d_sin_l
        d_lunar_t = (lunar_g)*d_cos_l + (-sin_l)*d_lunar_f + (cos_l)*d_lunar_g + (-lunar_f)*d_sin_l
        d_lunar_d2 = (2*bodies_3)*d_bodies_3 + (2*bodies_4)*d_bodies_4 + (2*bodies_5)*d_bodies_5
        d_lunar_s2 = d_lunar_d2 + (-2*radius)*d_lunar_r + (-2*lunar_r + 2*radius)*d_radius
        d_lunar_d = ((1/2)/lunar_d)*d_lunar_d2
        d_lunar_over_d = (-lunar_over_d**2)*d_lunar_d
        d_lunar_s = ((1/2)/lunar_s)*d_lunar_s2
        d_lunar_over_s = (-lunar_over_s**2)*d_lunar_s
        d_lunar_along = (normal)*d_lunar_n + (radial)*d_lunar_r + (transverse)*d_lunar_t + (lunar_n)*d_normal + (lunar_r)*d_radial + (lunar_t)*d_transverse
        d_lunar_tide = (-lunar_over_d**3 + lunar_over_s**3)*d_lunar_along + (-3*lunar_along*lunar_over_d**2)*d_lunar_over_d + (3*lunar_along*lunar_over_s**2 - 3*lunar_over_s**2*radial*radius)*d_lunar_over_s + (-lunar_over_s**3*radius)*d_radial + (-lunar_over_s**3*radial)*d_radius
        d_tides = (third_bodies_moon_mu)*d_lunar_tide + (third_bodies_sun_mu)*d_solar_tide
        d_by_tides = (third_bodies_strength*weight)*d_time_rate
        d_by_lunar_tide = (third_bodies_moon_mu)*d_by_tides
        d_by_lunar_along = (-lunar_over_d**3 + lunar_over_s**3)*d_by_lunar_tide + (-3*by_lunar_tide*lunar_over_d**2)*d_lunar_over_d + (3*by_lunar_tide*lunar_over_s**2)*d_lunar_over_s
        d_by_lunar_over_s = (3*lunar_along*lunar_over_s**2 - 3*lunar_over_s**2*radial*radius)*d_by_lunar_tide + (3*by_lunar_tide*lunar_over_s**2)*d_lunar_along + (by_lunar_tide*(6*lunar_along*lunar_over_s - 6*lunar_over_s*radial*radius))*d_lunar_over_s + (-3*by_lunar_tide*lunar_over_s**2*radius)*d_radial + (-3*by_lunar_tide*lunar_over_s**2*radial)*d_radius
        d_by_lunar_s = (-lunar_over_s**2)*d_by_lunar_over_s + (-2*by_lunar_over_s*lunar_over_s)*d_lunar_over_s
        d_by_lunar_over_d = (-3*lunar_along*lunar_over_d**2)*d_by_lunar_tide + (-3*by_lunar_tide*lunar_over_d**2)*d_lunar_along + (-6*by_lunar_tide*lunar_along*lunar_over_d)*d_lunar_over_d
        d_by_lunar_d = (-lunar_over_d**2)*d_by_lunar_over_d + (-2*by_lunar_over_d*lunar_over_d)*d_lunar_over_d
        d_by_lunar_s2 = ((1/2)*lunar_over_s)*d_by_lunar_s + (-1/2*by_lunar_s*lunar_over_s**2)*d_lunar_s
        d_by_lunar_d2 = ((1/2)*lunar_over_d)*d_by_lunar_d + d_by_lunar_s2 + (-1/2*by_lunar_d*lunar_over_d**2)*d_lunar_d
        d_by_lunar_t = (transverse)*d_by_lunar_along + (by_lunar_along)*d_transverse
        d_by_lunar_r = (radial)*d_by_lunar_along + (-2*radius)*d_by_lunar_s2 + (by_lunar_along)*d_radial + (-2*by_lunar_s2)*d_radius
        d_by_lunar_g = (sin_l)*d_by_lunar_r + (cos_l)*d_by_lunar_t + (by_lunar_t)*d_cos_l + (by_lunar_r)*d_sin_l
        d_by_lunar_f = (cos_l)*d_by_lunar_r + (-sin_l)*d_by_lunar_t + (by_lunar_r)*d_cos_l + (-by_lunar_t)*d_sin_l
        d_by_lunar_n = (normal)*d_by_lunar_along + (-hy)*d_by_lunar_f + (hx)*d_by_lunar_g + (by_lunar_g)*d_hx + (-by_lunar_f)*d_hy + (by_lunar_along)*d_normal
        d_by_solar_tide = (third_bodies_sun_mu)*d_by_tides
        d_by_solar_along = (-solar_over_d**3 + solar_over_s**3)*d_by_solar_tide + (-3*by_solar_tide*solar_over_d**2)*d_solar_over_d + (3*by_solar_tide*solar_over_s**2)*d_solar_over_s
        d_by_solar_over_s = (-3*radial*radius*solar_over_s**2 + 3*solar_along*solar_over_s**2)*d_by_solar_tide + (-3*by_solar_tide*radius*solar_over_s**2)*d_radial + (-3*by_solar_tide*radial*solar_over_s**2)*d_radius + (3*by_solar_tide*solar_over_s**2)*d_solar_along + (by_solar_tide*(-6*radial*radius*solar_over_s + 6*solar_along*solar_over_s))*d_solar_over_s
        d_by_solar_s = (-solar_over_s**2)*d_by_solar_over_s + (-2*by_solar_over_s*solar_over_s)*d_solar_over_s
        d_by_solar_over_d = (-3*solar_along*solar_over_d**2)*d_by_solar_tide + (-3*by_solar_tide*solar_over_d**2)*d_solar_along + (-6*by_solar_tide*solar_along*solar_over_d)*d_solar_over_d
        d_by_solar_d = (-solar_over_d**2)*d_by_solar_over_d + (-2*by_solar_over_d*solar_over_d)*d_solar_over_d
        d_by_solar_s2 = ((1/2)*solar_over_s)*d_by_solar_s + (-1/2*by_solar_s*solar_over_s**2)*d_solar_s
        d_by_solar_d2 = ((1/2)*solar_over_d)*d_by_solar_d + d_by_solar_s2 + (-1/2*by_solar_d*solar_over_d**2)*d_solar_d
        d_by_solar_t = (transverse)*d_by_solar_along + (by_solar_along)*d_transverse
        d_by_solar_r = (radial)*d_by_solar_along + (-2*radius)*d_by_solar_s2 + (by_solar_along)*d_radial + (-2*by_solar_s2)*d_radius
        d_by_solar_g = (sin_l)*d_by_solar_r + (cos_l)*d_by_solar_t + (by_solar_t)*d_cos_l + (by_solar_r)*d_sin_l
        d_by_solar_f = (cos_l)*d_by_solar_r + (-sin_l)*d_by_solar_t + (by_solar_r)*d_cos_l + (-by_solar_t)*d_sin_l
        d_by_solar_n = (normal)*d_by_solar_along + (-hy)*d_by_solar_f + (hx)*d_by_solar_g + (by_solar_g)*d_hx + (-by_solar_f)*d_hy + (by_solar_along)*d_normal
        d_by_bodies_5 = (2*by_lunar_d2)*d_bodies_5 + (2*bodies_5)*d_by_lunar_d2 + (-hy)*d_by_lunar_f + (hx)*d_by_lunar_g + (over_s2 - 1)*d_by_lunar_n + (by_lunar_g)*d_hx + (-by_lunar_f)*d_hy + (by_lunar_n)*d_over_s2
        d_by_bodies_4 = (2*by_lunar_d2)*d_bodies_4 + (2*bodies_4)*d_by_lunar_d2 + d_by_lunar_g + (-hx*over_s2)*d_by_lunar_n + (-by_lunar_n*over_s2)*d_hx + (-by_lunar_n*hx)*d_over_s2
        d_by_bodies_3 = (2*by_lunar_d2)*d_bodies_3 + (2*bodies_3)*d_by_lunar_d2 + d_by_lunar_f + (hy*over_s2)*d_by_lunar_n + (by_lunar_n*over_s2)*d_hy + (by_lunar_n*hy)*d_over_s2
        d_by_bodies_2 = (2*by_solar_d2)*d_bodies_2 + (2*bodies_2)*d_by_solar_d2 + (-hy)*d_by_solar_f + (hx)*d_by_solar_g + (over_s2 - 1)*d_by_solar_n + (by_solar_g)*d_hx + (-by_solar_f)*d_hy + (by_solar_n)*d_over_s2
        d_by_bodies_1 = (2*by_solar_d2)*d_bodies_1 + (2*bodies_1)*d_by_solar_d2 + d_by_solar_g + (-hx*over_s2)*d_by_solar_n + (-by_solar_n*over_s2)*d_hx + (-by_solar_n*hx)*d_over_s2
        d_by_bodies_0 = (2*by_solar_d2)*d_bodies_0 + (2*bodies_0)*d_by_solar_d2 + d_by_solar_f + (hy*over_s2)*d_by_solar_n + (by_solar_n*over_s2)*d_hy + (by_solar_n*hy)*d_over_s2
        d_by_radius = (-2*lunar_r + 2*radius)*d_by_lunar_s2 + (-lunar_over_s**3*radial)*d_by_lunar_tide + (2*radius - 2*solar_r)*d_by_solar_s2 + (-radial*solar_over_s**3)*d_by_solar_tide + (-3*by_lunar_tide*lunar_over_s**2*radial)*d_lunar_over_s + (-2*by_lunar_s2)*d_lunar_r + (-by_lunar_tide*lunar_over_s**3 - by_solar_tide*solar_over_s**3)*d_radial + (2*by_lunar_s2 + 2*by_solar_s2)*d_radius + (-3*by_solar_tide*radial*solar_over_s**2)*d_solar_over_s + (-2*by_solar_s2)*d_solar_r
        d_by_normal = (lunar_n)*d_by_lunar_along + (solar_n)*d_by_solar_along + (by_lunar_along)*d_lunar_n + (by_solar_along)*d_solar_n
        d_by_transverse = (lunar_t)*d_by_lunar_along + (solar_t)*d_by_solar_along + (by_lunar_along)*d_lunar_t + (by_solar_along)*d_solar_t
        d_by_radial = (lunar_r)*d_by_lunar_along + (-lunar_over_s**3*radius)*d_by_lunar_tide + (solar_r)*d_by_solar_along + (-radius*solar_over_s**3)*d_by_solar_tide + (-3*by_lunar_tide*lunar_over_s**2*radius)*d_lunar_over_s + (by_lunar_along)*d_lunar_r + (-by_lunar_tide*lunar_over_s**3 - by_solar_tide*solar_over_s**3)*d_radius + (-3*by_solar_tide*radius*solar_over_s**2)*d_solar_over_s + (by_solar_along)*d_solar_r
        d_by_out_of_plane = (lever_arm)*d_by_normal + (by_normal)*d_lever_arm
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever_arm)*d_by_transverse + (by_transverse)*d_lever_arm
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_over_s2 = (by_solar_n*hy)*d_bodies_0 + (-by_solar_n*hx)*d_bodies_1 + (by_solar_n)*d_bodies_2 + (by_lunar_n*hy)*d_bodies_3 + (-by_lunar_n*hx)*d_bodies_4 + (by_lunar_n)*d_bodies_5 + (bodies_3*hy - bodies_4*hx + bodies_5)*d_by_lunar_n + (bodies_0*hy - bodies_1*hx + bodies_2)*d_by_solar_n + (-bodies_1*by_solar_n - bodies_4*by_lunar_n)*d_hx + (bodies_0*by_solar_n + bodies_3*by_lunar_n)*d_hy
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (-over_s2**2)*d_by_over_s2 + (by_out_of_plane)*d_h_along + (-2*by_over_s2*over_s2)*d_over_s2
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (third_bodies_strength*weight)*d_tides
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (p)*d_by_radius + (by_radius)*d_p + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (-over_w**2)*d_by_over_w + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (lever_arm**2)*d_by_time_rate + (by_radial)*d_e_across + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (lunar_g)*d_by_lunar_r + (-lunar_f)*d_by_lunar_t + (solar_g)*d_by_solar_r + (-solar_f)*d_by_solar_t + (ey)*d_by_w + (by_w)*d_ey + (by_height)*d_hx + (-by_lunar_t)*d_lunar_f + (by_lunar_r)*d_lunar_g + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy + (-by_solar_t)*d_solar_f + (by_solar_r)*d_solar_g
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (lunar_f)*d_by_lunar_r + (lunar_g)*d_by_lunar_t + (solar_f)*d_by_solar_r + (solar_g)*d_by_solar_t + (ex)*d_by_w + (by_w)*d_ex + (-by_height)*d_hy + (by_lunar_r)*d_lunar_f + (by_lunar_t)*d_lunar_g + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx + (by_solar_r)*d_solar_f + (by_solar_t)*d_solar_g
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (-over_w)*d_by_radius + (-(1/2)/root_p)*d_by_root_p + (-by_radius)*d_over_w + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (-by_w)*d_cos_l + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (by_solar_n*over_s2)*d_bodies_1 + (-by_solar_g)*d_bodies_2 + (by_lunar_n*over_s2)*d_bodies_4 + (-by_lunar_g)*d_bodies_5 + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-bodies_5 - lunar_n)*d_by_lunar_g + (bodies_4*over_s2)*d_by_lunar_n + (-bodies_2 - solar_n)*d_by_solar_g + (bodies_1*over_s2)*d_by_solar_n + (-by_half_s2)*d_hx + (-by_lunar_g)*d_lunar_n + (bodies_1*by_solar_n + bodies_4*by_lunar_n)*d_over_s2 + (-by_height)*d_sin_l + (-by_solar_g)*d_solar_n)
        store(rates, 112, load(rates, 112) + (-by_solar_n*over_s2)*d_bodies_0 + (by_solar_f)*d_bodies_2 + (-by_lunar_n*over_s2)*d_bodies_3 + (by_lunar_f)*d_bodies_5 + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (bodies_5 + lunar_n)*d_by_lunar_f + (-bodies_3*over_s2)*d_by_lunar_n + (bodies_2 + solar_n)*d_by_solar_f + (-bodies_0*over_s2)*d_by_solar_n + (by_height)*d_cos_l + (-by_half_s2)*d_hy + (by_lunar_f)*d_lunar_n + (-bodies_0*by_solar_n - bodies_3*by_lunar_n)*d_over_s2 + (by_solar_f)*d_solar_n)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 128, load(rates, 128) + (-lane(bodies_series[1], 0))*d_by_bodies_0 + (-lane(bodies_series[1], 1))*d_by_bodies_1 + (-lane(bodies_series[1], 2))*d_by_bodies_2 + (-lane(bodies_series[1], 3))*d_by_bodies_3 + (-lane(bodies_series[1], 4))*d_by_bodies_4 + (-lane(bodies_series[1], 5))*d_by_bodies_5 + (-by_bodies_0*lane(bodies_series[2], 0) - by_bodies_1*lane(bodies_series[2], 1) - by_bodies_2*lane(bodies_series[2], 2) - by_bodies_3*lane(bodies_series[2], 3) - by_bodies_4*lane(bodies_series[2], 4) - by_bodies_5*lane(bodies_series[2], 5))*d_time)
    return float(third_bodies_strength*tides*time_rate*weight)


def third_bodies(z_address: int, parameters_address: int, rates_address: int, engine: int, fields: int, cos_l: float, sin_l: float, weight: float) -> float:
    """Add the flow of the third_bodies term."""
    z = array_at(z_address)
    parameters = array_at(parameters_address)
    rates = array_at(rates_address)
    shared = shared_on_demand(z, parameters, cos_l, sin_l)
    return add_third_bodies(z, parameters, shared, weight, bool(fields), rates)
