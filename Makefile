# Building and testing need only Go. Other tools are pinned here, and built on
# first use into a cache that checkouts share.
TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/croupier-tools

# Go caches a package once for each set of flags, so building, testing and linting all use these.
export CGO_ENABLED := 0
export GOFLAGS := $(strip $(filter-out -trimpath,$(shell go env GOFLAGS)) -trimpath)

BUF := $(TOOLS)/v1.75.0/buf
GOLANGCI_LINT := $(TOOLS)/v2.15.0/golangci-lint
GRPCURL := $(TOOLS)/v1.9.4/grpcurl
HELM := $(TOOLS)/v4.3.2/helm
PROTOC_GEN_GO := $(TOOLS)/v1.36.12/protoc-gen-go
PROTOC_GEN_GO_GRPC := $(TOOLS)/v1.6.2/protoc-gen-go-grpc

$(BUF): PACKAGE := github.com/bufbuild/buf/cmd/buf
$(GOLANGCI_LINT): PACKAGE := github.com/golangci/golangci-lint/v2/cmd/golangci-lint
$(GRPCURL): PACKAGE := github.com/fullstorydev/grpcurl/cmd/grpcurl
$(HELM): PACKAGE := helm.sh/helm/v4/cmd/helm
$(PROTOC_GEN_GO): PACKAGE := google.golang.org/protobuf/cmd/protoc-gen-go
$(PROTOC_GEN_GO_GRPC): PACKAGE := google.golang.org/grpc/cmd/protoc-gen-go-grpc

# The system's Python is the one that sees Debian's python3-numpy, python3-pandas and python3-simpy3.
PYTHON ?= /usr/bin/python3

IMAGE ?= croupier
TAG ?= dev
NATIVE_ARCH = $(shell go env GOHOSTARCH)
ARCH ?= $(NATIVE_ARCH)
PLATFORMS ?= $(foreach os,linux darwin windows,$(os)/amd64 $(os)/arm64)
GENERATOR ?= philox
RELEASED_PROTO := test/testdata/proto.binpb

sources = $(shell git ls-files --cached --others --exclude-standard $(1))
# deploy/kubetest has no Go files, only Kubernetes' many requirements.
MODULES = $(filter-out deploy/kubetest/,$(dir $(call sources,'*go.mod')))

# The packages whose arithmetic must give the same bits on every CPU.
NUMERIC := ./engine/... ./internal/numeric/... ./internal/study ./internal/input/spec/... ./internal/input/distspec

.DEFAULT_GOAL := build
.PHONY: build image dist wheel test python-test heavy-test race released-test clients-test e2e simulate store-faults lint lint-go lint-proto lint-scripts freeze-proto generate bench coverage-study dieharder cross-cpu clean

# Go takes the version from Git, where Git can read this folder. The flag overrides any in GOFLAGS.
build:
	go build -buildvcs=$(if $(shell git rev-parse HEAD 2>/dev/null),auto,false) -o bin/croupier ./cmd/croupier

# An image for each ARCH, with no pull and no emulator. Only this machine's own
# gets the plain tag, so that the plain tag always runs here.
image:
	set -e; for arch in $(ARCH); do deploy/image.sh $(IMAGE):$(TAG)-$$arch $$arch; done
	$(if $(filter $(NATIVE_ARCH),$(ARCH)),docker tag $(IMAGE):$(TAG)-$(NATIVE_ARCH) $(IMAGE):$(TAG))

dist:
	deploy/dist.sh $(PLATFORMS)

# The Python package for each platform, with the binary inside.
wheel:
	$(PYTHON) deploy/wheel/croupier_build.py $(PLATFORMS)

test:
	go test -skip '^TestSlow' ./...

# The Python package and its wheels. It needs the python3 packages that .ci/run lists.
python-test: build
	CROUPIER_BIN="$(CURDIR)/bin/croupier" PYTHONPATH="$(CURDIR)/python:$(CURDIR)/deploy/wheel" $(PYTHON) -m pytest -q -p no:cacheprovider python/tests

# The tests named TestSlow, which would take `make test` past three minutes.
heavy-test:
	go test -run '^TestSlow' ./...
	go test ./coordinator/internal/dealer -run Simulation -schedules 2000

# The race detector on the concurrent packages. It needs a C compiler.
race:
	CGO_ENABLED=1 go test -race -vet=off ./coordinator/... ./worker/... ./cli/...

# This build against the released one, which is built from Git history.
released-test:
	@test -d ../shared/cases || echo 'notice: there is no ../shared/cases, so its cases are skipped'
	go test -tags released -count 1 -timeout 20m -parallel 4 -run '^TestReleased' ./test

