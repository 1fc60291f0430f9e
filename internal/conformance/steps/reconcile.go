package steps

import (
	"context"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

// reconcile runs the job, and makes sure that a job which ignores the order passes nothing.
func (s *shared) reconcile(ctx context.Context) error {
	for _, o := range s.Orders {
		if err := s.reconcileOrder(ctx, o); err != nil {
			return err
		}
	}
	return nil
}

func (s *shared) reconcileOrder(ctx context.Context, o *driver.Order) error {
	before, err := s.Read(ctx, o)
	if err != nil {
		return err
	}
	mark, err := s.TimelineMark(ctx, o)
	if err != nil {
		return err
	}
	if err := s.Do(ctx, o, driver.Reconcile{}); err != nil {
		return err
	}
	call, err := s.CallSince(ctx, o, mark)
	if err == nil && call == "" && before.Status == shop.Pending {
		// The hook may only have queued the job. If this wait fails, a later step will say so.
		_ = s.AwaitIdle(ctx)
		call, err = s.CallSince(ctx, o, mark)
	}
	s.jobAsked = call != ""
	if s.jobAsked {
		s.Env.JobAsks.Store(true)
	}
	s.Provided(func() error {
		// A job does well to leave a finished order alone, if it looks after this provider at all.
		if call != "" || before.Status != shop.Pending && s.Env.JobAsks.Load() {
			return nil
		}
		return result.Skip("the shop's job did not ask %s about the order, so it had nothing to get wrong", s.Env.Profile.Title)
	})
	return err
}

func (s *shared) jobDidAsk(context.Context) error {
	if s.jobAsked {
		return nil
	}
	return result.Warn("the reconcile hook answered with a 2xx, but the shop did not ask %s about the order; "+
		"if the job takes only older orders, let the hook ignore their age", s.Env.Profile.Title)
}
