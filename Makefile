.PHONY: build run test lint

build: ## Build both programs into bin/
	go build -o bin/ ./cmd/...

run: build ## Start the sandbox and the demo shop
	@bin/sandbox demo

# The race detector needs a C compiler, which not every machine has.
RACE := $(if $(filter 1,$(shell go env CGO_ENABLED)),-race)

test: ## Run all tests
	go test $(RACE) ./...

lint: ## Run the type checker and golangci-lint
	go vet ./...
	golangci-lint run
