package steps

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
)

// breakCreate lasts until mend, because a shop may try more than once.
func (s *shared) breakCreate(ctx context.Context, how string) (err error) {
	s.outageMark, err = s.Env.LogMark(ctx)
	if err != nil {
		return err
	}
	s.outage, err = s.AddRule(ctx, nil, model.Rule{Kind: model.RuleFault, Target: model.RoleCreate, Fault: FaultOf(how)})
	return err
}

// FaultOf reads a step's words for an error: a status, or else a dropped connection.
func FaultOf(words string) model.Fault {
	status, err := strconv.Atoi(words)
	return model.Fault{Status: status, Drop: err != nil}
}

func (s *shared) mend(ctx context.Context) error {
	if s.outage.ID == "" {
		return errors.New("the provider is not down")
	}
	if err := s.RemoveRule(ctx, s.outage); err != nil {
		return err
	}
	requests, err := s.RequestsAfter(ctx, s.outageMark)
	if err != nil {
		return err
	}
	faulted := slices.DeleteFunc(requests, func(r model.Request) bool { return !r.Injected })
	if len(faulted) == 0 {
		return fmt.Errorf("the shop never asked the sandbox at %s for a payment, so it did not meet the fault", s.Env.Sandbox.BaseURL)
	}
	for _, r := range faulted {
		s.TraceRequest(r)
	}
	return nil
}

func (s *shared) breakStatus(ctx context.Context) error {
	return s.DoEach(ctx, driver.FailNext{Target: model.RoleStatus, Fault: model.Fault{Status: http.StatusInternalServerError}})
}

func (s *shared) didQuery(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.PaymentOf(ctx, o)
		metFault := func(e model.Event) bool { return e.Role == model.RoleStatus && e.Injected }
		if err == nil && !slices.ContainsFunc(payment.Timeline, metFault) {
			return result.Skip("the shop does not query the status when a callback arrives")
		}
		return err
	})
}

func (s *shared) keepSilent(ctx context.Context, call string) error {
	if s.Env.Silence == nil {
		return result.Skip("this takes as long as the shop's own timeout; to have it run, add --provider-timeout 60s")
	}
	if call == "new payment" {
		return s.Do(ctx, s.AddOrder(), driver.KeepSilent{Role: model.RoleCreate})
	}
	return s.DoEach(ctx, driver.KeepSilent{Role: model.RoleStatus})
}
