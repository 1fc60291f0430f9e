.PHONY: build run quick test fuzz lint docs screenshot bench install dist check-image check-compose check-recipes check-specs check-paytest kill-matrix correct-styles explore-bugs explore-styles

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LDFLAGS := -X paysandbox/internal/lib/version.stamped=$(VERSION)

build: ## Build both programs into bin/
	go build -ldflags '$(LDFLAGS)' -o bin/ ./cmd/...

run: build ## Start the sandbox and the demo shop
	@bin/sandbox demo

# The race detector needs a C compiler, which not every machine has.
RACE := $(if $(filter 1,$(shell go env CGO_ENABLED)),-race)

# The tests start hundreds of small sandboxes and programs. Collecting garbage
# less often, and not pausing at each exit, saves a fifth of the time. Vetting is
# left to lint.
GO_TEST := GOGC=400 GORACE=atexit_sleep_ms=0 go test -vet=off

# These have hardly a fast test, and linking a package's tests takes up to a second.
SLOW_PACKAGES := %/bench %/examples %/paytest %/test/browser %/dev/dbshop %/test/durability

quick: ## Run the tests that are fast: no browser, no built programs, no race detector
	@$(GO_TEST) -short $(filter-out $(SLOW_PACKAGES),$(shell go list ./...))

test: build ## Run all tests
	PAYSANDBOX_BIN='$(CURDIR)/bin' $(GO_TEST) $(RACE) -timeout 30m ./...

fuzz: ## Try fresh random sequences, then each fuzz target; FUZZTIME=20s, ONLY=Routes
	STRESS_SEED=$$(date +%s) STRESS_ROUNDS=20 go test ./internal/test/stress -run 'Random|Odd'
	scripts/fuzz.sh '$(or $(FUZZTIME),20s)' '$(ONLY)'

lint: ## Run the type checker and golangci-lint
	go vet ./...
	golangci-lint run

docs: ## Write docs/scenarios.md from the features, and the config files' schemas from the code
	go run ./internal/dev/scenariodoc
	go run ./cmd/conformance schema >docs/conformance.schema.json
	go run ./cmd/sandbox config --format schema >docs/sandbox.schema.json

bench: build ## Measure the sandbox beside other mocks; PARTS="start flows" selects, QUICK=1 only tries it
	go run ./bench $(if $(QUICK),-quick) $(PARTS)

screenshot: ## Renew docs/demo.png; needs Chromium
	go test -count=1 -tags screenshot -run TestPicture ./internal/test/browser

install: ## Put both programs where go install would
	go install -ldflags '$(LDFLAGS)' ./cmd/...

dist: ## Build static archives and their checksums into dist/
	scripts/dist.sh '$(or $(VERSION),devel)'

check-image: ## Build and run the Dockerfile with buildah, with no registry
	docker/check-image.sh

check-compose: ## Hold the compose file to the Compose specification
	go run github.com/compose-spec/compose-go/v2/cmd@v2.16.2 docker/compose.yaml >/dev/null

check-recipes: ## Hold the CI recipes to actionlint and to GitLab's schema
	examples/ci/check.sh

check-specs: ## Hold every OpenAPI file to Redocly's validator; needs Node
	scripts/check-specs.sh

check-paytest: ## Lint the test helpers for PHP, Python and Node, and check their types
	scripts/check-paytest.sh

kill-matrix: ## Print the demo shop's bugs against the scenarios; ARGS="--style queue --repeat 5"
	go run ./internal/dev/killmatrix $(ARGS)

correct-styles: ## Judge each correct style of the demo shop twenty times
	go run ./internal/dev/killmatrix --correct --repeat 20 $(ARGS)

explore-bugs: ## Explore each of the demo shop's bugs about the order of events, up to its first finding; FOR=60s
	go run ./internal/dev/killmatrix --explore $(or $(FOR),60s) --parallel 1 $(ARGS)

explore-styles: ## Explore each correct style of the demo shop; FOR=10m
	go run ./internal/dev/killmatrix --correct --explore $(or $(FOR),10m) --parallel 1 $(ARGS)
