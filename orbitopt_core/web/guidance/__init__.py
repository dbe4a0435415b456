"""The parts of the Guidance page: a nudged flight, the law, a dispersion and an outage."""
