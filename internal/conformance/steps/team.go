package steps

import (
	"cmp"
	"context"
	"reflect"
	"strconv"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/wait"
	"paysandbox/internal/lib/money"
)

// Team gives the steps that a shop's team has defined in its conformance.yaml.
func Team(phrases []shop.Phrase, s *Scenario) []Step {
	var all []Step
	for _, p := range phrases {
		perform := s.actAsTeam
		if p.Checks {
			perform = s.checkAsTeam
		}
		do := withParameters(p.Parameters(), func(ctx context.Context, arguments shop.Values) error {
			return perform(ctx, p, arguments)
		})
		all = append(all, Step{Phrase: p.Unnamed(), Do: do, OnlyChecks: p.Checks})
	}
	return all
}

// withParameters makes the function that godog wants, with one argument for each parameter.
func withParameters(parameters []shop.Parameter, do func(context.Context, shop.Values) error) any {
	in := []reflect.Type{reflect.TypeFor[context.Context]()}
	for range parameters {
		in = append(in, reflect.TypeFor[string]())
	}
	signature := reflect.FuncOf(in, []reflect.Type{reflect.TypeFor[error]()}, false)
	return reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value {
		arguments, err := valuesOf(parameters, args[1:])
		if err == nil {
			err = do(args[0].Interface().(context.Context), arguments)
		}
		return []reflect.Value{reflect.ValueOf(&err).Elem()}
	}).Interface()
}

// valuesOf gives an amount in cents, as every hook has it.
func valuesOf(parameters []shop.Parameter, args []reflect.Value) (shop.Values, error) {
	values := shop.Values{}
	for i, p := range parameters {
		var err error
		switch text := args[i].String(); p.Type {
		case shop.TypeAmount:
			var cents money.Cents
			cents, err = money.Parse(text)
			values[p.Name] = int64(cents)
		case shop.TypeInt:
			values[p.Name], err = strconv.ParseInt(text, 10, 64)
		default:
			values[p.Name] = text
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (s *Scenario) actAsTeam(ctx context.Context, p shop.Phrase, arguments shop.Values) error {
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		_, err := s.Env.Shop.Perform(ctx, &o.Session, p, arguments)
		return err
	})
}

// checkAsTeam looks only once the shop has had the time to act, so that the check
// can also show that something did not happen.
func (s *Scenario) checkAsTeam(ctx context.Context, p shop.Phrase, arguments shop.Values) error {
	if err := s.AwaitIdle(ctx); err != nil {
		return err
	}
	return s.Each(ctx, func(ctx context.Context, o *driver.Order) error {
		untraced := o.Session
		untraced.Trace = nil
		_, err := wait.Briefly(ctx, s.Env.Limits.Timeout, func() (bool, error) {
			amiss, err := s.Env.Shop.Perform(ctx, &untraced, p, arguments)
			return amiss == "", err
		})
		// Only the last look is evidence.
		amiss, lastErr := s.Env.Shop.Perform(ctx, &o.Session, p, arguments)
		if err := cmp.Or(lastErr, err); err != nil || amiss == "" {
			return err
		}
		return result.Fail("for order %s, %s", o.ID, amiss)
	})
}
