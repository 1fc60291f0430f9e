package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/result"
)

const (
	// A statement that has had no answer for this long is taken to wait for a lock.
	lockWait = 150 * time.Millisecond
	// A request that has shown no sign of life for this long is taken to wait for
	// something that the harness cannot see, such as a mutex or a free worker.
	stallWait = 300 * time.Millisecond
	// One copy may reach the same process as the paused request, so more follow it.
	moreCopies = 5
	// When only one step is tried, there is the time for this many times the waits and the copies.
	thoroughness = 4
)

const goesOn = "goes on"

// ErrNotReached is the error of an action whose step did not come for this order.
var ErrNotReached = errors.New("the shop did not come to that step")

// PauseAt sends a trigger about an order that is ReadyToPay, and holds the shop
// before one step. Meanwhile it sends a rival, and lets that run until it ends or waits.
type PauseAt struct {
	Step           outbound.Step
	Trigger, Rival Trigger
}

// Do implements Action.
func (a PauseAt) Do(ctx context.Context, d *Driver, o *Order) error {
	own, err := d.Rehearse(ctx, a.Trigger)
	if err != nil {
		return err
	}
	rival, err := d.Rehearse(ctx, a.Rival)
	if err != nil {
		return err
	}
	t, end, err := d.beginTrial(ctx, o, a.Step)
	if err != nil {
		return err
	}
	defer end()
	t.a, t.b = a.Trigger.String(), a.Rival.String()
	if a.Rival == a.Trigger {
		t.b = "a copy of it"
	}

	race := &pausedRace{Driver: d, order: o, rehearsal: rival, started: time.Now()}
	o.watch.Remark(false, a.Trigger.String()+" begins")
	first := d.launch(ctx, o, a.Trigger, false)
	reached := awaitHold(ctx, o, first, own)
	if reached {
		err = race.run(ctx, first, a.Rival)
		t.story = fmt.Sprintf("A was paused before %s. Meanwhile B %s. Then A went on.", describe(a.Step), race.outcome())
		t.fault = "paused"
		o.watch.Remark(false, goesOn)
	}
	o.watch.Release(outbound.Pass)
	if err := cmp.Or(err, d.land(ctx, o, append(race.rivals, first)...)); err != nil {
		return err
	}
	if !reached {
		return ErrNotReached
	}
	if own.lag > 0 || rival.lag > 0 {
		if err := d.awaitLull(ctx, o); err != nil {
			return err
		}
	}
	end()
	return d.Do(ctx, o, AwaitPaid{})
}

// pausedRace is the time for which the shop is held.
type pausedRace struct {
	*Driver
	order     *Order
	rehearsal Rehearsal // the rival's
	started   time.Time
	rivals    []*flight
	// blocked is set if a rival waits for the database, and stalled if for something unseen.
	blocked, stalled bool
}

func (r *pausedRace) run(ctx context.Context, first *flight, rival Trigger) error {
	if rival != ByJob && first.trigger != ByJob && !first.isOver() && r.hasOneWorker(ctx) {
		return result.Skip("the shop answers one request at a time, so two cannot meet; run it with several workers")
	}
	// A request that is held must still be answered in time.
	deadline := r.started.Add(r.Env.Client.Timeout() * 2 / 3)
	if first.isOver() {
		deadline = time.Now().Add(r.Env.Limits.Timeout)
	}
	for round, copies := range r.rounds(rival) {
		remark := rival.String() + " begins"
		if copies > 1 {
			remark = fmt.Sprintf("%d copies of %s begin", copies, rival)
		}
		r.order.watch.Remark(true, remark)
		sent := time.Now()
		for range copies {
			f := &flight{trigger: rival, isExtra: round > 0}
			r.rivals = append(r.rivals, r.launchFlight(ctx, r.order, f, true))
		}
		if err := poll(ctx, deadline, func() bool { return r.hasHadItsChance(sent) }); err != nil {
			return err
		}
		if r.blocked || r.order.watch.Activity().Overtaken || time.Now().After(deadline) {
			break
		}
	}
	return nil
}

// hasOneWorker finds out, while a request is held, whether the shop answers another.
func (r *pausedRace) hasOneWorker(ctx context.Context) bool {
	hasOne, _ := r.Env.hasOneWorker.get(ctx, func() (bool, error) {
		limited, cancel := context.WithTimeout(ctx, min(time.Second+4*r.Env.Client.Slowest(), r.Env.Client.Timeout()/3))
		defer cancel()
		defer r.order.watch.Reading()()
		return r.Env.Probe(limited) != nil && limited.Err() != nil, ctx.Err()
	})
	return hasOne
}

// rounds says how many rivals go together each time. A lone one goes first, since
// several could race each other by luck.
func (r *pausedRace) rounds(rival Trigger) []int {
	switch {
	case rival != ByCallback:
		return []int{1}
	case r.rehearsal.lag > 0:
		return []int{moreCopies} // each round would have to outwait the queue
	case r.Env.OnlyStep != "":
		return []int{1, moreCopies, 2 * moreCopies}
	}
	return []int{1, moreCopies}
}

// hasHadItsChance reports whether the rivals have ended, or can get no further.
func (r *pausedRace) hasHadItsChance(sent time.Time) bool {
	care := time.Duration(1)
	if r.Env.OnlyStep != "" {
		care = thoroughness
	}
	activity := r.order.watch.Activity()
	if !activity.WaitingSince.IsZero() && time.Since(activity.WaitingSince) > care*lockWait {
		r.blocked = true
		return true
	}

	quiet := min(time.Since(sent), time.Since(activity.Latest))
	r.stalled = false
	for _, f := range r.rivals {
		if f.isOver() {
			continue
		}
		arrived := f.arrived.Load()
		if arrived == nil || min(quiet, time.Since(*arrived)) < care*stallWait+2*r.rehearsal.answer {
			return false
		}
		r.stalled = true
	}
	if r.rehearsal.lag == 0 {
		return true
	}
	queueIsThrough := activity.Overtaken || time.Since(sent) > care*(2*r.rehearsal.lag+lull)
	return queueIsThrough && quiet > care*2*lull && activity.WaitingSince.IsZero()
}

func (r *pausedRace) outcome() string {
	if r.blocked || r.stalled {
		return "ran until it had to wait"
	}
	return "ran to its end"
}
