// Command bench measures the sandbox beside other mocks, on loopback, and prints
// the tables of docs/performance.md. Run it with make bench, on Linux.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
)

type part struct {
	name string
	run  func(context.Context, *report) error
}

func parts() []part {
	return []part{
		{"start", measureStart},
		{"load", measureLoad},
		{"memory", measureMemory},
		{"flows", measureFlows},
	}
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:])
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, wanted []string) error {
	var names []string
	for _, p := range parts() {
		names = append(names, p.name)
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no part %q: choose from %q", name, names)
		}
	}
	if runtime.GOOS != "linux" {
		return fmt.Errorf("memory is read from /proc, so this needs Linux, not %s", runtime.GOOS)
	}
	if err := os.MkdirAll(toolsDir, 0o755); err != nil {
		return err
	}
	r := &report{}
	defer r.print(os.Stdout) // what has been measured, even if a part fails
	for _, p := range parts() {
		if len(wanted) == 0 || slices.Contains(wanted, p.name) {
			if err := p.run(ctx, r); err != nil {
				return fmt.Errorf("%s: %w", p.name, err)
			}
		}
	}
	return nil
}

func progress(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }
