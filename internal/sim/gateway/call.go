package gateway

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/jsontree"
	"paysandbox/internal/sim/openapi"
)

const (
	maxBody   = 1 << 20
	usualBody = 16 << 10 // a body up to this size is read into one allocation
	maxDepth  = 64
	// maxValues bounds the validator's work. The validator cannot stop after the
	// first few faults, and a body within maxBody can hold a million.
	maxValues   = 20_000
	maxWarnings = 20
)

// Call is one request on its way through the gateway.
type Call struct {
	Request   *http.Request
	Operation *openapi.Operation
	Vars      map[string]string // path parameters
	Body      []byte            // as received
	JSON      any               // decoded, with numbers as json.Number
	Faults    []openapi.Fault

	// Authenticate sets these. Signed is the string that the request's
	// signature was checked over, if it has one.
	Account *engine.Account
	Signed  string

	gateway  *Gateway
	api      *API
	start    time.Time
	warnings []model.Warning
	payment  *engine.Payment
	slot     uint64      // its place on the payment's timeline
	header   http.Header // the request's, once it has been redacted
}

func (g *Gateway) newCall(api *API, op *openapi.Operation, r *http.Request) *Call {
	vars := mux.Vars(r)
	for name, escaped := range vars {
		vars[name], _ = url.PathUnescape(escaped) // net/http has refused a bad escape
	}
	return &Call{Request: r, Operation: op, Vars: vars, gateway: g, api: api, start: g.Engine.Now()}
}

// Engine is the sandbox that the call came to.
func (c *Call) Engine() *engine.Engine { return c.gateway.Engine }

// PublicURL makes a path of the sandbox absolute, for the shopper's browser.
func (c *Call) PublicURL(path string) string { return c.gateway.BaseURL(c.Request) + path }

// About says which payment the call concerns. That puts the call on the payment's
// timeline, and makes the payment's fault rules apply. Call it before any change.
func (c *Call) About(tx *engine.Tx, p *engine.Payment) {
	c.payment, c.slot = p, tx.Reserve(p)
}

// Warn notes something that the provider's guide does not allow, but that real
// clients get away with.
func (c *Call) Warn(format string, args ...any) { c.WarnAssumption("", format, args...) }

// WarnAssumption notes that the call differs only from what the sandbox assumes
// where the provider's guide is silent.
func (c *Call) WarnAssumption(assumption, format string, args ...any) {
	if len(c.warnings) < maxWarnings {
		c.warnings = append(c.warnings, model.Warning{Message: fmt.Sprintf(format, args...), Assumption: assumption})
	}
}

// Fail adds a fault, unless the field has one already.
func (c *Call) Fail(fault openapi.Fault) {
	if !slices.ContainsFunc(c.Faults, func(f openapi.Fault) bool { return slices.Equal(f.Path, fault.Path) }) {
		c.Faults = append(c.Faults, fault)
	}
}

// Valid returns a refusal if the call has faults, and otherwise nil.
func (c *Call) Valid() error {
	if len(c.Faults) == 0 {
		return nil
	}
	return invalid(c.Faults)
}

// Decode reads a valid body into v, and otherwise returns what Valid does.
func (c *Call) Decode(v any) error {
	if err := c.Valid(); err != nil {
		return err
	}
	// From c.JSON and not the bytes: that is what has been validated.
	data, err := json.Marshal(c.JSON)
	if err == nil {
		err = strictjson.DecodeKnown(data, v)
	}
	if err != nil {
		c.Fail(openapi.Fault{Rule: openapi.RuleValue, Message: "cannot be read: " + err.Error()})
	}
	return c.Valid()
}

func (c *Call) readBody(w http.ResponseWriter) (err error) {
	if size := c.Request.ContentLength; size >= 0 && size <= usualBody {
		body := make([]byte, size)
		n, readErr := io.ReadFull(c.Request.Body, body)
		c.Body, err = body[:n], readErr
	} else {
		c.Body, err = io.ReadAll(http.MaxBytesReader(w, c.Request.Body, maxBody))
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		c.Body = nil
		return Refuse(http.StatusRequestEntityTooLarge, model.CauseInvalid, "", "the body is over the sandbox's limit of 1 MiB")
	} else if err != nil {
		return Refuse(http.StatusBadRequest, model.CauseInvalid, "", "the body did not arrive whole: %v", err)
	}
	return nil
}

func (c *Call) validate(route Route) {
	c.Faults = c.Operation.CheckParameters(c.Vars, c.Request.URL.RawQuery)
	if !c.Operation.TakesBody() {
		return
	}
	declared := c.Request.Header.Get("Content-Type")
	if !isJSON(declared) {
		c.Faults = append(c.Faults, openapi.Fault{
			Path: []string{"Content-Type"}, Rule: openapi.RuleContentType,
			Message: fmt.Sprintf("must be application/json, not %.100q", declared),
		})
	}
	if problem := c.parseJSON(); problem != "" {
		c.JSON = nil
		c.Faults = append(c.Faults, openapi.Fault{Rule: openapi.RuleSyntax, Message: problem})
		return
	}
	if route.Tolerate != nil {
		route.Tolerate(c)
	}
	c.Faults = append(c.Faults, c.Operation.CheckBody(c.JSON)...)
}

func (c *Call) parseJSON() (problem string) {
	switch {
	case len(bytes.TrimSpace(c.Body)) == 0:
		return "is empty, and must be JSON"
	case bytes.HasPrefix(c.Body, []byte("\xef\xbb\xbf")):
		return "starts with a byte-order mark, which JSON does not allow"
	case !utf8.Valid(c.Body):
		return "is not UTF-8"
	}
	var err error
	c.JSON, err = c.gateway.parser.Parse(c.Body, maxDepth)
	if errors.Is(err, jsontree.ErrTooDeep) {
		return fmt.Sprintf("is nested deeper than the sandbox's limit of %d levels", maxDepth)
	} else if err != nil {
		return "is not valid JSON: " + err.Error()
	}
	if len(c.Body) > maxValues && countValues(c.JSON) > maxValues {
		return fmt.Sprintf("has more values than the sandbox's limit of %d", maxValues)
	}
	return ""
}

func countValues(value any) int {
	n := 1
	switch value := value.(type) {
	case map[string]any:
		for _, member := range value {
			n += countValues(member)
		}
	case []any:
		for _, item := range value {
			n += countValues(item)
		}
	}
	return n
}

func isJSON(contentType string) bool {
	if contentType == "application/json" {
		return true
	}
	kind, _, _ := mime.ParseMediaType(contentType)
	return kind == "application/json"
}
