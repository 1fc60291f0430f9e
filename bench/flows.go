package main

import (
	"context"
	"fmt"
	"strconv"

	"paysandbox/internal/test/traffic"
)

func (b *bench) measureFlows(ctx context.Context) error {
	t := table{{"Flows a second", count(b.payments) + " stored", count(10*b.payments) + " stored", "With `--data`"}}
	for i, flow := range new(traffic.Shop).Flows() {
		progress("flows: %s", flow.Provider)
		rates, err := b.flowRates(ctx, i)
		if err != nil {
			return fmt.Errorf("%s: %w", flow.Provider, err)
		}
		t.add(flow.Provider, figure(rates[0]), figure(rates[1]), figure(rates[2]))
		change := rates[1]/rates[0] - 1
		b.judge("Whole flows, "+flow.Provider, "at most 20% slower with 10 times the payments", change >= -0.2, "%+.0f%%", change*100)
	}
	b.tables = append(b.tables, t)
	return nil
}

// flowRates returns flows per second in a small full sandbox, in one ten times as
// large, and with an empty data folder. The first two take turns, so that they share any load.
func (b *bench) flowRates(ctx context.Context, flow int) ([]float64, error) {
	var merchants []*merchant
	for _, stored := range []int{b.payments, 10 * b.payments} {
		m, err := startMerchant(ctx, ourSandbox(false, "--max-payments", strconv.Itoa(stored)))
		if err != nil {
			return nil, err
		}
		defer m.stop()
		if _, err := m.order(ctx, stored, 1, m.Flows()[flow].Pay); err != nil {
			return nil, err
		}
		merchants = append(merchants, m)
	}
	rates := make([][]float64, len(merchants))
	for range b.rounds {
		for i, m := range merchants {
			rate, err := m.order(ctx, b.flowsInRound, 1, m.Flows()[flow].Pay)
			if err != nil {
				return nil, err
			}
			rates[i] = append(rates[i], rate)
		}
	}
	m, err := startMerchant(ctx, ourSandbox(true))
	if err != nil {
		return nil, err
	}
	defer m.stop()
	durable, err := m.order(ctx, b.flowsInRound, 1, m.Flows()[flow].Pay)
	return []float64{median(rates[0]), median(rates[1]), durable}, err
}
