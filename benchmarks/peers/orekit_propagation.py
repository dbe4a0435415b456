"""An answer's thrust plan, propagated by Orekit with its own integrator, frames and force models.

It needs none of Orekit's data files: UT1 is UTC, and the Sun and the Moon are handed in.
"""

import math
from collections.abc import Callable
from functools import cache

import jpype
import numpy as np
import orekit_jpype
from scipy.interpolate import CubicSpline

from orbitopt_core import Solution

orekit_jpype.initVM()

from java.util import ArrayList  # noqa: E402 (Java's packages exist only once it runs)

orekit, hipparchus = jpype.JPackage("org").orekit, jpype.JPackage("org").hipparchus
Vector3D, AbsoluteDate = hipparchus.geometry.euclidean.threed.Vector3D, orekit.time.AbsoluteDate

AP, _TAI_MINUS_UTC_S = 15.0, 37
_SAMPLES_PER_REVOLUTION = 720

Ephemeris = Callable[[float], np.ndarray]  # from days of TT since J2000 to km, in ICRF


def _proxy(interface: jpype.JClass, **methods: Callable) -> jpype.JObject:
    return jpype.JObject(jpype.JProxy(interface, methods), interface)


def _leap_seconds() -> ArrayList:
    return ArrayList(
        [orekit.time.OffsetModel(orekit.time.DateComponents(2017, 1, 1), _TAI_MINUS_UTC_S)]
    )


orekit.time.TimeScalesFactory.addUTCTAIOffsetsLoader(
    _proxy(orekit.time.UTCTAIOffsetsLoader, loadOffsets=_leap_seconds)
)
UTC = orekit.time.TimeScalesFactory.getUTC()
EME2000, GCRF = orekit.frames.FramesFactory.getEME2000(), orekit.frames.FramesFactory.getGCRF()
ITRF = orekit.frames.FramesFactory.getITRF(orekit.utils.IERSConventions.IERS_2010, True)
WGS84 = orekit.models.earth.ReferenceEllipsoid.getWgs84(ITRF)


def third_body(name: str, mu_km3_s2: float, ephemeris: Ephemeris) -> jpype.JObject:
    def position(date: AbsoluteDate, frame: jpype.JObject) -> Vector3D:
        place_m = 1000 * ephemeris(date.durationFrom(AbsoluteDate.J2000_EPOCH) / 86_400)
        return GCRF.getStaticTransformTo(frame, date).transformPosition(Vector3D(*place_m))

    body = _proxy(orekit.utils.ExtendedPositionProvider, getPosition=position)
    return orekit.forces.gravity.ThirdBodyAttraction(body, name, 1e9 * mu_km3_s2)


@cache
def whole_atmosphere(flux_sfu: float) -> jpype.JObject:
    """Orekit's NRLMSISE-00, over the ellipsoid, at a steady flux."""
    weather = _proxy(
        orekit.models.earth.atmosphere.NRLMSISE00InputParameters,
        getMinDate=lambda: AbsoluteDate.PAST_INFINITY,
        getMaxDate=lambda: AbsoluteDate.FUTURE_INFINITY,
        getDailyFlux=lambda _: flux_sfu,
        getAverageFlux=lambda _: flux_sfu,
        getAp=lambda _: jpype.JArray(jpype.JDouble)([AP] * 7),
    )
    sun = orekit.bodies.AnalyticalSolarPositionProvider()
    return orekit.models.earth.atmosphere.NRLMSISE00(weather, sun, WGS84, UTC)


def mean_density_kg_m3(height_km: float, flux_sfu: float) -> float:
    """Of Orekit's NRLMSISE-00: every fifth day, at six latitudes and eight longitudes."""
    air, new_year = whole_atmosphere(flux_sfu), AbsoluteDate("2030-01-01T00:00:00", UTC)
    sines, weights = np.polynomial.legendre.leggauss(6)
    densities = np.empty((73, len(sines), 8))
    for day, row, column in np.ndindex(densities.shape):
        date = new_year.shiftedBy(86_400.0 * (5 * day + 27 * day % 73 / 73))
        point = orekit.bodies.GeodeticPoint(
            math.asin(sines[row]), math.tau * column / 8, 1000 * height_km
        )
        densities[day, row, column] = air.getDensity(date, WGS84.transform(point), ITRF)
    return float(densities.mean(axis=(0, 2)) @ weights / 2)


