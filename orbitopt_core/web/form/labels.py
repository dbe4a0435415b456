"""What the form calls each key of a problem file."""

# The label, in which an underscore starts a subscript, and the unit.
LABELS = {
    "name": ("Name", ""),
    "mass_kg": ("Mass", "kg"),
    "thrust_n": ("Thrust", "N"),
    "isp_s": ("Isp", "s"),
    "dry_mass_kg": ("Dry mass", "kg"),
    "p_km": ("P", "km"),
    "ex": ("e_x", ""),
    "ey": ("e_y", ""),
    "hx": ("h_x", ""),
    "hy": ("h_y", ""),
    "longitude_rad": ("Longitude", "rad"),
    "a_km": ("Semi-major", "km"),
    "e": ("Eccentricity", ""),
    "perigee_altitude_km": ("Perigee", "km"),
    "apogee_altitude_km": ("Apogee", "km"),
    "i_deg": ("Inclination", "°"),
    "raan_deg": ("Node", "°"),
    "argp_deg": ("Arg. of perigee", "°"),
    "anomaly_deg": ("True anomaly", "°"),
    "epoch": ("Departure date", ""),
    "time_scale": ("Time scale", ""),
    "frame": ("Frame", ""),
    "revolutions": ("Revolutions", ""),
    "final_longitude_rad": ("Final longitude", "rad"),
    "burns": ("Most burns", ""),
    "duration_h": ("Duration", "h"),
    "min_altitude_km": ("Stay above", "km"),
    "max_altitude_km": ("Stay below", "km"),
    "eclipses": ("Eclipses", ""),
    "mu_km3_s2": ("μ", "km³/s²"),
    "radius_km": ("Radius", "km"),
    "g0_m_s2": ("g_0", "m/s²"),
    "j2": ("J2", ""),
    "p_r": ("p_r", "s/km"),
    "p_v": ("p_v", "s²/km"),
    "p_m": ("p_m", "s/kg"),
}


def spoken(field: str) -> str:
    """A dotted field as a sentence would name it: "Departure, Eccentricity"."""
    section, _, key = field.rpartition(".")
    label = LABELS[key][0].replace("_", "") if key in LABELS else key
    return f"{section.capitalize()}, {label}" if section else label
