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
          files: ["**/shop/**", "**/internal/input/fault/**", "**/internal/input/limits/**", "**/internal/problem/calendar/**", "**/internal/problem/setups/**", "**/internal/pareto/**", "**/island/internal/kernel/**", "**/internal/input/text/**", "**/internal/format/atomicfile/**", "**/internal/cluster/cpu/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/internal/input/fault
            - github.com/cellswarm/cellswarm/internal/input/limits
          deny:
            - &upwards {pkg: github.com/cellswarm/cellswarm, desc: "imports point one way: see docs/architecture.md"}
        # What a problem, a setting and a result are.
        model:
          list-mode: lax
          files: ["**/config/**", "**/migration/**", "**/result/**", "**/internal/problem/**", "**/internal/problem/generate/**", "**/internal/pareto/indicator/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/shop
            - github.com/cellswarm/cellswarm/config
            - github.com/cellswarm/cellswarm/internal/input/fault
            - github.com/cellswarm/cellswarm/internal/input/limits
            - github.com/cellswarm/cellswarm/internal/problem/calendar
            - github.com/cellswarm/cellswarm/internal/problem/setups
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/internal/input/text
          deny:
            - *upwards
        # The search is pure: no files, sockets or clock.
        search:
          list-mode: lax
          files: ["**/island/internal/search/**", "**/island/internal/sequence/**", "**/island/internal/timetable/**", "**/island/internal/swarm/**", "**/island/internal/baseline/**", "**/island/internal/population/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/shop
            - github.com/cellswarm/cellswarm/config
            - github.com/cellswarm/cellswarm/migration
            - github.com/cellswarm/cellswarm/result
            - github.com/cellswarm/cellswarm/internal/input/fault
            - github.com/cellswarm/cellswarm/internal/problem/setups
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/island/internal/kernel
            - github.com/cellswarm/cellswarm/internal/problem
            - github.com/cellswarm/cellswarm/island/internal/search
            - github.com/cellswarm/cellswarm/island/internal/sequence
            - github.com/cellswarm/cellswarm/island/internal/timetable
            - github.com/cellswarm/cellswarm/island/internal/swarm
            - github.com/cellswarm/cellswarm/island/internal/baseline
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
            - github.com/cellswarm/cellswarm/internal/input/fault
            - github.com/cellswarm/cellswarm/internal/input/limits
            - github.com/cellswarm/cellswarm/internal/problem/calendar
            - github.com/cellswarm/cellswarm/internal/problem/setups
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/internal/input/text
            - github.com/cellswarm/cellswarm/internal/format/atomicfile
            - github.com/cellswarm/cellswarm/internal/problem
            - github.com/cellswarm/cellswarm/internal/format
          deny:
            - *upwards
        # Transport and tuning know neither coordinator nor worker.
        transport:
          list-mode: lax
          files: ["**/internal/cluster/bus/**", "**/internal/cluster/monitor/**", "**/internal/tune/**", "!$test"]
          allow:
            - github.com/cellswarm/cellswarm/shop
            - github.com/cellswarm/cellswarm/config
            - github.com/cellswarm/cellswarm/result
            - github.com/cellswarm/cellswarm/internal/input/fault
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/internal/input/text
            - github.com/cellswarm/cellswarm/internal/format/atomicfile
            - github.com/cellswarm/cellswarm/internal/problem
            - github.com/cellswarm/cellswarm/internal/pareto/indicator
            - github.com/cellswarm/cellswarm/island/internal/population
            - github.com/cellswarm/cellswarm/internal/format
            - github.com/cellswarm/cellswarm/internal/report
            - github.com/cellswarm/cellswarm/internal/cluster/bus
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
            - github.com/cellswarm/cellswarm/internal/input/fault
            - github.com/cellswarm/cellswarm/internal/pareto
            - github.com/cellswarm/cellswarm/internal/cluster/cpu
            - github.com/cellswarm/cellswarm/internal/problem
            - github.com/cellswarm/cellswarm/island/internal/population
            - github.com/cellswarm/cellswarm/internal/format
            - github.com/cellswarm/cellswarm/internal/report
            - github.com/cellswarm/cellswarm/internal/cluster/bus
            - github.com/cellswarm/cellswarm/internal/cluster/monitor
          deny:
            - *upwards
        viper:
          files: ["$all", "!**/config/**"]
          deny:
            - {pkg: github.com/spf13/viper, desc: only config reads settings}
        nats:
          files: ["$all", "!**/internal/cluster/bus/**", "!$test"]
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
