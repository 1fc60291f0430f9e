package conformance

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/process"
	"paysandbox/internal/conformance/services"
)

const probeTimeout = 10 * time.Second

// surround has the services listen, and notes where the shop's logs end. It does not start the shop.
func (c *connection) surround() (s *driver.Surroundings, stop func(), err error) {
	s = &driver.Surroundings{MaxSteps: cmp.Or(c.MaxSteps, DefaultMaxSteps), OnlyStep: c.OnlyStep, Progress: c.Activity}
	s.Probe = c.probe
	s.Thrifty = len(c.Services) == 0 && c.MaxSteps == 0 && c.OnlyStep == ""
	s.Services, err = services.Start(c.Services, c.Guard)
	if err != nil {
		return nil, nil, err
	}
	s.Process, err = process.New(c.Process, c.probe, c.abort)
	if err != nil {
		s.Services.Close()
		return nil, nil, err
	}
	return s, func() {
		s.Process.Close()
		s.Services.Close()
	}, nil
}

// probe gives nil if the shop is ready: its ready path answers 2xx, or without one its URL answers at all.
func (c *connection) probe(ctx context.Context) error {
	address := c.Process.Ready
	if !strings.Contains(address, "://") {
		address = strings.TrimRight(c.Merchant.URL, "/") + address
	}
	client := httpclient.NewClient(c.Guard, probeTimeout, false)
	e, err := client.Do(ctx, httpclient.Call{Message: model.Message{Method: http.MethodGet, URL: address}})
	if err != nil {
		return fmt.Errorf("GET %s: %w", address, err)
	}
	if c.Process.Ready != "" && !httpclient.Acknowledged(e) {
		return fmt.Errorf("GET %s answered %s", address, httpclient.Answer(e))
	}
	return nil
}
