// Package rest reads and writes the control API's JSON, for its own routes and
// for those that providers add.
package rest

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
)

const maxBody = 1 << 20

// Handler returns what to answer with as JSON, or nil for no body.
type Handler func(*http.Request) (any, error)

// Serve answers with the status, or with the handler's error as a problem.
func Serve(status int, handle Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, maxBody)
		switch body, err := handle(r); {
		case err != nil:
			WriteError(w, err)
		case body == nil:
			w.WriteHeader(status)
		default:
			write(w, status, "application/json", body)
		}
	})
}

// WriteError answers with application/problem+json.
func WriteError(w http.ResponseWriter, err error) {
	problem, ok := errors.AsType[*model.Problem](err)
	if !ok && errors.Is(err, context.Canceled) { // a caller who is still listening was cut off by a shutdown
		problem = Stopping()
	} else if !ok {
		problem = model.NewProblem(http.StatusInternalServerError, "%v", err)
	}
	write(w, problem.Status, "application/problem+json", problem)
}

// Stopping is the answer of a sandbox that is shutting down.
func Stopping() *model.Problem {
	return model.NewProblem(http.StatusServiceUnavailable, "the sandbox is stopping")
}

func write(w http.ResponseWriter, status int, contentType string, body any) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(body) // a caller that has gone needs no answer
}

// Heartbeat is how often a quiet event stream should send a comment, so that
// proxies do not close it.
const Heartbeat = 15 * time.Second

// EventStream starts an answer of server-sent events, and returns what sends one frame.
func EventStream(w http.ResponseWriter) (send func(frame string) error) {
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no")
	return func(frame string) error {
		_, err := io.WriteString(w, frame+"\n\n")
		return errors.Join(err, http.NewResponseController(w).Flush())
	}
}

// Decode reads the body into v, whatever its declared type, so that a plain
// curl -d works. An empty body leaves v alone.
func Decode(r *http.Request, v any) error {
	data, err := io.ReadAll(r.Body)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return model.NewProblem(http.StatusRequestEntityTooLarge, "the body is over the limit of 1 MiB")
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return model.NewProblem(http.StatusRequestTimeout, "%v", err)
	}
	if err == nil {
		err = strictjson.Decode(data, v)
	}
	if err != nil {
		return model.Invalid("body: %v", err)
	}
	return nil
}

// KnownQuery refuses a query parameter that is not among the names. Ignoring a
// mistyped ?account= would act on the wrong account.
func KnownQuery(r *http.Request, names ...string) error {
	for _, name := range slices.Sorted(maps.Keys(r.URL.Query())) {
		if !slices.Contains(names, name) {
			return model.Invalid("unknown query parameter %.100q: this route takes %s", name, strings.Join(names, ", "))
		}
	}
	return nil
}

// Number reads a query parameter that is a whole number from least to most.
func Number(r *http.Request, name string, otherwise, least, most uint64) (uint64, error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return otherwise, nil
	}
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil || n < least || n > most {
		return 0, model.Invalid("%s must be a whole number from %d to %d, not %.100q", name, least, most, text)
	}
	return n, nil
}

// Flag reads a query parameter that is true or false.
func Flag(r *http.Request, name string) (bool, error) {
	text := r.URL.Query().Get(name)
	if text != "" && text != "true" && text != "false" {
		return false, model.Invalid("%s must be true or false, not %.100q", name, text)
	}
	return text == "true", nil
}
