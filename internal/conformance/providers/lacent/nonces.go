package lacent

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
)

func (s *steps) severalCalls(ctx context.Context) error {
	fault := model.Rule{Kind: model.RuleFault, Target: model.RoleCreate, Fault: model.Fault{Status: http.StatusServiceUnavailable}, Times: 1}
	if _, err := s.AddRule(ctx, nil, fault); err != nil {
		return err
	}
	// However these end, it is the calls that are judged.
	_ = s.Start(ctx, s.NewOrder())
	_ = s.Place(ctx, s.NewOrder())
	return context.Cause(ctx)
}

func (s *steps) freshNonces(ctx context.Context) error {
	requests, truncated, err := s.Requests(ctx)
	if err != nil {
		return err
	}
	seen := map[string]model.Request{}
	for _, r := range requests {
		parts := strings.Split(r.Exchange.Request.Header.Get("X-Authorization"), ":")
		if len(parts) != 4 {
			continue
		}
		nonce := parts[2]
		if first, used := seen[nonce]; used {
			s.TraceRequest(first)
			s.TraceRequest(r)
			return driver.Fail("the nonce %q went with %s, and again with %s", httpclient.Excerpt(nonce), describe(first), describe(r))
		}
		seen[nonce] = r
	}
	if truncated {
		return fmt.Errorf("the sandbox dropped part of its request log, so only %d nonces could be compared", len(seen))
	}
	if len(seen) < 2 {
		return fmt.Errorf("the shop has made %d signed calls to the sandbox at %s, which is too few to compare", len(seen), s.Sandbox.BaseURL)
	}
	return nil
}

func describe(r model.Request) string {
	return r.Exchange.Request.Method + " " + r.Exchange.Request.URL
}
