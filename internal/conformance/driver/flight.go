package driver

import (
	"cmp"
	"context"
	"fmt"
	"net/http/httptrace"
	"sync/atomic"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
)

// flight is a trigger that is on its way while the harness does something else.
type flight struct {
	trigger Trigger
	// isExtra is set for a copy that does not wait for its turn, since those before it may hold every turn.
	isExtra bool
	// arrived is when the shop got the request. It is nil while the request waits
	// for its turn, as it may behind a rate limit.
	arrived atomic.Pointer[time.Time]
	done    chan struct{}
	// These may be read once done is closed.
	answer model.Exchange
	err    error
}

func (f *flight) isOver() bool {
	select {
	case <-f.done:
		return true
	default:
		return false
	}
}

// launch sends a trigger about a watched order, and does not wait for the answer.
func (d *Driver) launch(ctx context.Context, o *Order, trigger Trigger, byRival bool) *flight {
	return d.launchFlight(ctx, o, &flight{trigger: trigger}, byRival)
}

func (d *Driver) launchFlight(ctx context.Context, o *Order, f *flight, byRival bool) *flight {
	f.done = make(chan struct{})
	send, err := d.prepare(ctx, o, f)
	if err != nil {
		f.err = err
		close(f.done)
		return f
	}
	watch := o.watch
	handled := watch.Request()
	go func() {
		defer close(f.done)
		f.answer, f.err = send()
		handled()
		switch {
		case f.trigger == ByJob:
			watch.Remark(byRival, "the job has ended")
		case f.answer.Response == nil:
			watch.Remark(byRival, "no answer")
		default:
			watch.Remark(byRival, fmt.Sprint("answers ", httpclient.Status(f.answer)))
		}
	}()
	return f
}

// prepare does all that touches the order, so that the sending can run beside the caller.
func (d *Driver) prepare(ctx context.Context, o *Order, f *flight) (send func() (model.Exchange, error), err error) {
	if f.trigger == ByJob {
		f.arrived.Store(new(time.Now()))
		return func() (model.Exchange, error) { return model.Exchange{}, d.Do(ctx, o, Reconcile{}) }, nil
	}
	channel := map[Trigger]string{ByCallback: model.ChannelCallback, ByReturn: model.ChannelReturn}[f.trigger]
	built, err := d.Build(ctx, o, model.MessageSpec{Channel: channel})
	if err != nil {
		return nil, err
	}
	if f.trigger == ByCallback {
		o.Callback = &built
	}
	call := d.call(o, channel, channel, built.Request)
	traced := httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		WroteRequest:         func(httptrace.WroteRequestInfo) { f.arrived.Store(new(time.Now())) },
		GotFirstResponseByte: func() { f.arrived.Store(nil) },
	})
	if f.isExtra {
		return func() (model.Exchange, error) {
			exchange, _ := d.Env.Client.DoAtOnce(traced, call) // one that gets no answer is retried like any other
			return exchange, nil
		}, nil
	}
	return func() (model.Exchange, error) { return d.send(traced, call) }, nil
}

// collect waits for the flights' answers, and reports whether every callback got a 2xx.
func collect(o *Order, flights ...*flight) (acknowledged bool, err error) {
	acknowledged = true
	for _, f := range flights {
		<-f.done
		err = cmp.Or(err, f.err)
		if f.trigger == ByCallback && f.err == nil {
			o.Answers = append(o.Answers, f.answer)
			acknowledged = acknowledged && httpclient.Acknowledged(f.answer)
		}
	}
	return acknowledged, err
}

// land is collect, followed by the provider's retry if the shop turned a callback away.
func (d *Driver) land(ctx context.Context, o *Order, flights ...*flight) error {
	acknowledged, err := collect(o, flights...)
	if err != nil || acknowledged {
		return err
	}
	o.watch.Remark(true, "the provider retries")
	return d.Do(ctx, o, SendCallback{Label: "the provider's retry"})
}

// awaitHold reports whether the shop came to the step that is to be held.
func awaitHold(ctx context.Context, o *Order, first *flight, r Rehearsal) bool {
	select {
	case <-o.watch.Held():
		return true
	case <-first.done:
	}
	patience := 2 * lull
	if r.lag > 0 {
		patience = 2*r.lag + time.Second
	}
	select {
	case <-o.watch.Held():
		return true
	case <-time.After(patience):
	case <-ctx.Done():
	}
	return false
}
