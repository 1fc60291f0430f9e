package shop

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

const (
	// methodRun stands in an exchange where a request would have its method.
	methodRun = "RUN"
	// exitLater is EX_TEMPFAIL. Like a 409, it means "try again later".
	exitLater = 75
	maxOutput = 4 << 20
)

// arguments keeps each value inside its own argument, and refuses one that the
// program would take for an option.
func (f *filler) arguments(templates []string) []string {
	arguments := make([]string, len(templates))
	for i, template := range templates {
		arguments[i] = f.text(template)
		likeOption := strings.HasPrefix(template, "{{") && strings.HasPrefix(arguments[i], "-")
		if likeOption && !slices.Contains(templates[:i], "--") {
			f.fail(fmt.Errorf(`%s is %q, which would pass for an option; put "--" before it`, template, arguments[i]))
		}
	}
	return arguments
}

// capped keeps the start of a command's output.
type capped struct{ data []byte }

func (c *capped) Write(p []byte) (int, error) {
	c.data = append(c.data, p[:min(len(p), maxOutput-len(c.data))]...)
	return len(p), nil
}

// command runs a step's command, and describes the run as if it were an HTTP exchange.
func (s *Shop) command(ctx context.Context, step Step, f *filler) (model.Exchange, error) {
	arguments := f.arguments(step.Run)
	e := model.Exchange{Request: model.Message{Method: methodRun, URL: strings.Join(arguments, " ")}}
	if step.JSON != nil {
		input, err := json.Marshal(f.json(step.JSON))
		if err != nil {
			return e, err
		}
		e.Request.Body = input
	}
	timed, cancel := context.WithTimeout(ctx, s.client.Timeout())
	defer cancel()
	var stdout, stderr capped
	cmd := exec.CommandContext(timed, arguments[0], arguments[1:]...)
	killWithChildren(cmd)
	cmd.WaitDelay = time.Second
	cmd.Dir, cmd.Env = s.config.Dir, os.Environ()
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(e.Request.Body), &stdout, &stderr
	for name, value := range f.each(step.Env) {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	if f.err != nil {
		return e, f.err
	}
	started := time.Now()
	err := cmd.Run()
	e.Millis = result.Millis(time.Since(started))
	_, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	case err != nil && timed.Err() != nil:
		err = fmt.Errorf("%w within %s", httpclient.ErrNoAnswer, s.client.Timeout())
	case err == nil || exited || errors.Is(err, exec.ErrWaitDelay):
		e.Response = ending(cmd.ProcessState.ExitCode(), stdout.data, stderr.data)
		if step.counts() && foundNothing(cmd.ProcessState.ExitCode(), stdout.data, stderr.data) {
			e.Response.Status = http.StatusOK
		}
		return e, nil
	}
	e.Error = err.Error()
	return e, err
}

// foundNothing recognises how grep and its like end without a match. A program
// that really fails says why, or has another exit code.
func foundNothing(code int, stdout, stderr []byte) bool {
	output := string(bytes.TrimSpace(stdout))
	return code == 1 && len(stderr) == 0 && (output == "" || output == "0")
}

// counts reports whether the step takes a number for which nothing means zero.
func (s Step) counts() bool {
	for name, source := range s.Extract {
		if source.Count || source.Sum || IsCounter(name) {
			return true
		}
	}
	return false
}

func ending(code int, stdout, stderr []byte) *model.Message {
	header := http.Header{httpclient.ExitCode: {strconv.Itoa(code)}}
	m := &model.Message{Status: http.StatusOK, Header: header, Body: stdout}
	if code == 0 {
		return m
	}
	m.Status = http.StatusInternalServerError
	if code == exitLater {
		m.Status = http.StatusConflict
	}
	if len(bytes.TrimSpace(stdout)) == 0 {
		m.Body = stderr
	}
	return m
}
