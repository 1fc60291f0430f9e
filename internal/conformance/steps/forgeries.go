package steps

import (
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
)

// forgeEach sends a message about each order, having noted where the timeline
// of the first one stands.
func (s *shared) forgeEach(ctx context.Context, label string, spec model.MessageSpec) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		mark, err := s.lastEvent(ctx, o)
		if err != nil {
			return err
		}
		if o == s.Orders[0] {
			s.forgeryMark = mark
		}
		return s.Do(ctx, o, driver.Forge{Label: label, Spec: spec})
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
	}
	return s.forgeEach(ctx, fmt.Sprintf("forged %s: %s, signature %s", channel, spec.State, signature), spec)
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
	return s.forgeEach(ctx, fmt.Sprintf("callback from %d hours ago", hours), spec)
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
	return s.forgeEach(ctx, "callback about an unknown payment", model.MessageSpec{State: s.Env.Profile.Paid, Fields: fields})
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
		payment, err := s.PaymentOf(ctx, o)
		if call := callSince(payment, s.forgeryMark); call != "" {
			return result.Fail("the shop called %s's %s, so anybody can make it do that", s.Env.Profile.Title, call)
		}
		return err
	})
	if result.KindOf(err) == result.KindFail && s.callsUnprompted(ctx) {
		return result.Unchecked("the shop also asks about orders of which it has heard nothing, so its call proves nothing")
	}
	return err
}

// callSince names the shop's first call about a payment after an event, or gives "".
func callSince(payment model.PaymentDetail, mark uint64) string {
	for _, event := range payment.Timeline {
		if event.Kind == model.EventRequest && event.Seq > mark {
			return event.Operation
		}
	}
	return ""
}

// lastEvent opens the order's payment, if need be, and gives where its timeline stands.
func (s *shared) lastEvent(ctx context.Context, o *driver.Order) (mark uint64, err error) {
	if err := s.Env.Provider.Open(ctx, s.Driver, o); err != nil {
		return 0, err
	}
	payment, err := s.PaymentOf(ctx, o)
	for _, event := range payment.Timeline {
		mark = event.Seq
	}
	return mark, err
}

// callsUnprompted finds out whether the shop polls the provider by itself: it
// leaves a new order alone for as long as the scenario has taken.
func (s *shared) callsUnprompted(ctx context.Context) bool {
	watch := min(time.Since(s.Started), s.Env.Limits.Timeout)
	o := s.NewQuickOrder()
	o.Trace = nil
	if s.Do(ctx, o, driver.Place{}) != nil {
		return false
	}
	mark, err := s.lastEvent(ctx, o)
	if err != nil {
		return false
	}
	watching, cancel := context.WithTimeout(ctx, watch)
	defer cancel()
	_, err = s.Env.Sandbox.Await(watching, o.Payment, func(p model.PaymentDetail) bool { return callSince(p, mark) != "" })
	return err == nil
}
