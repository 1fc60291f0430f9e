package main

import (
	"context"
	"time"
)

func (b *bench) measureMemory(ctx context.Context) error {
	t := table{{"Server", "Creates", "Peak MiB", "Creates", "Peak MiB"}}
	early, late, err := peaksUntil(ctx, &t, ourSandbox(false), float64(b.creates))
	if err != nil {
		return err
	}
	earlyOnDisk, lateOnDisk, err := peaksUntil(ctx, &t, ourSandbox(true), float64(b.creates/5))
	if err != nil {
		return err
	}
	b.tables = append(b.tables, t)
	b.judge("Memory after "+count(b.creates)+" creates", "256 MiB at most, and flat (within 10%)", late <= 256 && late <= 1.1*early,
		"peak %.0f MiB, %+.0f%% since the first fifth", late, (late/early-1)*100)
	b.judge("Memory with `--data`", "flat (within 20%)", lateOnDisk <= 1.2*earlyOnDisk,
		"peak %.0f MiB, %+.0f%% since the first fifth", lateOnDisk, (lateOnDisk/earlyOnDisk-1)*100)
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
			result, err := p.load(ctx, time.Second)
			if err != nil {
				return 0, 0, err
			}
			done += result.requests
		}
		early = late
		late, err = p.mebibytes(residentPeak)
		if err != nil {
			return 0, 0, err
		}
		row = append(row, figure(done), figure(late))
	}
	t.add(row...)
	return early, late, nil
}
