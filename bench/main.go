// Command bench measures the sandbox beside other mocks, on loopback, and prints
// the tables of docs/performance.md. Run it with make bench, on Linux.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
)

// bench is one run.
type bench struct {
	effort
	report
}

type part struct {
	name string
	run  func(context.Context) error
}

func (b *bench) parts() []part {
	return []part{
		{"start", b.measureStart},
		{"load", b.measureLoad},
		{"memory", b.measureMemory},
		{"flows", b.measureFlows},
		{"billing", b.measureBilling},
	}
}

func main() {
	quick := flag.Bool("quick", false, "only show that every part works")
	flag.Parse()
	b := &bench{effort: fullEffort()}
	if *quick {
		b.effort, b.caveat = quickEffort(), "**A quick run: its figures and verdicts mean nothing.** "
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := b.run(ctx, flag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(ctx context.Context, wanted []string) error {
	var names []string
	for _, p := range b.parts() {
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
	defer b.print(os.Stdout) // what has been measured, even if a part fails
	for _, p := range b.parts() {
		if len(wanted) == 0 || slices.Contains(wanted, p.name) {
			if err := p.run(ctx); err != nil {
				return fmt.Errorf("%s: %w", p.name, err)
			}
		}
	}
	return nil
}

func progress(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }
