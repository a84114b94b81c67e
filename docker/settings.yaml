# The settings of a job under docker compose, unless SETTINGS names another file.
# Any flag of `cellswarm coordinator` is a key here:
#
# time: 5m
# topology: torus
