package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/services"
	"paysandbox/internal/conformance/shop"
)

// Swept is what came of trying something at each of a trigger's steps, with a fresh order for each.
type Swept struct {
	// Orders are those whose step really came. After a fault, only its order is left.
	Orders []*Order
	// Tried is zero after a fault.
	Tried result.Tried
	// Doubt, if set, says why a pass would prove too little.
	Doubt error
}

// sweep is what to try.
type sweep struct {
	trigger Trigger
	doing   string
	applies func(outbound.Step) bool
	action  func(outbound.Step) Action
	budget  int
	// confirms is set if a fault could also come by luck, and not from the step.
	confirms bool
}

// PauseAtEachStep runs PauseAt for each of the trigger's steps.
func (d *Driver) PauseAtEachStep(ctx context.Context, trigger, rival Trigger) (Swept, error) {
	callback, err := d.Rehearse(ctx, ByCallback)
	if err != nil {
		return Swept{}, err
	}
	budget := d.Env.MaxSteps
	if d.Env.Thrifty && callback.lag > 0 {
		if trigger != ByCallback || rival == ByJob {
			return Swept{}, result.NeedServices.Skip("the shop's queue makes this slow, so it runs only with --max-steps, "+
				"or with this in conformance.yaml: %s", result.NeedServices.Setting())
		}
		budget = 1
	}
	return d.sweep(ctx, sweep{
		trigger: trigger, doing: fmt.Sprintf("pausing %s for %s", trigger, rival), budget: budget, confirms: true,
		applies: func(outbound.Step) bool { return true },
		action:  func(step outbound.Step) Action { return PauseAt{Step: step, Trigger: trigger, Rival: rival} },
	})
}

// BreakAtEachStep runs BreakAt for each of the callback's steps.
func (d *Driver) BreakAtEachStep(ctx context.Context, breakage Breakage) (Swept, error) {
	s := sweep{
		trigger: ByCallback, doing: "cutting the connection", budget: d.Env.MaxSteps, applies: breakage.Applies,
		action: func(step outbound.Step) Action { return BreakAt{Step: step, Breakage: breakage} },
	}
	need := result.NeedServices
	switch breakage {
	case RefuseMail:
		s.doing, need = "refusing the mail", result.NeedMail
	case Kill:
		s.doing, need = "killing the shop", result.NeedCommand
		s.budget = (s.budget + 1) / 2 // a restart takes far longer than a cut
	}
	if err := d.Env.Lacks(need); err != nil {
		return Swept{}, err
	}
	swept, err := d.sweep(ctx, s)
	if breakage != RefuseMail {
		return swept, err
	}
	// The relays have no part in this.
	swept.Doubt = nil
	if len(swept.Orders) == 0 {
		err = cmp.Or(d.unused(services.SMTP), err)
	}
	return swept, err
}

func (d *Driver) sweep(ctx context.Context, s sweep) (Swept, error) {
	steps, chosen, err := d.choose(ctx, s)
	if err != nil {
		return Swept{}, err
	}
	var swept Swept
	var byLuck *Order
	for i, step := range chosen {
		if d.Env.Progress != nil {
			d.Env.Progress(fmt.Sprintf("%s: %s, step %d of %d", d.Env.Profile.Name, s.doing, i+1, len(chosen)))
		}
		o, faulty, err := d.try(ctx, s, step)
		if errors.Is(err, ErrNotReached) {
			continue
		}
		if err != nil {
			d.Blame(o, err)
			return swept, err
		}
		if faulty && s.confirms && d.Env.OnlyStep == "" {
			// A later step may show the same fault every time, and is then the better finding.
			byLuck = cmp.Or(byLuck, o)
			_, faulty, _ = d.try(ctx, s, step) // the first order stands, whatever happens to this one
		}
		if faulty {
			return Swept{Orders: []*Order{o}}, nil
		}
		swept.Orders = append(swept.Orders, o)
	}
	if byLuck != nil {
		return Swept{Orders: []*Order{byLuck}}, nil
	}
	if len(swept.Orders) == 0 {
		const complaint = "the shop came to none of the %d steps that a clean order had, so nothing was tried"
		if len(d.Env.Services.All) == 0 {
			return swept, result.NeedServices.Skip(complaint, len(chosen))
		}
		return swept, fmt.Errorf(complaint, len(chosen))
	}
	swept.Tried = result.Tried{Steps: len(swept.Orders), All: len(steps), Missed: len(chosen) - len(swept.Orders)}
	swept.Doubt = d.bypassed(ctx)
	return swept, nil
}

