package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/preflight"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/result"
)

// check places one order at a time, so a working shop answers sooner than in a run.
const checkTimeout = 3 * time.Second

type checkCmd struct {
	setup
	Provider []string `placeholder:"NAME" env:"CONFORMANCE_PROVIDER" help:"Only this provider. Repeatable."`
}

func (checkCmd) Help() string {
	return "It buys once with each provider, and forges nothing. Unless a timeout is set, it gives the shop 3s to act on a message.\n\n" +
		"Example: conformance check --config conformance.yaml"
}

func (k *checkCmd) Run(ctx context.Context, c *console) error {
	k.findConfig()
	if !c.given["timeout"] {
		k.Timeout = checkTimeout
	}
	file, err := k.applyConfig(c.given)
	if err != nil {
		return err
	}
	scenarios, err := selection{Provider: k.Provider}.scenarios()
	if err != nil {
		return err
	}
	opts, stop, err := k.connect(ctx, c, file)
	if err != nil {
		return err
	}
	defer stop()
	opts.Scenarios = scenarios
	reports, err := conformance.Check(ctx, opts)
	if err != nil {
		return err
	}
	if printWiring(c, reports) {
		c.exitCode = result.ExitFailed
		return errors.New("something is missing; mend it, and check again")
	}
	_, err = fmt.Fprintln(c.out, "Nothing is missing. For the verdict, use run in place of check.")
	return err
}

// printWiring reports whether something is missing.
func printWiring(c *console, reports []preflight.Report) (missing bool) {
	for _, provider := range reports {
		fmt.Fprintln(c.out, provider.Title)
		for _, line := range provider.Lines {
			missing = missing || line.Outcome == preflight.Missing
			outcome, what := line.Outcome, line.What
			for detail := range strings.SplitSeq(line.Detail, "\n") {
				row := fmt.Sprintf("  %-8s %-19s %s", outcome, what, report.Printable(detail))
				fmt.Fprintln(c.out, strings.TrimRight(row, " "))
				outcome, what = "", ""
			}
		}
		fmt.Fprintln(c.out)
	}
	return missing
}
