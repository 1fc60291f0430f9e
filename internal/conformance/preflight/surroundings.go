package preflight

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/conformance/result"
	"paysandbox/internal/conformance/services"
	"paysandbox/internal/conformance/services/wire"
)

// Surroundings tries the shop's services, its process and its logs, with one provider
// whose orders get paid. It needs the shop to itself. Without such a provider, it only
// says what the services have seen so far.
func Surroundings(ctx context.Context, env *driver.Env, paysOrders bool) Report {
	d := driver.New(env, driver.Options{Diagnosing: true})
	report := Report{Title: "Services and process"}
	for _, s := range env.Services.All {
		try := func(ctx context.Context) (string, error) { return service(ctx, d, s) }
		if !paysOrders {
			try = func(context.Context) (string, error) { return "the shop uses it", driver.Unused(s) }
		}
		report.add(ctx, true, part{s.Name, true, try})
	}
	report.add(ctx, true, part{"logs", env.Process.HasLogs(), func(context.Context) (string, error) { return logs(env) }})
	report.add(ctx, paysOrders, part{"kill and restart", env.Process.Managed(), func(ctx context.Context) (string, error) {
		return "the shop stopped answering, and came back", d.Do(ctx, nil, driver.KillShop{}, driver.StartShop{})
	}})
	if _, err := d.Close(ctx); err != nil {
		report.Lines = append(report.Lines, Line{Note, "clearing up", err.Error()})
	}
	return report
}

func service(ctx context.Context, d *driver.Driver, s *services.Service) (string, error) {
	if s.Type == services.Relay {
		return relay(ctx, d, s)
	}
	baseline, err := d.Baseline(ctx)
	if err != nil {
		return "", err
	}
	if err := driver.Unused(s); err != nil {
		return "", err
	}
	sent := baseline.From(s)
	if len(sent) == 0 {
		return "", result.Unchecked("the shop uses it, but a payment sent it nothing that names the order; " +
			"if that comes from a slow queue, raise --timeout")
	}
	return "a payment sends " + strings.ReplaceAll(strings.Join(sent, "\nand "), s.Name+": ", ""), nil
}

func relay(ctx context.Context, d *driver.Driver, s *services.Service) (string, error) {
	rehearsal, err := d.Rehearse(ctx, driver.ByCallback)
	if err != nil {
		return "", err
	}
	if err := driver.Unused(s); err != nil {
		return "", err
	}
	steps := slices.DeleteFunc(slices.Clone(rehearsal.Steps), func(step outbound.Step) bool { return step.Service != s.Name })
	protocols := s.Protocols()
	seen := fmt.Sprintf("%s, %d steps in a callback", strings.Join(protocols, " and "), len(steps))
	switch {
	case slices.Contains(protocols, wire.Encrypted):
		return "", result.Unchecked("%s; turn encryption off, as with sslmode=disable, to see statements and a queue's work", seen)
	case len(steps) == 0:
		return "", result.Unchecked("the shop connects, but sent no statement about a paid order; does a worker bypass the relay?")
	}
	return seen, nil
}

func logs(env *driver.Env) (string, error) {
	if unreadable := env.Process.Unreadable(); len(unreadable) > 0 {
		return "", fmt.Errorf("there is no file %s that can be read", strings.Join(unreadable, ", "))
	}
	lines := 0
	for range env.Process.Lines() {
		lines++
	}
	if lines == 0 {
		return "", result.Unchecked("the shop has logged nothing; does it buffer its output?")
	}
	return fmt.Sprintf("%d lines so far", lines), nil
}