// choose gives the steps that the sweep applies to, and those of them that it tries.
func (d *Driver) choose(ctx context.Context, s sweep) (steps, chosen []outbound.Step, err error) {
	rehearsal, err := d.Rehearse(ctx, s.trigger)
	if err != nil {
		return nil, nil, err
	}
	steps = slices.DeleteFunc(slices.Clone(rehearsal.Steps), func(step outbound.Step) bool { return !s.applies(step) })
	switch {
	case !rehearsal.Pays:
		return nil, nil, result.Skip("%s alone does not get an order paid, so it has no work to pause", s.trigger)
	case len(steps) == 0 && len(d.Env.Services.Of(services.Relay)) == 0 && s.applies(outbound.Step{Kind: outbound.Write}):
		need := result.NeedServices
		return nil, nil, need.Skip("the shop takes no step that the harness can see; it needs this in conformance.yaml: %s", need.Setting())
	case len(steps) == 0:
		return nil, nil, cmp.Or(d.bypassed(ctx), result.Skip("the shop has no such step for a paid order"))
	case d.Env.OnlyStep == "":
		return steps, outbound.Choose(steps, s.budget), nil
	}
	i := slices.IndexFunc(steps, func(step outbound.Step) bool { return step.ID() == d.Env.OnlyStep })
	if i < 0 {
		return nil, nil, fmt.Errorf("%s has no step %s here; if the shop has changed, run the scenario without --step", s.trigger, d.Env.OnlyStep)
	}
	return steps[i : i+1], steps[i : i+1], nil
}

// try runs one step's trial, a second time if the step does not come. It reports a
// fault that shows at once. The caller's checks give the verdict.
func (d *Driver) try(ctx context.Context, s sweep, step outbound.Step) (o *Order, faulty bool, err error) {
	for range 2 {
		o = d.NewQuickOrder()
		o.Trace = &httpclient.Trace{}
		o.tracedApart = true
		if err := d.Do(ctx, o, ReadyToPay{}); err != nil {
			return o, false, aboutCleanOrder(err)
		}
		err = d.Do(ctx, o, s.action(step))
		if !errors.Is(err, ErrNotReached) {
			break
		}
	}
	if err != nil {
		return o, false, err
	}
	state, err := d.Read(ctx, o)
	if err != nil {
		return o, false, err
	}
	isLost := o.crashed && result.KindOf(d.CheckNotLost(o, state)) == result.KindFail
	isShippedTwice := state.Fulfilments != nil && *state.Fulfilments > 1
	return o, isLost || isShippedTwice || result.KindOf(d.CheckRepeats(ctx, o, state)) == result.KindFail, nil
}

// bypassed gives an error if a relay is configured, and does not see the shop's work.
func (d *Driver) bypassed(ctx context.Context) error {
	relays := d.Env.Services.Of(services.Relay)
	if err := d.unused(services.Relay); err != nil || len(relays) == 0 {
		return err
	}
	rehearsal, err := d.Rehearse(ctx, ByCallback)
	if err != nil || slices.ContainsFunc(rehearsal.Steps, func(step outbound.Step) bool { return step.Kind.Relayed() }) {
		return err
	}
	return errors.New("no statement about a paid order went through a relay; " +
		"have all the shop's processes connect through it, and without encryption")
}

func (d *Driver) unused(kind services.Type) error {
	for _, s := range d.Env.Services.Of(kind) {
		if !s.Used() {
			return Unused(s)
		}
	}
	return nil
}

// beginTrial starts to watch an order for one step.
func (d *Driver) beginTrial(ctx context.Context, o *Order, step outbound.Step) (t *trial, end func(), err error) {
	state, err := d.Read(ctx, o)
	if err != nil {
		return nil, nil, err
	}
	if state.Status != shop.Pending {
		return nil, nil, ErrNotReached // the shop's own polling came first
	}
	stop, err := d.watch(ctx, o, &step)
	if err != nil {
		return nil, nil, err
	}
	t = &trial{step: step}
	o.trial = t
	return t, func() {
		if o.watch != nil {
			t.events = o.watch.Events()
		}
		stop()
	}, nil
}
