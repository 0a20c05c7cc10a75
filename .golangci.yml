version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - containedctx
    - copyloopvar
    - depguard
    - errorlint
    - forcetypeassert
    - misspell
    - nolintlint
    - rowserrcheck
    - unconvert
    - usetesting
  settings:
    depguard:
      # A layer may import only the layers below it, so each rule bars one layer from the folders under it.
      # docs/development.md has the diagram. Tests may import any layer.
      rules:
        dev:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/dev, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{ui,app,ingest,protect,delivery,analysis,state,woo,domain,platform}/**"
            - "${base-path}/{graph,automation,engine,models}/**"
        ui:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/ui, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{app,ingest,protect,delivery,analysis,state,woo,domain,platform}/**"
            - "${base-path}/{graph,automation,engine,models}/**"
        graph:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/graph, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{app,ingest,protect,delivery,analysis,state,woo,domain,platform}/**"
            - "${base-path}/{automation,engine,models}/**"
        app:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/app, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{ingest,protect,delivery,analysis,state,woo,domain,platform}/**"
            - "${base-path}/{automation,engine,models}/**"
        automation:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/automation, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{ingest,protect,delivery,analysis,state,woo,domain,platform}/**"
            - "${base-path}/{engine,models}/**"
        ingest:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/ingest, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{protect,delivery,analysis,state,woo,domain,platform}/**"
            - "${base-path}/{engine,models}/**"
        protect:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/protect, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{delivery,analysis,state,woo,domain,platform}/**"
            - "${base-path}/{engine,models}/**"
        delivery:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/delivery, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{analysis,state,woo,domain,platform}/**"
            - "${base-path}/{engine,models}/**"
        analysis:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/analysis, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{state,woo,domain,platform}/**"
            - "${base-path}/{engine,models}/**"
        state:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/state, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{woo,domain,platform}/**"
            - "${base-path}/{engine,models}/**"
        woo:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/woo, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{domain,platform}/**"
            - "${base-path}/{engine,models}/**"
        engine:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/engine, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/{domain,platform}/**"
            - "${base-path}/models/**"
        domain:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/internal/domain, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/platform/**"
            - "${base-path}/models/**"
        models:
          deny: [{ pkg: github.com/goodfaith-dev/goodfaith/models, desc: that layer is above this one }]
          files:
            - "!$test"
            - "${base-path}/internal/platform/**"
    staticcheck:
      # Error messages are sentences for the user, and may begin with a variable's name.
      checks: [all, -ST1003, -ST1005, -ST1016, -ST1020, -ST1021, -ST1022]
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
