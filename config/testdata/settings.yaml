time: 2m
topology: torus
