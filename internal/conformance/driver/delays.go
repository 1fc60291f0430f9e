package driver

import (
	"context"
	"net/http"
	"slices"
	"sync"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/conformance/wait"
)

// AnnounceEarly sends the callback that announces success while the status API
// still shows the earlier state. Then the payment succeeds, and the shop is told
// again only if it did not acknowledge the first message.
type AnnounceEarly struct{}

// Do implements Action.
func (AnnounceEarly) Do(ctx context.Context, d *Driver, o *Order) error {
	finish, err := d.Env.Provider.AlmostPay(ctx, d, o)
	if err != nil {
		return err
	}
	mark, err := d.TimelineMark(ctx, o)
	if err != nil {
		return err
	}
	early := SendCallback{Label: "callback, ahead of the status", Spec: model.MessageSpec{State: d.Env.Profile.Paid}}
	if err := d.Do(ctx, o, early); err != nil {
		return err
	}
	// A queue must get to see the earlier state too.
	if err := d.WaitUntilIdle(ctx, o); err != nil {
		return err
	}
	call, err := d.CallSince(ctx, o, mark)
	if err != nil {
		return err
	}
	if call == "" {
		return result.Skip("the shop does not query the status when a callback arrives")
	}
	if err := d.Do(ctx, o, Hold{Target: model.TargetCallbacks}, finish); err != nil {
		return err
	}
	if httpclient.Acknowledged(o.Answers[len(o.Answers)-1]) {
		return nil
	}
	return d.Do(ctx, o, SendCallback{Label: "the provider's retry"})
}

// Silence is how the harness waits for a shop whose provider does not answer.
type Silence struct {
	// Limit is how long the shop may wait for the provider.
	Limit time.Duration
	// Client and Shop wait longer than that. If the harness hung up first, some
	// servers would cancel the shop's call for it.
	Client *httpclient.Client
	Shop   *shop.Shop
}

// The provider answers this long after the limit, which frees the shop's worker.
const silenceMargin = time.Second

// KeepSilent has the provider leave one of the shop's calls unanswered, and gives
// Fail if the shop does not hang up within the limit.
type KeepSilent struct {
	// Role is model.RoleCreate for an order that is yet to be started, and
	// model.RoleStatus for one whose callback is held.
	Role string
}

// Do implements Action.
func (a KeepSilent) Do(ctx context.Context, d *Driver, o *Order) error {
	silence := d.Env.Silence
	mark, err := d.Env.LogMark(ctx)
	if err != nil {
		return err
	}
	prompt, scope, err := a.prompt(ctx, d, o)
	if err != nil {
		return err
	}
	fault := model.Fault{Delay: model.Duration(silence.Limit + silenceMargin)}
	rule, err := d.AddRule(ctx, scope, model.Rule{Kind: model.RuleFault, Target: a.Role, Fault: fault, Times: 1})
	if err != nil {
		return err
	}
	var prompting sync.WaitGroup
	defer prompting.Wait()
	prompting.Go(prompt)

	call, err := a.awaitCall(ctx, d, mark)
	if err != nil {
		return err
	}
	d.TraceRequest(call)
	limited, cancel := context.WithDeadline(ctx, time.Now().Add(silence.Limit))
	defer cancel()
	_, err = d.Env.Sandbox.Await(limited, call.Payment, func(p model.PaymentDetail) bool {
		return slices.ContainsFunc(p.Timeline, func(e model.Event) bool { return e.Kind == model.EventHangUp })
	})
	if err != nil && limited.Err() != nil && ctx.Err() == nil {
		return result.Fail("the shop was still waiting for the answer to its %s after %s", call.Operation, silence.Limit)
	}
	if err != nil {
		return err
	}
	return d.RemoveRule(ctx, rule)
}

// prompt gives what makes the shop call the provider, and the order that the fault is for.
// How the shop answers is not judged here.
func (a KeepSilent) prompt(ctx context.Context, d *Driver, o *Order) (prompt func(), scope *Order, err error) {
	if a.Role == model.RoleCreate {
		return func() { o.Started, _ = d.Env.Silence.Shop.Start(ctx, &o.Session, o.Purchase) }, nil, nil
	}
	built, err := d.Build(ctx, o, model.MessageSpec{})
	call := d.call(o, model.ChannelCallback, "callback", built.Request)
	return func() { _, _ = d.Env.Silence.Client.Do(ctx, call) }, o, err
}

func (a KeepSilent) awaitCall(ctx context.Context, d *Driver, mark uint64) (call model.Request, err error) {
	found, err := wait.Briefly(ctx, min(d.Env.Limits.Timeout, d.Env.Silence.Limit), func() (bool, error) {
		requests, err := d.RequestsAfter(ctx, mark)
		i := slices.IndexFunc(requests, func(r model.Request) bool {
			return r.Injected && r.Role == a.Role && r.Payment != "" && httpclient.Status(r.Exchange) < http.StatusBadRequest
		})
		if i >= 0 {
			call = requests[i]
		}
		return i >= 0, err
	})
	if err == nil && !found {
		return call, result.Skip("the shop made no %s call, so it had nothing to wait for", a.Role)
	}
	return call, err
}
