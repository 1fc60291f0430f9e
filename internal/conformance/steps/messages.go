package steps

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
)

const (
	// The first copy of a callback is dated back, so that later ones can have
	// timestamps of their own and none is in the future.
	firstAge  = 5 * time.Second
	maxCopies = 64
)

func (s *shared) callback(ctx context.Context) error {
	return s.DoEach(ctx, driver.SendCallback{Spec: model.MessageSpec{Age: model.Duration(firstAge)}})
}

func (s *shared) extraField(ctx context.Context) error {
	spec := model.MessageSpec{Fields: map[string]json.RawMessage{"loyalty_tier": json.RawMessage(`"gold"`)}}
	return s.DoEach(ctx, driver.SendCallback{Label: "callback with an extra field", Spec: spec})
}

func (s *shared) late(ctx context.Context) error {
	spec := model.MessageSpec{State: s.Env.Profile.Earlier, Age: model.Duration(2 * firstAge)}
	return s.DoEach(ctx, driver.SendCallback{Label: "late callback: " + spec.State, Spec: spec})
}

func (s *shared) again(ctx context.Context, times, how string) error {
	repeat := driver.RepeatCallback{SignedAfresh: how == "signed afresh"}
	if times == "twice" {
		return s.DoEach(ctx, repeat, repeat)
	}
	return s.DoEach(ctx, repeat)
}

func (s *shared) race(ctx context.Context, copies int) error {
	if copies < 1 || copies > maxCopies {
		return fmt.Errorf("a race can have 1 to %d copies, not %d", maxCopies, copies)
	}
	return s.raceEach(ctx, driver.Race{Copies: copies})
}

func (s *shared) raceReturn(ctx context.Context) error {
	return s.raceEach(ctx, driver.Race{Copies: 1, WithReturn: true})
}

// raceEach races one order at a time, so that all the shop's workers are on it.
func (s *shared) raceEach(ctx context.Context, race driver.Race) error {
	raced := false
	for _, o := range s.Orders {
		state, err := s.Read(ctx, o)
		if err != nil {
			return err
		}
		// A shop that polls may have learnt the news by itself.
		raced = raced || state.Status != shop.Paid || !o.PaidCallbackHeld
		if err := s.Do(ctx, o, race); err != nil {
			return err
		}
	}
	s.Provided(func() error {
		if raced {
			return nil
		}
		return result.Skip("the shop had marked every order paid by itself before the race began")
	})
	return nil
}
