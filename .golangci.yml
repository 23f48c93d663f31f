version: "2"

run:
  tests: true
  build-tags: [clients, e2e, kube, released]
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - errorlint
    - revive
    - unconvert
  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    revive:
      rules:
        - name: context-as-argument
        - name: error-naming
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: indent-error-flow
        - name: package-comments
        - name: range
        - name: receiver-naming
        - name: superfluous-else
        - name: unreachable-code
        - name: var-naming
  exclusions:
    rules:
      # A writer's Close is checked where it is called outright.
      - linters: [errcheck]
        source: '^\s*defer .*\.Close\(\)'
      # float64(a*b) looks idle, but it forbids a fused multiply-add.
      - linters: [unconvert]
        source: 'float64\('

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
