// Command conformance judges a shop's Inbank, Lacent and LinkPay integrations.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"paysandbox/internal/conformance"
	"paysandbox/internal/conformance/config"
	"paysandbox/internal/conformance/report"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/lib/completion"
	"paysandbox/internal/lib/version"
)

type cli struct {
	Run        runCmd             `cmd:"" help:"Run the suite against a shop."`
	Explore    exploreCmd         `cmd:"" help:"Generate histories of payments, and write those that the shop gets wrong as scenarios."`
	Check      checkCmd           `cmd:"" help:"Try each hook and each direction of the wiring, and say what is missing."`
	Init       initCmd            `cmd:"" help:"Write a conformance.yaml to begin with."`
	List       listCmd            `cmd:"" help:"Print the scenarios, the steps, or the demo shop's bugs."`
	Schema     schemaCmd          `cmd:"" help:"Print the JSON Schema of conformance.yaml, for editors."`
	Completion completion.Command `cmd:"" help:"Print a script that completes commands and flags in your shell."`
	Version    versionCmd         `cmd:"" help:"Print the version."`
}

// console is where a command writes, and how it sets the exit code.
type console struct {
	out, err io.Writer
	exitCode int
	given    flagSet
}

type versionCmd struct{}

func (versionCmd) Help() string { return "Example: conformance version" }

func (versionCmd) Run(c *console) error {
	_, err := fmt.Fprintln(c.out, "conformance", version.String())
	return err
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal lets the run write its reports, and a second ends it at once.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func newParser(ctx context.Context, stdout, stderr io.Writer, exit func(int)) *kong.Kong {
	return kong.Must(&cli{},
		kong.Name("conformance"),
		kong.Description("Tells whether a shop would ship goods twice, ship them unpaid, or lose a paid order.\n\nExample: conformance run --demo"),
		kong.Writers(stdout, stderr),
		kong.Exit(exit),
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Vars{
			"concurrency": fmt.Sprint(conformance.DefaultConcurrency), "watch": conformance.DefaultWatch.String(),
			"timeout": conformance.DefaultTimeout.String(), "requestTimeout": conformance.DefaultRequestTimeout.String(),
			"presets":            strings.Join(config.Presets(), ", "),
			"exploreConcurrency": fmt.Sprint(conformance.DefaultExploreConcurrency),
			"formats":            strings.Join(report.Formats(), ", "),
			"maxSteps":           fmt.Sprint(conformance.DefaultMaxSteps),
		},
	)
}

// execute runs a command, and gives the exit code. A mistake in the arguments
// gives 2, so that 1 always means a finding.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c := &console{out: stdout, err: stderr}
	helped := false
	parser := newParser(ctx, stdout, stderr, func(int) { helped = true })
	if len(args) == 0 {
		parser.Stdout = stderr
		_, _ = parser.Parse([]string{"--help"})
		return result.ExitNoVerdict
	}
	command, err := parser.Parse(args)
	if helped {
		return result.ExitPassed
	}
	if err == nil {
		c.given = givenFlags(command)
		err = command.Run(c)
	}
	if err == nil {
		return c.exitCode
	}
	if _, usage := errors.AsType[*kong.ParseError](err); usage {
		err = fmt.Errorf("%w; see conformance --help", err)
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		fmt.Fprintln(stderr, "conformance:", report.Printable(line))
	}
	if c.exitCode == result.ExitFailed {
		return result.ExitFailed
	}
	return result.ExitNoVerdict
}
