stk.v.12.0
# An invented satellite

BEGIN Ephemeris
    NumberOfEphemerisPoints  2
    ScenarioEpoch            1 Mar 2030 12:00:00.000000
    InterpolationMethod      Lagrange
    CentralBody              Earth
    CoordinateSystem         J2000

    BEGIN SegmentBoundaryTimes
        1.80525e+03
    END SegmentBoundaryTimes

    EphemerisTimePosVel

 1.80525e+03 6.545434e+06 1.765416e+06 3.375108e+05 -2.018425e+03 9.756766e+03 1.080701e+03
 1.81525e+03 6.524834e+06 1.862875e+06 3.482961e+05 -2.101327e+03 9.733756e+03 1.076341e+03

END Ephemeris
