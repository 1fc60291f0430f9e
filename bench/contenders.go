package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"time"
)

// toolsDir is ignored by git, and holds the peers and the data folders.
const toolsDir = ".tools/bench"

const (
	inMemory = "sandbox"
	onDisk   = "sandbox `--data`"
	wireMock = "WireMock, journal off"
	prism    = "Prism"
)

// contender is a server that can be given the job.
type contender struct {
	name   string
	warmUp time.Duration
	// command is given a free port, and an empty folder.
	command func(port, folder string) []string
}

func ourSandbox(durable bool, flags ...string) contender {
	name := inMemory
	if durable {
		name = onDisk
	}
	return contender{name, 2 * time.Second, func(port, folder string) []string {
		command := append([]string{"bin/sandbox", "--quiet", "--listen", "127.0.0.1:" + port}, flags...)
		if durable {
			command = append(command, "--data", folder)
		}
		return command
	}}
}

// contenders installs what is missing.
func contenders(ctx context.Context) ([]contender, error) {
	for _, tool := range []string{"java", "node", "npm"} {
		if _, err := exec.LookPath(tool); err != nil {
			return nil, fmt.Errorf("the peers need %s: %w", tool, err)
		}
	}
	if err := installPeers(ctx); err != nil {
		return nil, err
	}
	if err := runTool(ctx, ".", "go", "build", "-o", toolsDir+"/floor", "./bench/floor"); err != nil {
		return nil, err
	}
	const modules = toolsDir + "/node_modules/"
	return []contender{
		{"Bare `net/http`", time.Second, func(port, _ string) []string { return []string{toolsDir + "/floor", "127.0.0.1:" + port} }},
		ourSandbox(false),
		ourSandbox(true),
		{wireMock, 25 * time.Second, func(port, _ string) []string {
			return []string{
				"java", "-jar", modules + "wiremock/build/wiremock-standalone-3.13.2.jar", "--bind-address", "127.0.0.1", "--port", port,
				"--root-dir", "bench/peers/wiremock", "--no-request-journal", "--disable-request-logging", "--disable-banner", "--proxy-pass-through", "false",
			}
		}},
		{prism, 8 * time.Second, func(port, _ string) []string {
			return []string{"node", modules + ".bin/prism", "mock", "--dynamic", "-v", "silent", "-h", "127.0.0.1", "-p", port, "simulators/inbank/openapi.yaml"}
		}},
		{"Mockoon", 8 * time.Second, func(port, _ string) []string {
			return []string{
				"node", modules + ".bin/mockoon-cli", "start", "-d", "bench/peers/mockoon.json", "-l", "127.0.0.1", "-p", port,
				"--disable-log-to-file", "--disable-admin-api", "--disable-external-refs",
			}
		}},
	}, nil
}

func installPeers(ctx context.Context) error {
	const receipt = toolsDir + "/installed.json"
	wanted, err := os.ReadFile("bench/peers/package.json")
	if err != nil {
		return fmt.Errorf("run this from the project's root: %w", err)
	}
	if installed, _ := os.ReadFile(receipt); bytes.Equal(installed, wanted) {
		return nil
	}
	progress("installing the peers into %s", toolsDir)
	if err := os.WriteFile(toolsDir+"/package.json", wanted, 0o644); err != nil {
		return err
	}
	if err := runTool(ctx, toolsDir, "npm", "install", "--ignore-scripts", "--no-audit", "--no-fund"); err != nil {
		return err
	}
	return os.WriteFile(receipt, wanted, 0o644)
}

func runTool(ctx context.Context, dir, name string, args ...string) error {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", cmd, err, out)
	}
	return nil
}
