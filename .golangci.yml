version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - containedctx
    - copyloopvar
    - errorlint
    - forcetypeassert
    - misspell
    - nolintlint
    - rowserrcheck
    - unconvert
    - usetesting
  settings:
    staticcheck:
      # Error messages are sentences for the user, and may begin with a variable's name.
      checks: [all, -ST1000, -ST1003, -ST1005, -ST1016, -ST1020, -ST1021, -ST1022]
    usetesting:
      # Clean-up runs after a test's context has ended, and socket paths must be short.
      context-background: false
      os-mkdir-temp: false
  exclusions:
    presets: [std-error-handling]
    rules:
      - { path: ^bench/, linters: [forcetypeassert] }

formatters:
  enable: [gofmt]
