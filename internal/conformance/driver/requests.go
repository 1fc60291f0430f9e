package driver

import (
	"context"
	"reflect"
	"slices"
	"time"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
)

// Requests gives the shop's calls to the provider since the driver was made. It
// may include a few earlier ones, and other drivers' too.
func (d *Driver) Requests(ctx context.Context) ([]model.Request, error) {
	return d.RequestsAfter(ctx, d.logStart)
}

// RequestsAfter gives the shop's calls to the provider after a mark from LogMark.
// Requests that an HTTP client repeats by itself count as one call.
func (d *Driver) RequestsAfter(ctx context.Context, mark uint64) ([]model.Request, error) {
	list, err := d.Env.readLog(ctx, mark)
	var calls []model.Request
	for _, r := range list.Requests {
		challenge := slices.IndexFunc(calls, func(earlier model.Request) bool { return answersChallenge(earlier, r) })
		switch {
		case challenge >= 0:
			calls[challenge] = r
		case !slices.ContainsFunc(calls, func(earlier model.Request) bool { return isResend(earlier, r) }):
			calls = append(calls, r)
		}
	}
	return calls, err
}

// LogMark gives the place where the sandbox's request log ends now.
func (e *Env) LogMark(ctx context.Context) (uint64, error) {
	list, err := e.Sandbox.Requests(ctx, client.RequestQuery{Account: e.Account.Name, Provider: e.Profile.Simulator, Limit: 1})
	return list.Last, err
}

// readLog reads all the pages of the request log after a mark.
func (e *Env) readLog(ctx context.Context, mark uint64) (model.RequestList, error) {
	var all model.RequestList
	for {
		page, err := e.Sandbox.Requests(ctx, client.RequestQuery{Account: e.Account.Name, Provider: e.Profile.Simulator, After: mark})
		if err != nil {
			return model.RequestList{}, err
		}
		for _, r := range page.Requests {
			if !e.Provider.Ignores(e, r) {
				all.Requests = append(all.Requests, r)
			}
		}
		all.Last = page.Last
		all.Truncated = all.Truncated || page.Truncated
		if !page.More || len(page.Requests) == 0 {
			return all, nil
		}
		mark = page.Requests[len(page.Requests)-1].Seq
	}
}

func hasPassword(r model.Request) bool { return r.Exchange.Request.Header.Get("Authorization") != "" }

// wasChallenged reports whether a request came without a password, and was asked for one.
func wasChallenged(r model.Request) bool {
	answer := r.Exchange.Response
	return r.Cause == model.CauseAuth && !hasPassword(r) && answer != nil && answer.Header.Get("WWW-Authenticate") != ""
}

// answersChallenge recognises a client that sends its password only when it is asked to.
func answersChallenge(earlier, later model.Request) bool {
	first, second := earlier.Exchange.Request, later.Exchange.Request
	return wasChallenged(earlier) && hasPassword(later) &&
		first.Method == second.Method && first.URL == second.URL && slices.Equal(first.Body, second.Body)
}

func wasDropped(r model.Request) bool { return r.Injected && r.Exchange.Response == nil }

// isResend recognises a client that sends a request again when its connection is dropped.
func isResend(earlier, later model.Request) bool {
	return wasDropped(earlier) && reflect.DeepEqual(earlier.Exchange.Request, later.Exchange.Request)
}

// providerFailed reports whether the provider gave the shop a reason to answer one of
// the order's hooks with an error, since a time.
func (d *Driver) providerFailed(ctx context.Context, o *Order, since time.Time) bool {
	// Without the log, the hook's error counts as an outage, which blames nobody.
	if d.DisturbsAccount() {
		// A shop that has made no call has not met the rule, so its error has another cause.
		calls, _ := d.RequestsAfter(ctx, d.accountRuleMark.Load())
		return len(calls) > 0
	}
	requests, _ := d.Requests(ctx)
	return slices.ContainsFunc(requests, func(r model.Request) bool {
		switch {
		case r.At.Before(since.Add(-time.Second)): // The two clocks may differ.
			return false
		case r.Payment == "":
			// Other scenarios provoke status queries about unknown payments.
			return r.Cause != "" && !r.Injected && r.Role != model.RoleStatus
		}
		// A preset is an answer with a 200, such as a rejected refund.
		return r.Payment == o.Payment && (r.Cause != "" || r.Injected || d.hasPreset(r.Role))
	})
}
