package steps

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
)

func (s *shared) noErrorPage(ctx context.Context) error {
	if s.Lacking(driver.TraitReturn) != "" {
		return driver.Unchecked("%s has no return to the shop", s.Profile.Title)
	}
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		if o.Landing == nil {
			return errors.New("the shopper has not returned to the shop")
		}
		if status := httpclient.Status(*o.Landing); status == 0 || status >= http.StatusBadRequest {
			return driver.Fail("the shopper, who has paid, got %s", httpclient.Answer(*o.Landing))
		}
		return nil
	})
}

func (s *shared) acknowledged(ctx context.Context, seconds int) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		payment, err := s.AwaitCallbacks(ctx, o)
		if err != nil {
			return err
		}
		var answers []model.Exchange
		for _, event := range payment.Timeline {
			if event.Kind == model.EventCallback && event.Exchange != nil && !event.Injected {
				answers = append(answers, *event.Exchange)
			}
		}
		answers = append(answers, o.Answers...)
		for i, answer := range answers {
			if !httpclient.Acknowledged(answer) {
				return driver.Fail("genuine callback %d of %d got %s, so the provider would keep sending it", i+1, len(answers), httpclient.Answer(answer))
			}
			if answer.Millis > float64(seconds)*1000 {
				return driver.Fail("genuine callback %d of %d was answered only after %.1f s", i+1, len(answers), answer.Millis/1000)
			}
		}
		return nil
	})
}

// validRequests overlooks refusals for an unknown id or a state that has moved
// on: the scenarios provoke those.
func (s *shared) validRequests(ctx context.Context) error {
	requests, truncated, err := s.FinishedRequests(ctx)
	if err != nil {
		return err
	}
	var certain, guessed []model.Request
	for _, r := range requests {
		switch {
		case r.Injected || !slices.Contains([]string{model.CauseAuth, model.CauseInvalid, model.CauseRoute}, r.Cause):
		case r.Assumption == "":
			certain = append(certain, r)
		default:
			guessed = append(guessed, r)
		}
	}
	switch {
	case len(certain) > 0:
		s.TraceRequest(certain[0])
		return driver.Fail("%s refused %d of the shop's %d calls; the first: %s", s.Profile.Title, len(certain), len(requests), driver.Refused(certain[0]))
	case len(guessed) > 0:
		s.TraceRequest(guessed[0])
		return errors.New(driver.Refused(guessed[0]))
	case truncated:
		return errors.New("the sandbox dropped part of its request log before the harness could read it")
	case len(requests) > 0:
		return nil
	case s.Lacking(driver.TraitCreate) != "":
		return driver.Skip("the shop makes no calls to %s", s.Profile.Title)
	}
	return fmt.Errorf("the shop has made no call to the sandbox at %s", s.Sandbox.BaseURL)
}

func (s *shared) noWarnings(ctx context.Context) error {
	requests, _, err := s.Requests(ctx)
	for _, r := range requests {
		for _, warning := range r.Warnings {
			if warning.Assumption == "" {
				s.TraceRequest(r)
				return driver.Fail("the sandbox let %s %s pass, but: %s", r.Exchange.Request.Method, r.Exchange.Request.URL, warning.Message)
			}
		}
	}
	return err
}
