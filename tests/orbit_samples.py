"""Invented spacecraft in other tools' formats, and what the tests of orbit files share."""

import json
from pathlib import Path

import ccsds_ndm
import numpy as np
from sgp4.api import Satrec
from sgp4.exporter import export_omm
from sgp4.io import fix_checksum

from orbitopt_core.problem.geometry.orbits import departure_conic
from orbitopt_core.problem.model import Model
from orbitopt_core.problem.reading.files import read_departure

DATA = Path(__file__).parent / "data"
EARTH = Model()

TLE, OMM, OPM = ((DATA / "departures" / f"gto.{end}").read_text() for end in ("tle", "omm", "opm"))
OEM, HORIZONS, STK, STK_REPORT, GMAT = (
    (DATA / "departures" / name).read_text()
    for name in ("gto.oem", "horizons.txt", "stk.e", "stk-report.txt", "gmat-report.txt")
)
_, LINE_1, LINE_2 = TLE.splitlines()
OMM_XML, OPM_XML, OEM_XML = (ccsds_ndm.from_str(text).to_str("xml") for text in (OMM, OPM, OEM))
RECORD = export_omm(Satrec.twoline2rv(LINE_1, LINE_2), "EXAMPLESAT")
OMM_CSV = ",".join(RECORD) + "\n" + ",".join(str(value or 0) for value in RECORD.values())
STATE = [6524.834, 1862.875, 348.2961, -2.101327, 9.733756, 1.076341]  # each ephemeris's last
EPOCH = "2030-03-01T12:30:15.250000"
VECTOR = " ".join(map(str, STATE))


def read(text, model=EARTH, wanted=None):
    return read_departure(text.encode(), model, wanted)


def state_of(orbit, model=EARTH):
    conic = departure_conic(orbit, model.radius_km)
    return np.r_[conic.positions_km(conic.anomaly_rad), conic.velocity_km_s(model.mu_km3_s2)]


def element_set(name, number, node_deg, day=60.5):
    """EXAMPLESAT's TLE, under another name and with another node."""
    first = LINE_1.replace("99001", f"{number:>5}").replace("060.50000000", f"{day:012.8f}")
    second = LINE_2.replace("99001", f"{number:>5}").replace(" 40.0000", f"{node_deg:8.4f}")
    return f"{name}\n{fix_checksum(first)}\n{fix_checksum(second)}\n"


def catalogue(kind, objects):
    """These (name, number, node) as one download."""
    changes = [
        {"OBJECT_NAME": name, "NORAD_CAT_ID": number, "RA_OF_ASC_NODE": node_deg}
        for name, number, node_deg in objects
    ]

    def messages(text):
        for name, number, node_deg in objects:
            named = text.replace("EXAMPLESAT", name).replace("99001", str(number))
            yield named.replace("40.0000", str(node_deg)).replace(">40<", f">{node_deg}<")

    match kind:
        case "tle":
            return "".join(element_set(*each) for each in objects)
        case "json":
            return json.dumps([RECORD | change for change in changes])
        case "csv":
            rows = [RECORD, *((RECORD | change).values() for change in changes)]
            return "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)
        case "kvn":
            return "".join(messages(OMM))
        case "xml":
            return f"<ndm>{''.join(messages(OMM_XML.partition('?>')[2]))}</ndm>"
