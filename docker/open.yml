# Opens the broker to workers on other hosts. docs/cluster.md has the commands.
services:
  broker:
    ports:
      - ${BROKER_PORT:-4222}:4222
