package steps

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
)

const (
	// The first copy of a callback is dated back, so that later ones can have
	// timestamps of their own and none is in the future.
	firstAge  = 5 * time.Second
	maxCopies = 64
)

func (s *shared) goBack(ctx context.Context, o *driver.Order) error {
	if s.Lacking(driver.TraitReturn) != "" {
		return nil
	}
	return s.Return(ctx, o)
}

func (s *shared) returns(ctx context.Context) error { return s.Each(ctx, s.goBack) }

func (s *shared) openCancelURL(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		address, _ := o.Details["cancelUrl"].(string)
		if address == "" {
			return driver.Skip("the shop gave %s no cancel URL", s.Profile.Title)
		}
		// It may well be a page of another site, such as the shop's front end.
		err := s.Smuggle(ctx, o, model.ChannelReturn, "visit to the cancel URL", model.Message{Method: http.MethodGet, URL: address})
		if err != nil && ctx.Err() == nil {
			return driver.Skip("%s", err.Error())
		}
		return err
	})
}

func encodings(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
}

func (s *shared) returnsWritten(ctx context.Context, how string) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		built, err := s.Build(ctx, o, model.MessageSpec{Channel: model.ChannelReturn, Encodings: encodings(how)})
		if err == nil {
			_, err = s.Send(ctx, o, model.ChannelReturn, "return, "+how, built.Request)
		}
		return err
	})
}

func (s *shared) announce(ctx context.Context, label string, spec model.MessageSpec) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error { return s.Announce(ctx, o, label, spec) })
}

func (s *shared) callback(ctx context.Context) error {
	return s.announce(ctx, "callback", model.MessageSpec{Age: model.Duration(firstAge)})
}

func (s *shared) callbackWritten(ctx context.Context, how string) error {
	return s.announce(ctx, "callback, "+how, model.MessageSpec{Encodings: encodings(how)})
}

func (s *shared) extraField(ctx context.Context) error {
	fields := map[string]json.RawMessage{"loyalty_tier": json.RawMessage(`"gold"`)}
	return s.announce(ctx, "callback with an extra field", model.MessageSpec{Fields: fields})
}

func (s *shared) late(ctx context.Context) error {
	return s.announce(ctx, "late callback: "+s.Profile.Earlier, model.MessageSpec{State: s.Profile.Earlier, Age: model.Duration(2 * firstAge)})
}

func (s *shared) again(ctx context.Context, times, how string) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		if o.Callback == nil {
			return errors.New(`there is no callback to repeat; put "the callback arrives" before this step`)
		}
		for range map[string]int{"once": 1, "twice": 2}[times] {
			var err error
			if label := "the callback again, " + how; how == "byte for byte" {
				err = s.Deliver(ctx, o, label, o.Callback.Request)
			} else {
				err = s.Announce(ctx, o, label, model.MessageSpec{State: o.Callback.State, Timestamp: min(o.Callback.Timestamp+1, time.Now().Unix())})
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *shared) race(ctx context.Context, copies int) error {
	if copies < 1 || copies > maxCopies {
		return fmt.Errorf("a race can have 1 to %d copies, not %d", maxCopies, copies)
	}
	return s.raceEach(ctx, copies, false)
}

func (s *shared) raceReturn(ctx context.Context) error { return s.raceEach(ctx, 1, true) }

// raceEach races one order at a time, so that all the shop's workers are on it.
func (s *shared) raceEach(ctx context.Context, copies int, withReturn bool) error {
	for _, o := range s.Orders {
		built, err := s.Build(ctx, o, model.MessageSpec{})
		if err != nil {
			return err
		}
		calls := slices.Repeat([]httpclient.Call{s.Call(o, model.ChannelCallback, "callback in a race", built.Request)}, copies)
		if withReturn {
			back, err := s.Build(ctx, o, model.MessageSpec{Channel: model.ChannelReturn})
			if err != nil {
				return err
			}
			calls = append(calls, s.Call(o, model.ChannelReturn, "return in a race", back.Request))
		}
		answers, err := s.Web.Race(ctx, calls)
		if err != nil {
			return fmt.Errorf("the race could not be sent: %w", err)
		}
		o.Callback, o.Answers = &built, append(o.Answers, answers[:copies]...)
		// A shop may turn the losers away, and count on the provider's retry.
		if slices.ContainsFunc(answers[:copies], func(e model.Exchange) bool { return !httpclient.Acknowledged(e) }) {
			if err := s.Announce(ctx, o, "the provider's retry", model.MessageSpec{}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *shared) release(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		o.Muted = false
		if err := s.Release(ctx, o, model.TargetCallbacks); err != nil {
			return err
		}
		if err := s.Retry(ctx, o); err != nil {
			return err
		}
		return s.Provider.Conclude(ctx, s.World, o)
	})
}

func (s *shared) loseAnswer(ctx context.Context) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		lose := model.Rule{Kind: model.RuleFault, Target: model.TargetCallbacks, Fault: model.Fault{Drop: true}, Times: 1}
		if _, err := s.AddRule(ctx, o, lose); err != nil {
			return err
		}
		if err := s.Release(ctx, o, model.TargetCallbacks); err != nil {
			return err
		}
		if err := s.AwaitPaid(ctx, o); err != nil {
			return err
		}
		if err := s.Retry(ctx, o); err != nil {
			return err
		}
		_, err := s.AwaitPayment(ctx, o, "the shop has not answered the retry", func(p model.PaymentDetail) bool {
			return p.Settled() && len(p.Callbacks) > 0 && p.Callbacks[len(p.Callbacks)-1].Attempts > 1
		})
		return err
	})
}
