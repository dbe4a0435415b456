"""What to say of a file that is not read: whose it is, and what to export instead."""

import re

from orbitopt_core.errors import InvalidInputError
from orbitopt_core.problem.spelling.mistakes import invalid, quoted

FORMATS = "a TLE; a CCSDS OMM, OPM or OEM; or a position and velocity"
_START_CHARACTERS = 20_000
_SIGNS = {
    r"\A\s*(No (Sup)?GP data found|No TLE found|Invalid query|\[\s*\]\s*\Z)": (
        "This is a catalogue's answer that nothing was found. "
        "Check the name or the number, and download it again."
    ),
    r"^[ \t]*(Create[ \t]+Spacecraft\b|BeginMissionSequence|GMAT[ \t]+\w+\.\w+)": (
        "This is a GMAT script. Have it write an EphemerisFile as CCSDS-OEM, and give that."
    ),
    r"^[ \t\"]*\w+\.(\w+\.)?((UTC|TAI|TT|TDB|A1)(Gregorian|ModJulian)|Elapsed(Secs|Days)|SMA)\b": (
        "This GMAT report has no state. Report UTCGregorian and EarthMJ2000Eq's X, Y, Z, VX, VY "
        "and VZ, or write a CCSDS-OEM."
    ),
    r"JPL/HORIZONS|Horizons API|Target body name *:|!\$\$SOF|A\.D\. \d{4}-[a-z]{3}-": (
        "This text from Horizons has no table from $$SOE to $$EOE. Ask for a Vector Table of "
        "the state vector, and give the whole result."
    ),
    r"\A\s*stk\.v\.|Time \((UTCG|EpSec)\)": (
        "This STK file has no position and velocity. Export the ephemeris, as .e or as a CCSDS "
        "OEM, in J2000 or ICRF."
    ),
    r"\A#[a-d][PV][0-9]{4} ": "This is an SP3 orbit, which is Earth-fixed. Give a TLE or an OEM.",
    r"RINEX VERSION|almanac for PRN": "This is a GNSS navigation file. Give the satellite's TLE.",
    r"\A\s*(KPL/|DAFETF)": "This is a SPICE kernel. Export its states as a CCSDS OEM.",
    r"\A(?=.*NORAD_CAT_ID)(?=.*APOGEE)": (
        "This is a satellite catalogue (SATCAT), which has no orbits. Download GP data instead."
    ),
    r"\A\s*(<!DOCTYPE html|<html)": (
        "This is a web page, perhaps a log-in or an error. Download the data itself."
    ),
    r"\A\s*<[?\w]": "This XML is no CCSDS message. Give an OMM, an OPM or an OEM.",
}


def known_by_name(text: str) -> InvalidInputError | None:
    for sign, sentence in _SIGNS.items():
        if re.search(sign, text[:_START_CHARACTERS], re.IGNORECASE | re.MULTILINE):
            return invalid("", sentence)
    return None


def unknown_format(text: str) -> InvalidInputError:
    first_line = text.lstrip().partition("\n")[0].strip()
    return invalid(
        "",
        f"The format of this file, which begins {quoted(first_line)}, is not known. "
        f"Give a problem file, or an orbit: {FORMATS}.",
    )
