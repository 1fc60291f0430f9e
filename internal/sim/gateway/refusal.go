package gateway

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/openapi"
)

// maxFaults is how many faults of one request are reported.
const maxFaults = 100

// Refusal is why a call is turned down. API.Refuse puts it into a provider's format.
type Refusal struct {
	// Status is 0 for an invalid request, whose status is the provider's choice.
	Status     int
	Cause      string // model.Cause…
	Code       string // the provider's own, if the handler knows it
	Hint       string // what to mend
	Assumption string // set if the refusal rests only on an assumption of the sandbox
	Faults     []openapi.Fault
}

func (r *Refusal) Error() string { return r.Hint }

// Refuse makes a Refusal.
func Refuse(status int, cause, code, format string, args ...any) *Refusal {
	return &Refusal{Status: status, Cause: cause, Code: code, Hint: fmt.Sprintf(format, args...)}
}

func invalid(faults []openapi.Fault) *Refusal {
	faults = faults[:min(len(faults), maxFaults)]
	r := &Refusal{Cause: model.CauseInvalid, Faults: faults, Assumption: faults[0].Assumption}
	hints := make([]string, len(r.Faults))
	for i, f := range r.Faults {
		hints[i] = f.String()
		if f.Assumption == "" {
			r.Assumption = ""
		}
	}
	r.Hint = strings.Join(hints, "; ")
	return r
}

// refusalFor turns any error of a handler or of the engine into a refusal.
func refusalFor(err error) *Refusal {
	if r, ok := errors.AsType[*Refusal](err); ok {
		return r
	}
	switch status := model.StatusOf(err); status {
	case 0:
		return Refuse(http.StatusInternalServerError, model.CauseInternal, "", "the sandbox failed: %v", err)
	case http.StatusNotFound:
		return Refuse(status, model.CauseNotFound, "", "%v", err)
	case http.StatusConflict:
		return Refuse(status, model.CauseState, "", "%v", err)
	case http.StatusBadRequest:
		return Refuse(status, model.CauseInvalid, "", "%v", err)
	default:
		return Refuse(status, model.CauseInternal, "", "%v", err)
	}
}
