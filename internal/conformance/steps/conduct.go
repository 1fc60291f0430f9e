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
	"paysandbox/internal/conformance/result"
)

func (s *shared) noErrorPage(ctx context.Context) error {
	if !s.Env.Has(driver.TraitReturn) {
		return result.Unchecked("%s has no return to the shop", s.Env.Profile.Title)
	}
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		if o.Landing == nil {
			return errors.New("the shopper has not returned to the shop")
		}
		if status := httpclient.Status(*o.Landing); status == 0 || status >= http.StatusBadRequest {
			return result.Fail("the shopper, who has paid, got %s", httpclient.Answer(*o.Landing))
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
		// A request to slow down is not about the message, which was then sent again.
		answers = append(slices.DeleteFunc(answers, httpclient.Throttled), o.Answers...)
		for i, answer := range answers {
			if !httpclient.Acknowledged(answer) {
				return result.Fail("genuine callback %d of %d got %s, so the provider would keep sending it", i+1, len(answers), httpclient.Answer(answer))
			}
			if answer.Millis > float64(seconds)*1000 {
				return result.Fail("genuine callback %d of %d was answered only after %.1f s", i+1, len(answers), answer.Millis/1000)
			}
		}
		return nil
	})
}

const truncatedLog = "the sandbox dropped part of its request log before the harness could read it"

func (s *shared) validRequests(ctx context.Context) error {
	audit, err := s.Env.Audit(ctx)
	switch {
	case err != nil:
		return err
	case audit.Refused != nil:
		s.TraceRequest(*audit.Refused)
		return result.Fail("%s refused %d of the shop's %d calls; the first: %s",
			s.Env.Profile.Title, audit.Refusals, audit.Calls, driver.DescribeRefusal(*audit.Refused))
	case audit.RefusedOnGuess != nil:
		s.TraceRequest(*audit.RefusedOnGuess)
		return result.Warn("%s", driver.DescribeRefusal(*audit.RefusedOnGuess))
	case audit.Truncated:
		return errors.New(truncatedLog)
	case audit.Calls > 0:
		return nil
	case !s.Env.Has(driver.TraitCreate):
		return result.Skip("the shop makes no calls to %s", s.Env.Profile.Title)
	}
	return fmt.Errorf("the shop has made no call to the sandbox at %s", s.Env.Sandbox.BaseURL)
}

func (s *shared) noWarnings(ctx context.Context) error {
	audit, err := s.Env.Audit(ctx)
	switch {
	case err != nil:
		return err
	case audit.Tolerated != nil:
		s.TraceRequest(*audit.Tolerated)
		request := audit.Tolerated.Exchange.Request
		return result.Fail("the sandbox let %s %s pass, but: %s", request.Method, request.URL, audit.Warning)
	case audit.Truncated:
		return errors.New(truncatedLog)
	}
	return nil
}
