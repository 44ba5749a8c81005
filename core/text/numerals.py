"""How a number is spelled, for every pattern that looks for one."""

UNSIGNED = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
SIGNED = rf"[-+]?{UNSIGNED}"
