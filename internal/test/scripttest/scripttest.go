// Package scripttest runs the scripts in a command's testdata folder, with
// github.com/rogpeppe/go-internal/testscript. It adds two commands to that language:
//
//	exits CODE PROGRAM ARGS…   runs a program, which must end with this code and print no terminal escapes
//	only STREAM PATTERN        stdout or stderr must match, and the other must be empty
package scripttest

import (
	"errors"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// Run runs each script in a folder of its own, with these variables set.
func Run(t *testing.T, variables map[string]string) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "only": only},
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each program pauses for a second at its end
			// Under the race detector, the programs that make has built start several times faster.
			if built := os.Getenv("PAYSANDBOX_BIN"); built != "" {
				env.Setenv("PATH", built+string(os.PathListSeparator)+env.Getenv("PATH"))
			}
			for name, value := range variables {
				env.Setenv(name, value)
			}
			return nil
		},
	})
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM ARGS…")
	}
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, want %s", code, args[0])
	}
	if strings.Contains(ts.ReadFile("stdout")+ts.ReadFile("stderr"), "\x1b") {
		ts.Fatalf("the output holds a terminal escape")
	}
}

func only(ts *testscript.TestScript, negated bool, args []string) {
	otherOf := map[string]string{"stdout": "stderr", "stderr": "stdout"}
	if negated || len(args) != 2 || otherOf[args[0]] == "" {
		ts.Fatalf("usage: only stdout|stderr PATTERN")
	}
	stream, pattern := args[0], args[1]
	matches, err := regexp.MatchString("(?m)"+pattern, ts.ReadFile(stream))
	ts.Check(err)
	if !matches {
		ts.Fatalf("no match for %#q in %s", pattern, stream)
	}
	if ts.ReadFile(otherOf[stream]) != "" {
		ts.Fatalf("%s is not empty", otherOf[stream])
	}
}