# The dashboard in Chromium, results in pandas and grpcurl, and the SimPy recipe. It needs Debian's
# chromium, jq, python3-pandas and python3-simpy3. SCREENSHOTS may name a folder for a picture of each page.
clients-test: $(GRPCURL)
	GRPCURL="$(GRPCURL)" PYTHON="$(PYTHON)" SCREENSHOTS="$(abspath $(SCREENSHOTS))" go test -tags clients -count 1 -run '^TestClient' -v ./test

# Writes the real output into the tutorial and the recipes. It needs Debian's python3-simpy3 and python3-pandas.
.PHONY: lessons
lessons:
	PYTHON="$(PYTHON)" go test -tags clients -count 1 -run '^Test(SlowLessons|ClientSimPyLesson)$$' ./test -update-lessons

# Clusters of containers. It needs Linux and a running Docker with Compose, and pulls no image.
e2e: $(HELM)
	HELM="$(HELM)" go test -tags e2e -count 1 -timeout 20m -v ./test/e2e

# The ledger and dealer under many more schedules of faults than `make test` tries.
simulate:
	go test ./coordinator/internal/dealer -timeout 0 -run Simulation -schedules 100000

# Real stores under many more schedules of faults than `make test` tries.
SCHEDULES ?= 1000
store-faults:
	go test ./coordinator/internal/store -timeout 2h -run TestFaults -schedules $(SCHEDULES)

# Each fuzz target in turn. `make test` runs only their seeds.
FUZZTIME ?= 30s
.PHONY: fuzz
fuzz:
	set -e; git grep -oE '^func Fuzz[A-Za-z0-9]+' -- '*_test.go' | while IFS=': ' read -r file _ target; do \
		go test "./$$(dirname $$file)" -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME); \
	done

lint: lint-go lint-proto lint-scripts

lint-go: $(GOLANGCI_LINT)
	set -e; for module in $(MODULES); do \
		(cd $$module; go mod tidy -diff; go vet -tags clients,e2e,kube,released ./...; $(GOLANGCI_LINT) run --config "$(CURDIR)/.golangci.yml" ./...); \
	done
	$(GOLANGCI_LINT) run --build-tags purego ./internal/numeric/vec/...

lint-proto: $(BUF)
	$(BUF) lint
	$(BUF) breaking --against $(RELEASED_PROTO)

# At a release: makes today's protos the ones that no later change may break.
freeze-proto: lint-proto
	$(BUF) build --exclude-source-info --output $(RELEASED_PROTO)

lint-scripts:
	flake8 --max-line-length 120 $(call sources,'*.py')
	mypy --strict $(call sources,'*.py')
	shellcheck .ci/run $(call sources,'*.sh')

generate: $(BUF) $(PROTOC_GEN_GO) $(PROTOC_GEN_GO_GRPC)
	PATH="$(dir $(PROTOC_GEN_GO)):$(dir $(PROTOC_GEN_GO_GRPC)):$$PATH" $(BUF) generate
	cd internal/numeric/vec/gen && go run . && go run ./directions

# CIMBA may name Cimba's MM1_single benchmark, built elsewhere, and BASELINE another build of croupier.
bench: build
	$(PYTHON) bench/run.py $(if $(CIMBA),--cimba "$(CIMBA)") $(if $(BASELINE),--baseline "$(BASELINE)") $(BENCH)

# How often intervals hold, measured on outputs whose truth is known.
coverage-study: build
	$(PYTHON) bench/coverage.py

# Dieharder on a generator read in three directions. It needs Debian's dieharder.
dieharder:
	go build -o bin/bits ./bench/bits
	set -e; for direction in draws replications streams; do \
		bench/bits/dieharder.sh bin/bits -generator $(GENERATOR) -direction $$direction; \
	done

# One answer on every CPU. It needs an amd64 machine with AVX2, and qemu-user.
cross-cpu:
	go test -tags purego $(NUMERIC)
	$(PYTHON) .ci/unasked_fma.py $(NUMERIC)
	.ci/one-digest.sh

clean:
	rm -rf bin dist

# The targets of the chart, Kubernetes and Slurm.
include $(wildcard deploy/*/targets.mk)

$(BUF) $(GOLANGCI_LINT) $(GRPCURL) $(HELM) $(PROTOC_GEN_GO) $(PROTOC_GEN_GO_GRPC):
	GOBIN="$(@D)" go install $(PACKAGE)@$(notdir $(@D))

# Two threads, two workers, and large sweeps.
.PHONY: scale
scale: build
	$(PYTHON) bench/scale.py

# Ten thousand sleeping threads on three coordinators, and an hour of churn. DURATION=5m shortens the hour. Linux only.
.PHONY: load soak
soak load: # In this order, since make reads a line that starts with "load" as a directive.
	go run ./bench/cluster $@ $(if $(DURATION),-time $(DURATION))

# Three coordinators' peak memory with much stored. It needs 20 GB of temporary disk. Linux only.
.PHONY: memory
memory:
	go run ./bench/cluster memory $(MEMORY_FLAGS)
