package sandboxtest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/gorillamux"
)

// validator fails the test when a response differs from the OpenAPI file that
// the sandbox serves for its route.
type validator struct {
	t       testing.TB
	next    http.RoundTripper
	routers map[string]func() (routers.Router, error) // by path prefix
}

// OpenAPIFiles gives, by path prefix, the file under /_sandbox/ that describes those routes.
func OpenAPIFiles() map[string]string {
	return map[string]string{
		"/_sandbox/":            "openapi.yaml",
		"/_sandbox/v1/linkpay/": "v1/linkpay/openapi.yaml",
		"/partner/":             "openapi/inbank.yaml",
		"/merchant-api/":        "openapi/lacent.yaml",
		"/api/":                 "openapi/linkpay.yaml",
	}
}

func newValidator(t testing.TB, base string, next http.RoundTripper) *validator {
	v := &validator{t: t, next: next, routers: map[string]func() (routers.Router, error){}}
	for prefix, file := range OpenAPIFiles() {
		v.routers[prefix] = sync.OnceValues(func() (routers.Router, error) { return fetchRouter(base+"/_sandbox/"+file, next) })
	}
	return v
}

// parsedFiles is keyed by a file's text. Parsing takes longer than most tests, so
// all sandboxes of a test binary share the result.
var parsedFiles sync.Map //nolint:gochecknoglobals // it only saves time

func fetchRouter(url string, transport http.RoundTripper) (routers.Router, error) {
	resp, err := (&http.Client{Transport: transport}).Get(url)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	file, err := io.ReadAll(resp.Body)
	if err != nil {
		return nil, err
	}
	parse, _ := parsedFiles.LoadOrStore(string(file), sync.OnceValues(func() (routers.Router, error) {
		doc, err := openapi3.NewLoader().LoadFromData(file)
		if err == nil {
			err = doc.Validate(context.Background())
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", url, err)
		}
		return gorillamux.NewRouter(doc)
	}))
	return parse.(func() (routers.Router, error))()
}

func (v *validator) RoundTrip(req *http.Request) (*http.Response, error) {
	resp, err := v.next.RoundTrip(req)
	if err != nil || strings.HasPrefix(req.URL.Path, "/_sandbox/ui/") { // pages have no OpenAPI file
		return resp, err
	}
	longest := ""
	for prefix := range v.routers {
		if strings.HasPrefix(req.URL.Path, prefix) && len(prefix) > len(longest) {
			longest = prefix
		}
	}
	if longest != "" {
		if err := validate(v.routers[longest], req, resp); err != nil && req.Context().Err() == nil {
			v.t.Errorf("%s %s answered %d against its OpenAPI file: %v", req.Method, req.URL.Path, resp.StatusCode, err)
		}
	}
	return resp, nil
}

func validate(load func() (routers.Router, error), req *http.Request, resp *http.Response) error {
	router, err := load()
	if err != nil {
		return err
	}
	route, params, err := router.FindRoute(req)
	if err != nil {
		if resp.StatusCode == http.StatusNotFound || resp.StatusCode == http.StatusMethodNotAllowed {
			return nil
		}
		return err
	}
	input := &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{Request: req, PathParams: params, Route: route},
		Status:                 resp.StatusCode, Header: resp.Header,
		Options: &openapi3filter.Options{IncludeResponseStatus: true},
	}
	if kind, _, _ := mime.ParseMediaType(resp.Header.Get("Content-Type")); kind == "text/event-stream" {
		input.Options.ExcludeResponseBody = true
	} else {
		body, err := io.ReadAll(resp.Body)
		if err := errors.Join(err, resp.Body.Close()); err != nil {
			return err
		}
		resp.Body = io.NopCloser(bytes.NewReader(body))
		input.SetBodyBytes(body)
	}
	return openapi3filter.ValidateResponse(req.Context(), input)
}
