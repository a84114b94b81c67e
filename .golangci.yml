version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      rules:
        # Each layer lists all that it may import of this module.
        basics:
          list-mode: lax
          files: ["**/shop/**", "**/internal/fault/**", "**/internal/limits/**", "**/internal/calendar/**", "**/internal/setups/**", "**/internal/pareto/**", "**/internal/kernel/**", "**/internal/text/**", "**/internal/atomicfile/**", "**/internal/machine/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/internal/fault
            - github.com/cellswarm/cellswarm/internal/limits
          deny:
            - &upwards {pkg: github.com/cellswarm/cellswarm, desc: "imports point one way: see docs/architecture.md"}
        # What a problem, a setting and a result are.
        model:
          list-mode: lax
          files: ["**/config/**", "**/migration/**", "**/result/**", "**/internal/problem/**", "**/internal/generate/**", "**/internal/indicator/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/shop
            - github.com/cellswarm/cellswarm/config
            - github.com/cellswarm/cellswarm/internal/fault
            - github.com/cellswarm/cellswarm/internal/limits
            - github.com/cellswarm/cellswarm/internal/calendar
            - github.com/cellswarm/cellswarm/internal/setups
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/internal/text
          deny:
            - *upwards
        # The search is pure: no files, sockets or clock.
        search:
          list-mode: lax
          files: ["**/internal/search/**", "**/internal/flow/**", "**/internal/timetable/**", "**/internal/swarm/**", "**/internal/classic/**", "**/internal/island/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/shop
            - github.com/cellswarm/cellswarm/config
            - github.com/cellswarm/cellswarm/migration
            - github.com/cellswarm/cellswarm/result
            - github.com/cellswarm/cellswarm/internal/fault
            - github.com/cellswarm/cellswarm/internal/setups
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/internal/kernel
            - github.com/cellswarm/cellswarm/internal/problem
            - github.com/cellswarm/cellswarm/internal/search
            - github.com/cellswarm/cellswarm/internal/flow
            - github.com/cellswarm/cellswarm/internal/timetable
            - github.com/cellswarm/cellswarm/internal/swarm
            - github.com/cellswarm/cellswarm/internal/classic
          deny:
            - *upwards
            - {pkg: os, desc: a run must depend on its seed alone}
            - {pkg: net, desc: a run must depend on its seed alone}
            - {pkg: time, desc: a run must depend on its seed alone}
        # Files and pages know nothing of the search.
        files:
          list-mode: lax
          files: ["**/internal/format/**", "**/internal/report/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/shop
            - github.com/cellswarm/cellswarm/config
            - github.com/cellswarm/cellswarm/result
            - github.com/cellswarm/cellswarm/internal/fault
            - github.com/cellswarm/cellswarm/internal/limits
            - github.com/cellswarm/cellswarm/internal/calendar
            - github.com/cellswarm/cellswarm/internal/setups
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/internal/text
            - github.com/cellswarm/cellswarm/internal/atomicfile
            - github.com/cellswarm/cellswarm/internal/problem
            - github.com/cellswarm/cellswarm/internal/format
          deny:
            - *upwards
        # Transport and tuning know neither coordinator nor worker.
        transport:
          list-mode: lax
          files: ["**/internal/bus/**", "**/internal/monitor/**", "**/internal/tune/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/shop
            - github.com/cellswarm/cellswarm/config
            - github.com/cellswarm/cellswarm/result
            - github.com/cellswarm/cellswarm/internal/fault
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/internal/text
            - github.com/cellswarm/cellswarm/internal/atomicfile
            - github.com/cellswarm/cellswarm/internal/problem
            - github.com/cellswarm/cellswarm/internal/indicator
            - github.com/cellswarm/cellswarm/internal/island
            - github.com/cellswarm/cellswarm/internal/format
            - github.com/cellswarm/cellswarm/internal/report
            - github.com/cellswarm/cellswarm/internal/bus
          deny:
            - *upwards
        # Coordinator and worker meet only on the bus.
        roles:
          list-mode: lax
          files: ["**/coordinator/**", "**/worker/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/shop
            - github.com/cellswarm/cellswarm/config
            - github.com/cellswarm/cellswarm/result
            - github.com/cellswarm/cellswarm/internal/fault
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/internal/machine
            - github.com/cellswarm/cellswarm/internal/problem
            - github.com/cellswarm/cellswarm/internal/island
            - github.com/cellswarm/cellswarm/internal/format
            - github.com/cellswarm/cellswarm/internal/report
            - github.com/cellswarm/cellswarm/internal/bus
            - github.com/cellswarm/cellswarm/internal/monitor
          deny:
            - *upwards
        viper:
          files: ["$all", "!**/config/**"]
          deny:
            - {pkg: github.com/spf13/viper, desc: only config reads settings}
        nats:
          files: ["$all", "!**/internal/bus/**", "!$test"]
          deny:
            - pkg: github.com/nats-io
              desc: only the bus speaks NATS
            - pkg: github.com/vmihailenco/msgpack
              desc: only the bus speaks msgpack
  exclusions:
    presets:
      - std-error-handling

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
