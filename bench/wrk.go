package main

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"paysandbox/internal/test/traffic"
)

// connections is how many clients there are at once, in every part.
const connections = 32

type loadResult struct{ requests, perSecond, p99Ms, cpuMicros float64 }

// load has wrk create sessions. A single failed request fails it.
func (p *process) load(ctx context.Context, length time.Duration) (loadResult, error) {
	before, err := p.cpuSeconds()
	if err != nil {
		return loadResult{}, err
	}
	wrk := exec.CommandContext(ctx, "wrk", "-t1", fmt.Sprint("-c", connections), fmt.Sprint("-d", length.Seconds()),
		"--timeout", "30s", "-s", "bench/post.lua", p.url+traffic.InbankSessions, "--", traffic.InbankAuthorization, traffic.InbankSession)
	out, err := wrk.CombinedOutput()
	var requests, micros, p99, failed float64
	if err == nil {
		_, result, _ := strings.Cut(string(out), "\nresult ")
		_, err = fmt.Sscan(result, &requests, &micros, &p99, &failed)
	}
	if err == nil && failed > 0 {
		err = fmt.Errorf("%.0f of %.0f requests failed", failed, requests)
	}
	if err != nil {
		return loadResult{}, fmt.Errorf("wrk on %s: %w\n%s", p.name, err, out)
	}
	after, err := p.cpuSeconds()
	return loadResult{requests, requests / micros * 1e6, p99 / 1000, (after - before) * 1e6 / max(requests, 1)}, err
}
