LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)
NFPM_VERSION := v2.45.2
NFPM := bin/nfpm-$(NFPM_VERSION)
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
BUILD := CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X github.com/goodfaith-dev/goodfaith/internal/ui/cli.version=$(VERSION)"

.PHONY: build demo test fuzz lint generate verify apidiff record-release bench dist deb plugin

build:
	$(BUILD) -o goodfaith .

demo:
	go run . demo

test:
	go test ./...

# Runs each fuzz test in turn. The ordinary tests run only their seeds.
FUZZTIME ?= 2m
fuzz:
	set -e; for file in $$(find . -name '*_fuzz_test.go'); do \
		go test $$(dirname $$file) -run '^$$' -fuzz . -fuzztime $(FUZZTIME); \
	done

# Needs GOODFAITH_BENCH_SHOP_DSN; see docs/performance.md.
BENCH ?= .
bench:
	go test ./bench -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 2h

PLATFORMS ?= linux/amd64 linux/arm64 darwin/arm64 windows/amd64
dist: plugin deb
	set -e; for platform in $(PLATFORMS); do \
		name=goodfaith-$(VERSION)-$${platform%/*}-$${platform#*/}; mkdir -p dist/$$name; \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} $(BUILD) -o dist/$$name/ .; \
		cp -R README.md SECURITY.md LICENSE docs dist/$$name; tar -C dist -czf dist/$$name.tar.gz $$name; rm -r dist/$$name; \
	done
	cd dist && sha256sum *.tar.gz *.zip $$(ls *.deb 2>/dev/null) > SHA256SUMS

# A Debian version begins with a digit, so a build with no release's tag behind it gets 0~ and sorts before any release.
DEB_VERSION = $(shell echo '$(VERSION)' | sed -E 's/[^A-Za-z0-9.~]/+/g; s/^v([0-9])/\1/; /^[0-9]+(\.|$$)/!s/^/0~/')
deb: $(NFPM)
	set -e; for arch in $(patsubst linux/%,%,$(filter linux/%,$(PLATFORMS))); do \
		GOOS=linux GOARCH=$$arch $(BUILD) -o dist/deb/ .; \
		GOARCH=$$arch DEB_VERSION='$(DEB_VERSION)' $(NFPM) package -f packaging/nfpm.yaml -p deb -t dist; rm -r dist/deb; \
	done

$(NFPM):
	GOBIN=$(CURDIR)/bin go install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)
	mv bin/nfpm $@

plugin:
	mkdir -p dist && wordpress/build.sh dist

lint: $(LINT)
	$(LINT) run ./...

$(LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

# Fails if an exported Go name of a release has gone or changed.
apidiff:
	go run ./internal/dev/apicheck

record-release:
	$(if $(NAME),,$(error name the release: make record-release NAME=2))
	GOODFAITH_RECORD_RELEASE=$(NAME) go test ./e2e -count 1 -run TestRecordARelease
	go run ./internal/dev/apicheck -record testdata/released/$(NAME)

generate:
	go generate ./...

# Fails if generating or tidying would change a file.
CHECKSUM := git ls-files -z --cached --others --exclude-standard | xargs -0 cksum
verify:
	go mod tidy -diff
	@before=$$($(CHECKSUM)) && go generate ./... && [ "$$before" = "$$($(CHECKSUM))" ] || \
		{ git status --short; echo "generated files were out of date: commit what 'make generate' writes"; exit 1; }
