"""The same physics in Cartesian coordinates, derived by hand, to check answers with."""
