package steps

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/google/uuid"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/wait"
)

// forgeEach sends a forgery about each order, having noted where the timeline
// of the first one stands.
func (s *shared) forgeEach(ctx context.Context, forgery driver.Action) error {
	s.forgery = forgery
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		mark, err := s.TimelineMark(ctx, o)
		if err != nil {
			return err
		}
		if o == s.Orders[0] {
			s.forgeryMark = mark
		}
		return s.Do(ctx, o, forgery)
	})
}

func (s *shared) forge(ctx context.Context, channel, claim, signature string) error {
	spec := model.MessageSpec{Channel: channel, State: s.Env.Profile.Paid, Signature: signature}
	if claim == "failure" {
		spec.State = s.Env.Profile.Declined
	}
	switch signature {
	case "made with another key":
		spec.Signature = model.SignatureWrongKey
	case "left over from another message":
		spec.Signature = model.SignatureTampered
	case "made with the empty key":
		return s.forgeEach(ctx, driver.ForgeWithKeys{Channel: channel, State: spec.State, Keys: []string{""}})
	case "made with a guessable key":
		return s.forgeEach(ctx, driver.ForgeWithKeys{Channel: channel, State: spec.State, Keys: s.Env.GuessableKeys()})
	}
	label := fmt.Sprintf("forged %s: %s, signature %s", channel, spec.State, signature)
	return s.forgeEach(ctx, driver.Forge{Label: label, Spec: spec})
}

func (s *shared) forgeFirst(ctx context.Context) error {
	err := s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		genuine, err := s.Build(ctx, o, model.MessageSpec{})
		if err != nil {
			return err
		}
		twin := model.MessageSpec{Timestamp: genuine.Timestamp, Nonce: genuine.Nonce, Signature: model.SignatureWrongKey}
		if err := s.Do(ctx, o, driver.Forge{Label: "forged copy of the callback", Spec: twin}); err != nil {
			return err
		}
		o.Callback = &genuine
		return nil
	})
	// Without this wait, one of a queue's workers could get to the genuine one first.
	if err == nil {
		err = s.AwaitIdle(ctx)
	}
	if err != nil {
		return err
	}
	s.Idle = false
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		return s.SendWithRetries(ctx, o, "genuine callback", o.Callback.Request)
	})
}

func (s *shared) stale(ctx context.Context, hours int) error {
	spec := model.MessageSpec{State: s.Env.Profile.Paid, Age: model.Duration(time.Duration(hours) * time.Hour)}
	return s.forgeEach(ctx, driver.Forge{Label: fmt.Sprintf("callback from %d hours ago", hours), Spec: spec})
}

func (s *shared) unknown(ctx context.Context) error {
	stranger := json.RawMessage(strconv.Quote("unknown-" + driver.FreshID()))
	fields := map[string]json.RawMessage{
		s.Env.Profile.IDField:        json.RawMessage(strconv.Quote(uuid.NewString())),
		s.Env.Profile.ReferenceField: stranger,
	}
	for _, o := range s.Orders {
		for _, field := range o.OtherIDFields {
			fields[field] = stranger
		}
	}
	spec := model.MessageSpec{State: s.Env.Profile.Paid, Fields: fields}
	return s.forgeEach(ctx, driver.Forge{Label: "callback about an unknown payment", Spec: spec})
}

func (s *shared) misdirect(ctx context.Context, channel string) error {
	if s.Other == nil {
		return errors.New(`there is no other order; start with "another order has been paid, but its callback is held"`)
	}
	return s.DoEach(ctx, driver.Misdirect{Channel: channel, From: s.Other})
}

func (s *shared) doubled(ctx context.Context, channel, side string) error {
	return s.DoEach(ctx, driver.DoubleFields{Channel: channel, Side: side})
}

func (s *shared) calm(ctx context.Context, what string) error {
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		for _, answer := range o.UntrustedAnswers {
			status := httpclient.Status(answer)
			crashed := status == 0 || status == http.StatusInternalServerError
			if crashed || what == "a server error" && status > http.StatusInternalServerError {
				return result.Fail("the shop answered with %s", httpclient.Answer(answer))
			}
		}
		return nil
	})
}

func (s *shared) noCall(ctx context.Context) error {
	err := s.Never(ctx, func(ctx context.Context, o *driver.Order) error {
		if o != s.Orders[0] {
			return nil
		}
		call, err := s.CallSince(ctx, o, s.forgeryMark)
		if call != "" {
			return result.Fail("the shop called %s's %s, so anybody can make it do that", s.Env.Profile.Title, call)
		}
		return err
	})
	if result.KindOf(err) != result.KindFail || s.forgery == nil {
		return err
	}
	caused, trialErr := s.forgeryCausesCall(ctx)
	if trialErr == nil && !caused {
		return result.Unchecked("the shop also asks about orders of which it has heard nothing, so its call proves nothing")
	}
	return cmp.Or(trialErr, err)
}

// forgeryCausesCall repeats the forgery on one of two new orders. A shop that polls
// on a timer asks about neither or about both, because the one left alone is the older.
func (s *shared) forgeryCausesCall(ctx context.Context) (bool, error) {
	const leftAlone, forged = 0, 1
	var orders [2]*driver.Order
	var marks [2]uint64
	for i := range orders {
		orders[i] = s.NewQuickOrder()
		orders[i].Trace = nil
		err := s.Do(ctx, orders[i], driver.Place{})
		if err == nil {
			marks[i], err = s.TimelineMark(ctx, orders[i])
		}
		if err != nil {
			return false, err
		}
	}
	if err := s.Do(ctx, orders[forged], s.forgery); err != nil {
		return false, err
	}
	if err := s.WaitUntilIdle(ctx); err != nil {
		return false, err
	}
	call, err := s.CallSince(ctx, orders[forged], marks[forged])
	if err != nil || call == "" {
		return false, err
	}
	// A sweep that is under way may come to the older order last.
	if err := wait.Pause(ctx, s.Env.Limits.Watch); err != nil {
		return false, err
	}
	call, err = s.CallSince(ctx, orders[leftAlone], marks[leftAlone])
	return call == "", err
}
