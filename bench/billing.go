package main

import (
	"context"
	"fmt"
	"time"

	"paysandbox/internal/api/model"
)

// year holds twelve monthly charges, from whichever day it is counted.
const year = model.Duration(367 * 24 * time.Hour)

func (b *bench) measureBilling(ctx context.Context) error {
	few, many := b.subscriptions, 10*b.subscriptions
	t := table{{"Seconds to advance a year", count(few) + " subscriptions", count(many) + " subscriptions"}}
	for _, c := range []contender{ourSandbox(false), ourSandbox(true)} {
		var seconds [2]float64
		for i, n := range []int{few, many} {
			progress("billing: %s subscriptions in %s", count(n), c.name)
			var err error
			seconds[i], err = advanceYear(ctx, c, n)
			if err != nil {
				return err
			}
		}
		t.add(c.name, figure(seconds[0]), figure(seconds[1]))
		times := seconds[1] / seconds[0]
		b.judge("A year over 10 times the subscriptions, "+c.name, "linear (at most 12 times as long)", times <= 12,
			"%.1f times", times)
	}
	b.tables = append(b.tables, t)
	return nil
}

func advanceYear(ctx context.Context, c contender, subscriptions int) (seconds float64, err error) {
	m, err := startMerchant(ctx, c)
	if err != nil {
		return 0, err
	}
	defer m.stop()
	if _, err := m.order(ctx, subscriptions, 3, m.Subscribe); err != nil {
		return 0, err
	}
	began, before := time.Now(), m.callbacks.Load()
	if _, err := m.Control.Advance(ctx, model.DefaultAccount, year); err != nil {
		return 0, err
	}
	if charges := int(m.callbacks.Load() - before); charges != 12*subscriptions {
		return 0, fmt.Errorf("the shop heard of %d charges for %d subscriptions", charges, subscriptions)
	}
	return time.Since(began).Seconds(), nil
}
