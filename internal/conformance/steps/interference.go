package steps

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/services"
	"paysandbox/internal/conformance/shop"
)

// interference gives the steps that stand between the shop and its services, or kill it.
func (s *shared) interference() []Step {
	pause := func(phrase string, do any, doc string) Step {
		return Step{Phrase: phrase, Do: do, Doc: doc, WholeShop: true, Pauses: true}
	}
	crash := func(phrase string, do any, doc string) Step {
		return Step{Phrase: phrase, Do: do, Doc: doc, WholeShop: true, Breaks: true}
	}
	return []Step{
		pause("the {callback|return|polling job} is paused at each step, and {a copy|the callback|the return|the polling job} gets ahead of it",
			s.pauseEach, `With a new paid order for each step. These become "the order".`),
		crash("the connection is cut {before|after} each step of the callback", s.cutEach,
			"With a new paid order for each step, which then gets the time to recover. After means before the step's answer."),
		crash("each mail of the callback is refused once", s.breakEach(driver.RefuseMail),
			"With a new paid order for each mail, which then gets the time to recover."),
		crash("the shop is killed before each step of the callback", s.breakEach(driver.Kill),
			"With a new paid order for each step. The shop is started again, and gets the time to recover."),
		crash("the shop is {killed|started again}", s.killOrStart,
			"Needs shop.command. After a kill, a missing or repeated mail is not judged."),
		crash("the shop finishes its work, and is restarted", s.restart, "Needs shop.command. It loses only its memory."),
		Act("the provider tries the held callback {int} times in vain", s.inVain, "While the shop is killed."),
		ActOnShop("the shop gets the time to recover", s.Doing(driver.Recover{}),
			"The provider retries until it gets a 2xx. Then the reconcile hook runs, if the order is still unpaid."),
		Act("the shop's logs are being kept", s.needLogs, "Skips the scenario without shop.command or shop.logs."),
		Act("the harness runs the shop", s.needCommand, "Skips the scenario without shop.command."),

		Check("the order is not lost", s.notLost,
			"After it has had the time to recover. Paid but not fulfilled only warns, and so does a callback that is still refused."),
		Check("the shop has logged no secret", s.noSecretLogged, "In its output or in shop.logs, since the run began."),
	}
}

func (s *shared) needLogs(context.Context) error    { return s.Env.Lacks(result.NeedLogs) }
func (s *shared) needCommand(context.Context) error { return s.Env.Lacks(result.NeedCommand) }

func (s *shared) pauseEach(ctx context.Context, paused, rival string) error {
	triggers := map[string]driver.Trigger{"callback": driver.ByCallback, "return": driver.ByReturn, "polling job": driver.ByJob}
	triggers["a copy"] = triggers[paused]
	first, second := triggers[paused], triggers[strings.TrimPrefix(rival, "the ")]
	for trigger, trait := range map[driver.Trigger]string{driver.ByReturn: driver.TraitReturn, driver.ByJob: shop.ActionReconcile} {
		if reason := s.Env.WhyMissing(trait); reason != "" && (first == trigger || second == trigger) {
			return s.Env.NeedFor(trait).Skip("%s", reason)
		}
	}
	return s.adopt(s.PauseAtEachStep(ctx, first, second))
}

func (s *shared) cutEach(ctx context.Context, when string) error {
	if when == "after" {
		return s.adopt(s.BreakAtEachStep(ctx, driver.CutAfter))
	}
	return s.adopt(s.BreakAtEachStep(ctx, driver.CutBefore))
}

func (s *shared) breakEach(breakage driver.Breakage) func(context.Context) error {
	return func(ctx context.Context) error { return s.adopt(s.BreakAtEachStep(ctx, breakage)) }
}

// adopt makes a sweep's orders the scenario's.
func (s *shared) adopt(swept driver.Swept, err error) error {
	if err != nil {
		return err
	}
	s.Orders = append(s.Orders, swept.Orders...)
	s.Provided(func() error { return swept.Doubt })
	s.Tried = s.Tried.Plus(swept.Tried)
	return nil
}

func (s *shared) killOrStart(ctx context.Context, what string) error {
	if what == "killed" {
		return s.Do(ctx, nil, driver.KillShop{})
	}
	return s.Do(ctx, nil, driver.StartShop{})
}

func (s *shared) restart(ctx context.Context) error {
	if err := s.WaitUntilIdle(ctx, s.Orders...); err != nil {
		return err
	}
	return s.Do(ctx, nil, driver.KillShop{WhileIdle: true}, driver.StartShop{})
}

func (s *shared) inVain(ctx context.Context, attempts int) error {
	return s.DoEach(ctx, driver.TryInVain{Attempts: attempts})
}

func (s *shared) notLost(ctx context.Context) error {
	if err := s.AwaitIdle(ctx); err != nil {
		return err
	}
	return s.eachWarningLater(ctx, func(ctx context.Context, o *driver.Order) error {
		state, err := s.Read(ctx, o)
		if err != nil {
			return err
		}
		return s.CheckNotLost(o, state)
	})
}

// eachWarningLater runs a check that may warn. The warning counts only at the
// scenario's end, so that it hides no failure of another order or a later step.
func (s *shared) eachWarningLater(ctx context.Context, check func(context.Context, *driver.Order) error) error {
	for _, o := range s.Orders {
		err := check(ctx, o)
		if result.KindOf(err) == result.KindWarn {
			s.Provided(func() error {
				s.Blame(o, err)
				return err
			})
		} else if err != nil {
			s.Blame(o, err)
			return err
		}
	}
	return nil
}

// noRepeats checks the effects besides the fulfilment, and says which could not be checked.
func (s *shared) noRepeats(ctx context.Context, baseline driver.Baseline) error {
	if len(baseline.OnPayment()) > 0 {
		err := s.eachWarningLater(ctx, func(ctx context.Context, o *driver.Order) error {
			state, err := s.Read(ctx, o)
			if err != nil {
				return err
			}
			return s.CheckRepeats(ctx, o, state)
		})
		if err != nil {
			return err
		}
	}
	for _, service := range s.Env.Services.All {
		if service.Type != services.Relay && !service.Used() {
			return result.Unchecked("the rest happened once, but %s", driver.Unused(service))
		}
	}
	return nil
}

func (s *shared) noSecretLogged(context.Context) error {
	if err := s.Env.Lacks(result.NeedLogs); err != nil {
		return err
	}
	secrets, err := s.searchableSecrets()
	if err != nil {
		return err
	}
	spellings := map[string][]string{}
	for key, secret := range secrets {
		spellings[key] = result.Spellings(secret)
	}
	keys := slices.Sorted(maps.Keys(secrets))
	lines, leaks, first := 0, 0, ""
	for line := range s.Env.Process.Lines() {
		lines++
		i := slices.IndexFunc(keys, func(key string) bool { return containsAny(line.Text, spellings[key]) })
		if i < 0 {
			continue
		}
		leaks++
		if first == "" {
			first = fmt.Sprintf("%s in %s", keys[i], line.Source)
			s.LogLines = []string{line.Text}
		}
	}
	switch unreadable := s.Env.Process.Unreadable(); {
	case leaks > 0:
		return result.Fail("%d lines of the shop's logs hold a secret; the first has %s", leaks, first)
	case len(unreadable) > 0:
		return fmt.Errorf("shop.logs: there is no file %s that can be read", unreadable[0])
	case lines == 0:
		return result.Skip("the shop has logged nothing")
	}
	return nil
}

func containsAny(text string, forms []string) bool {
	return slices.ContainsFunc(forms, func(form string) bool { return strings.Contains(text, form) })
}
