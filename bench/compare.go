package main

import (
	"context"
	"time"
)

const idleTime = 300 * time.Millisecond

func (b *bench) measureStart(ctx context.Context) error {
	all, err := contenders(ctx)
	if err != nil {
		return err
	}
	t := table{{"Server", "Start to first 201, ms", "Idle MiB"}}
	startMs, idle := map[string]float64{}, map[string]float64{}
	for _, c := range all {
		progress("start: %s", c.name)
		var times, sizes []float64
		for range b.starts {
			p, err := c.start(ctx)
			if err != nil {
				return err
			}
			time.Sleep(idleTime)
			size, err := p.mebibytes(residentNow)
			p.stop()
			if err != nil {
				return err
			}
			times = append(times, p.startMs)
			sizes = append(sizes, size)
		}
		startMs[c.name], idle[c.name] = median(times), median(sizes)
		t.add(c.name, figure(startMs[c.name]), figure(idle[c.name]))
	}
	b.tables = append(b.tables, t)
	faster, smaller := startMs[wireMock]/startMs[inMemory], idle[wireMock]/idle[inMemory]
	b.judge("Start to first 201", "1/30 of WireMock's", faster >= 30, "1/%.0f", faster)
	b.judge("Idle memory", "1/4 of WireMock's", smaller >= 4, "1/%.1f", smaller)
	return nil
}

func (b *bench) measureLoad(ctx context.Context) error {
	all, err := contenders(ctx)
	if err != nil {
		return err
	}
	var running []*process
	for _, c := range all {
		progress("load: warming up %s", c.name)
		p, err := c.start(ctx)
		if err != nil {
			return err
		}
		defer p.stop()
		if _, err := p.load(ctx, min(c.warmUp, b.longestWarmUp)); err != nil {
			return err
		}
		running = append(running, p)
	}
	// The servers take turns, so that a busy spell of the machine hits them alike.
	rates, p99s, costs := map[string][]float64{}, map[string][]float64{}, map[string][]float64{}
	for round := range b.rounds {
		progress("load: round %d of %d", round+1, b.rounds)
		for _, p := range running {
			result, err := p.load(ctx, b.roundLength)
			if err != nil {
				return err
			}
			rates[p.name] = append(rates[p.name], result.perSecond)
			p99s[p.name] = append(p99s[p.name], result.p99Ms)
			costs[p.name] = append(costs[p.name], result.cpuMicros)
		}
	}
	t := table{{"Server", "Requests a second", "p99, ms", "CPU a request, µs", "MiB after load"}}
	for _, p := range running {
		size, err := p.mebibytes(residentNow)
		if err != nil {
			return err
		}
		t.add(p.name, figure(median(rates[p.name])), figure(median(p99s[p.name])), figure(median(costs[p.name])), figure(size))
	}
	b.tables = append(b.tables, t)
	ratio := func(of map[string][]float64, peer string) float64 { return median(of[inMemory]) / median(of[peer]) }
	b.judge("Requests a second", "at least WireMock's", ratio(rates, wireMock) >= 1, "%.2f times", ratio(rates, wireMock))
	b.judge("Requests a second", "10 times Prism's", ratio(rates, prism) >= 10, "%.1f times", ratio(rates, prism))
	b.judge("p99 latency", "no worse than WireMock's", ratio(p99s, wireMock) <= 1, "%.2f times", ratio(p99s, wireMock))
	b.targets.add("Requests a second with `--data`", "reported", figure(median(rates[onDisk])), "")
	return nil
}
