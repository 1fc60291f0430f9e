package steps

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
)

const (
	// The first copy of a callback is dated back, so that later ones can have
	// timestamps of their own and none is in the future.
	firstAge  = 5 * time.Second
	maxCopies = 64
)

func encodings(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
}

func (s *shared) returnsWritten(ctx context.Context, how string) error {
	return s.DoEach(ctx, driver.Return{Encodings: encodings(how)})
}

func (s *shared) callback(ctx context.Context) error {
	return s.DoEach(ctx, driver.SendCallback{Spec: model.MessageSpec{Age: model.Duration(firstAge)}})
}

func (s *shared) callbackWritten(ctx context.Context, how string) error {
	return s.DoEach(ctx, driver.SendCallback{Label: "callback, " + how, Spec: model.MessageSpec{Encodings: encodings(how)}})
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
	for _, o := range s.Orders {
		if err := s.Do(ctx, o, race); err != nil {
			return err
		}
	}
	return nil
}
