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
        # Folders and Go's ban on cycles say most of who may use whom. These are the rules that they cannot say.
        search:
          files: ["**/island/**", "**/migration/**", "**/internal/archipelago/**", "**/internal/pareto/**", "**/internal/problem/**", "!**/kernel/gen/**", "!$test"]
          deny:
            - {pkg: os, desc: a run must depend on its seed alone}
            - {pkg: net, desc: a run must depend on its seed alone}
            - {pkg: time, desc: a run must depend on its seed alone}
            - {pkg: github.com/cellswarm/cellswarm/internal/cluster, desc: the search knows nothing of where it runs}
        files:
          files: ["**/internal/format/**", "**/internal/report/**", "!$test"]
          deny:
            - {pkg: github.com/cellswarm/cellswarm/island, desc: files and pages know nothing of the search}
            - {pkg: github.com/cellswarm/cellswarm/internal/cluster, desc: files and pages know nothing of the cluster}
        roles:
          files: ["**/coordinator/**", "**/worker/**", "**/internal/cluster/**", "!$test"]
          deny:
            - {pkg: github.com/cellswarm/cellswarm/coordinator$, desc: coordinator and worker meet only on the bus}
            - {pkg: github.com/cellswarm/cellswarm/worker$, desc: coordinator and worker meet only on the bus}
        viper:
          files: ["$all", "!**/config/**"]
          deny:
            - {pkg: github.com/spf13/viper, desc: only config reads settings}
        nats:
          files: ["$all", "!**/internal/cluster/bus/**", "!$test"]
          deny:
            - {pkg: github.com/nats-io, desc: only the bus speaks NATS}
        msgpack:
          files: ["$all", "!**/internal/wire/**", "!$test"]
          deny:
            - {pkg: github.com/vmihailenco/msgpack, desc: only wire speaks msgpack}
  exclusions:
    presets:
      - std-error-handling

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
