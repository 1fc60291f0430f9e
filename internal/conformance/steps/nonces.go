package steps

import (
	"context"
	"fmt"
	"net/http"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

// Nonces gives the steps for a provider whose calls each need a nonce of their own.
func Nonces(s *Scenario) []Step {
	return []Step{
		Act("the shop has made several calls, and one has met an error", s.severalCalls, "So that it has cause to retry; nothing is judged."),
		Check("the shop has used no nonce twice", s.freshNonces, "Since the run began; tag the scenario @last."),
	}
}

func (s *Scenario) severalCalls(ctx context.Context) error {
	fault := model.Rule{Kind: model.RuleFault, Target: model.RoleCreate, Fault: model.Fault{Status: http.StatusServiceUnavailable}, Times: 1}
	if _, err := s.AddRule(ctx, nil, fault); err != nil {
		return err
	}
	// However these end, it is the calls that are judged.
	_ = s.Do(ctx, s.NewOrder(), driver.Start{})
	_ = s.Do(ctx, s.NewOrder(), driver.Place{})
	return context.Cause(ctx)
}

func (s *Scenario) freshNonces(ctx context.Context) error {
	audit, err := s.Env.Audit(ctx)
	switch {
	case err != nil:
		return err
	case audit.SameNonce != nil:
		first, again := audit.SameNonce[0], audit.SameNonce[1]
		s.TraceRequest(first)
		s.TraceRequest(again)
		nonce := httpclient.Excerpt(s.Env.Provider.Nonce(first))
		return result.Fail("the nonce %q went with %s, and again with %s", nonce, describe(first), describe(again))
	case audit.Truncated:
		return fmt.Errorf("the sandbox dropped part of its request log, so only %d nonces could be compared", audit.Nonces)
	case audit.Nonces < 2:
		const complaint = "the shop has made %d calls with a nonce to the sandbox at %s, which is too few to compare"
		return fmt.Errorf(complaint, audit.Nonces, s.Env.Sandbox.BaseURL)
	}
	return nil
}

func describe(r model.Request) string {
	return r.Exchange.Request.Method + " " + r.Exchange.Request.URL
}
