package driver

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/process"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/services"
)

// serviceProvider is what the shop's calls to the provider go by, beside its services' names.
const serviceProvider = "provider"

// Surroundings are the shop's services and its process, which all providers share.
type Surroundings struct {
	Services *services.Set
	Process  *process.Shop
	// MaxSteps is how many steps a Sweep may try.
	MaxSteps int
	// OnlyStep, if set, is the id of the one step that a Sweep tries.
	OnlyStep string
	// Thrifty is set if nothing was set up or asked for. A shop with a queue, whose
	// every trial is slow, is then paused only where a race is most likely.
	Thrifty bool
	// Probe gives nil if the shop answers a request that is about no order.
	Probe func(context.Context) error
	// Progress hears what a Sweep is doing. It may be nil.
	Progress func(string)

	hasOneWorker once[bool]
}

// Lacks gives a Skip if conformance.yaml does not have what a Need stands for.
func (s *Surroundings) Lacks(need result.Need) error {
	has := map[result.Need]bool{
		result.NeedServices: len(s.Services.All) > 0,
		result.NeedMail:     len(s.Services.Of(services.SMTP)) > 0,
		result.NeedCommand:  s.Process.Managed(),
		result.NeedLogs:     s.Process.HasLogs(),
	}
	if has[need] {
		return nil
	}
	return need.Skip("it needs this in conformance.yaml: %s", need.Setting())
}

// Unused gives an error if the shop has sent a service nothing, or could not be served.
func Unused(s *services.Service) error {
	if err := s.Trouble(); err != nil {
		return fmt.Errorf("services.%s: %w", s.Name, err)
	}
	if s.Used() {
		return nil
	}
	complaint := map[services.Type]string{
		services.Relay: "the shop bypasses the relay services.%s; have it connect to %s, by TCP and not by a socket file",
		services.SMTP:  "the shop has sent services.%s no mail; set its SMTP server to %s, and run its mail queue if it has one",
		services.HTTP:  "the shop has not called services.%s; point it at http://%s",
	}
	return fmt.Errorf(complaint[s.Type], s.Name, s.Listen)
}

func (o *Order) names() outbound.Names {
	// The part before the @ is the same in every encoding.
	mailbox, _, _ := strings.Cut(o.Email, "@")
	return outbound.Names{
		Own:    slices.Concat([]string{o.Reference, mailbox, o.ID}, o.payments),
		Shared: []string{o.LastName, o.FirstName},
	}
}

// watch records the order's calls until stop is called, and holds the target if
// there is one. The sandbox keeps back each of its answers until the watch lets it go.
func (d *Driver) watch(ctx context.Context, o *Order, target *outbound.Step) (stop func(), err error) {
	board := &d.Env.Services.Board
	ctx, cancel := context.WithCancel(ctx)
	calls, err := d.Env.Sandbox.PauseCalls(ctx, o.Payment)
	if model.StatusOf(err) == http.StatusNotFound {
		calls, err = slices.Values([]model.PausedCall{}), nil // the first release's sandbox cannot pause
	}
	if err != nil {
		cancel()
		return nil, fmt.Errorf("pausing the shop's calls in the sandbox: %w", err)
	}
	o.watch = board.Watch(o.names(), target)

	payment := o.Payment
	var relaying sync.WaitGroup
	relaying.Go(func() {
		for paused := range calls {
			relaying.Go(func() {
				text := paused.Method + " " + paused.Path
				call := outbound.Call{Service: serviceProvider, Kind: outbound.Provider, Text: text, Shape: text, Content: payment}
				_, answered := board.Announce(ctx, call)
				defer answered()
				_ = d.Env.Sandbox.ResumeCall(ctx, payment, paused.ID) // the shop may have hung up
			})
		}
	})
	return sync.OnceFunc(func() {
		o.watch.Close()
		o.watch = nil
		cancel()
		relaying.Wait()
	}), nil
}

// once is a value that is worked out when it is first needed.
type once[T any] struct {
	mu    sync.Mutex
	known bool
	value T
	err   error
}

// get tries again after an attempt that was only interrupted or throttled.
func (o *once[T]) get(ctx context.Context, work func() (T, error)) (T, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if !o.known {
		o.value, o.err = work()
		o.known = o.err == nil || ctx.Err() == nil && !errors.Is(o.err, httpclient.ErrThrottled)
	}
	return o.value, o.err
}

// aboutCleanOrder keeps a verdict on the harness's own order from being taken for the caller's.
func aboutCleanOrder(err error) error {
	if kind := result.KindOf(err); kind == 0 || kind == result.KindSkip {
		return err
	}
	return fmt.Errorf("%w (%s)", ErrNoCanary, err.Error())
}
