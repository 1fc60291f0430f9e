package main

import (
	"context"
	"time"
)

func measureMemory(ctx context.Context, r *report) error {
	t := table{{"Server", "Creates", "Peak MiB", "Creates", "Peak MiB"}}
	early, late, err := peaksUntil(ctx, &t, sandbox(false), 1_000_000)
	if err == nil {
		_, _, err = peaksUntil(ctx, &t, sandbox(true), 150_000)
	}
	if err != nil {
		return err
	}
	r.tables = append(r.tables, t)
	r.judge("Memory after a million creates", "256 MiB at most, and flat (within 10%)", late <= 256 && late <= 1.1*early,
		"peak %.0f MiB, %+.0f%% since the first fifth", late, (late/early-1)*100)
	return nil
}

// peaksUntil returns the highest resident memory after a fifth of the creates,
// and after all.
func peaksUntil(ctx context.Context, t *table, c contender, creates float64) (early, late float64, err error) {
	progress("memory: %s creates in %s", figure(creates), c.name)
	p, err := c.start(ctx)
	if err != nil {
		return 0, 0, err
	}
	defer p.stop()
	ctx, cancel := context.WithTimeout(ctx, 10*time.Minute)
	defer cancel()
	row, done := []string{c.name}, 0.0
	for _, goal := range []float64{creates / 5, creates} {
		for done < goal {
			result, err := p.load(ctx, 2*time.Second)
			if err != nil {
				return 0, 0, err
			}
			done += result.requests
		}
		early = late
		if late, err = p.mebibytes(residentPeak); err != nil {
			return 0, 0, err
		}
		row = append(row, figure(done), figure(late))
	}
	t.add(row...)
	return early, late, nil
}
