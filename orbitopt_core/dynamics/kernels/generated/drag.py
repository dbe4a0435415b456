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
def add_drag(z: Array, parameters: Array, shared: Shared, weight: float, fields: bool, rates: Array) -> float:
    """Add the flow of K's drag term, weighted, to `rates`, and return the weighted term."""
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
    beta = parameters[1]
    drag_strength = parameters[10]
    drag_log_density = parameters[11]
    drag_length_km = parameters[12]
    drag_radius_km = parameters[13]
    drag_spin_x = parameters[14]
    drag_spin_y = parameters[15]
    drag_spin_z = parameters[16]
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
    radial_speed = (-cos_l*ey + ex*sin_l)/root_p
    transverse_speed = w/root_p
    spin_n = -drag_spin_z + over_s2*(drag_spin_x*hy - drag_spin_y*hx + drag_spin_z)
    spin_f = drag_spin_x - hy*(drag_spin_z + spin_n)
    spin_g = drag_spin_y + hx*(drag_spin_z + spin_n)
    spin_t = cos_l*spin_g - sin_l*spin_f
    wind_t = -radius*spin_n + transverse_speed
    wind_n = radius*spin_t
    airspeed = math.sqrt(radial_speed**2 + wind_n**2 + wind_t**2 + 1.0e-12)
    height_km = drag_length_km*radius - drag_radius_km
    thinness = 1 - 570.0/((1/2)*height_km + (1/2)*math.sqrt((height_km - 85.0)**2 + 100.0) + 242.5)
    log_density_series = look_up(drag_log_density, thinness)
    log_density_0 = lane(log_density_series[0], 0)
    density = math.exp(log_density_0)
    along_wind = normal*wind_n + radial*radial_speed + transverse*wind_t
    braking = airspeed*density*mass_ratio
    by_braking = -along_wind*drag_strength*time_rate*weight
    by_along_wind = -braking*drag_strength*time_rate*weight
    by_density = airspeed*by_braking*mass_ratio
    by_log_density_0 = by_density*density
    by_thinness = by_log_density_0*lane(log_density_series[1], 0)
    by_height_km = -570.0*by_thinness*(-1/2*(height_km - 85.0)/math.sqrt((height_km - 85.0)**2 + 100.0) - 1/2)/((1/2)*height_km + (1/2)*math.sqrt((height_km - 85.0)**2 + 100.0) + 242.5)**2
    by_airspeed = by_braking*density*mass_ratio
    by_wind_n = by_along_wind*normal + by_airspeed*wind_n/airspeed
    by_wind_t = by_along_wind*transverse + by_airspeed*wind_t/airspeed
    by_spin_t = by_wind_n*radius
    by_spin_g = by_spin_t*cos_l
    by_spin_f = -by_spin_t*sin_l
    by_spin_n = -by_spin_f*hy + by_spin_g*hx - by_wind_t*radius
    by_transverse_speed = by_wind_t
    by_radial_speed = by_along_wind*radial + by_airspeed*radial_speed/airspeed
    by_radius = by_height_km*drag_length_km + by_wind_n*spin_t - by_wind_t*spin_n
    by_mass_ratio = airspeed*by_braking*density
    by_normal = by_along_wind*wind_n
    by_transverse = by_along_wind*wind_t
    by_radial = by_along_wind*radial_speed
    by_out_of_plane = by_normal*lever_arm
    by_h_along = by_out_of_plane*half_s2
    by_spin = by_out_of_plane*height
    by_in_plane = by_transverse*lever_arm
    by_e_across = by_radial*root_p
    by_e_along = by_in_plane*(w + 1)
    by_over_s2 = by_spin_n*(drag_spin_x*hy - drag_spin_y*hx + drag_spin_z)
    by_half_s2 = by_out_of_plane*h_along - by_over_s2*over_s2**2
    by_height = by_out_of_plane*spin
    by_time_rate = -along_wind*braking*drag_strength*weight
    by_lever_arm = by_normal*out_of_plane + 2*by_time_rate*lever_arm*root_p + by_transverse*in_plane
    by_over_w = by_lever_arm*root_p + by_radius*p
    by_w = by_in_plane*e_along - by_over_w*over_w**2 + by_transverse_speed/root_p
    by_root_p = by_lever_arm*over_w + by_radial*e_across - by_radial_speed*(-cos_l*ey + ex*sin_l)/root_p**2 + by_time_rate*lever_arm**2 - by_transverse_speed*w/root_p**2
    by_sin_l = by_e_across*p_ex + by_e_along*p_ey + by_h_along*p_hy + by_height*hx + by_radial_speed*ex/root_p - by_spin_t*spin_f + by_w*ey
    by_cos_l = -by_e_across*p_ey + by_e_along*p_ex + by_h_along*p_hx - by_height*hy - by_radial_speed*ey/root_p + by_spin_t*spin_g + by_w*ex
    rates[0] += 2*by_in_plane*p
    rates[1] += by_e_across*sin_l + by_e_along*cos_l + by_in_plane*ex - by_spin*ey
    rates[2] += -by_e_across*cos_l + by_e_along*sin_l + by_in_plane*ey + by_spin*ex
    rates[3] += by_h_along*cos_l
    rates[4] += by_h_along*sin_l
    rates[5] += by_spin
    rates[8] += -2*by_in_plane*p_p - by_radius*over_w - 1/2*by_root_p/root_p
    rates[9] += -by_in_plane*p_ex - by_radial_speed*sin_l/root_p - by_spin*p_ey - by_w*cos_l
    rates[10] += -by_in_plane*p_ey + by_radial_speed*cos_l/root_p + by_spin*p_ex - by_w*sin_l
    rates[11] += -by_half_s2*hx - by_height*sin_l - by_spin_g*(drag_spin_z + spin_n) + by_spin_n*drag_spin_y*over_s2
    rates[12] += -by_half_s2*hy + by_height*cos_l - by_spin_f*(-drag_spin_z - spin_n) - by_spin_n*drag_spin_x*over_s2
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
        d_mass_ratio = (beta*mass_ratio)*d_dv
        d_radius = (p)*d_over_w + (over_w)*d_p
        d_radial_speed = (-ey/root_p)*d_cos_l + (sin_l/root_p)*d_ex + (-cos_l/root_p)*d_ey + (-(-cos_l*ey + ex*sin_l)/root_p**2)*d_root_p + (ex/root_p)*d_sin_l
        d_transverse_speed = (-w/root_p**2)*d_root_p + (1/root_p)*d_w
        d_spin_n = (-drag_spin_y*over_s2)*d_hx + (drag_spin_x*over_s2)*d_hy + (drag_spin_x*hy - drag_spin_y*hx + drag_spin_z)*d_over_s2
        d_spin_f = (-drag_spin_z - spin_n)*d_hy + (-hy)*d_spin_n
        d_spin_g = (drag_spin_z + spin_n)*d_hx + (hx)*d_spin_n
        d_spin_t = (spin_g)*d_cos_l + (-spin_f)*d_sin_l + (-sin_l)*d_spin_f + (cos_l)*d_spin_g
        d_wind_t = (-spin_n)*d_radius + (-radius)*d_spin_n + d_transverse_speed
        d_wind_n = (spin_t)*d_radius + (radius)*d_spin_t
        d_airspeed = (radial_speed/airspeed)*d_radial_speed + (wind_n/airspeed)*d_wind_n + (wind_t/airspeed)*d_wind_t
        d_height_km = (drag_length_km)*d_radius
        d_thinness = (-570.0*(-1/2*(height_km - 85.0)/math.sqrt((height_km - 85.0)**2 + 100.0) - 1/2)/((1/2)*height_km + (1/2)*math.sqrt((height_km - 85.0)**2 + 100.0) + 242.5)**2)*d_height_km
        d_log_density_0 = (lane(log_density_series[1], 0))*d_thinness
        d_density = (density)*d_log_density_0
        d_along_wind = (wind_n)*d_normal + (radial_speed)*d_radial + (radial)*d_radial_speed + (wind_t)*d_transverse + (normal)*d_wind_n + (transverse)*d_wind_t
        d_braking = (density*mass_ratio)*d_airspeed + (airspeed*mass_ratio)*d_density + (airspeed*density)*d_mass_ratio
        d_by_braking = (-drag_strength*time_rate*weight)*d_along_wind + (-along_wind*drag_strength*weight)*d_time_rate
        d_by_along_wind = (-drag_strength*time_rate*weight)*d_braking + (-braking*drag_strength*weight)*d_time_rate
        d_by_density = (by_braking*mass_ratio)*d_airspeed + (airspeed*mass_ratio)*d_by_braking + (airspeed*by_braking)*d_mass_ratio
        d_by_log_density_0 = (density)*d_by_density + (by_density)*d_density
        d_by_thinness = (lane(log_density_series[1], 0))*d_by_log_density_0 + (by_log_density_0*lane(log_density_series[2], 0))*d_thinness
        d_by_height_km = (-570.0*(-1/2*(height_km - 85.0)/math.sqrt((height_km - 85.0)**2 + 100.0) - 1/2)/((1/2)*height_km + (1/2)*math.sqrt((height_km - 85.0)**2 + 100.0) + 242.5)**2)*d_by_thinness + (-570.0*by_thinness*(-(height_km - 85.0)/math.sqrt((height_km - 85.0)**2 + 100.0) - 1)*(-1/2*(height_km - 85.0)/math.sqrt((height_km - 85.0)**2 + 100.0) - 1/2)/((1/2)*height_km + (1/2)*math.sqrt((height_km - 85.0)**2 + 100.0) + 242.5)**3 - 570.0*by_thinness*(-1/2*(85.0 - height_km)*(height_km - 85.0)/((height_km - 85.0)**2 + 100.0)**(3/2) - (1/2)/math.sqrt((height_km - 85.0)**2 + 100.0))/((1/2)*height_km + (1/2)*math.sqrt((height_km - 85.0)**2 + 100.0) + 242.5)**2)*d_height_km
        d_by_airspeed = (density*mass_ratio)*d_by_braking + (by_braking*mass_ratio)*d_density + (by_braking*density)*d_mass_ratio
        d_by_wind_n = (-by_airspeed*wind_n/airspeed**2)*d_airspeed + (wind_n/airspeed)*d_by_airspeed + (normal)*d_by_along_wind + (by_along_wind)*d_normal + (by_airspeed/airspeed)*d_wind_n
        d_by_wind_t = (-by_airspeed*wind_t/airspeed**2)*d_airspeed + (wind_t/airspeed)*d_by_airspeed + (transverse)*d_by_along_wind + (by_along_wind)*d_transverse + (by_airspeed/airspeed)*d_wind_t
        d_by_spin_t = (radius)*d_by_wind_n + (by_wind_n)*d_radius
        d_by_spin_g = (cos_l)*d_by_spin_t + (by_spin_t)*d_cos_l
        d_by_spin_f = (-sin_l)*d_by_spin_t + (-by_spin_t)*d_sin_l
        d_by_spin_n = (-hy)*d_by_spin_f + (hx)*d_by_spin_g + (-radius)*d_by_wind_t + (by_spin_g)*d_hx + (-by_spin_f)*d_hy + (-by_wind_t)*d_radius
        d_by_transverse_speed = d_by_wind_t
        d_by_radial_speed = (-by_airspeed*radial_speed/airspeed**2)*d_airspeed + (radial_speed/airspeed)*d_by_airspeed + (radial)*d_by_along_wind + (by_along_wind)*d_radial + (by_airspeed/airspeed)*d_radial_speed
        d_by_radius = (drag_length_km)*d_by_height_km + (spin_t)*d_by_wind_n + (-spin_n)*d_by_wind_t + (-by_wind_t)*d_spin_n + (by_wind_n)*d_spin_t
        d_by_mass_ratio = (by_braking*density)*d_airspeed + (airspeed*density)*d_by_braking + (airspeed*by_braking)*d_density
        d_by_normal = (wind_n)*d_by_along_wind + (by_along_wind)*d_wind_n
        d_by_transverse = (wind_t)*d_by_along_wind + (by_along_wind)*d_wind_t
        d_by_radial = (radial_speed)*d_by_along_wind + (by_along_wind)*d_radial_speed
        d_by_out_of_plane = (lever_arm)*d_by_normal + (by_normal)*d_lever_arm
        d_by_h_along = (half_s2)*d_by_out_of_plane + (by_out_of_plane)*d_half_s2
        d_by_spin = (height)*d_by_out_of_plane + (by_out_of_plane)*d_height
        d_by_in_plane = (lever_arm)*d_by_transverse + (by_transverse)*d_lever_arm
        d_by_e_across = (root_p)*d_by_radial + (by_radial)*d_root_p
        d_by_e_along = (w + 1)*d_by_in_plane + (by_in_plane)*d_w
        d_by_over_s2 = (drag_spin_x*hy - drag_spin_y*hx + drag_spin_z)*d_by_spin_n + (-by_spin_n*drag_spin_y)*d_hx + (by_spin_n*drag_spin_x)*d_hy
        d_by_half_s2 = (h_along)*d_by_out_of_plane + (-over_s2**2)*d_by_over_s2 + (by_out_of_plane)*d_h_along + (-2*by_over_s2*over_s2)*d_over_s2
        d_by_height = (spin)*d_by_out_of_plane + (by_out_of_plane)*d_spin
        d_by_time_rate = (-braking*drag_strength*weight)*d_along_wind + (-along_wind*drag_strength*weight)*d_braking
        d_by_lever_arm = (out_of_plane)*d_by_normal + (2*lever_arm*root_p)*d_by_time_rate + (in_plane)*d_by_transverse + (by_transverse)*d_in_plane + (2*by_time_rate*root_p)*d_lever_arm + (by_normal)*d_out_of_plane + (2*by_time_rate*lever_arm)*d_root_p
        d_by_over_w = (root_p)*d_by_lever_arm + (p)*d_by_radius + (by_radius)*d_p + (by_lever_arm)*d_root_p
        d_by_w = (e_along)*d_by_in_plane + (-over_w**2)*d_by_over_w + (1/root_p)*d_by_transverse_speed + (by_in_plane)*d_e_along + (-2*by_over_w*over_w)*d_over_w + (-by_transverse_speed/root_p**2)*d_root_p
        d_by_root_p = (over_w)*d_by_lever_arm + (e_across)*d_by_radial + (-(-cos_l*ey + ex*sin_l)/root_p**2)*d_by_radial_speed + (lever_arm**2)*d_by_time_rate + (-w/root_p**2)*d_by_transverse_speed + (by_radial_speed*ey/root_p**2)*d_cos_l + (by_radial)*d_e_across + (-by_radial_speed*sin_l/root_p**2)*d_ex + (by_radial_speed*cos_l/root_p**2)*d_ey + (2*by_time_rate*lever_arm)*d_lever_arm + (by_lever_arm)*d_over_w + (2*by_radial_speed*(-cos_l*ey + ex*sin_l)/root_p**3 + 2*by_transverse_speed*w/root_p**3)*d_root_p + (-by_radial_speed*ex/root_p**2)*d_sin_l + (-by_transverse_speed/root_p**2)*d_w
        d_by_sin_l = (p_ex)*d_by_e_across + (p_ey)*d_by_e_along + (p_hy)*d_by_h_along + (hx)*d_by_height + (ex/root_p)*d_by_radial_speed + (-spin_f)*d_by_spin_t + (ey)*d_by_w + (by_radial_speed/root_p)*d_ex + (by_w)*d_ey + (by_height)*d_hx + (by_e_across)*d_p_ex + (by_e_along)*d_p_ey + (by_h_along)*d_p_hy + (-by_radial_speed*ex/root_p**2)*d_root_p + (-by_spin_t)*d_spin_f
        d_by_cos_l = (-p_ey)*d_by_e_across + (p_ex)*d_by_e_along + (p_hx)*d_by_h_along + (-hy)*d_by_height + (-ey/root_p)*d_by_radial_speed + (spin_g)*d_by_spin_t + (ex)*d_by_w + (by_w)*d_ex + (-by_radial_speed/root_p)*d_ey + (-by_height)*d_hy + (by_e_along)*d_p_ex + (-by_e_across)*d_p_ey + (by_h_along)*d_p_hx + (by_radial_speed*ey/root_p**2)*d_root_p + (by_spin_t)*d_spin_g
        store(rates, 16, load(rates, 16) + (2*p)*d_by_in_plane + (2*by_in_plane)*d_p)
        store(rates, 24, load(rates, 24) + (sin_l)*d_by_e_across + (cos_l)*d_by_e_along + (ex)*d_by_in_plane + (-ey)*d_by_spin + (by_e_along)*d_cos_l + (by_in_plane)*d_ex + (-by_spin)*d_ey + (by_e_across)*d_sin_l)
        store(rates, 32, load(rates, 32) + (-cos_l)*d_by_e_across + (sin_l)*d_by_e_along + (ey)*d_by_in_plane + (ex)*d_by_spin + (-by_e_across)*d_cos_l + (by_spin)*d_ex + (by_in_plane)*d_ey + (by_e_along)*d_sin_l)
        store(rates, 40, load(rates, 40) + (cos_l)*d_by_h_along + (by_h_along)*d_cos_l)
        store(rates, 48, load(rates, 48) + (sin_l)*d_by_h_along + (by_h_along)*d_sin_l)
        store(rates, 56, load(rates, 56) + d_by_spin)
        store(rates, 80, load(rates, 80) + (-2*p_p)*d_by_in_plane + (-over_w)*d_by_radius + (-(1/2)/root_p)*d_by_root_p + (-by_radius)*d_over_w + (-2*by_in_plane)*d_p_p + ((1/2)*by_root_p/root_p**2)*d_root_p)
        store(rates, 88, load(rates, 88) + (-p_ex)*d_by_in_plane + (-sin_l/root_p)*d_by_radial_speed + (-p_ey)*d_by_spin + (-cos_l)*d_by_w + (-by_w)*d_cos_l + (-by_in_plane)*d_p_ex + (-by_spin)*d_p_ey + (by_radial_speed*sin_l/root_p**2)*d_root_p + (-by_radial_speed/root_p)*d_sin_l)
        store(rates, 96, load(rates, 96) + (-p_ey)*d_by_in_plane + (cos_l/root_p)*d_by_radial_speed + (p_ex)*d_by_spin + (-sin_l)*d_by_w + (by_radial_speed/root_p)*d_cos_l + (by_spin)*d_p_ex + (-by_in_plane)*d_p_ey + (-by_radial_speed*cos_l/root_p**2)*d_root_p + (-by_w)*d_sin_l)
        store(rates, 104, load(rates, 104) + (-hx)*d_by_half_s2 + (-sin_l)*d_by_height + (-drag_spin_z - spin_n)*d_by_spin_g + (drag_spin_y*over_s2)*d_by_spin_n + (-by_half_s2)*d_hx + (by_spin_n*drag_spin_y)*d_over_s2 + (-by_height)*d_sin_l + (-by_spin_g)*d_spin_n)
        store(rates, 112, load(rates, 112) + (-hy)*d_by_half_s2 + (cos_l)*d_by_height + (drag_spin_z + spin_n)*d_by_spin_f + (-drag_spin_x*over_s2)*d_by_spin_n + (by_height)*d_cos_l + (-by_half_s2)*d_hy + (-by_spin_n*drag_spin_x)*d_over_s2 + (by_spin_f)*d_spin_n)
        store(rates, 120, load(rates, 120) + (sin_l)*d_by_cos_l + (-cos_l)*d_by_sin_l + (-by_sin_l)*d_cos_l + (by_cos_l)*d_sin_l)
        store(rates, 136, load(rates, 136) + (-beta*mass_ratio)*d_by_mass_ratio + (-beta*by_mass_ratio)*d_mass_ratio)
    return float(-along_wind*braking*drag_strength*time_rate*weight)


def drag(z_address: int, parameters_address: int, rates_address: int, engine: int, fields: int, cos_l: float, sin_l: float, weight: float) -> float:
    """Add the flow of the drag term."""
    z = array_at(z_address)
    parameters = array_at(parameters_address)
    rates = array_at(rates_address)
    shared = shared_on_demand(z, parameters, cos_l, sin_l)
    return add_drag(z, parameters, shared, weight, bool(fields), rates)
