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
			s.mark = mark
		}
		return s.Forge(ctx, o, label, spec)
	})
}

func (s *shared) forge(ctx context.Context, channel, claim, signature string) error {
	spec := model.MessageSpec{Channel: channel, State: s.Profile.Paid, Signature: signature}
	if claim == "failure" {
		spec.State = s.Profile.Declined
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
		if err := s.Forge(ctx, o, "forged copy of the callback", twin); err != nil {
			return err
		}
		o.Callback = &genuine
		return nil
	})
	// Or one of a queue's workers could get to the genuine one first.
	if err == nil {
		err = s.Settle(ctx)
	}
	if err != nil {
		return err
	}
	s.Settled = false
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		return s.Deliver(ctx, o, "genuine callback", o.Callback.Request)
	})
}

func (s *shared) stale(ctx context.Context, hours int) error {
	spec := model.MessageSpec{State: s.Profile.Paid, Age: model.Duration(time.Duration(hours) * time.Hour)}
	return s.forgeEach(ctx, fmt.Sprintf("callback from %d hours ago", hours), spec)
}

func (s *shared) unknown(ctx context.Context) error {
	stranger := json.RawMessage(strconv.Quote("unknown-" + driver.Fresh()))
	fields := map[string]json.RawMessage{s.Profile.IDField: json.RawMessage(strconv.Quote(uuid.NewString())), s.Profile.ReferenceField: stranger}
	for _, o := range s.Orders {
		for _, mark := range o.Marks {
			fields[mark] = stranger
		}
	}
	return s.forgeEach(ctx, "callback about an unknown payment", model.MessageSpec{State: s.Profile.Paid, Fields: fields})
}

func (s *shared) misdirect(ctx context.Context, channel string) error {
	if s.other == nil {
		return errors.New(`there is no other order; start with "another order has been paid, but its callback is held"`)
	}
	genuine, err := s.Build(ctx, s.other, model.MessageSpec{Channel: channel})
	if err != nil {
		return err
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		own, err := s.Build(ctx, o, model.MessageSpec{Channel: channel, State: s.Profile.Paid})
		if err != nil {
			return err
		}
		label := fmt.Sprintf("order %s's %s, at order %s's address", s.other.ID, channel, o.ID)
		return s.Smuggle(ctx, o, channel, label, s.Provider.Readdress(genuine.Request, own.Request))
	})
}

func (s *shared) calm(ctx context.Context, what string) error {
	return s.Each(ctx, func(_ context.Context, o *driver.Order) error {
		for _, answer := range o.Refusals {
			status := httpclient.Status(answer)
			if status == 0 || status == http.StatusInternalServerError || status > http.StatusInternalServerError && what == "a server error" {
				return driver.Fail("the shop answered with %s", httpclient.Answer(answer))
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
		payment, err := s.Sandbox.Payment(ctx, o.Payment)
		if call := callSince(payment, s.mark); call != "" {
			return driver.Fail("the shop called %s's %s, so anybody can make it do that", s.Profile.Title, call)
		}
		return err
	})
	if driver.KindOf(err) == driver.KindFail && s.callsUnprompted(ctx) {
		return driver.Unchecked("the shop also asks about orders of which it has heard nothing, so its call proves nothing")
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
	if o.Payment == "" {
		if err := s.Provider.Open(ctx, s.World, o); err != nil {
			return 0, err
		}
	}
	payment, err := s.Sandbox.Payment(ctx, o.Payment)
	for _, event := range payment.Timeline {
		mark = event.Seq
	}
	return mark, err
}

// callsUnprompted finds out whether the shop polls the provider by itself: it
// leaves a new order alone for as long as the scenario has taken.
func (s *shared) callsUnprompted(ctx context.Context) bool {
	watch := min(time.Since(s.Started), s.Timeout)
	o := s.NewOrder()
	o.Quick, o.Trace = true, nil
	if s.Place(ctx, o) != nil {
		return false
	}
	mark, err := s.lastEvent(ctx, o)
	if err != nil {
		return false
	}
	watching, cancel := context.WithTimeout(ctx, watch)
	defer cancel()
	_, err = s.Sandbox.Await(watching, o.Payment, func(p model.PaymentDetail) bool { return callSince(p, mark) != "" })
	return err == nil
}
