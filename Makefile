VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X main.version=$(VERSION)'
PLATFORMS = linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64

# The tools take minutes to build, so they are kept outside the checkout and out of go.mod.
TOOLS = $(shell go env GOPATH)/pkg/spinal-tools
LINT_VERSION = v2.15.0
LINT = $(TOOLS)/$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION = v0.0.0-20261121134650-e1094eeca1b5
APIDIFF = $(TOOLS)/$(APIDIFF_VERSION)/apidiff

# The latest release, whose exported API has to keep working.
RELEASE = e5b5761

FUZZTIME ?= 2m

.PHONY: build test lint compatible bench fuzz dist clean

build:
	$(BUILD) -o spinal ./cmd/spinal

test:
	go test ./...

lint: $(LINT)
	go vet ./...
	$(LINT) run ./...

$(LINT):
	GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

compatible: $(APIDIFF)
	.ci/compatible $(APIDIFF) $(RELEASE)

$(APIDIFF):
	GOBIN=$(dir $@) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

bench:
	go test -p 1 -run '^$$' -bench . ./...

fuzz:
	set -e; for package in ./models/format ./models/internal/xmlscan ./models/internal/kparse; do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 5s $$package; \
		done; \
	done

dist: $(PLATFORMS:%=dist-%)

# Git makes the zip file, since it is there wherever a checkout is.
dist-%:
	rm -rf dist/spinal-$(VERSION)-$*
	GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) $(BUILD) -o dist/spinal-$(VERSION)-$*/ ./cmd/spinal
	cp -R README.md docs dist/spinal-$(VERSION)-$*/
	$(if $(filter windows-%,$*), \
		git archive -o dist/spinal-$(VERSION)-$*.zip --prefix=spinal-$(VERSION)-$*/ --add-file=dist/spinal-$(VERSION)-$*/spinal.exe HEAD README.md docs, \
		tar -C dist -czf dist/spinal-$(VERSION)-$*.tar.gz spinal-$(VERSION)-$*)
	rm -r dist/spinal-$(VERSION)-$*

clean:
	rm -rf spinal dist
