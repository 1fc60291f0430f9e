// Command sandbox stands in for Inbank, Lacent and SEB LinkPay on one port.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"paysandbox/internal/lib/completion"
	"paysandbox/internal/lib/version"
)

type cli struct {
	Serve      serveCommand       `cmd:"" default:"withargs" help:"Run the simulators. This is the default command."`
	Demo       demoCommand        `cmd:"" help:"Run the simulators, the demo shop, and a demo to present in a browser."`
	Config     configCommand      `cmd:"" help:"Print the accounts that are in force, as a config file."`
	Sign       signCommand        `cmd:"" help:"Sign a request, a callback or a link, with no sandbox running."`
	Verify     verifyCommand      `cmd:"" help:"Check a signature, and name the mistake behind a wrong one."`
	CA         caCommand          `cmd:"" name:"ca" help:"Print the certificate of the sandbox's own CA, for clients to trust."`
	Ready      readyCommand       `cmd:"" help:"Exit 0 if a sandbox is ready, and 1 if not."`
	Completion completion.Command `cmd:"" help:"Print a script that completes commands and flags in your shell."`
	Version    versionCommand     `cmd:"" help:"Print the version."`
}

// console is the process's context and standard streams, which tests replace.
type console struct {
	ctx            context.Context // ends on an interrupt
	stdin          io.Reader
	stdout, stderr io.Writer
}

// exitError sets the exit code. With no cause, no error message is printed.
type exitError struct {
	code  int
	cause error // may be nil
}

func (e *exitError) Error() string { return fmt.Sprint(e.cause) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process at once
	os.Exit(run(console{ctx, os.Stdin, os.Stdout, os.Stderr}, os.Args[1:]))
}

func newParser(c console) *kong.Kong {
	return kong.Must(&cli{}, kong.Name("sandbox"), kong.Writers(c.stdout, c.stderr), kong.Vars{"kinds": signatureKinds},
		kong.Description("Simulates Inbank, Lacent and SEB LinkPay.\n\nExample: sandbox demo --listen 127.0.0.1:8642"))
}

func run(c console, args []string) int {
	command, err := newParser(c).Parse(args)
	if err != nil {
		fmt.Fprintf(c.stderr, "sandbox: %v\nSee sandbox --help.\n", err)
		return 2
	}
	code := 0
	err = command.Run(c)
	if err != nil {
		code = 1
	}
	if exit, ok := errors.AsType[*exitError](err); ok {
		code, err = exit.code, exit.cause
	}
	if err != nil {
		fmt.Fprintf(c.stderr, "sandbox: %v\n", err)
	}
	return code
}

type versionCommand struct{}

func (versionCommand) Help() string {
	return `Example:

	sandbox version`
}

func (versionCommand) Run(c console) error {
	_, err := fmt.Fprintln(c.stdout, "sandbox", version.String())
	return err
}