def mean_atmosphere(heights_km: np.ndarray, flux_sfu: float, radius_km: float) -> jpype.JObject:
    """That average, by the height above the sphere. Orekit turns the air with the Earth."""
    logs = CubicSpline(heights_km, np.log([mean_density_kg_m3(h, flux_sfu) for h in heights_km]))
    return _proxy(
        orekit.models.earth.atmosphere.Atmosphere,
        getFrame=lambda: ITRF,
        getDensity=lambda _, place, __: math.exp(logs(place.getNorm() / 1000 - radius_km)),
    )


def drag(solution: Solution, atmosphere: jpype.JObject) -> jpype.JObject:
    craft, forces = solution.problem.spacecraft, orekit.forces.drag
    shape = forces.IsotropicDrag(float(craft.drag_area_m2), float(craft.drag_coefficient))
    return forces.DragForce(atmosphere, shape)


def final_state(solution: Solution, forces: list[jpype.JObject]) -> np.ndarray:
    """In km and km/s. For an answer in EME2000 and UTC, without eclipses or solar power."""
    problem, path = solution.problem, solution.sample(_SAMPLES_PER_REVOLUTION)
    model, epoch = problem.model, AbsoluteDate(problem.departure.epoch, UTC)
    mu = 1e9 * model.mu_km3_s2
    first = (Vector3D(*(1000 * part[0])) for part in (path.position_km, path.velocity_km_s))
    orbit = orekit.orbits.CartesianOrbit(orekit.utils.PVCoordinates(*first), EME2000, epoch, mu)
    state = orekit.propagation.SpacecraftState(orbit).withMass(float(problem.spacecraft.mass_kg))
    if model.j2:
        oblateness = orekit.forces.gravity.J2OnlyPerturbation
        forces = [*forces, oblateness(mu, 1000 * model.radius_km, model.j2, EME2000)]

    radial = path.position_km / np.linalg.norm(path.position_km, axis=1, keepdims=True)
    normal = np.cross(radial, path.velocity_km_s)
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    axes = np.stack([radial, np.cross(normal, radial), normal], axis=1)
    primer = np.einsum("nij,nj->ni", axes, path.thrust_direction * path.primer_norm[:, None])
    times_s = 3600 * path.time_h
    for arc in np.split(np.arange(len(times_s)), np.flatnonzero(np.diff(path.throttle)) + 1):
        arc = arc[np.r_[True, np.diff(times_s[arc]) > 1e-6]]
        if len(arc) < 2:
            continue
        burns = path.throttle[arc[0]] == 1
        engine = [_engine(solution, epoch, CubicSpline(times_s[arc], primer[arc]))] if burns else []
        state = _propagated(state, [*forces, *engine], epoch.shiftedBy(float(times_s[arc[-1]])))
    end = state.getPVCoordinates()
    return np.r_[end.getPosition().toArray(), end.getVelocity().toArray()] / 1000


def _engine(solution: Solution, epoch: AbsoluteDate, primer: CubicSpline) -> jpype.JObject:
    """Always on, along the primer vector in the radial, transverse and normal axes."""
    craft, maneuvers = solution.problem.spacecraft, orekit.forces.maneuvers
    thrust_n = craft.thrust_n * (craft.duty_cycle or 1.0)

    def thrust(date: AbsoluteDate, _: float) -> Vector3D:
        direction = primer(date.durationFrom(epoch))
        return Vector3D(*(thrust_n * direction / np.linalg.norm(direction)))

    profile = orekit.utils.TimeSpanMap(
        _proxy(maneuvers.propulsion.ThrustVectorProvider, getThrustVector=thrust)
    )
    propulsion = maneuvers.propulsion.ProfileThrustPropulsionModel(profile, float(craft.isp_s), "")
    always = maneuvers.trigger.DateBasedManeuverTriggers(epoch.shiftedBy(-1.0), 1e9)
    attitude = orekit.attitudes.LofOffset(EME2000, orekit.frames.LOFType.QSW)
    return maneuvers.Maneuver(attitude, always, propulsion)


def _propagated(
    state: jpype.JObject, forces: list[jpype.JObject], until: AbsoluteDate
) -> jpype.JObject:
    integrator = hipparchus.ode.nonstiff.DormandPrince853Integrator(1e-6, 1800.0, 1e-7, 1e-12)
    propagator = orekit.propagation.numerical.NumericalPropagator(integrator)
    propagator.setOrbitType(orekit.orbits.OrbitType.CARTESIAN)
    propagator.setInitialState(state)
    for force in forces:
        propagator.addForceModel(force)
    return propagator.propagate(until)
